package advice

import "strings"

// Err returns f as an error, whose text is in the wording of scripts. It wraps
// those of the finding's arguments that are errors.
func (f Finding) Err() error { return &findingError{f} }

type findingError struct{ finding Finding }

func (e *findingError) Error() string    { return e.finding.Text(Script) }
func (e *findingError) Finding() Finding { return e.finding }

func (e *findingError) Unwrap() (causes []error) {
	for _, arg := range e.finding.args {
		if cause, ok := arg.(error); ok {
			causes = append(causes, cause)
		}
	}
	return causes
}

// Text returns the text of err with its cures in the given wording. An error has
// cures if it has the method Finding() Finding, or if it wraps an error that has.
//
// A wrapper such as that of [fmt.Errorf] holds its text as one string, of which the
// whole text of each cause is a part. Text replaces just those parts. It never looks
// for a cure among the words, so what an error quotes from a user's test stays as it is.
func Text(err error, wording Wording) string {
	var causes []error
	switch err := err.(type) { //nolint:errorlint // the recursion visits every link of the chain
	case interface{ Finding() Finding }:
		return err.Finding().Text(wording)
	case interface{ Unwrap() error }:
		causes = []error{err.Unwrap()}
	case interface{ Unwrap() []error }:
		causes = err.Unwrap()
	}
	text, rest := "", err.Error()
	for _, cause := range causes {
		if cause == nil {
			continue
		}
		if before, after, found := strings.Cut(rest, cause.Error()); found {
			text, rest = text+before+Text(cause, wording), after
		}
	}
	return text + rest
}

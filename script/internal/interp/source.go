package interp

import (
	"context"
	"errors"
	"regexp"
)

// A Source is a script that a program has written for a user who never sees it.
type Source struct {
	// Text is the script. It runs in the working folder.
	Text string
	// Command is the command line that repeats the run, for reports.
	Command string
	// Reword, if set, rewrites each notice, warning and error, so that a cure
	// can name a flag in place of an argument.
	Reword func(string) string
}

// sourceName stands for the file of a Source.
const sourceName = "<generated>"

var builtinPrefix = regexp.MustCompile(`^[\w.]+: `)

// RunSource is Run for a Source. Its error names no place in the script.
func (s *Session) RunSource(ctx context.Context, source Source) error {
	s.provenance.Command = source.Command
	if source.Reword != nil {
		s.Console.Reword = source.Reword
	}
	err := s.run(ctx, func() (*module, error) { return s.compileText(sourceName, source.Text) })
	if placed, ok := errors.AsType[*scriptError](err); ok {
		message, _ := locate(placed.cause)
		return &scriptError{s.Console.Reword(builtinPrefix.ReplaceAllString(message, "")), placed.cause}
	}
	return err
}

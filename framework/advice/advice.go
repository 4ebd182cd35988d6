// Package advice holds warnings and errors as data, so that each front end can
// spell their cures in its own way.
//
// Code that notices something makes a [Finding], and names each [Cure] as an
// option and a value. A script's user then reads `noise = 0.05` where a command's
// user reads `--noise 0.05`, and nothing has to parse a sentence.
//
// A warning travels as a finding, and [Of] collects those of an oracle or a journal.
// An error is made by [Finding.Err]. It may be wrapped like any other, and [Text]
// still spells its cures.
package advice

import (
	"fmt"
	"slices"
)

// A Kind says what a finding is about. The package that makes a finding names its kind.
type Kind string

// A Finding is a reason to doubt a result, or the cause of an error, with what
// to do about it. It cannot be compared with ==.
type Finding struct {
	Kind Kind
	// Axes are the axes of the grid that the finding is about, by index.
	Axes []int

	format string
	args   []any
}

// A Cure is an option to run with.
type Cure struct {
	// Option is the name of a script's argument, such as "noise".
	Option string
	// Value is a bool, a number, a string, a map from string to float64, a
	// *regexp.Regexp, a [Level] or a [Reversed]. It is nil where the text only names
	// the option, or else a []string of the values that the user may choose from.
	Value any
	// Function, if set, names the script's function that takes the option, for a
	// text in which that is not obvious.
	Function string
}

// These options are not arguments of a script.
const (
	// AxisOption lists the levels of an axis anew. Its value is a [Reversed].
	AxisOption = "axis"
	// ForgetOption takes calls out of the journal. Its value says which, as in "skips".
	ForgetOption = "forget"
	// ResumeOption runs again from the journal. It has no value, and is spelt as a clause.
	ResumeOption = "resume"
)

// An Axis is what a cure needs to know of a grid's axis.
type Axis interface {
	Name() string
	Max() int
	Listed() bool
	Level(index int) any
	Text(index int) string
}

// A Level is one level of an axis.
type Level struct {
	Axis  Axis
	Index int
	// Key picks the axis out of a point: its name, or its index if the grid has no names.
	Key any
}

// Reversed stands for the levels of an axis in the opposite order.
type Reversed struct{ Axis Axis }

// A Wording spells a cure for the users of one front end.
type Wording func(Cure) string

// New returns a finding whose text is made as by [fmt.Sprintf]. An argument that
// is a [Cure], a [Finding] or an error is spelt only when the text is wanted. Text
// that is not the caller's own, such as a test's output, belongs in an argument.
func New(kind Kind, format string, args ...any) Finding {
	return Finding{Kind: kind, format: format, args: args}
}

// On returns f as a finding about the given axes.
func (f Finding) On(axes ...int) Finding {
	f.Axes = axes
	return f
}

// Text returns the finding with its cures in the given wording.
func (f Finding) Text(wording Wording) string {
	args := slices.Clone(f.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Cure:
			args[i] = wording(arg)
		case Finding:
			args[i] = arg.Text(wording)
		case error:
			args[i] = Text(arg, wording)
		}
	}
	return fmt.Sprintf(f.format, args...)
}

// Of returns the findings of an oracle or a journal. Such a part has them if it
// has the method Findings() []Finding, or else Warnings() []string. A part that
// wraps others must pass theirs on.
func Of(part any) (findings []Finding) {
	switch part := part.(type) {
	case interface{ Findings() []Finding }:
		return part.Findings()
	case interface{ Warnings() []string }:
		for _, text := range part.Warnings() {
			findings = append(findings, New("warning", "%s", text))
		}
	}
	return findings
}

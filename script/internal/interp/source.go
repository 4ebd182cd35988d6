package interp

import (
	"context"
	"errors"
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// A Source is a script that a program has written for a user who never sees it.
type Source struct {
	// Text is the script. It runs in the working folder.
	Text string
	// Command is the command line that repeats the run, for reports.
	Command string
	// Wording, if set, spells the cures in notices, warnings and errors, so that
	// one can name a flag in place of an argument.
	Wording advice.Wording
	// Reword, if set, then rewrites the whole text of each notice, warning and error.
	Reword func(string) string
}

// sourceName stands for the file of a Source.
const sourceName = "<generated>"

// RunSource is Run for a Source. Its error names no place in the script.
func (s *Session) RunSource(ctx context.Context, source Source) error {
	s.provenance.Command, s.generated = source.Command, true
	if source.Wording != nil {
		s.Wording = source.Wording
	}
	if source.Reword != nil {
		s.Console.Reword = source.Reword
	}
	err := s.run(ctx, func() (*module, error) { return s.compileText(sourceName, source.Text) })
	if placed, ok := errors.AsType[*scriptError](err); ok {
		return &scriptError{s.Console.Reword(s.bareMessage(placed.cause)), placed.cause}
	}
	return err
}

// bareMessage returns the message of err without the name of the built-in that failed.
func (s *Session) bareMessage(err error) string {
	if own, ok := errors.AsType[*builtinError](err); ok {
		return advice.Text(own.cause, s.Wording)
	}
	message, _ := locate(err)
	if failed, ok := errors.AsType[*starlark.EvalError](err); ok {
		// Starlark's own built-ins, such as fail, write their name into the message.
		return strings.TrimPrefix(message, failed.CallStack.At(0).Name+": ")
	}
	return message
}

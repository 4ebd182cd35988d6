// Package script runs mrec-lab's Starlark experiments from Go.
//
// [Run] runs a file, a [REPL] runs statements as they are typed, and [Doc]
// explains the names that both offer. Scripts are trusted code: they can run
// commands, and read and write files.
//
// The work is done in internal packages: interp is the runtime, bindings
// declares the script API, and console owns the output streams.
package script

import (
	"context"
	"errors"

	_ "github.com/mrec-lab/mrec-lab/script/internal/bindings" // declares the script API
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// Options are the surroundings of a script: its streams, the values for
// param(), and the settings that are the defaults of its arguments. The zero
// value is ready to use, and discards all output.
type Options = interp.Options

// ErrUsage is wrapped by errors that are the caller's and not the script's: a
// script that cannot be read, a value in Options.Params that has the wrong type
// or that nothing reads, or an unknown name given to Doc.
var ErrUsage = interp.ErrUsage

// Run runs the script at path, and ends every process and connection that it
// started. An error's text gives the file, the line and the cause, ready to
// print. If ctx ends first, the error wraps ctx.Err().
func Run(ctx context.Context, path string, opts Options) error {
	s := interp.NewSession(opts)
	err := s.Run(ctx, path)
	return errors.Join(err, s.Close())
}

// A Source is a script that a program has written for a user who never sees it.
type Source = interp.Source

// RunSource is [Run] for a Source. Its error names no place in the script.
func RunSource(ctx context.Context, source Source, opts Options) error {
	s := interp.NewSession(opts)
	err := s.RunSource(ctx, source)
	return errors.Join(err, s.Close())
}

// Doc returns the help for one of the names that scripts can use, or an index
// of them if name is empty.
func Doc(name string) (string, error) { return interp.Doc(name) }

// A REPL runs statements one after another among the same globals. It is not
// safe for concurrent use.
type REPL struct{ session *interp.Session }

// NewREPL returns a REPL, which the caller must Close.
func NewREPL(opts Options) *REPL { return &REPL{interp.NewSession(opts)} }

// Read reads one statement, and returns a function that runs it and prints its
// value, if it has one. It calls readLine for each line, without its line end,
// and says whether the line continues a statement. An error from readLine, such
// as io.EOF, is returned as it is.
func (r *REPL) Read(readLine func(continued bool) (string, error)) (run func(context.Context) error, err error) {
	chunk, err := r.session.ReadChunk(readLine)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context) error { return r.session.Eval(ctx, chunk) }, nil
}

// Complete returns the names that start with prefix, such as "oracles.t", sorted.
func (r *REPL) Complete(prefix string) []string { return r.session.Complete(prefix) }

// Close ends every process and connection that the statements started.
func (r *REPL) Close() error { return r.session.Close() }

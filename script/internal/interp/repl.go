package interp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"
	"go.starlark.net/syntax"
)

// A Chunk is one input of the REPL, parsed.
type Chunk struct{ file *syntax.File }

// ReadChunk reads one statement, with the lines that continue it. An error of
// readLine is returned as it is.
func (s *Session) ReadChunk(readLine func(continued bool) (string, error)) (Chunk, error) {
	s.chunks++
	name := fmt.Sprintf("<input %d>", s.chunks)
	opts := dialect
	opts.LoadBindsGlobally = true
	var text string
	var readErr error
	file, err := opts.ParseCompoundStmt(name, func() ([]byte, error) {
		line, err := readLine(text != "")
		if errors.Is(err, io.EOF) && text != "" && !strings.HasSuffix(text, "\n\n") {
			line, err = "", nil // the end of the input also ends a block
		}
		if err != nil {
			readErr = err
			return nil, err
		}
		text += line + "\n"
		return []byte(line + "\n"), nil
	})
	s.mu.Lock()
	s.sources[name] = text
	s.mu.Unlock()
	switch {
	case readErr != nil && (text == "" || !errors.Is(readErr, io.EOF)):
		return Chunk{}, readErr
	case err != nil:
		if _, precise := dialect.Parse(name, text, 0); precise != nil {
			err = precise // in place of a bare "invalid syntax"
		}
		return Chunk{}, s.explain(err)
	}
	return Chunk{file}, nil
}

// Eval runs a chunk among the globals of earlier ones. The value of a lone
// expression is printed, and kept as _.
func (s *Session) Eval(ctx context.Context, c Chunk) error {
	return s.supervise(ctx, func() error { return s.eval(ctx, c) })
}

func (s *Session) eval(ctx context.Context, c Chunk) error {
	return s.protect(ctx, func(t *Thread) error {
		if err := checkChains(c.file); err != nil {
			return err
		}
		var expr *syntax.ExprStmt
		if len(c.file.Stmts) == 1 {
			expr, _ = c.file.Stmts[0].(*syntax.ExprStmt)
		}
		if expr == nil {
			return starlark.ExecREPLChunk(c.file, &t.thread, s.globals)
		}
		v, err := starlark.EvalExprOptions(c.file.Options, &t.thread, expr.X, s.globals)
		if err != nil || v == starlark.None {
			return err
		}
		s.globals["_"] = v
		if tooDeep(v) {
			return errTooDeep
		}
		return s.Console.Print(v.String())
	})
}

// replGlobals returns the names that the REPL starts with.
func replGlobals() starlark.StringDict {
	globals := maps.Clone(predeclared)
	globals["help"] = parseSignature("help(name=None)").builtin(help)
	return globals
}

// help takes a name, or the function, namespace or value itself.
func help(c *Call) (starlark.Value, error) {
	var v starlark.Value = starlark.String("")
	if err := c.Unpack(&v); err != nil {
		return nil, err
	}
	name := v.Type()
	switch v := v.(type) {
	case starlark.String:
		name = string(v)
	case *starlarkstruct.Module:
		name = v.Name
	case starlark.Callable:
		name = v.Name()
	}
	text, err := Doc(name)
	if err != nil {
		return nil, err
	}
	return nil, c.Console.Print(strings.TrimSuffix(text, "\n"))
}

// Complete returns the dotted names in the REPL that start with prefix, sorted.
func (s *Session) Complete(prefix string) (found []string) {
	if s.abandoned != nil {
		return nil // the globals may be changing
	}
	path := strings.Split(prefix, ".")
	last := path[len(path)-1]
	var scope starlark.HasAttrs = &starlarkstruct.Module{Members: s.globals}
	for _, name := range path[:len(path)-1] {
		v, _ := scope.Attr(name) // what fails has no members
		if scope, _ = v.(starlark.HasAttrs); scope == nil {
			return nil
		}
	}
	names := scope.AttrNames()
	if len(path) == 1 {
		names = append(names, starlark.Universe.Keys()...)
	}
	for _, name := range names {
		if rest, ok := strings.CutPrefix(name, last); ok {
			found = append(found, prefix+rest)
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

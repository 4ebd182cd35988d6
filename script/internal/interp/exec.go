package interp

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"strings"
	"time"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

// maxScriptBytes is far above any real script, and stops a data file or a
// device given by mistake.
const maxScriptBytes = 64 << 20

// abandonAfter is how long a cancelled script may stay inside one of Starlark's
// own functions, such as max(range(1 << 60)), which cannot be interrupted.
const abandonAfter = 500 * time.Millisecond

var dialect = syntax.FileOptions{Set: true, While: true, TopLevelControl: true, GlobalReassign: true, Recursion: true}

// A module is one script file. It is compiled once and run at most once.
type module struct {
	file    *syntax.File
	program *starlark.Program
	running bool
	globals starlark.StringDict // never frozen, so that functions may memoise
}

// Run executes the script at path.
func (s *Session) Run(ctx context.Context, path string) error {
	m, err := s.compile(path)
	if err != nil {
		var unreadable *readError
		if errors.As(err, &unreadable) {
			return usageError{err}
		}
		return s.explain(err)
	}
	if err := s.checkParamsAhead(m); err != nil {
		return err
	}
	done := make(chan error, 1)
	go func() {
		done <- s.protect(ctx, func(t *Thread) error { return s.init(t, m) })
	}()
	select {
	case err = <-done:
	case <-ctx.Done():
		err = s.awaitCancelled(ctx, done)
	}
	if err != nil {
		return err
	}
	return s.checkParamsRead()
}

// awaitCancelled waits for as long as a built-in of ours is winding down, since
// it may be saving answers.
func (s *Session) awaitCancelled(ctx context.Context, done <-chan error) error {
	for wasBusy := true; ; {
		select {
		case err := <-done:
			return err
		case <-time.After(abandonAfter):
			busy := s.busy.Load() > 0
			if !busy && !wasBusy {
				return ctx.Err()
			}
			wasBusy = busy
		}
	}
}

// protect runs top-level code on a new thread, and explains its failure.
func (s *Session) protect(ctx context.Context, run func(*Thread) error) (err error) {
	defer recoverInto(&err)
	t := s.newThread(nil)
	t.ctx = ctx
	defer context.AfterFunc(ctx, func() { t.thread.Cancel("interrupted") })()
	if err = run(t); err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return s.explain(err)
}

// A readError is a script that could not be read at all.
type readError struct{ error }

func (e *readError) Unwrap() error { return e.error }

func (s *Session) compile(path string) (*module, error) {
	key, err := filepath.Abs(path)
	if err != nil {
		return nil, &readError{err}
	}
	if m := s.modules[key]; m != nil {
		return m, nil
	}
	raw, err := textfile.ReadRaw(path, maxScriptBytes)
	if err != nil {
		return nil, &readError{err}
	}
	text, err := textfile.Decode(raw)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	s.mu.Lock()
	s.sources[path] = text
	s.mu.Unlock()
	file, program, err := starlark.SourceProgramOptions(&dialect, path, text, predeclared.Has)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	s.provenance.Scripts = append(s.provenance.Scripts, File{path, fmt.Sprintf("%x", sha256.Sum256([]byte(raw)))})
	s.mu.Unlock()
	s.noteBorrowers(file)
	m := &module{file: file, program: program}
	s.modules[key] = m
	return m, nil
}

func (s *Session) init(t *Thread, m *module) error {
	if m.globals != nil {
		return nil
	}
	if m.running {
		return fmt.Errorf("the files load each other: %s -> %s; move what they share into another file",
			strings.Join(s.loading, " -> "), m.file.Path)
	}
	m.running, s.loading = true, append(s.loading, m.file.Path)
	defer func() { m.running, s.loading = false, s.loading[:len(s.loading)-1] }()
	globals, err := m.program.Init(&t.thread, predeclared)
	if err == nil {
		m.globals = globals
	}
	return err
}

func (s *Session) load(t *Thread, name string) (starlark.StringDict, error) {
	m, err := s.compile(resolve(t.dir(), name))
	if err != nil {
		return nil, err
	}
	err = s.init(t, m)
	return m.globals, err
}

// resolve returns path as seen from dir.
func resolve(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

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
		return Chunk{}, s.explain(err)
	}
	return Chunk{file}, nil
}

// Eval runs a chunk among the globals of earlier ones. The value of a lone
// expression is printed, and kept as _.
func (s *Session) Eval(ctx context.Context, c Chunk) error {
	if s.globals == nil {
		s.globals = maps.Clone(predeclared)
	}
	return s.protect(ctx, func(t *Thread) error {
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
		return s.Console.Print(v.String())
	})
}

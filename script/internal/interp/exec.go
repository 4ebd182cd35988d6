package interp

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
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

// How long a cancelled script may take to end. Some steps cannot be interrupted,
// such as the product of two huge integers, and are left behind.
const (
	abandonAfter = 500 * time.Millisecond
	// A built-in of ours gets longer, since it may be saving answers and ending processes.
	abandonBuiltinAfter = 5 * time.Second
)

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
	return s.run(ctx, func() (*module, error) { return s.compile(path) })
}

func (s *Session) run(ctx context.Context, compile func() (*module, error)) error {
	err := s.supervise(ctx, func() error {
		m, err := compile()
		if errors.As(err, new(*readError)) {
			return usageError{err}
		} else if err != nil {
			return s.explain(err)
		}
		if err := s.checkParamsAhead(m); err != nil {
			return err
		}
		return s.protect(ctx, func(t *Thread) error { return s.init(t, m) })
	})
	if err != nil {
		return err
	}
	err = s.checkParamsRead()
	s.finished.Store(err == nil)
	return err
}

// Finished reports whether the script has run to its end with no error.
func (s *Session) Finished() bool { return s.finished.Load() }

// errAbandoned means that script code may still be running, so no more may start.
var errAbandoned = errors.New("a step that cannot be interrupted is still running; start again")

// supervise runs script code, and returns within seconds of the end of ctx
// whatever that code is doing.
func (s *Session) supervise(ctx context.Context, run func() error) error {
	if s.abandoned != nil {
		select {
		case <-s.abandoned: //nolint:errcheck // that code was cancelled, and its caller was told so
			s.abandoned = nil
		default:
			return errAbandoned
		}
	}
	done := make(chan error, 1)
	go func() { done <- run() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	// The wait is counted in steps, so that a suspended process loses none of it.
	wasBusy := true
	for range abandonBuiltinAfter / abandonAfter {
		select {
		case err := <-done:
			return err
		case <-time.After(abandonAfter):
		}
		busy := s.busy.Load() > 0
		if !busy && !wasBusy {
			break
		}
		wasBusy = busy
	}
	s.abandoned = done
	return ctx.Err()
}

// protect runs top-level code on a new thread, and explains its failure.
func (s *Session) protect(ctx context.Context, run func(*Thread) error) (err error) {
	t := s.newThread(ctx, nil)
	defer t.unwatch()
	func() {
		defer recoverInto(&err)
		err = run(t)
	}()
	if err == nil {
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
	m, err := s.compileText(path, text)
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	s.provenance.Scripts = append(s.provenance.Scripts, File{path, fmt.Sprintf("%x", sha256.Sum256([]byte(raw)))})
	s.mu.Unlock()
	s.modules[key] = m
	return m, nil
}

func (s *Session) compileText(name, text string) (*module, error) {
	s.mu.Lock()
	s.sources[name] = text
	s.mu.Unlock()
	file, err := dialect.Parse(name, text, 0)
	if err != nil {
		return nil, err
	}
	if err := checkChains(file); err != nil {
		return nil, err
	}
	program, err := starlark.FileProgram(file, predeclared.Has)
	if err != nil {
		return nil, err
	}
	s.noteDefinitions(file)
	return &module{file: file, program: program}, nil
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

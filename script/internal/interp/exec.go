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
	err = s.checkParamsRead()
	s.finished.Store(err == nil)
	return err
}

// Finished reports whether the script has run to its end with no error.
func (s *Session) Finished() bool { return s.finished.Load() }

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

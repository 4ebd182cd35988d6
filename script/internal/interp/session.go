package interp

import (
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/oracles/remote"
	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/plugins/host"
	"github.com/mrec-lab/mrec-lab/script/internal/console"
)

// Options are the surroundings of a script. The zero value is ready to use.
// An argument in the script wins over the setting of the same meaning.
type Options struct {
	// Params holds the text of the values that param() reads, by name.
	Params map[string]string

	// Workers is the number of oracle calls in flight. Zero leaves it to the engine.
	Workers int
	// Seed is the seed of every random choice.
	Seed int64
	// MemoryLimit bounds what one recognition stores. Zero leaves it to the engine.
	MemoryLimit Bytes
	// Quiet drops progress, summaries and notices.
	Quiet bool
	// NATS is the broker of oracles.remote and serve.
	NATS remote.Config
	// Plugins say where plugin() looks and what it may start. Their Output is Stderr.
	Plugins host.Options

	// Version names the program's build in reports.
	Version string

	// Stdin answers interviews. Nil is an empty input.
	Stdin io.Reader
	// Stdout takes what the script prints, and Stderr all else. Nil discards.
	Stdout, Stderr io.Writer
}

// A Session is one run of a script, or one REPL. Its methods for built-ins are
// safe for concurrent use.
type Session struct {
	Options Options
	Console *console.Console
	// Wording spells the cures in all that the user reads.
	Wording advice.Wording

	generated bool                // The script is a Source.
	modules   map[string]*module  // The key is the absolute path.
	loading   []string            // These files are being loaded, the outermost first.
	globals   starlark.StringDict // Only the REPL uses them.
	chunks    int                 // It counts the inputs of the REPL.
	busy      atomic.Int32        // It counts the built-ins of ours that are running.
	abandoned <-chan error        // If set, it gets a value when the code that supervise left behind ends.
	finished  atomic.Bool         // The script has run to its end with no error.

	mu          sync.Mutex
	sources     map[string]string     // The key is the file's name, as positions give it.
	definitions map[string]definition // The key is the function's position.
	read        map[string]bool       // It holds the names that param() has read.
	shared      map[any]any
	cleanups    []func() error
	provenance  Provenance
}

// NewSession returns a session, which the caller must Close.
func NewSession(opts Options) *Session {
	if opts.Stdin == nil {
		opts.Stdin = strings.NewReader("")
	}
	if opts.Stdout == nil {
		opts.Stdout = io.Discard
	}
	if opts.Stderr == nil {
		opts.Stderr = io.Discard
	}
	return &Session{
		Options:     opts,
		Console:     console.New(opts.Stdout, opts.Stderr, opts.Quiet),
		Wording:     advice.Script,
		modules:     map[string]*module{},
		globals:     replGlobals(),
		sources:     map[string]string{},
		definitions: map[string]definition{},
		read:        map[string]bool{},
		shared:      map[any]any{},
	}
}

// Cleanup arranges for f to run when the session ends, however it ends. The
// last function added runs first.
func (s *Session) Cleanup(f func() error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.cleanups = append(s.cleanups, f)
}

// Close runs the cleanups. If script code was left behind, it may hold what they
// need, so they get only a few seconds.
func (s *Session) Close() error {
	if s.abandoned == nil {
		return s.cleanUp()
	}
	done := make(chan error, 1)
	go func() { done <- s.cleanUp() }()
	select {
	case err := <-done:
		return err
	case <-time.After(abandonBuiltinAfter):
		return nil
	}
}

func (s *Session) cleanUp() error {
	s.mu.Lock()
	cleanups := s.cleanups
	s.cleanups = nil
	s.mu.Unlock()
	var errs []error
	for _, f := range slices.Backward(cleanups) {
		errs = append(errs, f())
	}
	return errors.Join(errs...)
}

// Shared returns the session's one value for key, such as a connection, and
// calls create if there is none yet. A failure is not remembered. As with
// context keys, a key should be of an unexported type. Call it from a built-in,
// whose turn keeps other creators out.
func Shared[T any](s *Session, key any, create func() (T, error)) (T, error) {
	s.mu.Lock()
	old, ok := s.shared[key]
	s.mu.Unlock()
	if ok {
		return old.(T), nil
	}
	v, err := create()
	if err == nil {
		s.mu.Lock()
		s.shared[key] = v
		s.mu.Unlock()
	}
	return v, err
}

// Provenance is what it takes to repeat a run.
type Provenance struct {
	Version string
	Seed    int64
	Params  map[string]string // They are as they were given with --set.
	Scripts []File            // The main script is first, and then comes what it loaded. The REPL has none.
	Plugins []File
	Command string // It is the Command of a Source.
}

// A File is a script or a plugin that took part in a run.
type File struct {
	Name   string
	SHA256 string // It is in hexadecimal.
}

// Provenance describes the run so far.
func (s *Session) Provenance() Provenance {
	s.mu.Lock()
	defer s.mu.Unlock()
	return Provenance{
		Version: s.Options.Version,
		Seed:    s.Options.Seed,
		Params:  maps.Clone(s.Options.Params),
		Scripts: slices.Clone(s.provenance.Scripts),
		Command: s.provenance.Command,
		Plugins: slices.Clone(s.provenance.Plugins),
	}
}

// NotePlugin adds a plugin to the provenance.
func (s *Session) NotePlugin(f File) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !slices.Contains(s.provenance.Plugins, f) {
		s.provenance.Plugins = append(s.provenance.Plugins, f)
	}
}

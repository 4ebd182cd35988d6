package oracles

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Program is what [Command] and [NewProcess] run. Only Argv is required.
type Program struct {
	// Argv is the program and its arguments. No shell reads them.
	Argv []string
	// Dir is the working folder, against which a relative path in Argv is read.
	Dir string
	// Env holds variables to add to the environment.
	Env map[string]string
	// Timeout, if positive, is the longest that one try may take.
	Timeout time.Duration
	// OnTimeout is the answer for a try that takes longer. If it is Unknown,
	// the try has failed.
	OnTimeout framework.Value
	// Retries is how many more tries a question gets after one has failed.
	Retries int
	// Logs, if set, is a folder that gets the output of each start in a new file.
	Logs string
	// Notice, if set, hears of retries and gets hints, from any goroutine.
	Notice func(message string)
}

// A runner is what the two kinds of program share.
type runner struct {
	Program
	grid framework.Grid

	mu   sync.Mutex
	busy []bool // by slot
}

func newRunner(g framework.Grid, p Program) (*runner, error) {
	p.Argv, p.Env = slices.Clone(p.Argv), maps.Clone(p.Env)
	switch {
	case len(p.Argv) == 0 || p.Argv[0] == "":
		return nil, errors.New("argv names no program; give the program and then its arguments")
	case p.Timeout < 0:
		return nil, fmt.Errorf("the timeout is %v; give a positive duration", p.Timeout)
	case p.Timeout == 0 && p.OnTimeout != framework.Unknown:
		return nil, errors.New("there is an answer for a time-out, but no timeout; give one")
	case p.Retries < 0:
		return nil, fmt.Errorf("retries is %d; give 0 or more", p.Retries)
	}
	for name := range p.Env {
		if name == "" || strings.ContainsAny(name, "=\x00") {
			return nil, fmt.Errorf("%q cannot be the name of an environment variable", name)
		}
	}
	return &runner{Program: p, grid: g}, nil
}

// variables returns Env as name=value, in order.
func (r *runner) variables(fill func(string) string) []string {
	var env []string
	for _, name := range slices.Sorted(maps.Keys(r.Env)) {
		env = append(env, name+"="+fill(r.Env[name]))
	}
	return env
}

// description is stored in journals, so its wording must not change.
func (r *runner) description(kind string) framework.Description {
	d := framework.Description{Identity: kind + " " + commandLine(append(r.variables(strings.Clone), r.Argv...))}
	if meaning, ok := map[framework.Value]string{framework.Zero: "no", framework.Unit: "yes"}[r.OnTimeout]; ok {
		d.Conventions = []string{fmt.Sprintf("more than %v means %s", r.Timeout, meaning)}
	}
	return d
}

// takeSlot returns the least number that no running program has.
func (r *runner) takeSlot() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	slot := slices.Index(r.busy, false)
	if slot < 0 {
		slot, r.busy = len(r.busy), append(r.busy, true)
	}
	r.busy[slot] = true
	return slot
}

func (r *runner) freeSlot(slot int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.busy[slot] = false
}

func (r *runner) notice(format string, args ...any) {
	if r.Notice != nil {
		r.Notice(fmt.Sprintf(format, args...))
	}
}

// A failure is a try that gave no answer, where another might.
type failure struct {
	what     string // completes "the program ..."
	cure     string
	details  string
	timedOut bool
}

func (f *failure) Error() string {
	if f.cure == "" {
		return "the program " + f.what + f.details
	}
	return "the program " + f.what + "; " + f.cure + f.details
}

// answer calls try until it gives an answer or the retries are spent. The
// context of a try ends with its timeout.
func (r *runner) answer(ctx context.Context, p framework.Point, try func(context.Context) (bool, error)) (bool, error) {
	if err := framework.CheckPoint(r.grid, p); err != nil {
		return false, err
	}
	for tries := 1; ctx.Err() == nil; tries++ {
		start := time.Now()
		unit, err := r.timed(ctx, try)
		// A scheduler or a shutdown signals every process at once, and a program
		// may then exit like a plain no. Leave time for our own signal to arrive.
		// A time limit is no signal, and spoils no answer that came before it.
		if !pause(ctx, min(time.Since(start)/100, 200*time.Millisecond)) && (err != nil || errors.Is(ctx.Err(), context.Canceled)) {
			break
		}
		f, failed := errors.AsType[*failure](err)
		switch {
		case !failed:
			return unit, err
		case f.timedOut && r.OnTimeout != framework.Unknown:
			return r.OnTimeout == framework.Unit, nil
		case r.Retries == 0:
			return false, err
		case tries > r.Retries:
			return false, fmt.Errorf("after %d tries, %w", tries, err)
		}
		r.notice("at %s the program %s; retry %d of %d", framework.Format(r.grid, p), f.what, tries, r.Retries)
		pause(ctx, 50*time.Millisecond<<min(tries-1, 7))
	}
	return false, context.Cause(ctx)
}

func (r *runner) timed(ctx context.Context, try func(context.Context) (bool, error)) (bool, error) {
	if r.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, r.Timeout)
		defer cancel()
	}
	return try(ctx)
}

// cutShort is the failure of a try whose context has ended.
func (r *runner) cutShort(ctx context.Context) *failure {
	if !errors.Is(ctx.Err(), context.DeadlineExceeded) || r.Timeout == 0 {
		return &failure{what: "was stopped with the run"}
	}
	return &failure{what: fmt.Sprintf("timed out after %v", r.Timeout), cure: `raise timeout, or let on_timeout say what that means`, timedOut: true}
}

// pause waits, unless that is not worth a timer, and reports whether ctx is still live.
func pause(ctx context.Context, d time.Duration) bool {
	if d >= time.Millisecond {
		select {
		case <-ctx.Done():
		case <-time.After(d):
		}
	}
	return ctx.Err() == nil
}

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
	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/child"
)

// A runner is what the two kinds of program share: slots, timeouts and retries.
// It is safe for concurrent use.
type runner struct {
	Program
	grid framework.Grid

	mu   sync.Mutex
	busy []bool // It is indexed by slot.
}

func newRunner(g framework.Grid, p Program) (*runner, error) {
	p.Argv, p.Env = slices.Clone(p.Argv), maps.Clone(p.Env)
	p.FalseCodes, p.SkipCodes = slices.Clone(p.FalseCodes), slices.Clone(p.SkipCodes)
	return &runner{Program: p, grid: g}, p.check()
}

// variables returns Env as name=value, in order.
func (r *runner) variables(fill func(string) string) []string {
	var env []string
	for _, name := range slices.Sorted(maps.Keys(r.Env)) {
		env = append(env, name+"="+fill(r.Env[name]))
	}
	return env
}

// description is stored in journals, so its wording must not change. The rules
// for skips are not among its conventions, since no answer rests on a skip.
func (r *runner) description(kind string) framework.Description {
	d := framework.Description{
		Identity:    kind + " " + commandLine(append(r.variables(strings.Clone), r.Argv...)),
		Fingerprint: child.Fingerprint(r.Dir, r.Argv),
	}
	if r.OnTimeout != framework.Unknown {
		d.Conventions = []string{fmt.Sprintf("more than %v means %v", r.Timeout, framework.Observed(r.OnTimeout == framework.Unit))}
	}
	for _, code := range r.FalseCodes {
		d.Conventions = append(d.Conventions, fmt.Sprintf("status %d means %v", code, framework.Observed(r.Invert)))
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

// kindProgram is the kind of every finding about a program or its options.
const kindProgram advice.Kind = "program"

// words returns a message about a program, or a part of one, whose cures are still to be spelt.
func words(format string, args ...any) advice.Finding {
	return advice.New(kindProgram, format, args...)
}

// option returns the cure that only names an option.
func option(name string) advice.Cure { return advice.Cure{Option: name} }

// A failure is a try that gave no answer, where another might.
type failure struct {
	what       error          // Its text completes the sentence "the program ...".
	cure       advice.Finding // It is the zero value if no cure is known.
	transcript *transcript
	timedOut   bool
	skips      bool // If this was the last try, the call is a skip and not an error.
}

func (f *failure) Error() string { return f.Finding().Text(advice.Script) }

// Finding lets [advice.Text] spell the cures.
func (f *failure) Finding() advice.Finding {
	if f.cure.Kind == "" {
		return words("the program %v%s", f.what, f.transcript.details())
	}
	return words("the program %v; %s%s", f.what, f.cure, f.transcript.details())
}

// A try runs the test once. Its context ends with its timeout.
type try func(context.Context) (framework.Observation, error)

// errStartOver ends a try that does not count: the next has the whole timeout, and is no retry.
var errStartOver = errors.New("start over")

// observe makes tries until one gives an observation or the retries are spent.
func (r *runner) observe(ctx context.Context, scale framework.Scale, p framework.Point, once try) (framework.Observation, error) {
	var none framework.Observation
	if err := framework.CheckPoint(r.grid, p); err != nil {
		return none, err
	}
	if measuring(scale) && r.OnTimeout == framework.Unit {
		return none, words(`a try that times out has measured nothing, so it cannot be yes; let %s be "no" or "skip"`, option("on_timeout")).Err()
	}
	for tries := 1; ctx.Err() == nil; tries++ {
		start := time.Now()
		seen, err := r.timed(ctx, once)
		if errors.Is(err, errStartOver) && ctx.Err() == nil {
			seen, err = r.timed(ctx, once)
		}
		// A scheduler or a shutdown signals every process at once, and a program
		// may then exit like a plain no. Leave time for our own signal to arrive.
		// A time limit is no signal, and spoils no answer that came before it.
		pause(ctx, min(time.Since(start)/100, 200*time.Millisecond))
		if ctx.Err() != nil && (err != nil || errors.Is(ctx.Err(), context.Canceled)) {
			break
		}
		f, failed := errors.AsType[*failure](err)
		switch {
		case !failed:
			return seen, err
		case f.timedOut && r.answersTimeout():
			return r.timeoutObservation(f), nil
		case tries > r.Retries && f.skips:
			return framework.Observation{Outcome: framework.Skipped, Detail: f.transcript.ending(f.what.Error())}, nil
		case r.Retries == 0:
			return none, err
		case tries > r.Retries:
			return none, fmt.Errorf("after %d tries, %w", tries, err)
		}
		r.notice("at %s the program %v; retry %d of %d", framework.Format(r.grid, p), f.what, tries, r.Retries)
		pause(ctx, 50*time.Millisecond<<min(tries-1, 7))
	}
	return none, context.Cause(ctx)
}

func (r *runner) timeoutObservation(f *failure) framework.Observation {
	seen := framework.Observed(r.OnTimeout == framework.Unit)
	seen.Remark = framework.TimedOut
	if r.SkipOnTimeout {
		seen.Outcome, seen.Detail = framework.Skipped, f.transcript.ending(f.what.Error())
	}
	return seen
}

// errTimedOut is the cause with which the context of a try ends at its timeout.
var errTimedOut = errors.New("timed out")

func (r *runner) timed(ctx context.Context, once try) (framework.Observation, error) {
	if r.Timeout == 0 {
		return once(ctx)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer child.AfterFunc(r.Timeout, func() { cancel(errTimedOut) })()
	return once(ctx)
}

// cutShort returns the failure of a try whose context has ended.
func (r *runner) cutShort(ctx context.Context, t *transcript) *failure {
	if !errors.Is(context.Cause(ctx), errTimedOut) {
		return &failure{what: errors.New("was stopped with the run"), transcript: t}
	}
	cure := words("raise %s, or let %s say what that means", option("timeout"), advice.Cure{Option: "on_timeout", Value: []string{"no", "yes", "skip"}})
	return &failure{what: fmt.Errorf("timed out after %v", r.Timeout), cure: cure, transcript: t, timedOut: true}
}

// await receives from a channel, unless ctx ends first. If both are ready it
// takes the value, so that a finished answer always beats a timer.
func await[T any](ctx context.Context, from <-chan T) (value T, open bool, err error) {
	select {
	case value, open = <-from:
		return value, open, nil
	case <-ctx.Done():
	}
	select {
	case value, open = <-from:
		return value, open, nil
	default:
		return value, false, ctx.Err()
	}
}

// pause waits for d, or until ctx ends. It does not wait at all if d is too short to be worth a timer.
func pause(ctx context.Context, d time.Duration) {
	if d >= time.Millisecond {
		_, _, _ = await(ctx, time.After(d))
	}
}

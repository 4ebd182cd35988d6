package oracles

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/child"
)

const flushHint = "make sure that it reads one line at a time, ends each answer with a line end, " +
	"and flushes its output (in Python: print(answer, flush=True))"

// A Process is an oracle that keeps a program running, one copy for each call
// in flight, numbered from 0 in the variable MREC_SLOT.
//
// For each question the program reads a line with the point as JSON: an object
// of levels, an array of them on a grid with no names, or an array of the chosen
// items on a grid of [framework.Subsets]. It writes a line with true, false or
// skip, or with a measurement as a JSON number or string.
//
// A copy that dies is started again, and that counts as a retry unless it had
// answered before. If a fresh copy dies with one of the FalseCodes, that is a no.
type Process struct {
	runner   *runner
	patience time.Duration // A program that has never answered gets the hint after this long.
	answered atomic.Bool
	hint     sync.Once

	mu     sync.Mutex
	idle   map[int]*worker // The key is the slot.
	closed bool
}

// NewProcess returns a Process, which the caller must Close. It starts nothing yet.
func NewProcess(g framework.Grid, program Program) (*Process, error) {
	if len(program.SkipCodes) > 0 || program.Invert || program.Measure || program.Pattern != "" {
		return nil, errors.New("SkipCodes, Invert, Measure and Pattern are for a command; a process says all that in its replies")
	}
	r, err := newRunner(g, program)
	if err != nil {
		return nil, err
	}
	return &Process{runner: r, patience: 3 * time.Second, idle: map[int]*worker{}}, nil
}

// Describe implements [framework.Describer].
func (o *Process) Describe() framework.Description { return o.runner.description("process") }

// Ask implements [framework.Oracle].
func (o *Process) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	return framework.AskObserver(ctx, o, points, answers)
}

// Observe implements [framework.Observer]. A number or a string is passed on even
// if the scale wants neither, for the caller to judge.
func (o *Process) Observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	slot := o.runner.takeSlot()
	defer o.runner.freeSlot(slot)
	return framework.ObserverFunc(func(ctx context.Context, scale framework.Scale, p framework.Point) (framework.Observation, error) {
		return o.runner.observe(ctx, scale, p, func(ctx context.Context) (framework.Observation, error) { return o.try(ctx, scale, p, slot) })
	}).Observe(ctx, scale, points, seen)
}

func (o *Process) try(ctx context.Context, scale framework.Scale, p framework.Point, slot int) (framework.Observation, error) {
	var none framework.Observation
	if !o.answered.Load() {
		defer child.AfterFunc(o.patience, o.hintAtSilence)()
	}
	w, reused, err := o.take(slot)
	if err != nil {
		return none, err
	}
	seen, err := w.ask(ctx, scale, pointJSON(o.runner.grid, p))
	if err == nil {
		o.answered.Store(true)
		o.put(slot, w)
		return seen, nil
	}
	status := w.end()
	meansNo := slices.Contains(o.runner.FalseCodes, status.Code)
	switch {
	case errors.Is(err, ctx.Err()):
		return none, o.cutShort(ctx, w)
	case !errors.Is(err, errGone) && !errors.Is(err, errMute):
		return none, errors.New("the program " + err.Error() + w.transcript.details())
	case reused:
		// An earlier question may be what it died of, so only a fresh copy can tell.
		if status.Code != 0 && !meansNo {
			o.runner.notice("at %s the program %v; starting it again", framework.Format(o.runner.grid, p), status)
		}
		return none, errStartOver
	case errors.Is(err, errMute): // The status says nothing, since it was this oracle that ended the program.
		return none, &failure{what: err, transcript: w.transcript}
	case meansNo:
		return refused(w.transcript.lines()), nil
	}
	return none, &failure{what: fmt.Errorf("%v without answering", status), cure: cureForDeath(status), transcript: w.transcript}
}

// cureForDeath leaves out the statuses that are most often those of a broken
// program, or of one that cannot be tested.
func cureForDeath(status child.Status) advice.Finding {
	if status.Code <= 128 {
		return advice.Finding{}
	}
	return words("if that means no, list %d in %s", status.Code, option("false_codes"))
}

func (o *Process) cutShort(ctx context.Context, w *worker) *failure {
	f := o.runner.cutShort(ctx, w.transcript)
	if f.timedOut && !o.answered.Load() {
		f.cure = words("%s, or else %s", flushHint, f.cure)
		if o.runner.answersTimeout() { // The failure will not be shown, so its hint must be.
			o.hintAtSilence()
		}
	}
	return f
}

func (o *Process) hintAtSilence() {
	if !o.answered.Load() {
		o.hint.Do(func() {
			o.runner.notice("%s has not answered yet; unless it is just slow, %s", o.runner.Argv[0], flushHint)
		})
	}
}

// take returns the slot's worker, which is started if need be.
func (o *Process) take(slot int) (w *worker, reused bool, err error) {
	o.mu.Lock()
	w, reused = o.idle[slot]
	delete(o.idle, slot)
	closed := o.closed
	o.mu.Unlock()
	if closed {
		return nil, false, errors.New("the oracle is closed")
	}
	if !reused {
		w, err = startWorker(o.runner, slot)
	}
	return w, reused, err
}

func (o *Process) put(slot int, w *worker) {
	o.mu.Lock()
	closed := o.closed
	if !closed {
		o.idle[slot] = w
	}
	o.mu.Unlock()
	if closed {
		w.retire()
	}
}

// Close closes the input of each copy, gives it two seconds to exit, and ends
// it. A copy that is busy goes once it has answered.
func (o *Process) Close() error {
	o.mu.Lock()
	idle := o.idle
	o.idle, o.closed = nil, true
	o.mu.Unlock()
	var group sync.WaitGroup
	for _, w := range idle {
		group.Go(w.retire)
	}
	group.Wait()
	return nil
}

package oracles

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

const flushHint = "make sure that it reads one line at a time, ends each answer with a line end, " +
	"and flushes its output (in Python: print(answer, flush=True))"

// A Process is an oracle that keeps a program running, one copy for each call
// in flight, numbered from 0 in the variable MREC_SLOT.
//
// For each question the program reads a line with the point as JSON: an object
// of levels, or an array on a grid with no names. It writes a line with true or
// false. A copy that dies is started again, and that counts as a retry unless
// it had answered before.
type Process struct {
	runner   *runner
	patience time.Duration // with a program that has never answered, before the hint
	answered atomic.Bool
	hint     sync.Once

	mu     sync.Mutex
	idle   map[int]*worker // by slot
	closed bool
}

// NewProcess returns a Process, which the caller must Close. It starts nothing yet.
func NewProcess(g framework.Grid, program Program) (*Process, error) {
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
	slot := o.runner.takeSlot()
	defer o.runner.freeSlot(slot)
	return framework.OracleFunc(func(ctx context.Context, p framework.Point) (bool, error) {
		return o.runner.answer(ctx, p, func(ctx context.Context) (bool, error) { return o.try(ctx, p, slot) })
	}).Ask(ctx, points, answers)
}

func (o *Process) try(ctx context.Context, p framework.Point, slot int) (bool, error) {
	if !o.answered.Load() {
		defer time.AfterFunc(o.patience, o.hintAtSilence).Stop()
	}
	for {
		w, reused, err := o.take(slot)
		if err != nil {
			return false, err
		}
		unit, err := w.ask(ctx, pointJSON(o.runner.grid, p))
		if err == nil {
			o.answered.Store(true)
			o.put(slot, w)
			return unit, nil
		}
		status := w.end()
		switch {
		case ctx.Err() != nil:
			f := o.runner.cutShort(ctx)
			if f.details = w.transcript.details(); f.timedOut && !o.answered.Load() {
				f.cure = flushHint + ", or else " + f.cure
				if o.runner.OnTimeout != framework.Unknown { // the failure will not be shown
					o.hintAtSilence()
				}
			}
			return false, f
		case !errors.Is(err, errGone):
			return false, errors.New("the program " + err.Error() + w.transcript.details())
		case !reused:
			return false, &failure{what: status.String() + " without answering", details: w.transcript.details()}
		case status.Code != 0:
			o.runner.notice("at %s the program %v; starting it again", framework.Format(o.runner.grid, p), status)
		}
	}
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

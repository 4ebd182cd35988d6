package framework

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"sync/atomic"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
	"github.com/mrec-lab/mrec-lab/framework/internal/reading"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A turn is a stretch of time in which one recognition has the gate to itself. It
// is one pass, and another whenever the strategy must start over. [Recognize]
// takes a single turn. A turn does not change once it is taken.
type turn struct {
	engine *engine
	rec    *recognition
	tasks  tasks
	// These stand in for the engine's contexts.
	caller, limit context.Context
	// length, if positive, is how many queries end the strategy's turn.
	length int
	// sharesCalls lets the calls in flight land when the result is proved, since
	// another recognition may need them.
	sharesCalls bool

	quota         *gate.Quota
	queriesBefore int
	inStrategy    atomic.Bool
}

// tasks are the calls that a turn may make. With none, it only works out what
// the calls so far prove.
type tasks int8

const (
	search tasks = 1 << iota
	verify
)

// stopTurnOver is a reason for which only a turn ends, and never a result.
const stopTurnOver Stop = "turn over"

var errTurnOver = errors.New("it is another result's turn")

// An ending is how a pass or a turn ended.
type ending struct {
	stop     Stop // It is empty if there is no result.
	complete bool
	// cause is what cut the calls short, if anything did. It differs from stop
	// where the answers proved the result all the same.
	cause Stop
}

func cutBy(cause Stop) ending { return ending{stop: cause, cause: cause} }

func (end ending) hasResult() bool { return end.stop != "" }

func (end ending) finished() bool {
	return (&Result{Complete: end.complete, Stop: end.stop}).Finished()
}

func (rec *recognition) newTurn(tasks tasks) *turn {
	e := rec.engine
	t := &turn{engine: e, rec: rec, tasks: tasks, caller: e.caller, limit: e.limit, queriesBefore: e.gate.Queries()}
	if !e.options.verifies() {
		t.tasks &^= verify
	}
	if tasks&search == 0 {
		t.quota = gate.NewQuota(0, nil)
	} else if budget := e.options.Budget; budget != nil {
		t.quota = gate.NewQuota(*budget-t.queriesBefore, nil)
	}
	return t
}

// take runs the turn, and adds its cost to the recognition.
func (t *turn) take() (ending, error) {
	e, rec := t.engine, t.rec
	start, checksBefore := time.Now(), e.gate.Checks()
	e.history.madeFor, rec.last = rec.number, nil
	e.gate.Open(t.limit)
	defer e.gate.Finish(errProved)

	end, err := t.runPasses()
	rec.queries += e.gate.Queries() - t.queriesBefore
	rec.checks += e.gate.Checks() - checksBefore
	rec.elapsed += time.Since(start)
	if c, ok := errors.AsType[*ContradictionError](err); ok {
		end = ending{}
		if t.tasks&verify != 0 {
			t.diagnose(c)
			err = c // The text of a wrapper would lack the diagnosis.
		}
	}
	return end, e.history.withUnstored(err)
}

// runPasses runs one pass after another, until one ends with no answer taken back.
// Only here does a pass begin, and nothing else is running then.
func (t *turn) runPasses() (ending, error) {
	e := t.engine
	p, err := newPass(t.caller, t, nil, nil)
	for back := (*retraction)(nil); err == nil; {
		var end ending
		end, err = t.runPass(p, back)
		reader, facts := p.reader, p.facts
		switch rank, _ := e.gate.Closed(); {
		case errors.Is(err, ErrUndo):
			if back, err = t.undo(err, back); err != nil {
				return cutBy(StopFailed), err
			} else if back != nil {
				t.rec.last, reader, facts = nil, reader.Afresh(), nil
			}
		case errors.Is(err, reading.ErrStartOver):
			back = nil
		case e.options.noisy() && e.gate.ClosedFor(gate.Again) && rank != gate.Void:
			// An answer flipped as the run was ending, and the result must not hold it.
			if _, failure := t.nextPass(reader, facts); failure != nil && err == nil {
				return cutBy(StopFailed), failure
			}
			return cutBy(end.cause), err
		default:
			return end, err
		}
		p, err = t.nextPass(reader, facts)
	}
	switch { // A pass could not begin, so the last one stands if there is one.
	case t.rec.last == nil:
		return ending{}, err
	case t.caller.Err() != nil:
		return cutBy(StopInterrupted), context.Cause(t.caller)
	}
	return cutBy(StopFailed), err
}

// nextPass has a moment to begin even if the caller has just ended the run.
func (t *turn) nextPass(reader *reading.Reader, facts store.Store) (*pass, error) {
	ctx, cancel := withGrace(t.caller, lastLook)
	defer cancel()
	return newPass(ctx, t, reader, facts)
}

func (t *turn) runPass(p *pass, back *retraction) (ending, error) {
	e := t.engine
	ctx := e.gate.Open(t.limit)
	defer p.watch()()
	end, err := p.run(ctx, back)
	t.rec.rounds = p.root.depth
	if unstored := e.history.unstored; len(unstored) > 0 && (err == nil || startsOver(err)) {
		// The journal failed after the gate had closed for a reason that is no error.
		end.stop, end.cause, err = StopFailed, StopFailed, unstored[0]
	}
	return end, err
}

// classify finds the reason to stop. It trusts the gate's record over err,
// which a strategy may have dropped or reworded.
func (t *turn) classify(err error) (Stop, error) {
	switch rank, reason := t.engine.gate.Closed(); {
	case rank >= gate.Failed:
		if !errors.Is(err, reason) {
			err = reason
		}
	case t.caller.Err() != nil:
		return StopInterrupted, context.Cause(t.caller)
	case t.limit.Err() != nil:
		return StopTimeLimit, nil
	case rank == gate.Again:
		err = reason
	case errors.Is(reason, errTurnOver):
		return stopTurnOver, nil
	case rank == gate.Done:
		return StopStrategy, nil
	}
	switch {
	case errors.Is(err, ErrStop):
		return StopUser, nil
	case errors.Is(err, reading.ErrTooNoisy):
		return StopNoise, nil
	case errors.Is(err, store.ErrMemory):
		return StopMemory, nil
	case t.quota.Stopped(err):
		return StopBudget, nil
	case err == nil:
		return StopStrategy, nil
	}
	return StopFailed, err
}

// A retraction is an answer that an undo has taken back.
type retraction struct {
	record
	request error // It is, or wraps, ErrUndo.
	// passed counts the later answers that stand because they were not the
	// person's, and missed says that this one was not either.
	passed int
	missed bool
}

// undo drops the latest answer that may be the person's, and returns nil if there is none.
func (t *turn) undo(request error, previous *retraction) (*retraction, error) {
	e := t.engine
	h := &e.history
	if len(h.records)-h.replayed+h.undone < e.gate.Queries()+e.gate.Checks() {
		return nil, fmt.Errorf("cannot undo after %d answers in one run; run again from the journal", h.limit)
	}
	back := &retraction{request: request}
	if previous != nil && previous.missed {
		back.passed = previous.passed + 1
	}
	i := len(h.records) - 1 - back.passed
	if i < 0 {
		return nil, nil
	}
	back.record = h.records[i]
	return back, h.retract(back.point)
}

// send makes one call through the gate, unless the strategy has had its turn.
func (t *turn) send(ctx context.Context, quota *gate.Quota, phase gate.Phase, points []Point, seen []Observation) error {
	g := t.engine.gate
	if t.length > 0 && t.inStrategy.Load() && g.Queries()-t.queriesBefore >= t.length {
		return g.Close(gate.Done, errTurnOver)
	}
	return g.Call(ctx, quota, phase, points, seen)
}

// newReader returns a reader of the calls so far, whose test is the turn.
func (t *turn) newReader() *reading.Reader {
	e, o := t.engine, &t.engine.options
	config := reading.Config{
		Maxima: e.grid.Maxima(), Test: t, Passes: t.rec.threshold.Passes, Known: map[string]bool{}, Workers: e.workers, Seed: o.Seed,
	}
	for _, a := range t.rec.known {
		config.Known[coords.Key(a.Point)] = a.Unit
	}
	if o.Exclude != nil {
		config.Excludes = t.excludes
	}
	if o.noisy() {
		config.Noise = &reading.Noise{Confidence: t.rec.confidence}
		if !o.Noise.Estimate {
			config.Noise.Stated = &noise.Rates{FalseNo: o.Noise.FalseNo, FalseYes: o.Noise.FalseYes}
		}
	}
	return reading.New(config)
}

func (t *turn) excludes(ctx context.Context, p []int) (bool, error) {
	excluded, err := t.engine.excludes(ctx, p)
	if err != nil && ctx.Err() != nil {
		return false, context.Cause(ctx)
	} else if err != nil {
		return false, t.engine.fail(err)
	}
	return excluded, nil
}

// Call implements [reading.Test].
func (t *turn) Call(ctx context.Context, quota *gate.Quota, phase gate.Phase, p []int) (reading.Observation, error) {
	var seen [1]Observation
	err := t.send(ctx, quota, phase, []Point{p}, seen[:])
	return seen[0].forReader(), err
}

// Calls implements [reading.Test].
func (t *turn) Calls() iter.Seq[reading.Call] {
	return func(yield func(reading.Call) bool) {
		for _, r := range t.engine.history.records {
			if !yield(reading.Call{Point: r.point, Phase: t.rec.phaseOf(&r), Observation: r.observation().forReader()}) {
				return
			}
		}
	}
}

// Err implements [reading.Test].
func (t *turn) Err(ctx context.Context) error { return t.engine.gate.Err(ctx) }

package framework

import (
	"context"
	"fmt"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// The reading stands between a Run, which wants yes or no, and the gate, which
// gives observations. It has three steps, each of which may have nothing to do:
//
//   - The threshold (threshold.go) makes a yes or a no of a measurement.
//   - Under noise, a point is called until its calls can be believed (evidence.go).
//   - An untestable point is answered from the points around it (untestable.go).
//
// Whatever happens there, the run is told the values of one monotone function.
// When one of them proves wrong, the strategy starts over from those that stand.

// read answers points of the root's grid for r, and returns how many calls it
// made one after another. It writes over seen. The caller holds no lock, and
// has called expectAnswer.
func (e *engine) read(ctx context.Context, r *Run, points []Point, seen []Observation, answers []bool) (rounds int, err error) {
	if e.gaps != nil {
		defer e.gotAnswer()
		q := inquiry{engine: e, ctx: ctx, quota: r.quota}
		for i := 0; i < len(points) && err == nil; i++ {
			answers[i], err = q.answer(points[i])
		}
		return q.rounds, err
	}
	// The root hears of a part's answers when the part ends. Those that are few
	// or dear go to it at once too, for progress, contradictions and goals.
	announce := e.goal != nil || e.countsUnanswered() && e.independent.Load() == 0 ||
		r != e.root && (!e.history.full.Load() || e.options.Journal != nil)
	err = e.gate.Pass(ctx, r.quota, gate.Query, points, seen)
	e.gotAnswer()
	if err != nil {
		return 0, err
	}
	for i := range seen {
		if seen[i].Outcome == Skipped {
			// This is the first skip. Until now, no call needed to be remembered.
			announce, err = true, e.startOver()
		}
	}
	for i, p := range points {
		answers[i] = e.options.Threshold.reads(&seen[i])
		if announce && seen[i].Outcome != Skipped {
			if err := e.announce(ctx, p, answers[i], true); err != nil {
				return 1, err
			}
		}
	}
	return 1, err
}

// accept adds an answer to the facts, and announces it.
func (e *engine) accept(ctx context.Context, p Point, unit bool) error {
	if e.gaps == nil { // the facts are the root's own store
		return e.announce(ctx, p, unit, true)
	}
	e.root.mu.Lock()
	c := learn(e.facts, p, unit)
	e.root.mu.Unlock()
	switch {
	case c == nil:
		return e.announce(ctx, p, unit, true)
	case e.flaky != nil:
		return e.startOver()
	}
	return e.contradict(c)
}

func (e *engine) contradict(c *ContradictionError) error {
	c.Grid = e.grid
	return e.gate.Close(gate.Void, c)
}

// gatherFacts returns what follows from the known answers and the history, if
// every call is right.
func (e *engine) gatherFacts() (store.Store, error) {
	known := &Knowledge{e.grid, store.New(e.grid.Maxima(), e.options.MemoryLimit)}
	inJournal := "the journal's answers"
	if len(e.options.Known) > 0 {
		inJournal = "the known answers and the journal's"
	}
	h := &e.history
	sources := []struct {
		name    string
		answers []Answer
	}{
		{"the known answers", e.options.Known},
		{inJournal, answersOf(h.records[:h.replayed])},
		{"this run's answers", answersOf(h.records[h.replayed:])},
	}
	if e.flaky != nil {
		sources = sources[:1]
	}
	for _, source := range sources {
		for _, a := range source.answers {
			if e.interrupted() {
				return nil, context.Cause(e.caller)
			}
			if err := known.Add(a.Point, a.Unit); err != nil {
				return nil, fmt.Errorf("among %s: %w", source.name, err)
			}
		}
	}
	return known.store, nil
}

func valueOf(unit bool) Value { return Value(store.ValueOf(unit)) }

package experiment

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

// maxWorstUnits bounds what a row keeps of its worst function.
const maxWorstUnits = 1000

// A trial is every strategy's run on one case.
type trial struct {
	Case
	index    int
	outcomes []outcome
	left     atomic.Int64 // This many runs have not ended.
	over     chan struct{}

	// The last run to end sets these.
	floor int // This is 0 under a goal, where no run need find the whole border.
	units []framework.Point
	err   error // This is a fault of the function, and never of a strategy.
}

type outcome struct {
	queries, rounds int
	elapsed         time.Duration
	known           *framework.Knowledge // This is dropped once the trial is judged.
	wrong           bool                 // Noise has made the result wrong.
	err             error
}

func (c *contest) newTrial(next Case, index int) (*trial, error) {
	t := &trial{Case: next, index: index, outcomes: make([]outcome, len(c.entries)), over: make(chan struct{})}
	t.left.Store(int64(len(c.entries)))
	if next.Oracle == nil {
		return nil, fmt.Errorf("%s has no oracle", t)
	}
	if f, ok := next.Oracle.(*Function); ok && !slices.Equal(f.grid.Maxima(), c.grid.Maxima()) {
		return nil, fmt.Errorf("%s is of the grid %s, not %s; make the functions for the grid that they are compared on", t, shape(f.grid), shape(c.grid))
	}
	return t, nil
}

func (t *trial) String() string { return "function " + t.label(t.index) }

// label returns the name of a case, or else its place.
func (c Case) label(index int) string {
	if c.Name != "" {
		return c.Name
	}
	if f, ok := c.Oracle.(*Function); ok && f.name != "" {
		return f.name
	}
	return fmt.Sprintf("#%d", index)
}

func (c *contest) run(ctx context.Context, t *trial, entry int) {
	t.outcomes[entry] = c.recognize(ctx, t, c.entries[entry].Strategy)
	if t.left.Add(-1) > 0 {
		return
	}
	t.err = c.judge(t)
	for i := range t.outcomes {
		t.outcomes[i].known = nil
	}
	close(t.over)
}

func (c *contest) recognize(ctx context.Context, t *trial, strategy framework.Strategy) (o outcome) {
	if ctx.Err() != nil {
		return outcome{err: context.Cause(ctx)}
	}
	defer func() {
		if cause := recover(); cause != nil {
			o = outcome{err: fmt.Errorf("panic: %v", cause)}
		}
	}()
	oracle := t.Oracle
	if noise := c.options.Noise; noise != nil {
		var err error
		if oracle, err = c.options.Noisy(oracle, *noise, c.options.Seed<<32+int64(t.index)); err != nil {
			return outcome{err: err}
		}
	} else if f, ok := oracle.(*Function); ok {
		// A Function describes itself by listing its lower units, which takes a good
		// part of a short run. No row needs that description, so the run is given none.
		oracle = framework.Predicate(f.form.eval)
	}
	r, err := framework.Recognize(ctx, c.grid, oracle, strategy, c.options.ofRun())
	switch {
	case err != nil:
		return outcome{err: err}
	case r.Stop == framework.StopUser:
		return outcome{err: framework.ErrStop}
	case c.options.Goal != nil && r.Stop != framework.StopGoal && !r.Complete:
		return outcome{err: fmt.Errorf("it had not met the goal after %d questions (stop: %s)", r.Queries, r.Stop)}
	case c.options.Goal == nil && !r.Complete:
		return outcome{err: fmt.Errorf("it left points unsettled after %d questions (stop: %s)", r.Queries, r.Stop)}
	}
	o = outcome{queries: r.Queries, rounds: r.Rounds, elapsed: r.Elapsed, known: r.Knowledge}
	if c.options.Noise != nil {
		exact, err := referee{t.Oracle, r}.exact(ctx, c.options.Goal, strategy)
		o.wrong, o.err = !exact, err
	}
	return o
}

// judge checks that the strategies which completed found the same function, and
// notes its border. The engine proves each result, so without noise only the
// function can be to blame if they did not.
func (c *contest) judge(t *trial) error {
	for _, o := range t.outcomes {
		if blamesFunction(o.err) {
			return o.err
		}
	}
	first := slices.IndexFunc(t.outcomes, func(o outcome) bool { return o.err == nil && !o.wrong })
	if first < 0 {
		first = slices.IndexFunc(t.outcomes, func(o outcome) bool { return o.err == nil })
	}
	if first < 0 {
		return nil
	}
	found := t.outcomes[first]
	units := found.known.LowerUnits()
	for i, o := range t.outcomes {
		if i == first || o.err != nil || c.options.Noise != nil {
			continue
		}
		if p, ok := zeroAmong(units, o.known); ok {
			return c.disagreement(p, first, i)
		}
		if p, ok := zeroAmong(o.known.LowerUnits(), found.known); ok {
			return c.disagreement(p, i, first)
		}
	}
	if c.options.Goal != nil {
		return nil
	}
	lowerUnits, upperZeros := found.known.BorderSize()
	t.floor = lowerUnits + upperZeros
	if len(units) <= maxWorstUnits && !found.wrong {
		t.units = units
	}
	return nil
}

func blamesFunction(err error) bool {
	_, failed := errors.AsType[*framework.OracleError](err)
	_, contradicted := errors.AsType[*framework.ContradictionError](err)
	return failed || contradicted || errors.Is(err, framework.ErrStop)
}

func zeroAmong(points []framework.Point, known *framework.Knowledge) (framework.Point, bool) {
	for _, p := range points {
		if known.Value(p) == framework.Zero {
			return p, true
		}
	}
	return nil, false
}

func (c *contest) disagreement(p framework.Point, yes, no int) error {
	return fmt.Errorf("the strategies disagree: %s is yes for %q, but no for %q; "+
		"the function is not monotone, or its answers change, so check it with recognize and verify",
		framework.Format(c.grid, p), c.entries[yes].Name, c.entries[no].Name)
}

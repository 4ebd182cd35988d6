package framework

import (
	"context"
	"errors"
	"math"
	"slices"
)

// A threshold's first turn has so many calls for each worker, and later turns
// double its total. A restart costs a few calls, so turns begin short only where
// a run is likely to be cut: under a time limit, or on a long axis.
const shortTurn, longTurn, longAxis = 24, 128, 64

var errTurnOver = errors.New("it is another threshold's turn")

// nextToSearch returns the threshold that has had the fewest calls, or nil. Of
// equals it takes the hardest, whose noes are often yeses for the others.
func (s *survey) nextToSearch() (best *contour) {
	for _, line := range s.lines {
		if s.searching(line) && (best == nil || line.spent() <= best.spent()) {
			best = line
		}
	}
	return best
}

// open counts the thresholds that want more turns.
func (s *survey) open() (count int) {
	for _, line := range s.lines {
		if s.searching(line) {
			count++
		}
	}
	return count
}

// turnLength returns how many calls a threshold may make before it gives way.
func (s *survey) turnLength(line *contour) int {
	open := s.open()
	if r, ok := s.strategy.(Restartable); open < 2 || !ok || !r.Restartable() {
		return math.MaxInt
	}
	first := longTurn
	if s.options.TimeLimit > 0 || slices.ContainsFunc(s.grid.Maxima(), func(m int) bool { return m >= longAxis }) {
		first = shortTurn
	}
	length := max(first*max(s.options.Workers, 1), line.spent())
	if budget := s.options.Budget; budget != nil {
		length = min(length, (*budget-s.queries)/open+1)
	}
	return length
}

// A turnTaker runs a strategy until its turn is over, and then stops the run as
// a user would: the calls in flight land, and nothing else is asked.
type turnTaker struct {
	strategy Strategy
	calls    *callPool
	idle     bool // it asks nothing
	paused   bool
}

func (t *turnTaker) String() string { return NameOf(t.strategy) }

func (t *turnTaker) Recognize(ctx context.Context, run *Run) error {
	if t.idle {
		return nil
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	t.calls.atEndOfTurn(func() { cancel(errTurnOver) })
	err := t.strategy.Recognize(ctx, run)
	if t.paused = errors.Is(err, errTurnOver); t.paused {
		return ErrStop
	}
	return err
}

// A sharedOracle is the oracle as one turn sees it.
type sharedOracle struct {
	Oracle
	limits []float64 // all the thresholds
	// patience, if set, is how long a call may go on after this turn's result is
	// proved without it. Another threshold may need its value.
	patience context.Context
}

func (s *survey) oracleForTurn() sharedOracle {
	o := sharedOracle{Oracle: s.oracle}
	for _, line := range s.lines {
		o.limits = append(o.limits, line.Value)
	}
	if s.open() > 1 && s.options.Workers > 1 {
		o.patience = s.limit
	}
	return o
}

func (o sharedOracle) Observe(ctx context.Context, scale Scale, points []Point, seen []Observation) error {
	if scale.Numbers {
		scale.Limits = o.limits
	}
	if o.patience == nil {
		return Observe(ctx, o.Oracle, scale, points, seen)
	}
	call, end := context.WithCancelCause(context.WithoutCancel(ctx))
	defer end(nil)
	stop := context.AfterFunc(ctx, func() {
		if errors.Is(context.Cause(ctx), errProved) {
			select {
			case <-o.patience.Done():
			case <-call.Done():
			}
		}
		end(context.Cause(ctx))
	})
	defer stop()
	return Observe(call, o.Oracle, scale, points, seen)
}

func (o sharedOracle) Describe() Description { return Describe(o.Oracle) }

func (o sharedOracle) BatchSize() int {
	if b, ok := o.Oracle.(Batcher); ok {
		return b.BatchSize()
	}
	return 1
}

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

// turnLength returns how many calls a threshold may make before it gives way.
func (s *survey) turnLength(line *contour) int {
	open := 0
	for _, other := range s.lines {
		if s.searching(other) {
			open++
		}
	}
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

package framework

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Goal says when a run may stop short of the whole border. The engine proves
// it from the answers, so it works under any strategy. The goals are [*Cheapest],
// [*Minimal] and [*Settled]. One value may serve many runs at once.
type Goal interface {
	// String names the goal in results, as in "the cheapest yes point".
	String() string
	// newProver checks the goal against the grid.
	newProver(ctx context.Context, g Grid) (prover, error)
}

// A prover follows one goal through one store, which only ever learns more. The
// engine makes a new one whenever it has taken an answer back. Its methods are
// called one at a time, while the store does not change.
type prover interface {
	// learn is told of each answer that the store gains after the first call of
	// any other method, so that met need not read the whole border again. Answers
	// that were known already do no harm. It does not keep p.
	learn(p Point, unit bool)
	// met reports whether the goal is proved. It is called after every answer,
	// so it should keep the reason why not, and look at that first.
	met(ctx context.Context, known store.Store) (bool, error)
	// support returns the border points on which the outcome rests. Under noise
	// only these are confirmed, and the self-check looks around them.
	support(ctx context.Context, known store.Store) ([]Point, error)
	// standing returns the best so far, or nil if the goal has no costs. It must
	// return soon, also if ctx has ended, with a looser bound if need be.
	standing(ctx context.Context, known store.Store) *Standing
}

// A Standing is how far the search for the cheapest yes point has come.
type Standing struct {
	// Best is the cheapest yes point known, or nil if there is none.
	Best Point
	// Cost is that of Best. Bound is a cost that no yes point is under, and is
	// +Inf once it is proved that there is no yes point.
	Cost, Bound float64
}

// Goal returns the goal at which the run will stop. It is nil if the whole
// border is wanted, and on a view.
func (r *Run) Goal() Goal {
	if r != r.engine.root {
		return nil
	}
	return r.engine.options.Goal
}

// A primer shows a prover what the store held before the prover came.
type primer struct{ primed bool }

func (m *primer) prime(known store.Store, to prover) {
	if m.primed {
		return
	}
	m.primed = true
	for _, unit := range []bool{false, true} {
		for p := range known.Border(unit) {
			to.learn(p, unit)
		}
	}
}

// An openPoint is an unknown point, kept as the evidence that a store is not complete.
type openPoint struct{ point Point }

// complete reports whether all is known. It searches only if its point is.
func (o *openPoint) complete(ctx context.Context, known store.Store) (bool, error) {
	if o.point != nil && known.Value(o.point) == store.Unknown {
		return false, nil
	}
	p, open, err := known.Unknown(ctx)
	o.point = p
	return !open && err == nil, err
}

// wholeBorder is the support of an outcome that rests on every answer.
func wholeBorder(known store.Store) []Point {
	k := Knowledge{store: known}
	return append(k.LowerUnits(), k.UpperZeros()...)
}

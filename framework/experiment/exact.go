package experiment

import (
	"context"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A referee judges the result of a noisy run by asking the function without noise.
type referee struct {
	truth  framework.Oracle
	result *framework.Result
}

// exact reports whether what the run was asked for is right: its whole border,
// or its goal. A goal may be right although answers that it does not rest on are wrong.
func (r referee) exact(ctx context.Context, goal framework.Goal, strategy framework.Strategy) (bool, error) {
	var right []framework.Answer
	for _, side := range []framework.Value{framework.Unit, framework.Zero} {
		for _, p := range r.result.BorderHead(side, -1) {
			unit, err := r.ask(ctx, p)
			if err != nil {
				return false, err
			}
			if unit == (side == framework.Unit) {
				right = append(right, framework.Answer{Point: p, Unit: unit})
			}
		}
	}
	if units, zeros := r.result.BorderSize(); len(right) == units+zeros {
		return true, nil
	}
	switch goal := goal.(type) {
	case *framework.Cheapest:
		return r.cheapEnough(ctx, *goal, strategy, right)
	case *framework.Minimal:
		return r.hasMinimal(ctx, goal.Count)
	}
	return false, nil
}

func (r referee) ask(ctx context.Context, p framework.Point) (bool, error) {
	var unit [1]bool
	if err := r.truth.Ask(ctx, []framework.Point{p}, unit[:]); err != nil {
		return false, &framework.OracleError{Grid: r.result.Grid(), Point: p, Err: err}
	}
	return unit[0], nil
}

// cheapEnough finds the true least cost, starting from the answers that were right.
func (r referee) cheapEnough(ctx context.Context, goal framework.Cheapest, strategy framework.Strategy, right []framework.Answer) (bool, error) {
	claim, gap := r.result.Standing, goal.Gap
	if claim.Best == nil {
		yes, err := r.ask(ctx, r.result.Grid().Maxima())
		return !yes, err
	}
	if yes, err := r.ask(ctx, claim.Best); !yes {
		return false, err
	}
	goal.Gap = 0
	clean, err := framework.Recognize(ctx, r.result.Grid(), r.truth, strategy, framework.Options{Workers: 1, Known: right, Goal: &goal})
	if err != nil {
		return false, err
	}
	least := clean.Standing.Bound
	return claim.Cost <= least+gap*math.Abs(least), nil
}

// hasMinimal reports whether count of the units that are called proven are truly minimal.
func (r referee) hasMinimal(ctx context.Context, count int) (bool, error) {
	for _, p := range r.result.LowerUnits() {
		if !r.result.Proven(p) {
			continue
		}
		minimal, err := r.isMinimal(ctx, p)
		if err != nil {
			return false, err
		}
		if minimal {
			count--
		}
	}
	return count <= 0, nil
}

func (r referee) isMinimal(ctx context.Context, p framework.Point) (bool, error) {
	if yes, err := r.ask(ctx, p); !yes {
		return false, err
	}
	for axis, level := range p {
		if level == 0 {
			continue
		}
		below := slices.Clone(p)
		below[axis]--
		if yes, err := r.ask(ctx, below); yes || err != nil {
			return false, err
		}
	}
	return true, nil
}

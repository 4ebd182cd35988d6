package framework

import (
	"context"
	"errors"
	"math/big"

	"github.com/mrec-lab/mrec-lab/framework/internal/diagram"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// boundSteps is what one attempt at a diagram for bounds may take: a fraction
// of a second, and some tens of megabytes.
const boundSteps = 1 << 20

// CountBounds returns the least and the most units that there can be. Where a
// border is too irregular to count, it leaves some of its points out, which
// widens the bounds. So only the context can make it fail.
func (r *Result) CountBounds(ctx context.Context) (least, most *big.Int, err error) {
	// Each node of a diagram holds a count, which may be as long as the grid's size.
	return r.countBounds(ctx, boundSteps/(1+Size(r.grid).BitLen()/512))
}

// ProbabilityBounds returns the least and the most that the chance of a unit
// can be, for the distributions of [Knowledge.Probability]. It widens the bounds
// as [Result.CountBounds] does.
func (r *Result) ProbabilityBounds(ctx context.Context, dists [][]float64) (least, most float64, err error) {
	return r.probabilityBounds(ctx, dists, boundSteps)
}

func (r *Result) countBounds(ctx context.Context, steps int) (least, most *big.Int, err error) {
	if r.Complete {
		exact, err := r.count(ctx, Unit, true, steps)
		if err == nil {
			return exact, new(big.Int).Set(exact), nil
		}
		if !errors.Is(err, diagram.ErrTooLarge) {
			return nil, nil, err
		}
	}
	least, err = r.countAtLeast(ctx, Unit, steps)
	if err != nil {
		return nil, nil, err
	}
	zeros, err := r.countAtLeast(ctx, Zero, steps)
	if err != nil {
		return nil, nil, err
	}
	return least, zeros.Sub(Size(r.grid), zeros), nil
}

// countAtLeast counts the points known to be of one side, or as many as it can.
func (k *Knowledge) countAtLeast(ctx context.Context, side Value, steps int) (*big.Int, error) {
	if _, dense := k.store.(*store.Dense); dense {
		return k.Count(ctx, side)
	}
	maxima := k.grid.Maxima()
	d, _, err := diagram.Within(ctx, maxima, steps, k.upset(side), func(axis, level int) float64 {
		return 1 - float64(level)/float64(maxima[axis]+1)
	})
	if err != nil {
		return nil, err
	}
	return d.Count(), nil
}

func (r *Result) probabilityBounds(ctx context.Context, dists [][]float64, steps int) (least, most float64, err error) {
	axes, err := newDistributions(r.grid, dists)
	if err != nil {
		return 0, 0, err
	}
	if r.Complete {
		exact, err := r.probability(ctx, Unit, true, dists, steps)
		if !errors.Is(err, diagram.ErrTooLarge) {
			return exact, exact, err
		}
	}
	least, lessUnits, err := r.chanceOfPart(ctx, Unit, axes, steps)
	if err != nil {
		return 0, 0, err
	}
	most, lessZeros, err := r.chanceOfPart(ctx, Zero, axes, steps)
	if err != nil {
		return 0, 0, err
	}
	if r.Complete { // only the points that were left out part each figure from the truth
		least, most = max(least, most-lessZeros), min(most, least+lessUnits)
	}
	return min(least, most), max(least, most), nil // rounding may have crossed them
}

// chanceOfPart takes as much of one side as a diagram can hold. It returns the
// chance of a unit if all else were of the other side, and a bound on the chance
// of what it left out.
func (k *Knowledge) chanceOfPart(ctx context.Context, side Value, axes distributions, steps int) (unit, leftOut float64, err error) {
	maxima, chance := k.grid.Maxima(), axes.seenFrom(side)
	d, leftOut, err := diagram.Within(ctx, maxima, steps, k.upset(side), func(axis, level int) float64 {
		return chance(axis, level, maxima[axis]+1)
	})
	if err != nil {
		return 0, 0, err
	}
	return min(1, d.Probability(side == Unit, chance)), leftOut, nil
}

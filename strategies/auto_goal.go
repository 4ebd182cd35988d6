package strategies

import (
	"context"
	"math"
	"math/bits"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/bulk"
	"github.com/mrec-lab/mrec-lab/strategies/internal/cover"
	"github.com/mrec-lab/mrec-lab/strategies/internal/minimal"
)

// On few axes neither side of a border is far larger than the other, so the
// quickest way to many lower units is the quickest way to the whole border.
const fewAxes, manyUnits = 10, 8

// aimAtGoal is [Auto] for a run with a goal.
func aimAtGoal(ctx context.Context, run *framework.Run) error {
	axes := 0
	for _, top := range run.Grid().Maxima() {
		axes += min(top, 1)
	}
	if axes <= 1 { // the only lower unit is the whole border
		return findBorder(ctx, run)
	}
	switch goal := run.Goal().(type) {
	case *framework.Cheapest:
		return cover.Find(ctx, run)
	case *framework.Minimal:
		if axes > fewAxes || goal.Count < manyUnits {
			return minimal.Find(ctx, run, goal.Count)
		}
	case *framework.Settled:
		if run.Threshold() == nil { // numbers are the better guide
			if err := settleCoarsely(ctx, run, axes, goal.Share); err != nil {
				return err
			}
		}
	}
	return findBorder(ctx, run)
}

// settleCoarsely does nothing unless the axes are few and long. There an exact
// border point takes many questions, and settles little more than a rough one.
// A border of a few points is still best found exactly, so that is tried first.
func settleCoarsely(ctx context.Context, run *framework.Run, axes int, share float64) error {
	const bitsPerAxisSquared, thinnestBand, firstSearches = 2, 2, 2
	bisection := 0 // the questions to bisect every axis
	for _, top := range run.Grid().Maxima() {
		bisection += bits.Len(uint(top))
	}
	// The band about the border that may stay unknown is about this many levels thick.
	band := (1 - share) * math.Exp2(float64(bisection)/float64(axes))
	if axes > fewAxes || bisection < bitsPerAxisSquared*axes*axes || band < thinnestBand {
		return nil
	}
	if err := run.Limit(ctx, firstSearches*bisection, framework.StrategyFunc(findBorder)); err != nil {
		return err
	}
	return bulk.Settle(ctx, run)
}

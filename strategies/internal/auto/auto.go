package auto

import (
	"context"
	"math"
	"math/bits"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/cheapest"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/coarse"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/measured"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/minimal"
)

// On few axes neither side of a border is far larger than the other, so the
// quickest way to many lower units is the quickest way to the whole border.
const fewAxes, manyUnits = 10, 8

// Recognize asks until the run's goal is met, or else until its grid is settled.
func Recognize(ctx context.Context, run *framework.Run) error {
	axes := 0
	for _, top := range run.Grid().Maxima() {
		axes += min(top, 1)
	}
	if axes <= 1 { // The only lower unit is the whole border.
		return findBorder(ctx, run)
	}
	switch goal := run.Goal().(type) {
	case *framework.Cheapest:
		return cheapest.Find(ctx, run)
	case *framework.Minimal:
		if axes > fewAxes || goal.Count < manyUnits {
			return minimal.Find(ctx, run, goal.Count)
		}
	case *framework.Settled:
		if run.Threshold() == nil { // Measured values are the better guide.
			if err := settleCoarsely(ctx, run, axes, goal.Share); err != nil {
				return err
			}
		}
	}
	return findBorder(ctx, run)
}

// findBorder settles the whole grid. Measured values guide it for as long as
// they help, and yes and no settle the rest.
func findBorder(ctx context.Context, run *framework.Run) error {
	if err := measured.Search(ctx, run); err != nil {
		return err
	}
	return border.Recognize(ctx, run)
}

// settleCoarsely does nothing unless the axes are few and long. There an exact
// border point takes many questions, and settles little more than a rough one.
// A border of a few points is still best found exactly, so that is tried first.
func settleCoarsely(ctx context.Context, run *framework.Run, axes int, share float64) error {
	const bitsPerAxisSquared, leastBandLevels, exactSearches = 2, 2, 2
	searchQuestions := 0 // It takes this many to bisect every axis.
	for _, top := range run.Grid().Maxima() {
		searchQuestions += bits.Len(uint(top))
	}
	// The band about the border that may stay unknown is about this many levels thick.
	bandLevels := (1 - share) * math.Exp2(float64(searchQuestions)/float64(axes))
	if axes > fewAxes || searchQuestions < bitsPerAxisSquared*axes*axes || bandLevels < leastBandLevels {
		return nil
	}
	if err := run.Limit(ctx, exactSearches*searchQuestions, framework.StrategyFunc(findBorder)); err != nil {
		return err
	}
	return coarse.Settle(ctx, run)
}

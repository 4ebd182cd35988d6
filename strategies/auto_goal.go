package strategies

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework"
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
	}
	return findBorder(ctx, run)
}

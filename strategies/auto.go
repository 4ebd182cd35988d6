package strategies

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Auto returns the default strategy, which learns from the answers where the
// border lies, and so asks few questions. Its cost follows the size of the
// border, never of the grid: it asks at most about twice the worst case of
// [Descent]. It aims at the run's goal, if there is one, and lets measured
// values guide it. On one worker its questions depend on the seed alone.
func Auto() framework.Strategy {
	return restartable{named{name: "auto", StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		if run.Goal() != nil {
			return aimAtGoal(ctx, run)
		}
		return findBorder(ctx, run)
	}}}
}

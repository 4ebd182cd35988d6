package strategies

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/minimal"
)

// aimAtGoal is [Auto] for a run with a goal.
func aimAtGoal(ctx context.Context, run *framework.Run) error {
	if goal, ok := run.Goal().(*framework.Minimal); ok {
		return minimal.Find(ctx, run, goal.Count)
	}
	return findBorder(ctx, run)
}

package strategies

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework"
)

// aimAtGoal is [Auto] for a run with a goal.
func aimAtGoal(ctx context.Context, run *framework.Run) error { return findBorder(ctx, run) }

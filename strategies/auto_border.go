package strategies

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto"
)

// findBorder is [Auto] for a run that wants the whole border.
func findBorder(ctx context.Context, run *framework.Run) error { return auto.Recognize(ctx, run) }

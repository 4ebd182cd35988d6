package strategies

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto"
)

// findBorder is [Auto] for a run that wants the whole border.
func findBorder(ctx context.Context, run *framework.Run) error { return auto.Recognize(ctx, run) }

// restartable marks a strategy that can go on from any answers.
type restartable struct{ named }

// Restartable implements [framework.Restartable].
func (restartable) Restartable() bool { return true }

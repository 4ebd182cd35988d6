package strategies

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto"
	"github.com/mrec-lab/mrec-lab/strategies/internal/guided"
)

// findBorder is [Auto] for a run that wants the whole border. Measured values
// guide it for as long as they help, and yes and no settle the rest.
func findBorder(ctx context.Context, run *framework.Run) error {
	if err := guided.Search(ctx, run); err != nil {
		return err
	}
	return auto.Recognize(ctx, run)
}

// restartable marks a strategy that can go on from any answers.
type restartable struct{ named }

// Restartable implements [framework.Restartable].
func (restartable) Restartable() bool { return true }

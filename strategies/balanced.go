package strategies

import (
	"context"
	"fmt"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/balance"
)

// Balanced returns the rule of Torvik and Triantaphyllou: ask the unknown point
// whose numbers of unknown points above and below are closest, and of several
// such the first in lexicographic order. It is next to the optimum when every
// monotone function is as likely as another. It lists the grid, which may have
// 4,194,304 points, and asks one question at a time.
func Balanced() framework.Strategy {
	return named{name: "balanced", steady: true, StrategyFunc: askBalanced}
}

func askBalanced(ctx context.Context, run *framework.Run) error {
	size := balance.Size(run.Grid().Maxima())
	if size > balance.MaxPoints {
		return fmt.Errorf("the grid has more than %d points, which is too many to list; "+
			"use strategies.auto(), whose cost follows the border and not the grid", balance.MaxPoints)
	}
	if err := run.CheckMemory(int64(size) * balance.BytesPerPoint); err != nil {
		return err
	}
	table := balance.NewTable(run)
	for p := table.Closest(nil); p != nil; p = table.Closest(nil) {
		unit, err := run.Ask(ctx, p)
		if err != nil {
			return err
		}
		table.Learn(p, unit)
	}
	return nil
}

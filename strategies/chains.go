package strategies

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/chains"
	"github.com/mrec-lab/mrec-lab/framework"
)

// Alekseev returns V. Alekseev's algorithm U0: binary search on the grid's
// symmetric chains, shortest first. With M and N the two middle layers and k
// the most levels of an axis, it asks at most |M| + floor(log2 k)·|N| questions.
func Alekseev() framework.Strategy {
	return named{name: "alekseev", steady: true, StrategyFunc: chains.Search}
}

// Hansel returns Hansel's algorithm on the whole grid, taken as one cube. On
// longer axes it is [Alekseev], which extends it to them.
func Hansel() framework.Strategy {
	return named{name: "hansel", steady: true, StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		if slices.ContainsFunc(run.Grid().Maxima(), func(m int) bool { return m > 1 }) {
			return chains.Search(ctx, run)
		}
		return Algorithm1(Splitting{}).Recognize(ctx, run)
	}}
}

package strategies

import (
	"context"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Descent returns plain descent, the baseline for [Auto]: ask a maximal unknown
// point, and on a yes, bisect each axis in turn for a lower unit. It asks one
// question at a time. The method is that of Ehlers' Pareto front enumerator.
func Descent() framework.Strategy {
	return named{name: "descent", steady: true, StrategyFunc: descend}
}

func descend(ctx context.Context, run *framework.Run) error {
	for {
		open, err := run.Frontier(ctx, framework.Unit, 1)
		if len(open) == 0 {
			return err
		}
		p := open[0]
		unit, err := run.Ask(ctx, p)
		for axis := 0; unit && err == nil && axis < len(p); axis++ {
			p[axis] = sort.Search(p[axis], func(level int) (yes bool) {
				if p[axis] = level; err == nil {
					yes, err = run.Ask(ctx, p)
				}
				return yes
			})
		}
		if err != nil {
			return err
		}
	}
}

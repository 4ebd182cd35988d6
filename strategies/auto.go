package strategies

import (
	"context"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Auto returns the default strategy.
func Auto() framework.Strategy { return named{name: "auto", StrategyFunc: descend} }

// Descent returns plain descent: ask an unknown point, and on a yes, search
// down each axis in turn for a lower unit.
func Descent() framework.Strategy { return named{name: "descent", StrategyFunc: descend} }

func descend(ctx context.Context, run *framework.Run) error {
	for {
		p, open, err := run.Unknown(ctx)
		if !open {
			return err
		}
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

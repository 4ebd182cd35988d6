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
	return descendFrom(ctx, run, func(p framework.Point) error { return bisectAxes(ctx, run, p) })
}

// descendFrom asks maximal unknown points until there are none, and has lower
// find a lower unit under each yes.
func descendFrom(ctx context.Context, run *framework.Run, lower func(framework.Point) error) error {
	for {
		p, open, err := run.FirstOfFrontier(ctx, framework.Unit)
		if !open {
			return err
		}
		unit, err := run.Ask(ctx, p)
		if unit && err == nil {
			err = lower(p)
		}
		if err != nil {
			return err
		}
	}
}

// bisectAxes lowers the unit p to a lower unit, along each axis in turn.
func bisectAxes(ctx context.Context, run *framework.Run, p framework.Point) (err error) {
	for axis := 0; err == nil && axis < len(p); axis++ {
		p[axis] = sort.Search(p[axis], func(level int) (yes bool) {
			if p[axis] = level; err == nil {
				yes, err = run.Ask(ctx, p)
			}
			return yes
		})
	}
	return err
}

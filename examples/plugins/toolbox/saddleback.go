package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/chains"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins"
)

var saddlebackPart = plugins.Strategy{
	Name:        "saddleback",
	Description: "Walks along the border in one plane of the two longest axes after another.",
	New: func(plugins.Args) (framework.Strategy, error) {
		return framework.StrategyFunc(saddleback), nil
	},
}

// saddleback settles the plane through some unknown point, until there is none.
func saddleback(ctx context.Context, run *framework.Run) error {
	maxima := run.Grid().Maxima()
	if len(maxima) < 2 {
		return chains.Search(ctx, run) // a line has no planes
	}
	axes := make([]int, len(maxima))
	for i := range axes {
		axes[i] = i
	}
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(maxima[b], maxima[a]) })
	for {
		p, open, err := run.Unknown(ctx)
		if !open {
			return err
		}
		if err := walk(ctx, run, slices.Clone(p), axes[0], axes[1]); err != nil {
			return err
		}
	}
}

// walk starts in the corner where x is least and y greatest. A yes there settles
// the rest of its row, and a no the rest of its column.
func walk(ctx context.Context, run *framework.Run, p framework.Point, x, y int) error {
	maxima := run.Grid().Maxima()
	for p[x], p[y] = 0, maxima[y]; p[x] <= maxima[x] && p[y] >= 0; {
		unit, err := run.Ask(ctx, p)
		switch {
		case err != nil:
			return err
		case unit:
			p[y]--
		default:
			p[x]++
		}
	}
	return nil
}

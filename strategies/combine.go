package strategies

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Pipeline returns the strategy that runs the stages in turn, each from all
// that the earlier ones found, until the grid is settled.
func Pipeline(stages ...framework.Strategy) framework.Strategy {
	stages = slices.Clone(stages)
	names := make([]string, len(stages))
	for i, s := range stages {
		names[i] = framework.NameOf(s)
	}
	return named{name: "pipeline(" + strings.Join(names, ", ") + ")", StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		for i, s := range stages {
			err := run.Stage(names[i], func() error {
				if _, open, err := run.Unknown(ctx); !open {
					return err
				}
				return s.Recognize(ctx, run)
			})
			if err != nil {
				return err
			}
		}
		return nil
	}}
}

// Limit returns the strategy that stops s, with no error, after that many queries.
func Limit(s framework.Strategy, queries int) framework.Strategy {
	name := fmt.Sprintf("limit(%s, queries=%d)", framework.NameOf(s), queries)
	return named{name: name, StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		return run.Limit(ctx, queries, s)
	}}
}

// Dual returns s working from the other end: on the reflected grid, with yes
// and no swapped. The result still describes the function itself.
func Dual(s framework.Strategy) framework.Strategy {
	steady, ok := s.(framework.Steady)
	name := "dual(" + framework.NameOf(s) + ")"
	return named{name: name, steady: ok && steady.Steady(), StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		return run.Within(ctx, framework.Whole(run.Grid()).Reflect(), s)
	}}
}

package strategies

import (
	"context"

	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
)

// Algorithm1 returns the paper's Algorithm 1 (section 2.2): split the grid into
// cubes, and settle each on its own.
func Algorithm1(s Splitting) framework.Strategy {
	return named{name: s.name("algorithm1"), steady: !s.Share, StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		if halves, ok := s.splitter().(splitters.Halves); ok {
			if err := s.checkSize(run, halves.Area(run.Grid())); err != nil {
				return err
			}
		}
		cubes, err := s.split(ctx, run.Grid())
		if err != nil {
			return err
		}
		return run.Cubes(ctx, cubes, s.recognizer(), framework.CubeOptions{Start: s.start(run)})
	}}
}

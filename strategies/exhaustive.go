package strategies

import (
	"context"
	"math/big"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Exhaustive returns the baseline, which asks every point that was unknown when
// it began. It infers nothing, so it finds any break in monotonicity.
func Exhaustive() framework.Strategy {
	ask := framework.RecognizerFunc(func(ctx context.Context, cube *framework.CubeRun) error {
		_, err := cube.Ask(ctx, 0)
		return err
	})
	return named{name: "exhaustive", steady: true, StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		if err := checkVisits(run, new(big.Float).SetInt(framework.Size(run.Grid())), "points"); err != nil {
			return err
		}
		// Each point is an independent cube of dimension 0.
		points := func(yield func(framework.Cube) bool) {
			for p := range framework.Points(run.Grid()) {
				if !yield(framework.NewCube(p, p)) {
					return
				}
			}
		}
		return run.Cubes(ctx, points, ask, framework.CubeOptions{Start: run.Snapshot()})
	}}
}

// Package recognizers has the recognizers that work on a cube's bits. Any
// strategy serves as one too, through [framework.AsRecognizer].
package recognizers

import (
	"context"

	"github.com/mrec-lab/mrec-lab/builtin/chains"
	"github.com/mrec-lab/mrec-lab/framework"
)

// Hansel returns G. Hansel's algorithm, the paper's recognizer. It takes
// the cube's symmetric chains shortest first, which leaves at most two vertices
// of each unknown when its turn comes, and asks the upper one first. On n axes
// it asks at most C(n, n/2) + C(n, n/2+1) questions, the best worst case there is.
func Hansel() framework.CubeRecognizer { return hansel{} }

type hansel struct{}

func (hansel) String() string { return "hansel" }

func (hansel) Steady() bool { return true }

func (hansel) RecognizeCube(ctx context.Context, cube *framework.CubeRun) error {
	// chains.Search asks the same points, but is not bound to one word or one worker.
	if cube.Dim() > 64 || cube.Run().Workers() > 1 {
		return chains.Search(ctx, cube.Run())
	}
	if err := chains.CheckSize(cube.Run()); err != nil {
		return err
	}
	visited := 0
	for c := range bitChains(cube.Dim()) {
		// Go down the chain until a zero. A vertex that is known costs nothing.
		for {
			unit, err := cube.Ask(ctx, c.top())
			if err != nil {
				return err
			}
			if !unit || c.isSingle() {
				break
			}
			c = c.withoutTop()
		}
		// Settled chains ask nothing, so nothing else would see the run end.
		visited++
		if visited%4096 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

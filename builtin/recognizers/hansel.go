// Package recognizers has the recognizers that work on a cube's bits. Any
// strategy serves as one too, through [framework.AsRecognizer].
package recognizers

import (
	"context"
	"math/bits"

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
	w := walk{ctx: ctx, cube: cube, dim: cube.Dim()}
	for steps := w.dim % 2; steps <= w.dim && w.err == nil; steps += 2 {
		w.extend(0, (w.dim-steps)/2, 0, 0)
	}
	return w.err
}

// A walk visits chains by bracket matching. Read a 0 as an opening bracket and
// a 1 as a closing one: the vertices of a chain share their matched pairs, and
// its free, unmatched axes turn from 0 to 1 in order.
type walk struct {
	ctx    context.Context
	cube   *framework.CubeRun
	dim    int
	chains uint
	err    error
}

// extend visits the chains that close that many more pairs from axis on.
func (w *walk) extend(axis, pairs int, closed, free framework.Bits) {
	for ; pairs > 0 && w.err == nil; axis++ {
		bit := framework.Bits(1) << axis
		if pairs < w.dim-axis {
			if free == 0 {
				free = bit
				continue
			}
			w.extend(axis+1, pairs, closed, free|bit)
		}
		pairs, closed, free = pairs-1, closed|bit, dropHighest(free)
	}
	if w.err == nil {
		w.descend(closed, free|(1<<w.dim-1)>>axis<<axis)
	}
}

// descend goes down a chain until it meets a zero. Known vertices cost nothing.
func (w *walk) descend(closed, free framework.Bits) {
	for {
		unit, err := w.cube.Ask(w.ctx, closed|free)
		if err != nil || !unit || free == 0 {
			// Settled chains ask nothing, so nothing else would see the run end.
			if w.chains++; err == nil && w.chains%4096 == 0 {
				err = context.Cause(w.ctx)
			}
			w.err = err
			return
		}
		free = dropHighest(free)
	}
}

func dropHighest(b framework.Bits) framework.Bits {
	return b &^ (1 << 63 >> bits.LeadingZeros64(uint64(b)))
}

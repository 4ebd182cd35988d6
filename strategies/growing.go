package strategies

import (
	"context"
	"encoding/binary"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Growing returns the growing technique: from the bottom up, ask a point once
// all its predecessors are known to be zeros, as Apriori does. It asks the
// zeros and the lower units, however large the grid. Its [Dual] starts at the top.
func Growing() framework.Strategy {
	return named{name: "growing", steady: true, StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		if _, open, err := run.Unknown(ctx); !open {
			return err
		}
		maxima := run.Grid().Maxima()
		g := &growth{run: run, maxima: maxima, zeros: map[string]struct{}{}, ready: []framework.Point{make(framework.Point, len(maxima))}}
		if err := run.AskEach(ctx, g.next, g.answered); err != nil {
			return err
		}
		return g.err
	}}
}

type growth struct {
	run    *framework.Run
	maxima framework.Point
	zeros  map[string]struct{}
	ready  []framework.Point
	bytes  int64 // of the zeros and of the points not yet answered
	raised []int // the axes on which the latest zero is off level 0
	key    []byte
	err    error
}

// entryBytes is about what a map entry or a slice costs beside its contents.
const entryBytes = 48

func (g *growth) next() []framework.Point {
	ready := g.ready
	g.ready = nil
	return ready
}

func (g *growth) answered(p framework.Point, unit bool) {
	pointBytes := int64(entryBytes + 8*len(p))
	if g.bytes -= pointBytes; unit || g.err != nil {
		return
	}
	g.raised = g.raised[:0]
	for axis, level := range p {
		if level > 0 {
			g.raised = append(g.raised, axis)
		}
	}
	g.zeros[string(g.keyOf(p, -1))] = struct{}{}
	g.bytes += int64(entryBytes + len(g.key))
	for axis, m := range g.maxima {
		if p[axis] == m {
			continue
		}
		if p[axis]++; g.supported(p, axis) {
			g.ready = append(g.ready, slices.Clone(p))
			g.bytes += pointBytes
			if g.err = g.run.CheckMemory(g.bytes); g.err != nil {
				return
			}
		}
		p[axis]--
	}
}

// supported reports whether every predecessor of p is among the zeros, given
// that the one along axis is the latest zero.
func (g *growth) supported(p framework.Point, axis int) bool {
	for _, other := range g.raised {
		if other == axis {
			continue
		}
		p[other]--
		_, found := g.zeros[string(g.keyOf(p, axis))]
		if p[other]++; !found {
			return false
		}
	}
	return true
}

// keyOf lists the axes on which p is off level 0, which are among the raised
// ones and extra. On a wide grid that is far shorter than p.
func (g *growth) keyOf(p framework.Point, extra int) []byte {
	g.key = g.key[:0]
	add := func(axis int) {
		if axis >= 0 && p[axis] > 0 {
			g.key = binary.AppendUvarint(binary.AppendUvarint(g.key, uint64(axis)), uint64(p[axis]))
		}
	}
	for _, axis := range g.raised {
		if extra < axis {
			add(extra)
		}
		if extra <= axis {
			extra = -1
		}
		add(axis)
	}
	add(extra)
	return g.key
}

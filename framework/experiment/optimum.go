package experiment

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

const (
	maxOptimumPoints    = 64
	maxOptimumFunctions = 8000 // admits the 7,581 of five binary axes
)

// An Optimum is the least that any strategy can ask over all monotone functions
// on a grid. The best strategies for the worst case and for the mean may differ.
type Optimum struct {
	Functions int
	Worst     int
	Mean      float64
}

// OptimumOf searches all decision trees. It refuses a grid with more than 64
// points or 8,000 functions, and takes seconds near that limit.
func OptimumOf(ctx context.Context, g framework.Grid) (Optimum, error) {
	small := hasAtMost(g, maxOptimumPoints)
	if small {
		_, small = CountFunctions(g, maxOptimumFunctions)
	}
	if !small {
		return Optimum{}, fmt.Errorf("the optimum is searched for only on a grid of at most %d points and %d functions, such as n=5, m=1 or n=3, m=2",
			maxOptimumPoints, maxOptimumFunctions)
	}
	points := slices.Collect(framework.Points(g))
	s := &treeSearch{ctx: ctx, symmetries: newSymmetries(g.Maxima(), points), solved: map[uint64]cost{}}
	for i, p := range points {
		for j, q := range points {
			if p.Leq(q) {
				s.above[i] |= 1 << j
				s.below[j] |= 1 << i
			}
		}
	}
	c := s.solve(s.above[0])
	if s.err != nil {
		return Optimum{}, s.err
	}
	return Optimum{int(c.functions), int(c.worst), float64(c.total) / float64(c.functions)}, nil
}

// A treeSearch solves sets of unknown points, as bits. What is left to ask
// depends on that set alone, and not on the answers that led to it.
type treeSearch struct {
	ctx          context.Context
	err          error
	above, below [maxOptimumPoints]uint64
	symmetries   *symmetries
	solved       map[uint64]cost
}

// A cost is the least worst case and the least total over the functions still possible.
type cost struct {
	total            uint32
	functions, worst uint16
}

// solve takes apart sets that say nothing about each other: their costs add up.
func (s *treeSearch) solve(unknown uint64) cost {
	sum := cost{functions: 1}
	for unknown != 0 {
		part := s.connected(unknown)
		c := s.solveConnected(part)
		sum = cost{sum.total*uint32(c.functions) + c.total*uint32(sum.functions), sum.functions * c.functions, sum.worst + c.worst}
		unknown &^= part
	}
	return sum
}

// connected returns the points that comparisons link to the first of a set.
func (s *treeSearch) connected(set uint64) uint64 {
	part, visited := set&-set, uint64(0)
	for part != visited && part != set {
		i := bits.TrailingZeros64(part &^ visited)
		visited |= 1 << i
		part |= (s.above[i] | s.below[i]) & set
	}
	return part
}

func (s *treeSearch) solveConnected(unknown uint64) cost {
	unknown = s.symmetries.lowered(unknown)
	c, ok := s.solved[unknown]
	if ok || s.err != nil {
		return c
	}
	if least := s.symmetries.least(unknown); least != unknown {
		c = s.solveConnected(least)
	} else {
		c = s.tryEach(unknown)
	}
	if s.solved[unknown] = c; len(s.solved)%1024 == 0 {
		s.err = context.Cause(s.ctx)
	}
	return c
}

// tryEach tries each unknown point as the next question.
func (s *treeSearch) tryEach(unknown uint64) cost {
	best := cost{total: math.MaxUint32, worst: math.MaxUint16}
	for rest := unknown; rest != 0; rest &= rest - 1 {
		i := bits.TrailingZeros64(rest)
		yes, no := s.solve(unknown&^s.above[i]), s.solve(unknown&^s.below[i])
		best.functions = yes.functions + no.functions
		best.total = min(best.total, uint32(best.functions)+yes.total+no.total)
		best.worst = min(best.worst, 1+max(yes.worst, no.worst))
	}
	return best
}

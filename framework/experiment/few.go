package experiment

import (
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// FewUnits returns a function with exactly count units, grown at random from
// the top of the grid. With one seed, a larger count only adds units. The limit
// on the count is that of [ScatteredUnits].
func FewUnits(g framework.Grid, count int, seed int64) (*Function, error) {
	units, err := grow(g, count, seed)
	if err != nil {
		return nil, err
	}
	for _, p := range units {
		complement(g.Maxima(), p)
	}
	return &Function{g, fmt.Sprintf("few_units(count=%d, seed=%d)", count, seed), newAntichain(g.Maxima(), true, units)}, nil
}

// FewZeros returns the dual of [FewUnits]: exactly count zeros, grown from the bottom.
func FewZeros(g framework.Grid, count int, seed int64) (*Function, error) {
	zeros, err := grow(g, count, seed)
	if err != nil {
		return nil, err
	}
	return &Function{g, fmt.Sprintf("few_zeros(count=%d, seed=%d)", count, seed), newAntichain(g.Maxima(), false, zeros)}, nil
}

// grow heaps count points on the bottom of g, each resting on all of its
// predecessors, and returns the maximal ones.
func grow(g framework.Grid, count int, seed int64) ([]framework.Point, error) {
	if err := checkCount(g, count); err != nil || count == 0 {
		return nil, err
	}
	if hasAtMost(g, count-1) {
		return nil, fmt.Errorf("the count is %d, but the grid has only %v points; give a smaller count", count, framework.Size(g))
	}
	random, h := newRandom(seed, 0), &heap{maxima: g.Maxima(), place: map[string]int{}}
	h.add(make(framework.Point, len(h.maxima)))
	for len(h.points) < count {
		i, last := random.IntN(len(h.steps)), len(h.steps)-1
		s := h.steps[i]
		h.steps[i], h.steps = h.steps[last], h.steps[:last]
		p := slices.Clone(h.points[s.from])
		p[s.axis]++
		h.add(p)
	}
	var maximal []framework.Point
	for i, p := range h.points {
		if !h.covered[i] {
			maximal = append(maximal, p)
		}
	}
	return maximal, nil
}

type heap struct {
	maxima  framework.Point
	points  []framework.Point
	covered []bool
	place   map[string]int
	steps   []step // not tried yet
}

// A step leads one level up from a point of the heap.
type step struct{ from, axis int }

// add takes p unless it is there already or lacks a predecessor. In that case
// the predecessor, when it comes, brings another step to p.
func (h *heap) add(p framework.Point) {
	if _, there := h.place[keyOf(p)]; there {
		return
	}
	var under []int
	for _, axis := range longAxes(p) {
		p[axis]--
		i, there := h.place[keyOf(p)]
		if p[axis]++; !there {
			return
		}
		under = append(under, i)
	}
	for _, i := range under {
		h.covered[i] = true
	}
	for axis, m := range h.maxima {
		if p[axis] < m {
			h.steps = append(h.steps, step{len(h.points), axis})
		}
	}
	h.place[keyOf(p)] = len(h.points)
	h.points, h.covered = append(h.points, p), append(h.covered, false)
}

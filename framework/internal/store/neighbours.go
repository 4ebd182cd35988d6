package store

import "slices"

// Surrounded reports whether all points one level below p are known, or one
// level above it if up. A border point is then proven. It only reads s.
func Surrounded(s Store, maxima, p []int, up bool) bool {
	var axes []int
	for axis, level := range p {
		if up && level < maxima[axis] || !up && level > 0 {
			axes = append(axes, axis)
		}
	}
	if sparse, ok := s.(*Sparse); ok {
		axes = sparse.side(up).notOneStepAway(p, axes)
	}
	q, step := slices.Clone(p), -1
	if up {
		step = 1
	}
	for _, axis := range axes {
		q[axis] += step
		if s.Value(q) == Unknown {
			return false
		}
		q[axis] = p[axis]
	}
	return true
}

// notOneStepAway takes all the axes on which p can move towards a. It deletes
// those on which one step takes p from outside a point's upset into it, in one
// pass where look-ups would take one for each axis.
func (a antichain) notOneStepAway(p, axes []int) []int {
	probes := make([]probe, len(axes))
	for i, axis := range axes {
		probes[i] = a.probe(axis, a.level(p, axis))
	}
	for b := len(a.live) - 1; b >= 0 && len(axes) > 0; b-- {
		block, once, twice := a.block(b), uint64(0), ^a.live[b]
		for i := 0; i < len(probes) && twice != ^uint64(0); i++ {
			over := a.over(block, b, probes[i])
			once, twice = once|over, twice|once&over
		}
		single := once &^ twice
		if single == 0 {
			continue
		}
		axes = slices.DeleteFunc(axes, func(axis int) bool {
			level := a.level(p, axis)
			near := single & a.over(block, b, a.probe(axis, level))
			if near != 0 && level+1 < a.maxima[axis] {
				near &^= a.over(block, b, a.probe(axis, level+1))
			}
			return near != 0
		})
	}
	return axes
}

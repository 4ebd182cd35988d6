package framework

import "slices"

// Proven reports whether p, a lower unit or an upper zero of the result, is
// proven to be minimal or maximal among the points that can be tested. One that
// is not is provisional: its own value is right, but more questions may find a
// lesser yes or a greater no.
func (r *Result) Proven(p Point) bool {
	switch {
	case r.Complete || r.Stop == StopUntestable:
		return true
	case r.proven != nil:
		return r.proven.has(p)
	}
	side, step := r.Value(p), 1
	if side == Unit {
		step = -1
	}
	q, maxima := slices.Clone(p), r.grid.Maxima()
	for axis, level := range p {
		if q[axis] += step; q[axis] >= 0 && q[axis] <= maxima[axis] && r.Value(q) == Unknown {
			return false
		}
		q[axis] = level
	}
	return true
}

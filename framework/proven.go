package framework

import (
	"context"
	"slices"
)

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
		q[axis] += step
		if q[axis] >= 0 && q[axis] <= maxima[axis] && r.Value(q) == Unknown {
			return false
		}
		q[axis] = level
	}
	return true
}

// provenDespiteGaps lists the border points of a partial result beyond which no
// testable point is unknown.
func (e *engine) provenDespiteGaps(r *Result) pointSet {
	if r.Complete || r.Stop == StopUntestable {
		return nil
	}
	q := &inquiry{engine: e, ctx: context.WithoutCancel(e.limit)}
	shown := &Result{Knowledge: &Knowledge{e.grid, e.root.known}}
	proven := pointSet{}
	for _, p := range r.LowerUnits() {
		if shown.Proven(p) {
			proven.add(p)
		}
	}
	for _, p := range r.UpperZeros() {
		if q.nothingTestableAbove(p) {
			proven.add(p)
		}
	}
	return proven
}

// nothingTestableAbove looks at a limited number of points, and says no if in doubt.
func (q *inquiry) nothingTestableAbove(zero Point) bool {
	facts := Knowledge{q.grid, q.facts}
	looks := 0
	for p := range (&walk{inquiry: q, known: facts.Value, from: zero, up: true}).inOrder {
		looks++
		if untestable, _ := q.knownUntestable(q.ctx, p); !untestable || looks > fairLooks {
			return false
		}
	}
	return true
}

package framework

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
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
	return store.Surrounded(r.store, r.grid.Maxima(), p, r.Value(p) != Unit)
}

// ProvenShare returns the share of the lower units, for [Unit], or else of the
// upper zeros, that are [Result.Proven]. It looks at up to 200 of them, evenly
// spread, and is 1 if there are none. A provisional point stands for a border
// point that is yet to be proven, so a low share shows that a run is short of
// that side. A high one does not show that the side is whole.
func (r *Result) ProvenShare(side Value) float64 {
	const sample = 200
	size, passed, looked, proven := r.store.BorderSize(side == Unit), 0, 0, 0
	for p := range r.store.Border(side == Unit) {
		passed++
		if looked*size < passed*sample {
			looked++
			if r.Proven(p) {
				proven++
			}
		}
	}
	if looked == 0 {
		return 1
	}
	return float64(proven) / float64(looked)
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

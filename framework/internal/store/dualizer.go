package store

import (
	"math/bits"
	"slices"
)

// A dualizer finds the maximal points that are not known units. The one for
// the lower frontier does the same upside down.
//
// It keeps a list of units that only grows, and walks a tree, depth first. A
// node is a maximal point among those above none of the first k units. If it
// is above unit k+1, its children are the points just below that unit on one
// axis that are still maximal; each has no other parent. A node that is above
// no listed unit is looked up in the store: a zero is dropped, a unit adds its
// reason to the list, and anything else is on the frontier. New answers thus
// never undo the walk, and the frontier is never held whole.
//
// Every unknown point lies under a node that is pending or open. A dualizer is
// for one goroutine.
type dualizer struct {
	upper          bool
	list           *index
	raised         [][]bound // Each listed unit has here the levels just below it.
	entries        int       // This counts the bounds that raised has room for.
	pending        []node
	open           [][]int // The latest call found these nodes on the frontier.
	overtakenCalls int     // The other side has answered about this many calls in a row.
	parents        int     // This counts the points that pending holds.

	// The rest is scratch for one step.
	point, real []int
	lowered     []bound
	probes      []probe
	single      []uint64
	stopped     []int // These blocks have a unit in single.
	cuts        []probe
}

// A bound is one level of one axis.
type bound struct{ axis, level int }

// A node is its parent with one axis lowered, or with none if that is -1.
type node struct {
	parent []int
	bound
	last bool // No node with the same parent is visited after this one.
}

func newDualizer(maxima []int, upper bool) *dualizer {
	n := len(maxima)
	return &dualizer{upper: upper, list: newIndex(maxima, nil), open: [][]int{maxima}, point: make([]int, n), real: make([]int, n)}
}

func (d *dualizer) exhausted() bool { return d != nil && len(d.pending)+len(d.open) == 0 }

func (d *dualizer) bytes() int64 {
	if d == nil {
		return 0
	}
	return d.list.bytes() + int64(16*d.entries+24*cap(d.raised)+48*cap(d.pending)+8*len(d.point)*(d.parents+len(d.open)))
}

// reopen has the open points looked at again, since answers may have come.
func (d *dualizer) reopen(s source) {
	for _, p := range slices.Backward(d.open) {
		if !s.implies(d.upright(p), !d.upper) {
			d.pending = append(d.pending, node{p, bound{axis: -1}, true})
			d.parents++
		}
	}
	d.open = d.open[:0]
}

// upright returns p the right way up, in a slice that the next call reuses.
func (d *dualizer) upright(p []int) []int {
	copy(d.real, p)
	if !d.upper {
		mirror(d.real, d.list.maxima)
	}
	return d.real
}

// step visits one node. It returns about how many words it read, and whether
// the node is a new leaf: no known unit, and not seen before.
func (d *dualizer) step(s source) (work int, leaf bool) {
	top := len(d.pending) - 1
	next, p := d.pending[top], d.point
	d.pending[top], d.pending = node{}, d.pending[:top]
	copy(p, next.parent)
	if next.axis >= 0 {
		p[next.axis] = next.level
	}
	if next.last {
		d.parents--
	}
	unit := d.firstBelow(p)
	work = 4*len(p) + len(d.single)*len(d.lowered)
	if unit < 0 {
		leaf = next.axis >= 0
		switch s.Value(d.upright(p)) {
		case ValueOf(!d.upper):
			return work, leaf
		case Unknown:
			d.open = append(d.open, slices.Clone(p))
			return work, leaf
		}
		s.toBorder(d.real, d.upper)
		if !d.upper {
			mirror(d.real, d.list.maxima)
		}
		d.enlist(d.real)
		unit = d.firstBelow(p)
	}
	d.branch(p, unit)
	return 2*work + len(d.lowered)*len(d.raised[unit]), false
}

func (d *dualizer) enlist(unit []int) {
	var raised []bound
	for axis, level := range unit {
		if level > 0 {
			raised = append(raised, bound{axis, level - 1})
		}
	}
	d.list.add(unit)
	d.raised, d.entries = append(d.raised, raised), d.entries+cap(raised)
}

// firstBelow returns the first listed unit at or below p, or -1. It leaves in
// single the units before that one which exceed p on one axis alone.
func (d *dualizer) firstBelow(p []int) int {
	x := d.list
	lowered := d.lowered[:0]
	for axis, m := range x.maxima {
		if p[axis] < m {
			lowered = append(lowered, bound{axis, p[axis]})
		}
	}
	probes := x.probeAll(d.probes[:0], lowered)
	d.lowered, d.probes, d.single = lowered, probes, d.single[:0]
	for b, live := range x.live {
		once, twice := x.overAny(b, probes)
		if below := live &^ once; below != 0 {
			d.single = append(d.single, once&^twice&(below&-below-1))
			return b<<6 | bits.TrailingZeros64(below)
		}
		d.single = append(d.single, once&^twice)
	}
	return -1
}

// branch adds the children of p, which is above the given unit.
func (d *dualizer) branch(p []int, unit int) {
	var parent []int
	for children := range slices.Chunk(d.raised[unit], 64) {
		for maximal := d.maximal(children); maximal != 0; maximal &= maximal - 1 {
			first := parent == nil
			if first {
				parent = slices.Clone(p)
				d.parents++
			}
			d.pending = append(d.pending, node{parent, children[bits.TrailingZeros64(maximal)], first})
		}
	}
}

// maximal has a bit for each of up to 64 children of the latest node that is
// maximal: each other lowered axis keeps a unit that alone stops it from rising.
func (d *dualizer) maximal(children []bound) uint64 {
	x := d.list
	d.cuts = x.probeAll(d.cuts[:0], children)
	d.stopped = d.stopped[:0]
	for b, stoppers := range d.single {
		if stoppers != 0 {
			d.stopped = append(d.stopped, b)
		}
	}
	maximal, cuts, own := ^uint64(0)>>(64-len(children)), d.cuts, 0
	for i := 0; i < len(d.lowered) && maximal != 0; i++ {
		low, at, doubted := d.lowered[i], d.probes[i], maximal
		// Both lists are in the order of the axes.
		for own < len(children) && children[own].axis < low.axis {
			own++
		}
		if own < len(children) && children[own].axis == low.axis {
			doubted &^= 1 << own
		}
		beyond := probe{column: -1}
		if low.level+1 < x.maxima[low.axis] {
			beyond = x.probe(low.axis, low.level+1)
		}
		for _, b := range d.stopped {
			block, stoppers := x.columns[b*x.width:], d.single[b]
			stoppers &= x.over(block, b, at)
			if stoppers != 0 && beyond.column >= 0 {
				stoppers &^= x.over(block, b, beyond)
			}
			if stoppers == 0 {
				continue
			}
			doubted = x.allOver(b, stoppers, cuts, doubted)
			if doubted == 0 {
				break
			}
		}
		maximal &^= doubted
	}
	return maximal
}

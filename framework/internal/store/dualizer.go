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
type dualizer struct {
	upper   bool
	list    *index
	raised  [][]bound // for each listed unit, the levels just below it
	entries int       // in raised
	pending []node
	open    [][]int // the nodes that the latest call found on the frontier
	parents int     // points that pending holds

	// Scratch for one step.
	point, real []int
	lowered     []bound
	probes      []probe
	single      []uint64
	children    []bound
	doubted     []doubt
}

type bound struct{ axis, level int }

// A node is its parent with one axis lowered, or with none if that is -1.
type node struct {
	parent []int
	bound
	last bool // of the nodes that share the parent
}

type doubt struct {
	child int
	probe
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
func (d *dualizer) reopen() {
	for _, p := range slices.Backward(d.open) {
		d.pending = append(d.pending, node{p, bound{axis: -1}, true})
	}
	d.parents += len(d.open)
	d.open = d.open[:0]
}

// step visits one node, and returns about how many words it read.
func (d *dualizer) step(s source) (work int) {
	top := len(d.pending) - 1
	next, p := d.pending[top], d.point
	d.pending[top], d.pending = node{}, d.pending[:top]
	if copy(p, next.parent); next.axis >= 0 {
		p[next.axis] = next.level
	}
	if next.last {
		d.parents--
	}
	unit := d.firstBelow(p)
	work = 4*len(p) + len(d.single)*len(d.lowered)
	if unit < 0 {
		if copy(d.real, p); !d.upper {
			mirror(d.real, d.list.maxima)
		}
		switch s.Value(d.real) {
		case ValueOf(!d.upper):
			return work
		case Unknown:
			d.open = append(d.open, slices.Clone(p))
			return work
		}
		if s.toBorder(d.real, d.upper); !d.upper {
			mirror(d.real, d.list.maxima)
		}
		d.enlist(d.real)
		unit = d.firstBelow(p)
	}
	d.branch(p, unit)
	return 2*work + len(d.lowered)*len(d.raised[unit])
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
	lowered, probes := d.lowered[:0], d.probes[:0]
	for axis, m := range x.maxima {
		if p[axis] < m {
			lowered, probes = append(lowered, bound{axis, p[axis]}), append(probes, x.probe(axis, p[axis]))
		}
	}
	d.lowered, d.probes, d.single = lowered, probes, d.single[:0]
	for b, live := range x.live {
		var once, twice uint64
		if block := x.block(b); len(x.long) == 0 {
			for i := range probes {
				over := block[probes[i].column]
				once, twice = once|over, twice|once&over
			}
		} else {
			for _, at := range probes {
				over := x.over(b, at)
				once, twice = once|over, twice|once&over
			}
		}
		if below := live &^ once; below != 0 {
			d.single = append(d.single, once&^twice&(below&-below-1))
			return b<<6 | bits.TrailingZeros64(below)
		}
		d.single = append(d.single, once&^twice)
	}
	return -1
}

// branch adds the children of p, which is above the given unit. A child is
// maximal if each other lowered axis keeps a unit that alone stops it from rising.
func (d *dualizer) branch(p []int, unit int) {
	x := d.list
	children := d.children[:0]
	children = append(children, d.raised[unit]...)
	for i, low := range d.lowered {
		doubted := d.doubted[:0]
		for c, child := range children {
			if child.axis != low.axis {
				doubted = append(doubted, doubt{c, x.probe(child.axis, child.level)})
			}
		}
		for b := 0; b < len(d.single) && len(doubted) > 0; b++ {
			stoppers := d.single[b]
			if stoppers != 0 {
				stoppers &= x.over(b, d.probes[i])
			}
			if stoppers != 0 && low.level+1 < x.maxima[low.axis] {
				stoppers &^= x.over(b, x.probe(low.axis, low.level+1))
			}
			if stoppers == 0 {
				continue
			}
			left := doubted[:0]
			for _, c := range doubted {
				if stoppers&^x.over(b, c.probe) == 0 {
					left = append(left, c)
				}
			}
			doubted = left
		}
		for _, c := range slices.Backward(doubted) {
			children = slices.Delete(children, c.child, c.child+1)
		}
		if d.doubted = doubted; len(children) == 0 {
			break
		}
	}
	if d.children = children; len(children) == 0 {
		return
	}
	parent := slices.Clone(p)
	d.parents++
	for i, child := range children {
		d.pending = append(d.pending, node{parent, child, i == 0})
	}
}

package isotonic

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A space holds points packed into words, so that one subtraction compares many
// axes. Each level has a field whose top bit, the guard, is clear. One more field
// is 1 in every point, so that words of zeros lie above no point. A space never
// changes.
type space struct {
	packed []uint64
	words  int    // of one point
	width  int    // of a field, in bits
	guards uint64 // the top bit of every field
	// order lists the points along a Z-order curve, which keeps near points together
	// and puts each after all that lie below it.
	order []int32
}

// newSpace packs the points, upside down if they are to be reflected.
func newSpace(points []framework.Point, reflect bool) *space {
	axes, highest := 0, 1
	for _, p := range points {
		axes, highest = len(p), max(highest, slices.Max(p))
	}
	s := &space{width: bits.Len(uint(highest)) + 1, order: make([]int32, len(points))}
	fields := 64 / s.width
	for i := range fields {
		s.guards |= 1 << (i*s.width + s.width - 1)
	}
	s.words = axes/fields + 1
	s.packed = make([]uint64, len(points)*s.words)
	for i, p := range points {
		s.order[i] = int32(i)
		words := s.point(int32(i))
		words[0] = 1
		for axis, level := range p {
			if reflect {
				level = highest - level
			}
			words[(axis+1)/fields] |= uint64(level) << ((axis + 1) % fields * s.width)
		}
	}
	slices.SortFunc(s.order, func(i, j int32) int { return compareZ(points[i], points[j]) })
	if reflect {
		slices.Reverse(s.order)
	}
	return s
}

// compareZ compares by the axis whose levels differ in the highest bit.
func compareZ(p, q framework.Point) int {
	axis, highest := 0, 0
	for i := range p {
		if bit := bits.Len(uint(p[i] ^ q[i])); bit > highest {
			axis, highest = i, bit
		}
	}
	return cmp.Compare(p[axis], q[axis])
}

func (s *space) point(p int32) []uint64 { return s.packed[int(p)*s.words:][:s.words] }

// An index finds those of some points that lie above a given one, and lets them
// be removed. It is a binary tree in which node i has the children 2i and 2i+1,
// and holds the highest level on each axis of the points that are left below it.
// It is not safe for concurrent use.
type index struct {
	*space
	members []int32 // the leaves, which are quickest to search in the space's order
	leaves  int     // a power of two
	tree    []uint64
}

func (s *space) index(members []int32) *index {
	x := &index{space: s, members: members, leaves: 1 << bits.Len(uint(max(len(members), 1)-1))}
	x.tree = make([]uint64, 2*x.leaves*s.words)
	for i, p := range members {
		copy(x.node(x.leaves+i), s.point(p))
	}
	for i := x.leaves - 1; i > 0; i-- {
		x.update(i)
	}
	return x
}

func (x *index) node(i int) []uint64 { return x.tree[i*x.words:][:x.words] }

// update sets a node from its children, and reports whether that changed it.
func (x *index) update(i int) (changed bool) {
	node, left, right := x.node(i), x.node(2*i), x.node(2*i+1)
	for w, old := range node {
		leftWins := ((left[w] | x.guards) - right[w]) & x.guards
		mask := leftWins - leftWins>>(x.width-1)
		node[w] = left[w]&mask | right[w]&^mask
		changed = changed || node[w] != old
	}
	return changed
}

// next returns the first place in members, from the given one on, of a point that
// is left and lies at or above p. It returns -1 if there is none.
func (x *index) next(p int32, from int) int {
	if from >= len(x.members) {
		return -1
	}
	point, tree, guards := x.point(p), x.tree, x.guards
	i := x.leaves + from
	i >>= bits.TrailingZeros(uint(i))
search:
	for {
		for w, word := range point {
			if ((tree[i*len(point)+w]|guards)-word)&guards != guards {
				i++
				i >>= bits.TrailingZeros(uint(i))
				if i == 1 {
					return -1
				}
				continue search
			}
		}
		if i >= x.leaves {
			return i - x.leaves
		}
		i *= 2
	}
}

func (x *index) remove(place int) {
	i := x.leaves + place
	clear(x.node(i))
	for i > 1 && x.update(i/2) {
		i /= 2
	}
}

// takeAbove removes every point at or above p, and visits it.
func (x *index) takeAbove(p int32, visit func(q int32)) {
	for at := x.next(p, 0); at >= 0; at = x.next(p, at+1) {
		x.remove(at)
		visit(x.members[at])
	}
}

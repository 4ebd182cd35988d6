// Package balance counts the unknown points above and below each unknown point
// of a grid that is small enough to list. Those are what a yes and a no there
// would settle.
package balance

import (
	"math/bits"

	"github.com/mrec-lab/mrec-lab/framework"
)

// MaxPoints is the size of the largest grid that a [Table] takes. It then holds about 100 MB.
const MaxPoints = 1 << 22

// BytesPerPoint is what a [Table] holds for each point of its grid.
const BytesPerPoint = 28

// Size returns the number of points of a grid, or MaxPoints + 1 if there are more.
func Size(top framework.Point) int {
	size := int64(1)
	for _, m := range top {
		size = min(size*int64(min(m, MaxPoints)+1), MaxPoints+1)
	}
	return int(size)
}

// A Table lists the points that are unknown, as far as it has been told, each
// with its counts among the listed points. It is not safe for concurrent use.
type Table struct {
	top     framework.Point
	size    int
	guards  uint64 // the spare bit above each level of a packed point
	entries []entry
	sums    []int32 // scratch for recount, one for each point of the grid
}

type entry struct {
	packed       uint64 // the levels side by side, so that one subtraction compares them all
	index        int32  // in the grid, with the last axis changing fastest
	above, below int32  // both count the point itself
}

// NewTable lists the run's unknown points. The grid must have at most MaxPoints.
func NewTable(run *framework.Run) *Table {
	top := run.Grid().Maxima()
	t := &Table{top: top, size: Size(top)}
	t.entries = make([]entry, 0, t.size)
	for _, m := range top {
		if m > 0 {
			t.guards = (t.guards<<1 | 1) << bits.Len(uint(m))
		}
	}
	p := make(framework.Point, len(top))
	for index := range int32(t.size) {
		if run.Known(p) == framework.Unknown {
			t.entries = append(t.entries, entry{packed: t.pack(p), index: index})
		}
		for axis := len(p) - 1; axis >= 0; axis-- {
			if p[axis]++; p[axis] <= top[axis] {
				break
			}
			p[axis] = 0
		}
	}
	t.recount()
	return t
}

func (t *Table) pack(p framework.Point) (packed uint64) {
	for axis, m := range t.top {
		if m > 0 {
			packed = packed<<(bits.Len(uint(m))+1) | uint64(p[axis])
		}
	}
	return packed
}

func (t *Table) point(e entry) framework.Point {
	p, index := make(framework.Point, len(t.top)), int(e.index)
	for axis := len(p) - 1; axis >= 0; axis-- {
		p[axis], index = index%(t.top[axis]+1), index/(t.top[axis]+1)
	}
	return p
}

func (t *Table) leq(a, b uint64) bool { return ((b|t.guards)-a)&t.guards == t.guards }

// Learn drops the points that an answer settles.
func (t *Table) Learn(p framework.Point, unit bool) {
	packed, kept := t.pack(p), t.entries[:0]
	// Past this many, counting afresh is quicker than comparing each with every entry.
	most := 4 * t.size * len(t.top) / max(len(t.entries), 1)
	var settled []uint64
	for _, e := range t.entries {
		switch {
		case unit && !t.leq(packed, e.packed), !unit && !t.leq(e.packed, packed):
			kept = append(kept, e)
		case len(settled) <= most:
			settled = append(settled, e.packed)
		}
	}
	t.entries = kept
	if len(settled) > most {
		t.recount()
		return
	}
	for i := range t.entries {
		e := &t.entries[i]
		for _, gone := range settled {
			if unit && t.leq(e.packed, gone) {
				e.above--
			} else if !unit && t.leq(gone, e.packed) {
				e.below--
			}
		}
	}
}

// recount finds all counts by running sums along each axis in turn. The counts
// above are those below on the grid turned upside down.
func (t *Table) recount() {
	if t.sums == nil {
		t.sums = make([]int32, t.size)
	}
	last := int32(t.size - 1)
	t.accumulate(func(e entry) int32 { return e.index })
	for i, e := range t.entries {
		t.entries[i].below = t.sums[e.index]
	}
	t.accumulate(func(e entry) int32 { return last - e.index })
	for i, e := range t.entries {
		t.entries[i].above = t.sums[last-e.index]
	}
}

func (t *Table) accumulate(place func(entry) int32) {
	clear(t.sums)
	for _, e := range t.entries {
		t.sums[place(e)] = 1
	}
	span := t.size
	for _, m := range t.top {
		step := span / (m + 1)
		for start := 0; m > 0 && start < t.size; start += span {
			for i := start + step; i < start+span; i++ {
				t.sums[i] += t.sums[i-step]
			}
		}
		span = step
	}
}

// Closest returns the first listed point whose two counts are closest, among
// those that are neither above nor below any of the points to avoid. It returns
// nil if there is none.
func (t *Table) Closest(avoid []framework.Point) framework.Point {
	packed := make([]uint64, len(avoid))
	for i, p := range avoid {
		packed[i] = t.pack(p)
	}
	best, least := -1, int32(MaxPoints)
entries:
	for i, e := range t.entries {
		gap := max(e.above-e.below, e.below-e.above)
		if gap >= least {
			continue
		}
		for _, other := range packed {
			if t.leq(other, e.packed) || t.leq(e.packed, other) {
				continue entries
			}
		}
		best, least = i, gap
	}
	if best < 0 {
		return nil
	}
	return t.point(t.entries[best])
}

package store

import (
	"iter"
	"math/bits"
	"slices"
	"sync"
)

// An antichain is the minimal points of an upset. A mirrored one takes and
// gives points upside down, and so holds the maximal points of a downset.
// No live point is at or below another. Many goroutines may read it, but insert
// needs it to itself.
type antichain struct {
	*index
	mirrored bool
}

// stackAxes is how many axes a search handles without allocating.
const stackAxes = 192

func (a antichain) level(p []int, axis int) int {
	if a.mirrored {
		return a.maxima[axis] - p[axis]
	}
	return p[axis]
}

func (a antichain) setLevel(p []int, axis, level int) {
	if a.mirrored {
		level = a.maxima[axis] - level
	}
	p[axis] = level
}

// find returns the place of a point at or below p, or -1. It tries the newest
// first, since questions tend to come near the latest answers.
func (a antichain) find(p []int) int {
	at := -1
	a.search(p, func(part blockPart) bool {
		at = part.block<<6 | bits.TrailingZeros64(part.points)
		return false
	})
	return at
}

// A blockPart is some of the points of one block.
type blockPart struct {
	block  int
	points uint64
}

// allBelow appends all the points at or below p.
func (a antichain) allBelow(parts []blockPart, p []int) []blockPart {
	a.search(p, func(part blockPart) bool {
		parts = append(parts, part)
		return true
	})
	return parts
}

// simplestBelow is find for the point with the fewest axes above level 0, which
// gives a dualizer's node the fewest children. It looks at a limited number.
func (a antichain) simplestBelow(p []int) int {
	const mostLooks = 64
	best, fewest, looks, q := -1, len(p)+1, 0, make([]int, len(p))
	a.search(p, func(part blockPart) bool {
		for left := part.points; left != 0; left &= left - 1 {
			at, raised := part.block<<6|bits.TrailingZeros64(left), 0
			a.point(q, at)
			for _, level := range q {
				raised += min(level, 1)
			}
			if raised < fewest {
				best, fewest = at, raised
			}
			looks++
		}
		return looks < mostLooks
	})
	return best
}

// search yields the points at or below p, from the last block to the first.
func (a antichain) search(p []int, yield func(blockPart) bool) {
	if a.alive == 0 {
		return
	}
	var buffer [stackAxes]int32
	columns := buffer[:]
	if len(p) > len(columns) {
		spare := spareColumns.Get().(*[]int32)
		defer spareColumns.Put(spare)
		*spare = slices.Grow((*spare)[:0], len(p))
		columns = (*spare)[:len(p)]
	}
	columns = a.columnsAbove(p, columns)
	for group := (len(a.live) - 1) >> 6; group >= 0; group-- {
		for blocks := a.candidates(a.someUnder, group, columns); blocks != 0; {
			last := bits.Len64(blocks) - 1
			blocks &^= 1 << last
			b := group<<6 | last
			found := sift(a.block(b), columns, a.live[b], ^uint64(0))
			if a.long != nil {
				found = a.onLongAxes(b, found, p, 1)
			}
			if found != 0 && !yield(blockPart{b, found}) {
				return
			}
		}
	}
}

// spareColumns holds buffers for searches on more than stackAxes axes, so that those do not allocate.
var spareColumns = sync.Pool{New: func() any { return new([]int32) }}

// columnsAbove fills the start of columns, and returns it. A point that is set
// in one of them exceeds p.
func (a antichain) columnsAbove(p []int, columns []int32) []int32 {
	n := 0
	if a.binary { // This loop has no branch, since none could be predicted.
		flip := 1
		if a.mirrored {
			flip = 0
		}
		for axis, level := range p {
			columns[n] = int32(axis)
			n += level ^ flip
		}
		return columns[:n]
	}
	for axis, m := range a.maxima {
		switch level := a.level(p, axis); {
		case level == m:
			continue
		case a.long == nil: // The usual case is spelled out to save a call.
			columns[n] = a.first[axis] + int32(level)
		default:
			columns[n] = a.probe(axis, level).column
		}
		n++
	}
	return columns[:n]
}

// candidates returns the blocks of a group that a summary shows in every column.
func (a antichain) candidates(summary []uint64, group int, columns []int32) uint64 {
	if len(a.live) == 1 {
		return 1
	}
	blocks := ^uint64(0) >> max(0, (group+1)<<6-len(a.live))
	return sift(summary[group*a.width:], columns, blocks, 0)
}

// sift keeps the bits of found that are set in each of the columns, after flip.
func sift(words []uint64, columns []int32, found, flip uint64) uint64 {
	for ; len(columns) >= 4 && found != 0; columns = columns[4:] {
		found &= (words[columns[0]] ^ flip) & (words[columns[1]] ^ flip) & (words[columns[2]] ^ flip) & (words[columns[3]] ^ flip)
	}
	for i := 0; i < len(columns) && found != 0; i++ {
		found &= words[columns[i]] ^ flip
	}
	return found
}

// onLongAxes keeps those of the points of block b that are at or below p on the
// long axes, or at or above it if sign is -1.
func (a antichain) onLongAxes(b int, points uint64, p []int, sign int) uint64 {
	n := len(a.long)
	for slot, axis := range a.long {
		level, levels := a.level(p, axis), a.levels[b<<6*n+slot:]
		for left := points; left != 0; left &= left - 1 {
			if (level-levels[bits.TrailingZeros64(left)*n])*sign < 0 {
				points &^= left & -left
			}
		}
	}
	return points
}

// insert adds p, which no point may be below, and removes the points above it.
func (a antichain) insert(p []int) {
	var (
		buffer [stackAxes]int32
		point  [stackAxes]int
	)
	columns, own := buffer[:0], point[:0]
	for axis := range p {
		level := a.level(p, axis)
		own = append(own, level)
		if level > 0 {
			at := a.probe(axis, level-1)
			if at.slot >= 0 {
				at.column--
			}
			columns = append(columns, at.column)
		}
	}
	for group := 0; group<<6 < len(a.live); group++ {
		for blocks := a.candidates(a.someOver, group, columns); blocks != 0; blocks &= blocks - 1 {
			b := group<<6 | bits.TrailingZeros64(blocks)
			found := a.onLongAxes(b, sift(a.block(b), columns, a.live[b], 0), p, -1)
			a.live[b] &^= found
			a.alive -= bits.OnesCount64(found)
		}
	}
	a.add(own)
}

// get writes the point at a place over p.
func (a antichain) get(p []int, at int) {
	a.point(p, at)
	if a.mirrored {
		mirror(p, a.maxima)
	}
}

// all yields the points the right way up. The slice is reused.
func (a antichain) all() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for p := range a.points() {
			if a.mirrored {
				mirror(p, a.maxima)
			}
			if !yield(p) {
				return
			}
		}
	}
}

// findCost is about how many words a call of find reads.
func (a antichain) findCost() int { return 4*len(a.maxima) + 3*len(a.live) }

func mirror(p, maxima []int) {
	for axis, m := range maxima {
		p[axis] = m - p[axis]
	}
}

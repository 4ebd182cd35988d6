package store

import (
	"iter"
	"math/bits"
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
const stackAxes = 128

func (a antichain) level(p []int, axis int) int {
	if a.mirrored {
		return a.maxima[axis] - p[axis]
	}
	return p[axis]
}

// find returns the place of a point at or below p, or -1. It tries the newest
// first, since questions tend to come near the latest answers.
func (a antichain) find(p []int) int {
	if a.alive == 0 {
		return -1
	}
	var buffer [stackAxes]int32
	columns := buffer[:0]
	for axis, m := range a.maxima {
		switch level := a.level(p, axis); {
		case level == m:
		case a.long == nil: // the usual case, with no call
			columns = append(columns, a.first[axis]+int32(level))
		default:
			columns = append(columns, a.probe(axis, level).column)
		}
	}
	for group := (len(a.live) - 1) >> 6; group >= 0; group-- {
		for blocks := a.candidates(a.someUnder, group, columns); blocks != 0; {
			last := bits.Len64(blocks) - 1
			blocks &^= 1 << last
			b := group<<6 | last
			for found := sift(a.block(b), columns, a.live[b], ^uint64(0)); found != 0; found &= found - 1 {
				if at := b<<6 | bits.TrailingZeros64(found); a.onLongAxes(at, p, 1) {
					return at
				}
			}
		}
	}
	return -1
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

// onLongAxes reports whether the point at a place is at or below p on the long
// axes, or at or above it if sign is -1.
func (a antichain) onLongAxes(at int, p []int, sign int) bool {
	for slot, axis := range a.long {
		if (a.level(p, axis)-a.levels[at*len(a.long)+slot])*sign < 0 {
			return false
		}
	}
	return true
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
			for found := sift(a.block(b), columns, a.live[b], 0); found != 0; found &= found - 1 {
				if a.onLongAxes(b<<6|bits.TrailingZeros64(found), p, -1) {
					a.live[b] &^= found & -found
					a.alive--
				}
			}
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
func (a antichain) findCost() int { return 4*len(a.maxima) + 6*len(a.live) }

func mirror(p, maxima []int) {
	for axis, m := range maxima {
		p[axis] = m - p[axis]
	}
}

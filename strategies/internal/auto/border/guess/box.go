package guess

import (
	"cmp"
	"slices"
)

// A box is where a search's lower unit can still be: at or above low, at or
// below high, and under no zero.
type box struct {
	low, high point
	free      []int    // On these axes low and high differ.
	raised    []int    // On these axes low is not 0.
	ways      []bound  // The clauses are slices of this.
	clauses   []clause // There is one for each zero that low does not rule out by itself.
}

// A clause lists the ways to escape one zero: to reach any of these levels.
type clause []bound

type bound struct{ axis, level int }

func newBox(high point) box {
	b := box{low: make(point, len(high)), high: high}
	for axis, level := range high {
		if level > 0 {
			b.free = append(b.free, axis)
		}
	}
	return b
}

// size returns the number of points from low to high, or most if that is less.
func (b *box) size(most int) int {
	size := 1
	for _, axis := range b.free {
		size = min(size*(min(b.high[axis]-b.low[axis], most)+1), most)
	}
	return size
}

// exclude takes out the points under a zero.
func (b *box) exclude(zero point) {
	for _, axis := range b.raised {
		if b.low[axis] > zero[axis] {
			return
		}
	}
	if cap(b.ways)-len(b.ways) < len(b.free) {
		b.ways = make([]bound, 0, max(2*cap(b.ways), 4*len(b.free)))
	}
	c := b.ways[len(b.ways):]
	for _, axis := range b.free {
		if zero[axis] < b.high[axis] {
			c = append(c, bound{axis, zero[axis] + 1})
		}
	}
	if len(c) == 1 {
		b.raise(c[0])
	} else if len(c) > 1 {
		b.clauses, b.ways = append(b.clauses, c), b.ways[:len(b.ways)+len(c)]
	}
}

func (b *box) raise(to bound) {
	if b.low[to.axis] == 0 {
		b.raised = append(b.raised, to.axis)
	}
	b.low[to.axis] = max(b.low[to.axis], to.level)
}

// tighten raises low as far as the clauses force it, and drops those it meets.
func (b *box) tighten() {
	for again := true; again; {
		again = false
		kept := b.clauses[:0]
		for _, c := range b.clauses {
			c = b.trim(c)
			if len(c) == 1 {
				b.raise(c[0])
				again = again || len(kept) > 0
			} else if len(c) > 1 {
				kept = append(kept, c)
			}
		}
		b.clauses = kept
	}
	b.free = slices.DeleteFunc(b.free, func(axis int) bool { return b.low[axis] >= b.high[axis] })
}

// trim returns the ways of a clause that are still open, or none if low meets it.
func (b *box) trim(c clause) clause {
	open := c[:0]
	for _, way := range c {
		if way.level <= b.low[way.axis] {
			return nil
		}
		if way.level <= b.high[way.axis] {
			open = append(open, way)
		}
	}
	return open
}

// A clauseSet has a bit for each of the clauses that a draw respects.
type clauseSet uint64

const maxClauses = 64

// A rung is a level of an axis, with all the clauses that are met from there up.
type rung struct {
	level int
	meets clauseSet
}

// ladders writes the rungs of each free axis, from low up, for the shortest clauses.
func (b *box) ladders(ladders [][]rung) (all clauseSet) {
	if len(b.clauses) > maxClauses {
		slices.SortFunc(b.clauses, func(c, d clause) int { return cmp.Compare(len(c), len(d)) })
	}
	for _, axis := range b.free {
		ladders[axis] = append(ladders[axis][:0], rung{level: b.low[axis]})
	}
	for i, c := range b.clauses[:min(len(b.clauses), maxClauses)] {
		bit := clauseSet(1) << i
		all |= bit
		for _, way := range c {
			ladder, k := ladders[way.axis], 1
			for k < len(ladder) && ladder[k].level < way.level {
				k++
			}
			if k == len(ladder) || ladder[k].level > way.level {
				ladder = slices.Insert(ladder, k, rung{level: way.level})
				ladders[way.axis] = ladder
			}
			ladder[k].meets |= bit
		}
	}
	for _, axis := range b.free {
		for k, ladder := 1, ladders[axis]; k < len(ladder); k++ {
			ladder[k].meets |= ladder[k-1].meets
		}
	}
	return all
}

// place returns the point of the box with the given levels on its free axes.
func (b *box) place(levels []int) point {
	p := slices.Clone(b.high)
	for i, axis := range b.free {
		p[axis] = levels[i]
	}
	return p
}

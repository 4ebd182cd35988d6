package auto

import (
	"cmp"
	"slices"
)

// A box is where a search's lower unit can still be: at or above low, at or
// below high, and under no zero.
type box struct {
	low, high point
	free      []int    // the axes on which low and high differ
	clauses   []clause // one for each zero that low does not rule out by itself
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
	for axis, level := range b.low {
		if level > zero[axis] {
			return
		}
	}
	var buffer [64]bound
	c := buffer[:0]
	for _, axis := range b.free {
		if zero[axis] < b.high[axis] {
			c = append(c, bound{axis, zero[axis] + 1})
		}
	}
	if len(c) == 1 {
		b.low[c[0].axis] = c[0].level
	} else if len(c) > 1 {
		b.clauses = append(b.clauses, slices.Clone(c))
	}
}

// tighten raises low as far as the clauses force it, and drops those it meets.
func (b *box) tighten() {
	for i, c := range b.clauses {
		c = slices.DeleteFunc(c, func(way bound) bool { return way.level > b.high[way.axis] })
		if b.clauses[i] = c; len(c) == 1 {
			b.low[c[0].axis] = max(b.low[c[0].axis], c[0].level)
		}
	}
	b.clauses = slices.DeleteFunc(b.clauses, func(c clause) bool {
		return len(c) == 0 || slices.ContainsFunc(c, func(way bound) bool { return way.level <= b.low[way.axis] })
	})
	b.free = slices.DeleteFunc(b.free, func(axis int) bool { return b.low[axis] >= b.high[axis] })
}

// A clauseSet has a bit for each of the clauses that a draw respects.
type clauseSet struct{ a, b, c, d uint64 }

const maxClauses = 256

func (s clauseSet) or(t clauseSet) clauseSet {
	return clauseSet{s.a | t.a, s.b | t.b, s.c | t.c, s.d | t.d}
}

func (s clauseSet) without(t clauseSet) clauseSet {
	return clauseSet{s.a &^ t.a, s.b &^ t.b, s.c &^ t.c, s.d &^ t.d}
}

func (s clauseSet) empty() bool { return s.a|s.b|s.c|s.d == 0 }

func only(i int) clauseSet {
	var words [4]uint64
	words[i/64] = 1 << (i % 64)
	return clauseSet{words[0], words[1], words[2], words[3]}
}

// A rung is a level of an axis, with all the clauses that are met from there up.
type rung struct {
	level int
	meets clauseSet
}

// ladders writes the rungs of each free axis, from low up, for the shortest clauses.
func (b *box) ladders(ladders [][]rung) (all clauseSet) {
	if len(b.clauses) > maxClauses {
		slices.SortStableFunc(b.clauses, func(c, d clause) int { return cmp.Compare(len(c), len(d)) })
	}
	for _, axis := range b.free {
		ladders[axis] = append(ladders[axis][:0], rung{level: b.low[axis]})
	}
	for i, c := range b.clauses[:min(len(b.clauses), maxClauses)] {
		bit := only(i)
		all = all.or(bit)
		for _, way := range c {
			ladder, k := ladders[way.axis], 1
			for k < len(ladder) && ladder[k].level < way.level {
				k++
			}
			if k == len(ladder) || ladder[k].level > way.level {
				ladder = slices.Insert(ladder, k, rung{level: way.level})
				ladders[way.axis] = ladder
			}
			ladder[k].meets = ladder[k].meets.or(bit)
		}
	}
	for _, axis := range b.free {
		for k, ladder := 1, ladders[axis]; k < len(ladder); k++ {
			ladder[k].meets = ladder[k].meets.or(ladder[k-1].meets)
		}
	}
	return all
}

package store

import (
	"iter"
	"math/bits"
	"slices"
)

// An index is a list of points, in blocks of 64, laid out so that one word
// compares a whole block with a level. A block has a column for each cut of
// each axis, with a bit for each point above the cut.
//
// A short axis is cut at every level, and the columns are all that is kept of
// it. A long one is cut evenly and at quantiles of the points, whose levels are kept too.
//
// Many goroutines may read it, but add needs it to itself.
type index struct {
	maxima []int
	first  []int32 // This gives the first column of each axis.
	cuts   [][]int // A long axis's cuts rise from -1 to its maximum. A short axis has nil.
	long   []int   // This lists the long axes.
	slot   []int32 // This gives each long axis's place in long.
	width  int     // A block has this many columns.

	columns []uint64
	levels  []int    // This holds the levels on the long axes, for each point in turn.
	live    []uint64 // Each block has a bit here for each point that is not removed.
	// These are the summaries, which let a search skip blocks. For each group of 64
	// blocks and each column, someOver has a bit for each block with a point above
	// the cut, and someUnder for each block with a point that is not above it.
	someOver, someUnder []uint64
	size, alive         int // The first counts the removed points too, and the second does not.

	latestCut     []int // Each long axis has here the least cut at or above the last point.
	mayReorder    bool  // The points need not keep their order.
	regroupedSize int   // This was the size after the last regroup.
	binary        bool  // Every axis has two levels, so column i is axis i.
}

// newIndex returns an empty index with cuts that suit the points of like, if any.
func newIndex(maxima []int, like *index) *index {
	n := len(maxima)
	x := &index{maxima: maxima, first: make([]int32, n), cuts: make([][]int, n), slot: make([]int32, n)}
	x.binary = !slices.ContainsFunc(maxima, func(m int) bool { return m != 1 })
	most := min(max(1024/max(n, 1), 4), 128)
	for axis, m := range maxima {
		x.first[axis] = int32(x.width)
		if m <= most {
			x.width += m
			continue
		}
		var levels []int
		for at := 0; like != nil && at < like.size; at += 1 + like.size>>10 {
			levels = append(levels, like.levels[at*len(like.long)+len(x.long)])
		}
		slices.Sort(levels)
		cuts := []int{-1}
		for k := 0; k < most && len(levels) > 0; k++ {
			cuts = append(cuts, levels[k*len(levels)/most])
		}
		for k := 1; k < most/2; k++ { // Even cuts serve the points that are yet to come.
			cuts = append(cuts, m/(most/2)*k)
		}
		slices.Sort(cuts)
		x.cuts[axis], x.slot[axis] = slices.Compact(append(cuts, m)), int32(len(x.long))
		x.long = append(x.long, axis)
		x.width += len(x.cuts[axis])
	}
	x.latestCut = make([]int, len(x.long))
	return x
}

// add appends p. The live points may change their places, but keep their order unless x.mayReorder is set.
func (x *index) add(p []int) {
	switch {
	case x.size%64 != 0 || x.size == 0:
	case x.regroupDue():
		x.regroup()
	case x.alive < x.size/2 || len(x.long) > 0 && x.size&(x.size-1) == 0:
		x.rebuild()
	}
	x.mark(p)
	x.spread(len(x.live) - 1)
}

func (x *index) rebuild() {
	x.replace(x.points())
	x.regroupedSize = min(x.regroupedSize, x.size)
}

// replace makes x hold just these points, which may be read from x itself.
func (x *index) replace(points iter.Seq[[]int]) {
	fresh := newIndex(x.maxima, x)
	fresh.mayReorder, fresh.regroupedSize = x.mayReorder, x.regroupedSize
	fresh.levels = make([]int, 0, (x.alive+64)*len(x.long))
	fresh.columns = make([]uint64, 0, (x.alive/64+2)*fresh.width)
	for p := range points {
		fresh.mark(p)
	}
	for b := range fresh.live {
		fresh.spread(b)
	}
	*x = *fresh
}

// points yields the live points in their order. The slice is reused.
func (x *index) points() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		p := make([]int, len(x.maxima))
		for b, live := range x.live {
			for ; live != 0; live &= live - 1 {
				x.point(p, b<<6|bits.TrailingZeros64(live))
				if !yield(p) {
					return
				}
			}
		}
	}
}

// grow adds a place, and returns its block and its bit there.
func (x *index) grow() (b int, bit uint64) {
	b, bit = x.size>>6, 1<<(x.size&63)
	if x.size%64 == 0 {
		x.columns, x.live = append(x.columns, make([]uint64, x.width)...), append(x.live, 0)
		if b%64 == 0 {
			x.someOver = append(x.someOver, make([]uint64, x.width)...)
			x.someUnder = append(x.someUnder, make([]uint64, x.width)...)
		}
	}
	x.live[b] |= bit
	x.size++
	x.alive++
	return b, bit
}

// mark appends p, but sets only the highest of its columns on each axis. Its
// block is not fit to be read until it is spread.
func (x *index) mark(p []int) {
	b, bit := x.grow()
	block := x.block(b)
	if x.binary { // This loop has no branch, since none could be predicted.
		for axis, level := range p {
			block[axis] |= bit & -uint64(level)
		}
		return
	}
	for axis, level := range p {
		if cuts := x.cuts[axis]; cuts != nil {
			x.levels = append(x.levels, level)
			// A point mostly lies between the same cuts as the one before.
			k := &x.latestCut[x.slot[axis]]
			if *k == 0 || level <= cuts[*k-1] || level > cuts[*k] {
				*k, _ = slices.BinarySearch(cuts, level)
			}
			level = *k
		}
		if level > 0 {
			block[int(x.first[axis])+level-1] |= bit
		}
	}
}

// spread completes the columns of a block from their marks, and enters it in the summaries.
func (x *index) spread(b int) {
	block, live := x.block(b), x.live[b]
	for axis, end := len(x.first)-1, len(block); axis >= 0 && !x.binary; axis-- {
		var higher uint64
		for first := int(x.first[axis]); end > first; end-- {
			higher |= block[end-1]
			block[end-1] = higher
		}
	}
	over, under := x.someOver[b>>6*x.width:][:len(block)], x.someUnder[b>>6*x.width:][:len(block)]
	for k, column := range block {
		over[k] |= any1(column) << (b & 63)
		under[k] |= any1(live&^column) << (b & 63)
	}
}

// any1 is 1 if a word has a bit set, and else 0.
func any1(word uint64) uint64 { return (word | -word) >> 63 }

func (x *index) block(b int) []uint64 { return x.columns[b*x.width : (b+1)*x.width] }

// point writes the point at a place over p.
func (x *index) point(p []int, at int) {
	if x.binary {
		for axis, column := range x.block(at >> 6) {
			p[axis] = int(column >> (at & 63) & 1)
		}
		return
	}
	for axis := range x.maxima {
		p[axis] = x.levelAt(at, axis)
	}
}

// levelAt returns one coordinate of the point at a place.
func (x *index) levelAt(at, axis int) (level int) {
	if x.cuts[axis] != nil {
		return x.levels[at*len(x.long)+int(x.slot[axis])]
	}
	for _, column := range x.columns[at>>6*x.width+int(x.first[axis]):][:x.maxima[axis]] {
		level += int(column >> (at & 63) & 1)
	}
	return level
}

// A probe is a level of an axis, below its maximum, made ready for [index.over].
type probe struct {
	column int32 // This is the column of the least cut at or above the level.
	slot   int32 // This is the axis's slot, or -1 if that cut is the level itself.
	level  int
}

func (x *index) probe(axis, level int) probe {
	if x.cuts[axis] == nil {
		return probe{x.first[axis] + int32(level), -1, level}
	}
	k, exact := slices.BinarySearch(x.cuts[axis], level)
	if exact {
		return probe{x.first[axis] + int32(k), -1, level}
	}
	return probe{x.first[axis] + int32(k), x.slot[axis], level}
}

// probeAll appends the probe of each bound.
func (x *index) probeAll(probes []probe, bounds []bound) []probe {
	for _, b := range bounds {
		if x.long == nil { // The usual case is spelled out to save a call.
			probes = append(probes, probe{x.first[b.axis] + int32(b.level), -1, b.level})
		} else {
			probes = append(probes, x.probe(b.axis, b.level))
		}
	}
	return probes
}

// over returns the points of block b, whose columns are given, that lie above
// a probe's level. It is just small enough to be inlined.
func (x *index) over(block []uint64, b int, at probe) uint64 {
	if at.slot < 0 {
		return block[at.column]
	}
	return x.overBetweenCuts(b, at)
}

// overAny returns the points of block b that lie above at least one of the
// probes, and those above at least two.
func (x *index) overAny(b int, probes []probe) (once, twice uint64) {
	block := x.block(b)
	if len(x.long) == 0 { // A loop with no call keeps all its values in registers.
		for i := range probes {
			over := block[probes[i].column]
			once, twice = once|over, twice|once&over
		}
		return once, twice
	}
	for _, at := range probes {
		over := x.over(block, b, at)
		once, twice = once|over, twice|once&over
	}
	return once, twice
}

// allOver keeps the bits of among whose probes lie under all of the given points of block b.
func (x *index) allOver(b int, points uint64, probes []probe, among uint64) uint64 {
	block := x.block(b)
	if len(x.long) == 0 { // This loop has no call, and no branch, since none could be predicted.
		for left := among; left != 0; left &= left - 1 {
			among &^= left & -left & -any1(points&^block[probes[bits.TrailingZeros64(left)].column])
		}
		return among
	}
	for left := among; left != 0; left &= left - 1 {
		if points&^x.over(block, b, probes[bits.TrailingZeros64(left)]) != 0 {
			among &^= left & -left
		}
	}
	return among
}

//go:noinline
func (x *index) overBetweenCuts(b int, at probe) uint64 {
	block := x.block(b)
	over := block[at.column]
	for doubt := block[at.column-1] &^ over; doubt != 0; doubt &= doubt - 1 {
		if x.levels[(b<<6|bits.TrailingZeros64(doubt))*len(x.long)+int(at.slot)] > at.level {
			over |= doubt & -doubt
		}
	}
	return over
}

func (x *index) bytes() int64 {
	return 8*int64(cap(x.columns)+cap(x.levels)+cap(x.live)+2*cap(x.someOver)) + 32*int64(len(x.maxima))
}

func (x *index) clone() *index {
	c := *x
	c.columns, c.levels, c.live = slices.Clone(x.columns), slices.Clone(x.levels), slices.Clone(x.live)
	c.someOver, c.someUnder = slices.Clone(x.someOver), slices.Clone(x.someUnder)
	c.latestCut = slices.Clone(x.latestCut)
	return &c
}

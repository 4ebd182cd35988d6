package store

import (
	"cmp"
	"math/bits"
	"slices"
)

const (
	// leastRegrouped is the size under which a search reads every block quickly anyway.
	leastRegrouped = 1024
	// keyWords is the length of the key by which points are sorted. Each word holds 64 columns.
	keyWords = 4
)

// regroupDue reports whether the index has grown by a quarter since it was last regroupedSize.
func (x *index) regroupDue() bool {
	return x.mayReorder && x.size >= max(leastRegrouped, x.regroupedSize+x.regroupedSize/4)
}

// regroup sorts the points so that those of a block agree on many columns, which
// lets the summaries rule out most blocks. The last block stays last, since
// searches start there.
func (x *index) regroup() {
	type keyed struct {
		key [keyWords]uint64
		at  int
	}
	columns, points := x.evenColumns(64*keyWords), make([]keyed, 0, x.alive)
	sorted := 0
	for b, live := range x.live {
		var keys [64][keyWords]uint64
		block := x.block(b)
		for i, column := range columns {
			for over := block[column] & live; over != 0; over &= over - 1 {
				keys[bits.TrailingZeros64(over)][i>>6] |= 1 << (63 - i&63)
			}
		}
		sorted = len(points)
		for ; live != 0; live &= live - 1 {
			bit := bits.TrailingZeros64(live)
			points = append(points, keyed{keys[bit], b<<6 | bit})
		}
	}
	slices.SortFunc(points[:sorted], func(a, b keyed) int { return cmp.Or(slices.Compare(a.key[:], b.key[:]), a.at-b.at) })
	x.replace(func(yield func([]int) bool) {
		p := make([]int, len(x.maxima))
		for _, k := range points {
			x.point(p, k.at)
			if !yield(p) {
				return
			}
		}
	})
	x.regroupedSize = x.size
}

// evenColumns returns up to that many columns, those that split the points most evenly first.
func (x *index) evenColumns(most int) []int {
	over, columns := make([]int, x.width), upTo(x.width)
	for b, live := range x.live {
		for column, points := range x.block(b) {
			over[column] += bits.OnesCount64(points & live)
		}
	}
	lesserPart := func(column int) int { return min(over[column], x.alive-over[column]) }
	slices.SortStableFunc(columns, func(a, b int) int { return lesserPart(b) - lesserPart(a) })
	return columns[:min(most, len(columns))]
}

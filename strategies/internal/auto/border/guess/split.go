package guess

import (
	"cmp"
	"slices"
)

// split returns a point from floor up to, but not at, the top of the box that
// lies above about the share keep of the guesses. It drops whole axes, the least
// needed first, and then lowers one part of the way.
func (s *Search) split(floor point, keep float64) point {
	b, t, guesses := &s.box, s.history.tuning, slices.Clone(s.guesses)
	// need is the weight of the guesses that dropping each free axis would lose.
	q, need := slices.Clone(b.high), make([]float64, len(b.free))
	floors := make([]int, len(b.free))
	for i, axis := range b.free {
		floors[i] = floor[axis]
	}
	count := func(x guess, sign float64) {
		// This is a look-up, since a branch here cannot be predicted.
		weights := [2]float64{0, sign * x.weight}
		for i, level := range x.levels {
			need[i] += weights[uint64(floors[i]-level)>>63]
		}
	}
	doubt := 0.0
	for _, x := range guesses {
		count(x, 1)
		doubt += t.UsualNeedWeight * x.weight * x.weight
	}
	// That few guesses need an axis says little if few carry the weight.
	left, usual := make([]int, 0, len(b.free)), make([]float64, len(b.free))
	for i, axis := range b.free {
		if floor[axis] < b.high[axis] {
			left = append(left, i)
			usual[i] = doubt * s.usualNeed(axis, floor[axis])
		}
	}
	informed := 2*len(guesses) >= len(left)
	if !informed {
		slices.SortStableFunc(left, func(i, j int) int { return cmp.Compare(usual[i], usual[j]) })
	}
	kept, lowered := 1.0, false
	for ; ; left, lowered = left[1:], true {
		for k := 1; informed && k < len(left); k++ {
			if need[left[k]]+usual[left[k]] < need[left[0]]+usual[left[0]] {
				left[0], left[k] = left[k], left[0]
			}
		}
		i, axis := left[0], b.free[left[0]]
		if len(left) == 1 || kept-need[i] < keep {
			break
		}
		q[axis], kept = floor[axis], kept-need[i]
		guesses = slices.DeleteFunc(guesses, func(x guess) bool {
			lost := x.levels[i] > q[axis]
			if lost {
				count(x, -1)
			}
			return lost
		})
	}
	i, axis := left[0], b.free[left[0]]
	least, most := floor[axis], q[axis]
	if !lowered {
		most--
	} else if len(left) == 1 && !slices.Equal(floor, b.low) {
		least++ // The floor itself got a no.
	}
	q[axis] = min(cut(guesses, i, least, q[axis], kept-keep, !lowered), most)
	return q
}

// cut returns the level from least to most, on the free axis i, that has about
// the given weight of guesses above it, or at any rate some if it must move.
func cut(guesses []guess, i, least, most int, weight float64, move bool) int {
	slices.SortFunc(guesses, func(x, y guess) int { return cmp.Compare(y.levels[i], x.levels[i]) })
	for k := 0; k < len(guesses) && guesses[k].levels[i] > least; move = false {
		level, lost := guesses[k].levels[i], 0.0
		for ; k < len(guesses) && guesses[k].levels[i] == level; k++ {
			lost += guesses[k].weight
		}
		if !move && lost/2 > weight {
			break
		}
		most, weight = level-1, weight-lost
	}
	return most
}

package auto

import (
	"cmp"
	"slices"
)

// likeliest returns the point with the most weight among the guesses, and the
// weight of the box's top. A point drawn just once counts for nothing.
func likeliest(b *box, guesses []guess) (best []int, weight, atTop float64) {
	hash := func(levels []int) (h uint64) {
		for _, level := range levels {
			h = (h ^ h>>29 + uint64(level) + 1) * 0x9e3779b97f4a7c15
		}
		return h
	}
	weights := make(map[uint64]float64, len(guesses))
	for _, x := range guesses {
		h := hash(x.levels)
		before := weights[h]
		if weights[h] = before + x.weight; before > 0 && before+x.weight > weight {
			best, weight = x.levels, before+x.weight
		}
	}
	top := make([]int, len(b.free))
	for i, axis := range b.free {
		top[i] = b.high[axis]
	}
	return best, weight, weights[hash(top)]
}

const doubtWeight = 2.0
const informedAt = 2.0

// split returns a point from floor up to, but not at, the top of the box that
// lies above about half of the guesses. It drops whole axes, the least needed
// first, and then lowers one part of the way. It reorders the guesses.
func split(spreads []spread, b *box, floor point, guesses []guess) point {
	// need is the weight of the guesses that dropping each free axis would lose.
	q, need := slices.Clone(b.high), make([]float64, len(b.free))
	count := func(x guess, sign float64) {
		for i, level := range x.levels {
			if level > floor[b.free[i]] {
				need[i] += sign * x.weight
			}
		}
	}
	doubt := 0.0
	for _, x := range guesses {
		count(x, 1)
		doubt += doubtWeight * x.weight * x.weight
	}
	// That few guesses need an axis says little if few carry the weight.
	left, usual := make([]int, 0, len(b.free)), make([]float64, len(b.free))
	for i, axis := range b.free {
		if s, high := &spreads[axis], b.high[axis]; floor[axis] < high {
			left = append(left, i)
			usual[i] = doubt * s.within(typicalShape, 0, floor[axis]+1, high) / s.within(typicalShape, 0, b.low[axis], high)
		}
	}
	informed := int(informedAt*float64(len(guesses))) >= len(left)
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
		if len(left) == 1 || kept-need[i] < half {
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
	least := floor[axis]
	if len(left) == 1 && lowered && !slices.Equal(floor, b.low) {
		least++ // the floor itself was refused
	}
	if !lowered {
		q[axis]--
	}
	slices.SortFunc(guesses, func(x, y guess) int { return cmp.Compare(y.levels[i], x.levels[i]) })
	for k := 0; k < len(guesses) && guesses[k].levels[i] > least; {
		level, lost := guesses[k].levels[i], 0.0
		for ; k < len(guesses) && guesses[k].levels[i] == level; k++ {
			lost += guesses[k].weight
		}
		if lowered && kept-lost/2 < half {
			break
		}
		q[axis], kept, lowered = level-1, kept-lost, true
	}
	return q
}

package cheapest

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A hypothesis is a random monotone function that gives all the answers so far, and
// has few lower units.
type hypothesis struct {
	units []point
	// looseness says how far its units tend to lie under the known ones, on a
	// logarithmic scale. At 0, every level that the answers allow is as likely.
	looseness float64
}

const (
	// A new hypothesis takes its looseness from one that was right, changed by about
	// loosenessStep and kept within these bounds.
	loosenessStep, leastLooseness, mostLooseness = 0.4, -4, 6
	// explainedUnits is how many of the latest known units a hypothesis must explain.
	explainedUnits = 128
)

// reviseHypotheses replaces those that an answer refutes.
func (m *model) reviseHypotheses(p point, unit bool) {
	var right, wrong []*hypothesis
	for i := range m.hypotheses {
		if h := &m.hypotheses[i]; unit == slices.ContainsFunc(h.units, func(u point) bool { return u.Leq(p) }) {
			right = append(right, h)
		} else {
			wrong = append(wrong, h)
		}
	}
	if len(wrong) == 0 {
		return
	}
	drawer := newDrawer(m)
	for _, h := range wrong {
		parent := h
		if len(right) > 0 {
			parent = right[m.random.IntN(len(right))]
		}
		*h = drawer.draw(min(max(parent.looseness+loosenessStep*m.random.NormFloat64(), leastLooseness), mostLooseness))
	}
}

// A drawer makes hypotheses from one state of a model.
type drawer struct {
	random    *rand.Rand
	units     []point
	zeros     [][]int // For each axis, this holds the level of each zero.
	zeroCount int
	// For each unit, each 64 zeros and each axis, reach has a bit for each zero that is at least as high.
	reach [][]uint64
}

func newDrawer(m *model) *drawer {
	n := len(m.top)
	x := &drawer{random: m.random, units: latest(m.presumedUnits(), explainedUnits), zeros: make([][]int, n), zeroCount: len(m.zeros)}
	for axis := range n {
		x.zeros[axis] = make([]int, x.zeroCount)
		for i, z := range m.zeros {
			x.zeros[axis][i] = z[axis]
		}
	}
	for _, u := range x.units {
		reach := make([]uint64, (x.zeroCount+63)/64*n)
		for axis, levels := range x.zeros {
			for i, level := range levels {
				if level >= u[axis] {
					reach[i/64*n+axis] |= 1 << (i % 64)
				}
			}
		}
		x.reach = append(x.reach, reach)
	}
	return x
}

// draw takes the known units in a random order. It explains each by one lower
// unit, which also explains as many of the others as the zeros allow.
func (x *drawer) draw(looseness float64) hypothesis {
	h := hypothesis{looseness: looseness}
	for left := x.random.Perm(len(x.units)); len(left) > 0; {
		meet, reach := slices.Clone(x.units[left[0]]), slices.Clone(x.reach[left[0]])
		for _, other := range left[1:] {
			if x.meetIsZero(reach, x.reach[other]) {
				continue
			}
			for axis, level := range x.units[other] {
				meet[axis] = min(meet[axis], level)
			}
			for i, zeros := range x.reach[other] {
				reach[i] |= zeros
			}
		}
		u := x.lower(meet, math.Exp(looseness))
		h.units, left = append(h.units, u), slices.DeleteFunc(left[1:], func(i int) bool { return u.Leq(x.units[i]) })
	}
	return h
}

// meetIsZero reports whether the meet of two points, given by their reach, is a known zero.
func (x *drawer) meetIsZero(a, b []uint64) bool {
	for n := len(x.zeros); len(a) > 0; a, b = a[n:], b[n:] {
		above := ^uint64(0)
		for axis := 0; axis < n && above != 0; axis++ {
			above &= a[axis] | b[axis]
		}
		if above != 0 {
			return true
		}
	}
	return false
}

// lower returns a random point under top that is under no zero, by two sweeps
// of Gibbs sampling. The greater the power, the lower its levels.
func (x *drawer) lower(top point, power float64) point {
	p, over := slices.Clone(top), make([]int, x.zeroCount) // For each zero, over counts the axes on which p is above it.
	for axis, levels := range x.zeros {
		for i, level := range levels {
			if p[axis] > level {
				over[i]++
			}
		}
	}
	for range 2 {
		for _, axis := range x.random.Perm(len(p)) {
			if top[axis] == 0 {
				continue
			}
			from, least := p[axis], 0
			for i, level := range x.zeros[axis] {
				if over[i] == 1 && from > level {
					least = max(least, level+1)
				}
			}
			if least < top[axis] {
				p[axis] = min(least+int(float64(top[axis]-least+1)*math.Pow(x.random.Float64(), power)), top[axis])
			}
			if p[axis] == from {
				continue
			}
			for i, level := range x.zeros[axis] {
				over[i] -= crossing(level+1, from, p[axis])
			}
		}
	}
	return p
}

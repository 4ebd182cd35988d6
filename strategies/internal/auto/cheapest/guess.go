package cheapest

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A guess is a random monotone function that gives all the answers so far, and
// has few lower units.
type guess struct {
	units []point
	// looseness says how far its units tend to lie under the known ones, on a
	// logarithmic scale. At 0, every level that the answers allow is as likely.
	looseness float64
}

const (
	// A new guess takes its looseness from one that was right, changed by about
	// this much and kept within these bounds.
	drift, tightest, loosest = 0.4, -4, 6
	// guessedFrom is how many of the latest known units a guess must explain.
	guessedFrom = 128
)

// reviseGuesses replaces those that an answer refutes.
func (m *model) reviseGuesses(p point, unit bool) {
	var right, wrong []*guess
	for i := range m.guesses {
		if g := &m.guesses[i]; unit == slices.ContainsFunc(g.units, func(u point) bool { return u.Leq(p) }) {
			right = append(right, g)
		} else {
			wrong = append(wrong, g)
		}
	}
	if len(wrong) == 0 {
		return
	}
	guesser := newGuesser(m)
	for _, g := range wrong {
		parent := g
		if len(right) > 0 {
			parent = right[m.random.IntN(len(right))]
		}
		*g = guesser.guess(min(max(parent.looseness+drift*m.random.NormFloat64(), tightest), loosest))
	}
}

// A guesser makes guesses from one state of a model.
type guesser struct {
	random *rand.Rand
	units  []point
	zeros  [][]int // for each axis, the level of each zero
	count  int     // of the zeros
	// For each unit, each 64 zeros and each axis, a bit for each zero that is at least as high.
	reach [][]uint64
}

func newGuesser(m *model) *guesser {
	n := len(m.top)
	x := &guesser{random: m.random, units: latest(m.presumedUnits(), guessedFrom), zeros: make([][]int, n), count: len(m.zeros)}
	for axis := range n {
		x.zeros[axis] = make([]int, x.count)
		for i, z := range m.zeros {
			x.zeros[axis][i] = z[axis]
		}
	}
	for _, u := range x.units {
		reach := make([]uint64, (x.count+63)/64*n)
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

// guess takes the known units in a random order. It explains each by one lower
// unit, which also explains as many of the others as the zeros allow.
func (x *guesser) guess(looseness float64) guess {
	g := guess{looseness: looseness}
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
		g.units, left = append(g.units, u), slices.DeleteFunc(left[1:], func(i int) bool { return u.Leq(x.units[i]) })
	}
	return g
}

// meetIsZero reports whether the meet of two points, given by their reach, is a known zero.
func (x *guesser) meetIsZero(a, b []uint64) bool {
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
func (x *guesser) lower(top point, power float64) point {
	p, over := slices.Clone(top), make([]int, x.count) // for each zero, the axes on which p is above it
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

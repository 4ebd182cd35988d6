package auto

import (
	"math"
	"slices"
)

// A search goes down from a unit, the top of its box, to a lower unit.
type search struct {
	*side
	box
	plain    bool // it has given up guessing, and bisects each axis in turn
	presumed bool // its top is a frontier point that is yet to be asked
	heard    int  // how many of the side's zeros the box has taken in

	refused point // the latest question that got a no
	misses  int   // how many did, since one of them last fixed an axis

	// The weight of each kind of hunch before the first question and the latest.
	before, after [kinds]float64
	drawn         bool

	targets []point // a few of the latest guesses, if others are searching too
}

const (
	// A search ends early if the top of its box has at least the weight sure,
	// and the questions to prove it outweigh the risk of those to recover.
	// The proof is left to the upper zeros, which must be asked in any case.
	sure     = 0.3
	recovery = 6
	// likely is the weight at which a guess is asked outright.
	likely = 0.33
	// standsOut is the weight from which the search makes for a guess.
	standsOut = 0.25
	// patience is how many misses it takes to bisect the latest instead of trying elsewhere.
	patience = 2
	// lookBack is how many earlier zeros a search takes in, for each guess that it draws.
	lookBack  = 8
	trustRate = 1.5
)

// hear takes the answer to a question.
func (s *search) hear(q point, yes bool) {
	if yes {
		s.high, s.presumed = q, false
		return
	}
	s.exclude(q)
	s.refused = q
	s.misses++
}

// question returns the next point to ask, or nil if the search is over.
func (s *search) question(g *guesser, effort int) point {
	for _, zero := range slices.Backward(latest(s.zeros, min(s.noes-s.heard, lookBack*effort))) {
		if !slices.Equal(zero, s.refused) {
			s.exclude(zero)
		}
	}
	s.heard = s.noes
	if s.tighten(); len(s.free) == 0 {
		return nil
	}
	if s.plain {
		q, axis := slices.Clone(s.high), s.free[0]
		q[axis] = s.low[axis] + (s.high[axis]-s.low[axis])/2
		return q
	}
	guesses := g.draw(s.side, &s.box, min(effort, 8*s.size(effort)))
	s.after = [kinds]float64{}
	for _, x := range guesses {
		s.after[x.kind] += x.weight
	}
	if !s.drawn {
		s.before, s.drawn = s.after, true
	}
	s.targets = nil
	if g.shared {
		s.targets = s.sample(guesses)
	}
	best, weight, atTop := likeliest(&s.box, guesses)
	if atTop > sure && atTop*float64(len(s.free)) > (1-atTop)*recovery {
		return nil
	}
	floor := s.floor()
	if weight > likely && weight > atTop && s.misses <= patience {
		return s.place(best)
	}
	return split(s.habits.spreads, &s.box, floor, guesses, weight < standsOut)
}

// floor returns how low the next question may go. A no that several axes could
// have caused says little, so after a few the search stays above the latest
// until it has found an axis to blame.
func (s *search) floor() point {
	if s.misses < patience {
		return s.low
	}
	floor, suspects := slices.Clone(s.low), 0
	for _, axis := range s.free {
		if floor[axis] = max(floor[axis], s.refused[axis]); floor[axis] < s.high[axis] {
			suspects++
		}
	}
	if suspects < 2 || !s.low.Leq(s.refused) {
		s.misses = 0
		return s.low
	}
	return floor
}

// finish learns from where the search ended. The hunches that gained weight on
// the way are trusted more from now on.
func (s *search) finish() {
	for kind, trust := range s.trust {
		s.trust[kind] = min(max(trust*math.Exp(trustRate*(s.after[kind]-s.before[kind])), 1e-6), 1e6)
	}
	s.addUnit(s.high)
}

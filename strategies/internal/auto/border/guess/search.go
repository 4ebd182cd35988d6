package guess

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// A Search goes down from a unit, the top of its box, to a lower unit.
type Search struct {
	history *History
	box
	zerosSeen int // The box has taken in this many of the history's zeros.

	refused  point // This is the latest question that got a no.
	refusals int   // This many questions got a no since one of them last fixed an axis.

	guesses []guess // The latest guesses are valid until the history's next draw.
	// These hold the weight of each kind of hunch among the first guesses and among the latest.
	first, last *[kinds]float64
}

// NewSearch starts a search for a lower unit at or under p.
func (h *History) NewSearch(p point) *Search { return &Search{history: h, box: newBox(p)} }

// Top returns the lowest point that the search has had a yes for, or else its start.
func (s *Search) Top() framework.Point { return s.high }

// Hear takes the answer to one of the search's questions.
func (s *Search) Hear(q point, unit bool) {
	switch {
	case !unit:
		s.exclude(q)
		s.refused = q
		s.refusals++
	case q.Leq(s.high):
		s.high = q
	}
}

// update narrows the box by up to count zeros that came from elsewhere.
func (s *Search) update(count int) {
	h := s.history
	for _, zero := range slices.Backward(Latest(h.zeros, min(h.zeroCount-s.zerosSeen, count))) {
		if !slices.Equal(zero, s.refused) {
			s.exclude(zero)
		}
	}
	s.zerosSeen, s.guesses = h.zeroCount, nil
	s.tighten()
}

// Bisect returns the next question of plain descent, or none if the top is a lower unit.
func (s *Search) Bisect() []framework.Point {
	s.update(0)
	if len(s.free) == 0 {
		return nil
	}
	q, axis := slices.Clone(s.high), s.free[0]
	q[axis] = s.low[axis] + (s.high[axis]-s.low[axis])/2
	return []point{q}
}

// Questions returns from one to count points that cut the box into parts of
// about equal chance, or none if the search is over. It draws about effort
// guesses for them.
func (s *Search) Questions(count, effort int) (questions []framework.Point) {
	h, t := s.history, s.history.tuning
	s.update(tuning.ZerosPerGuess * effort)
	if len(s.free) == 0 {
		return nil
	}
	h.study()
	floor := s.floor()
	cut := s.dropAxes
	if len(s.free) <= t.MostGuessedAxes {
		s.drawGuesses(min(effort, tuning.GuessesPerPoint*s.size(effort)))
		// The proof of a likely lower unit is left to the upper zeros, which must be asked anyway.
		if atTop := s.weightAtTop(); atTop > tuning.LeastTopWeight && atTop*float64(len(s.free)) > (1-atTop)*t.EarlyEndQuestions {
			return nil
		}
		cut = s.split
	}
	for part := range count {
		q := cut(floor, float64(part+1)/float64(count+1))
		if !slices.ContainsFunc(questions, func(other point) bool { return slices.Equal(q, other) }) {
			questions = append(questions, q)
		}
	}
	return questions
}

func (s *Search) drawGuesses(count int) {
	s.guesses, s.last = s.history.draw(&s.box, count), new([kinds]float64)
	for _, g := range s.guesses {
		s.last[g.kind] += g.weight
	}
	if s.first == nil {
		s.first = s.last
	}
}

// weightAtTop is the weight of the guesses that the top is the lower unit.
func (s *Search) weightAtTop() (weight float64) {
	top := make([]int, len(s.free))
	for i, axis := range s.free {
		top[i] = s.high[axis]
	}
	for _, g := range s.guesses {
		if slices.Equal(g.levels, top) {
			weight += g.weight
		}
	}
	return weight
}

// floor returns how low the next question may go. A no that several axes could
// have caused says little, so after a few the search stays above the latest
// until it has found an axis that caused it.
func (s *Search) floor() point {
	if t := s.history.tuning; s.refused == nil || s.refusals < t.NoesBeforeIsolating && len(s.free) <= t.MostGuessedAxes {
		return s.low
	}
	floor, suspects := slices.Clone(s.low), 0
	for _, axis := range s.free {
		floor[axis] = min(max(floor[axis], s.refused[axis]), s.high[axis])
		if floor[axis] < s.high[axis] {
			suspects++
		}
	}
	if suspects < 2 || !s.low.Leq(s.refused) {
		s.refusals = 0
		return s.low
	}
	return floor
}

// Targets returns count points at which the search may end, drawn from the
// guesses behind the questions that it has just returned, or none if there were none.
func (s *Search) Targets(count int) (points []framework.Point) {
	total := 0.5
	for _, g := range s.guesses {
		for total += g.weight * float64(count); total >= float64(len(points)+1); {
			points = append(points, s.place(g.levels))
		}
	}
	return points
}

// Finish adds the top to the history, and reports whether it is proved to be a
// lower unit. The hunches that gained weight on the way are trusted more from now on.
func (s *Search) Finish() (proved bool) {
	h := s.history
	for kind := 0; kind < kinds && s.first != nil; kind++ {
		gain := math.Exp(h.tuning.TrustRate * (s.last[kind] - s.first[kind]))
		h.trust[kind] = min(max(h.trust[kind]*gain, 1/tuning.MostTrust), tuning.MostTrust)
	}
	h.AddUnit(s.high)
	return len(s.free) == 0
}

package border

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border/guess"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// A search is a [guess.Search] on one side, with what the policy must know of it.
type search struct {
	*guess.Search
	side     *side
	start    point   // This is the start as the side sees it.
	waiting  int     // This many of its questions are in flight.
	rounds   int     // This many rounds of its questions are answered.
	presumed bool    // Its start is a frontier point that is yet to be asked.
	takenUp  bool    // Its start was known before, so it may end at a known point.
	plain    bool    // It has given up guessing, and bisects each axis in turn.
	targets  []point // It may end at these points. They are drawn only if there are other workers.
}

func newSearch(s *side, p point) *search {
	start := s.orient(p)
	return &search{Search: s.history.NewSearch(start), side: s, start: start}
}

// takeUp queues a search from a point that is known to be a yes to the side.
func (a *policy) takeUp(s *side, p point) {
	x := newSearch(s, p)
	x.takenUp = true
	a.ready = append(a.ready, x)
}

// presume starts the search that a probe would probably lead to. A yes to its
// first question saves the probe. It returns nothing if the probe is to be asked after all.
func (a *policy) presume(probe question) []question {
	x := newSearch(probe.side, probe.point)
	x.presumed = true
	questions, _ := a.steps(x)
	if slices.ContainsFunc(questions, func(q question) bool { return a.mayBeSettled(q.point) }) {
		return nil
	}
	return questions
}

// hear passes on the answer to a step, and makes the search ready after the last one.
func (a *policy) hear(x *search, p point, unit bool) {
	yes := a.sideOf(unit) == x.side
	if x.presumed && yes {
		x.presumed = false
		a.countSearch(x.side)
	}
	x.Hear(x.side.orient(p), yes)
	x.waiting--
	if x.waiting == 0 {
		x.rounds++
		a.ready = append(a.ready, x)
	}
}

// continueSearch returns the next questions of a search that waits for no answer, if any has one.
func (a *policy) continueSearch() (questions []question) {
	for i := len(a.ready) - 1; i >= 0 && len(questions) == 0; i-- {
		if x := a.ready[i]; !a.trailing(x) {
			a.ready = slices.Delete(a.ready, i, i+1)
			questions = a.advance(x)
		}
	}
	return questions
}

// advance returns a search's next questions, or ends the search and returns none.
func (a *policy) advance(x *search) []question {
	s := x.side
	// Once guesswork is over, only what plain descent would do may go on.
	usedUp := a.allowance.usedUp()
	x.plain = x.plain || usedUp
	if usedUp && (s.mirrored || x.presumed || x.takenUp) || a.overtaken(x) {
		return nil
	}
	if x.presumed {
		if p := s.orient(x.start); a.run.Known(p) == framework.Unknown {
			return []question{{point: p, side: s}}
		}
		return nil
	}
	for implied := 0; ; implied++ {
		// The guesses know only some of the zeros, and may keep falling under others.
		x.plain = x.plain || implied > tuning.MostImplied
		questions, over := a.steps(x)
		if len(questions) > 0 {
			return questions
		}
		if over {
			break
		}
	}
	s.finished++
	s.rounds += x.rounds + 1
	a.noteNeighbour(x)
	if x.Finish() {
		a.allowance.prove(!s.mirrored)
	} else {
		a.allowance.addCandidate(s.orient(x.Top()), !s.mirrored)
	}
	return nil
}

// steps returns those of a search's next points that are unknown, and tells it
// the answers to the others. It reports whether the search had none left.
func (a *policy) steps(x *search) (questions []question, over bool) {
	var points []point
	if t := a.tuning; x.plain {
		points = x.Bisect()
	} else {
		effort := a.effort()
		points = x.Questions(a.workersFor(), int(max(t.MostGuesses*effort*effort, t.LeastGuesses)))
	}
	if a.run.Workers() > 1 {
		x.targets = x.Targets(tuning.TargetsPerSearch)
	}
	for _, q := range points {
		p := x.side.orient(q)
		if value := a.run.Known(p); value == framework.Unknown {
			questions = append(questions, question{point: p, search: x})
		} else {
			x.Hear(q, value == x.side.yes())
		}
	}
	x.waiting = len(questions)
	return questions, len(points) == 0
}

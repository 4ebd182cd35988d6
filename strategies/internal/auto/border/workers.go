package border

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border/guess"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// busy reports whether enough is in flight. More searches than the border has
// points to find would only race each other, so their number grows with the run.
func (a *policy) busy() bool {
	searching := len(a.ready)
	for _, q := range a.flying.Questions() {
		if q.search != nil {
			searching++
		}
	}
	mostSearches := tuning.FewFlying + (a.down.finished+a.up.finished)/tuning.FinishedPerSearch
	mostFlying := min(tuning.FewFlying+a.allowance.asked/tuning.AskedPerFlying, tuning.MostFlying)
	return searching >= mostSearches || a.flying.Len() >= mostFlying
}

// workersFor returns how many questions a search may ask at once: its share of the idle workers.
func (a *policy) workersFor() int {
	tasks := 1.0
	for _, q := range a.flying.Questions() {
		if q.search == nil {
			tasks++
		} else {
			tasks += 1 / float64(q.search.waiting)
		}
	}
	workers := a.run.Workers()
	return max(min(int(float64(workers)/tasks+0.5), workers-a.flying.Len(), a.tuning.MostCuts), 1)
}

// overlap is about how many of the questions in flight will lead to an answer
// that settles p, a point on the side's frontier. It stops counting at a limit.
func (a *policy) overlap(s *side, p point, limit float64) (sum float64) {
	if a.flying.Has(p) {
		return limit
	}
	own := s.orient(p)
	for _, q := range a.flying.Questions() {
		switch {
		case sum >= limit:
			return sum
		case q.search != nil && q.search.side == s:
			sum += q.search.chanceUnder(own)
		case q.search == nil && (s.mirrored && p.Leq(q.point) || !s.mirrored && q.Leq(p)):
			sum += 0.5
		}
	}
	return sum
}

// mayBeSettled reports whether an answer in flight may settle p. Unlike
// [flight.List.MaySettle], it counts a step of a search only if that is p itself.
func (a *policy) mayBeSettled(p point) bool {
	return slices.ContainsFunc(a.flying.Questions(), func(q question) bool {
		return q.search == nil && (p.Leq(q.point) || q.Leq(p)) || slices.Equal(p, q.point)
	})
}

// probeApart returns the frontier point with the least overlap, if that is below a limit.
func (a *policy) probeApart(ctx context.Context, s *side, limit float64) (question, error) {
	// A frontier point stays one for as long as it is unknown.
	s.frontier = slices.DeleteFunc(s.frontier, func(p point) bool { return a.run.Known(p) != framework.Unknown })
	for fresh := false; ; fresh = true {
		q, least := question{side: s}, limit
		for _, p := range s.frontier {
			if overlap := a.overlap(s, p, least); overlap < least {
				if q.point, least = p, overlap; least == 0 {
					break
				}
			}
		}
		if q.point != nil || fresh {
			return q, nil
		}
		open, err := a.run.Frontier(ctx, s.yes(), a.flying.Len()+tuning.FrontierPerFlying*min(a.flying.Len(), tuning.MostCompared))
		if err != nil {
			return question{}, err
		}
		a.random.Shuffle(len(open), func(i, j int) { open[i], open[j] = open[j], open[i] })
		s.frontier = open
	}
}

// overtaken reports whether another search stands, or has ended, at or under the top of this one.
func (a *policy) overtaken(x *search) bool {
	under := func(p point) bool { return p.Leq(x.Top()) }
	ahead := func(y *search) bool { return y != nil && y.side == x.side && !y.presumed && under(y.Top()) }
	return slices.ContainsFunc(a.ready, ahead) ||
		slices.ContainsFunc(a.flying.Questions(), func(q question) bool { return ahead(q.search) }) ||
		slices.ContainsFunc(guess.Latest(x.side.history.Units(), tuning.MostCompared), under)
}

// trailing reports whether searches that are further on will probably overtake this one.
func (a *policy) trailing(x *search) bool {
	sum := 0.0
	for _, q := range a.flying.Questions() {
		if y := q.search; y != nil && y.side == x.side && y.rounds > x.rounds {
			sum += y.chanceUnder(x.Top())
		}
	}
	return sum > a.tuning.MostOvertakers
}

// chanceUnder is the chance that the search ends at or under p, shared among its questions in flight.
func (x *search) chanceUnder(p point) (chance float64) {
	for _, target := range x.targets {
		if target.Leq(p) {
			chance += 1 / float64(tuning.TargetsPerSearch*x.waiting)
		}
	}
	return chance
}

package border

import (
	"context"
	"math"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// probe returns a point on the side's frontier, if there is one that the work
// in flight is unlikely to settle.
func (a *policy) probe(ctx context.Context, s *side) (question, error) {
	t := a.tuning
	// A random start favours the large unknown regions, and keeps workers apart while the frontier is small.
	if a.mayEndEarly() || a.flying.Len() > 0 && a.down.finished+a.up.finished < tuning.EarlySearches {
		if p := a.randomFrontierPoint(s); p != nil && a.overlap(s, p, t.MostOverlap) < t.MostOverlap {
			return question{point: p, side: s}, nil
		}
	}
	if a.flying.Len() > 0 {
		return a.probeApart(ctx, s, t.MostOverlap)
	}
	open, err := a.run.Frontier(ctx, s.yes(), int(t.ProbeCandidates*a.effort()))
	if len(open) == 1 {
		return question{point: open[0], side: s}, err
	}
	lowest, least := question{side: s}, math.Inf(1)
	for _, p := range open {
		if volume := s.volume(p); volume < least {
			lowest.point, least = p, volume
		}
	}
	return lowest, err
}

// mayEndEarly reports whether the run is unlikely to reach its end: the border is
// a fine staircase, or the end of a budget is in sight.
func (a *policy) mayEndEarly() bool {
	return a.slope.found || float64(a.run.QueriesLeft()) < a.tuning.FarBudgetFactor*float64(a.allowance.asked+a.allowance.perUnit)
}

// randomFrontierPoint returns a point on the side's frontier, or nil if it finds none soon.
func (a *policy) randomFrontierPoint(s *side) point {
	p := a.randomUnknown()
	if p != nil {
		a.slide(p, s.yes())
	}
	return p
}

// slide moves an unknown point to the frontier next to a value, along the axes in a random order.
func (a *policy) slide(p point, towards framework.Value) {
	_ = a.run.Slide(p, towards, a.random.Perm(len(p))) // It fails only outside the grid.
}

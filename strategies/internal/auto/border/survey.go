package border

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// surveyPoint returns a point in one of the widest gaps between the known zeros
// and units, so that the run has a good picture everywhere whenever it stops.
// That would waste questions on a small border. So it returns nil unless the
// border has been seen to slope, or a budget is too nearly spent for a search.
func (a *policy) surveyPoint() (best point) {
	lastQuestions := a.mayEndEarly() && a.run.QueriesLeft() <= tuning.LastSearches*a.allowance.perUnit && len(a.top) <= tuning.SurveyAxes
	if !a.slope.found && !lastQuestions {
		return nil
	}
	most, widest := 0.0, 0
	for range a.tuning.SurveyLines {
		l, from, to := a.randomLine()
		if from == to {
			continue
		}
		p := a.crossing(l, from, to)
		widest = max(widest, to-from)
		if settled := a.settledBy(p); settled > most && !a.mayBeSettled(p) {
			best, most = p, settled
		}
	}
	if a.slope.found && widest < tuning.NarrowGap {
		a.slope = slope{nextTest: math.MaxInt}
	}
	return best
}

// crossing returns the point at which the model's border crosses the unknown
// places of a line, or their middle if it misses them.
func (a *policy) crossing(l line, from, to int) point {
	p, place := make(point, len(a.top)), from
	if a.model != nil {
		place = l.first(from, to, func(p point) bool { return a.model.Score(p) >= 0 })
	}
	switch {
	case place == from || place == to:
		return l.at(p, from+(to-from)/2)
	case a.random.IntN(2) == 0:
		return a.project(a.down, l.at(p, place))
	default:
		return a.project(a.up, l.at(p, place-1))
	}
}

// settledBy estimates how many points a yes at p would settle plus how many a no
// would, by the size of an unknown box on either side.
func (a *policy) settledBy(p point) (sum float64) {
	for _, towards := range []framework.Value{framework.Unit, framework.Zero} {
		corner, size := slices.Clone(p), 1.0
		a.slide(corner, towards)
		for axis, level := range p {
			size *= math.Abs(float64(corner[axis]-level)) + 1
		}
		sum += size
	}
	return sum
}

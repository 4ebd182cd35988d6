package border

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border/guess"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// recall learns from the border that is known already, as from the run's own
// answers, and takes up the search that an earlier run may have been stopped in.
func (a *policy) recall() {
	units, zeros := a.run.Border()
	// The side with fewer border points so far is likely to be the cheaper.
	a.downLogOdds += tuning.KnownBorderWeight * math.Log(float64(len(zeros)+tuning.FewKnown)/float64(len(units)+tuning.FewKnown))
	if a.downLogOdds < 0 {
		a.lagDown = 0
	}
	cheaper, known := a.sideOf(a.downLogOdds >= 0), slices.Concat(units, zeros)
	var unfinished point
	var answers []framework.Answer
	for _, i := range guess.Latest(a.random.Perm(len(known)), tuning.KeptPoints(len(a.top))) {
		p, unit := known[i], i < len(units)
		a.note(p, unit)
		answers = append(answers, framework.Answer{Point: p, Unit: unit})
		// A point that is not proved to be on the border would mislead the hunches.
		if s := a.sideOf(unit); inward(a.run, p, unit) != framework.Unknown {
			s.history.AddUnit(s.orient(p))
		} else if s == cheaper && (unfinished == nil || s.volume(p) > s.volume(unfinished)) {
			unfinished = p
		}
	}
	if a.model != nil {
		a.model.Fit(guess.Latest(answers, tuning.RecalledAnswers))
	}
	if unfinished != nil {
		a.takeUp(cheaper, unfinished)
	}
}

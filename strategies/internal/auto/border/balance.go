package border

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
	"github.com/mrec-lab/mrec-lab/strategies/internal/balance"
)

// evenness follows whether the function may be a uniformly random one, for
// which the balanced rule is next to the optimum, and far from it otherwise.
type evenness struct {
	refuted bool
	// Long axes of different lengths are seldom those of an experiment. There a random
	// function is unlikely, and the rule waits for a search that ends next to an earlier one.
	unlikely bool
	answers  [2]float64     // These count the rule's questions that got a no and a yes.
	bias     float64        // An unfair coin explains those answers better than a fair one by this many bits.
	table    *balance.Table // The table is nil until the rule is first used.
}

func newEvenness(top point, t *tuning.Values) evenness {
	return evenness{
		refuted:  balance.Size(top) > t.BalancePoints,
		unlikely: slices.ContainsFunc(top, func(m int) bool { return m > tuning.OpeningLevels }) && slices.Min(top) < slices.Max(top),
	}
}

// weighEvenness takes in an answer. A random function has its border across the
// middle of the grid, and answers the rule's questions as a fair coin does.
func (a *policy) weighEvenness(p point, unit bool) {
	e := &a.evenness
	if e.refuted {
		return
	}
	// The ratio is that of the points that this answer settles to those that the other would have.
	settledRatio, answer := 1.0, 0
	for axis, level := range p {
		settledRatio *= float64(level+1) / float64(a.top[axis]-level+1)
	}
	if unit {
		settledRatio, answer = 1/settledRatio, 1
	}
	if e.table != nil {
		e.table.Learn(p, unit)
		e.bias += math.Log2((2*e.answers[answer] + 1) / (e.answers[0] + e.answers[1] + 1))
		e.answers[answer]++
	}
	mostBias := a.tuning.MostBiasBits + tuning.BiasBitsGrowth*math.Log2(1+(e.answers[0]+e.answers[1])/tuning.BiasAnswers)
	e.refuted = settledRatio > a.tuning.MostSettledRatio || e.table != nil && max(e.bias, a.merit) > mostBias
}

// balancedPoint returns the point of the balanced rule, or nil if that is not called for.
func (a *policy) balancedPoint() point {
	e := &a.evenness
	if e.refuted || e.unlikely && a.slope.neighbours == 0 || a.busy() || a.allowance.usedUp() {
		return nil
	}
	if e.table == nil {
		// Only the model's merit on the rule's own questions counts against the rule.
		e.table, a.merit = balance.NewTable(a.run), min(a.merit, 0)
	}
	for {
		p := e.table.Closest(a.flying.Points())
		if p == nil || a.run.Known(p) == framework.Unknown {
			return p
		}
		e.table.Learn(p, a.run.Known(p) == framework.Unit)
	}
}

// openingQuestions is how many questions may go on ruling out a random function:
// a few per cent of the size of the grid's middle layer, which is about what one costs.
func (a *policy) openingQuestions() int {
	if a.evenness.refuted {
		return math.MaxInt
	}
	variance := 0.0
	for _, m := range a.top {
		variance += float64(m*(m+2)) / 12
	}
	cost := float64(balance.Size(a.top)) / math.Sqrt(2*math.Pi*max(variance, 1))
	if len(a.top) == 2 {
		cost *= tuning.PlaneCost
	}
	return int(a.tuning.OpeningShare * cost)
}

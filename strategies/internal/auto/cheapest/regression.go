package cheapest

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A regression fits a sum of rising curves to the measured numbers, by least
// squares. The numbers nearest to the threshold count the most, since only the
// sign matters, and only there need the sum fit.
type regression struct {
	run    *framework.Run
	curves *additive // Only its basis and weights are used.
	seen   int       // This many of the run's measurements have been read.
	calls  []framework.Call
	// miss is how far off its latest predictions were, or 0 before any was made.
	miss float64
}

const (
	// A grid that needs more weights is left to the other clues.
	maxRegressionWeights = 64
	// The fit takes the latest regressedNumbers numbers, and makes regressionSweeps sweeps after each.
	regressedNumbers, regressionSweeps = 128, 100
	// Each miss counts this much in the running mean of them.
	missRate = 0.3
)

// newRegression returns nil if the run has no numbers to fit.
func newRegression(run *framework.Run) *regression {
	r := &regression{run: run, curves: newAdditive(run.Grid().Maxima())}
	if run.Threshold() == nil || len(r.curves.weights) > maxRegressionWeights {
		return nil
	}
	return r
}

// lead returns how far a number is on the yes side of the threshold. Times, sizes
// and rates mostly multiply, so it is a logarithm while all numbers are positive.
func (r *regression) lead(number float64, positive bool) float64 {
	t := r.run.Threshold()
	lead := number - t.Value
	switch {
	case t.Grades != nil:
		lead += 0.5
	case positive:
		lead = math.Log(number) - math.Log(t.Value)
	}
	if t.AtMost {
		return -lead
	}
	return lead
}

// update takes in the run's new numbers.
func (r *regression) update() {
	fresh := r.run.Measurements(r.seen)
	r.seen += len(fresh)
	fresh = slices.DeleteFunc(slices.Clone(fresh), func(c framework.Call) bool { return math.Abs(c.Number) > 1e100 })
	if len(fresh) == 0 {
		return
	}
	r.calls = latest(append(r.calls, fresh...), regressedNumbers)
	positive := r.run.Threshold().Value > 0 && !slices.ContainsFunc(r.calls, func(c framework.Call) bool { return c.Number <= 0 })
	leads, sizes := make([]float64, len(r.calls)), make([]float64, len(r.calls))
	for i, c := range r.calls {
		leads[i] = r.lead(c.Number, positive)
		sizes[i] = math.Abs(leads[i])
	}
	last := len(leads) - 1
	miss := math.Abs(r.curves.score(r.calls[last].Point) - leads[last])
	if r.miss == 0 {
		r.miss = miss
	}
	r.miss += missRate * (miss - r.miss)
	slices.Sort(sizes)
	if near := max(sizes[len(sizes)/2], sizes[last]/1000); near > 0 {
		r.fit(leads, near)
	}
}

// fit solves the normal equations by coordinate descent. A lead of near counts a
// quarter as much as one of 0.
func (r *regression) fit(leads []float64, near float64) {
	const ridge = 1e-4
	weights := r.curves.weights
	d := len(weights)
	products, targets := make([]float64, d*d), make([]float64, d)
	for i, c := range r.calls {
		row, count := r.curves.row(c.Point), math.Pow(1+math.Abs(leads[i])/near, -2)
		for j, x := range row {
			targets[j] += count * x * leads[i]
			for k, y := range row {
				products[j*d+k] += count * x * y
			}
		}
	}
	for range regressionSweeps {
		for j := range weights {
			slope := targets[j] - ridge*weights[j]
			for k, product := range products[j*d:][:d] {
				slope -= product * weights[k]
			}
			if weights[j] += slope / (products[j*d+j] + ridge); j < d-1 {
				weights[j] = max(weights[j], 0)
			}
		}
	}
}

// clue returns a predicted lead as about the log-odds of a yes.
func (r *regression) clue(lead float64) float64 {
	if !(r.miss > 1e-100) {
		return 0
	}
	return math.Asinh(lead / r.miss)
}

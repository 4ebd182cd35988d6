package cheapest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// These are the clues to the answer at a point. No one of them suits every function.
const (
	constant = iota
	nearness // This is the logarithm of how much nearer the point is to a known yes than to a known no.
	score    // This is what a sum of curves gives the point (additive.go), which suits smooth functions.
	votes    // This is the log-odds of a yes among functions with few lower units (hypothesis.go).
	numbers  // This is what the measured numbers predict, if there are any (regression.go).
	clueCount
)

type clues [clueCount]float64

var (
	// The clues' weights start at firstWeights, are drawn back to those by firmness, and stay at or above leastWeights.
	firstWeights = clues{nearness: 0.5, score: 0.3, votes: 0.5, numbers: 1.5}
	firmness     = clues{constant: 0.3, nearness: 1.2, score: 1.2, votes: 1.2, numbers: 0.5}
	leastWeights = clues{constant: math.Inf(-1), nearness: 0.1}
)

const (
	// The weights are fitted to the latest calibratedAnswers answers, each of which
	// counts answerMemory times as much as the next.
	calibratedAnswers, answerMemory = 64, 0.95
	hypothesisCount                 = 32
	// The clues look at up to keptBorderPoints known points of each side.
	keptBorderPoints = 512
)

// A model gives the chance of a yes, by a logistic regression on the clues. It is
// fitted to the clues as they were before each answer, so it also makes up for
// the habit of choosing just the points about which they are too hopeful.
type model struct {
	top    point
	step   []float64 // This holds the length of one level of each axis, where the whole axis has 1.
	random *rand.Rand

	units, zeros []point // These are the minimal known units and the maximal known zeros, the latest last.
	additive     *additive
	hypotheses   []hypothesis
	regression   *regression // This is nil if there are no numbers to fit.

	outcomes []outcome
	weights  clues
}

type outcome struct {
	clues clues
	unit  bool
}

// newModel returns the model of what the run knows.
func newModel(run *framework.Run, random *rand.Rand) *model {
	top := run.Grid().Maxima()
	m := &model{top: top, random: random, additive: newAdditive(top), regression: newRegression(run), weights: firstWeights}
	for _, steps := range top {
		m.step = append(m.step, 1/float64(max(steps, 1)))
	}
	units, zeros := run.Border()
	for i := range max(len(units), len(zeros)) {
		if i < len(units) {
			m.add(units[i], true)
		}
		if i < len(zeros) {
			m.add(zeros[i], false)
		}
	}
	m.fit()
	drawer := newDrawer(m)
	for range scaled(hypothesisCount, len(top)) {
		m.hypotheses = append(m.hypotheses, drawer.draw(random.NormFloat64()))
	}
	return m
}

// add records an answer. With several workers it may be implied by an earlier one.
func (m *model) add(p point, unit bool) {
	m.additive.add(p, unit)
	side, implies := &m.units, point.Leq
	if !unit {
		side, implies = &m.zeros, func(p, q point) bool { return q.Leq(p) }
	}
	if !slices.ContainsFunc(*side, func(q point) bool { return implies(q, p) }) {
		*side = slices.DeleteFunc(*side, func(q point) bool { return implies(p, q) })
		*side = append(latest(*side, keptBorderPoints-1), p)
	}
}

func latest[T any](all []T, n int) []T { return all[max(len(all)-n, 0):] }

func (m *model) learn(p point, unit bool) {
	m.add(p, unit)
	m.fit()
	m.reviseHypotheses(p, unit)
}

func (m *model) fit() {
	m.additive.fit()
	if m.regression != nil {
		m.regression.update()
	}
}

// presumedUnits takes the top for a yes until some point is.
func (m *model) presumedUnits() []point {
	if len(m.units) == 0 {
		return []point{m.top}
	}
	return m.units
}

func (m *model) chance(c clues) float64 {
	const mostLogOdds = 30
	sum := 0.0
	for i, weight := range m.weights {
		sum += weight * c[i]
	}
	return 1 / (1 + math.Exp(-min(max(sum, -mostLogOdds), mostLogOdds)))
}

// calibrate fits the weights to one more answer, by a few rounds of coordinate descent.
func (m *model) calibrate(c clues, unit bool) {
	const rounds = 8
	m.outcomes = append(latest(m.outcomes, calibratedAnswers-1), outcome{c, unit})
	for range rounds {
		for i := range m.weights {
			slope, curve, weight := firmness[i]*(firstWeights[i]-m.weights[i]), firmness[i], 1.0
			for _, o := range slices.Backward(m.outcomes) {
				miss := -m.chance(o.clues)
				if o.unit {
					miss++
				}
				slope += weight * miss * o.clues[i]
				curve += weight * o.clues[i] * o.clues[i] / 4
				weight *= answerMemory
			}
			m.weights[i] = max(m.weights[i]+slope/curve, leastWeights[i])
		}
	}
}

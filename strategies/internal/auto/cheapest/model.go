package cheapest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// The clues to the answer at a point. No one of them suits every function.
const (
	constant = iota
	nearness // the logarithm of how much nearer it is to a known yes than to a known no
	score    // what a sum of curves gives it (additive.go), which suits smooth functions
	votes    // the log-odds of a yes among functions with few lower units (guess.go)
	measured // what the measured numbers predict, if there are any (measured.go)
	clueCount
)

type clues [clueCount]float64

var (
	// The weights of the clues before any answer, how firmly they are held, and the least that they can be.
	firstWeights = clues{nearness: 0.5, score: 0.3, votes: 0.5, measured: 1.5}
	firmness     = clues{constant: 0.3, nearness: 1.2, score: 1.2, votes: 1.2, measured: 0.5}
	leastWeights = clues{constant: math.Inf(-1), nearness: 0.1}
)

const (
	// The weights are fitted to so many of the latest answers, each of which
	// counts this much less than the next.
	remembered, fading = 64, 0.95
	guessCount         = 32
	// borderKept bounds the known points of each side that the clues look at.
	borderKept = 512
)

// A model gives the chance of a yes, by a logistic regression on the clues. It is
// fitted to the clues as they were before each answer, so it also makes up for
// the habit of choosing just the points about which they are too hopeful.
type model struct {
	top    point
	step   []float64 // for each axis, the length of one level; the whole axis has 1
	random *rand.Rand

	units, zeros []point // the minimal and the maximal known ones, the latest last
	additive     *additive
	guesses      []guess
	regression   *regression // nil without numbers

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
	guesser := newGuesser(m)
	for range scaled(guessCount, len(top)) {
		m.guesses = append(m.guesses, guesser.guess(random.NormFloat64()))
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
		*side = append(latest(*side, borderKept-1), p)
	}
}

func latest[T any](all []T, n int) []T { return all[max(len(all)-n, 0):] }

func (m *model) learn(p point, unit bool) {
	m.add(p, unit)
	m.fit()
	m.reviseGuesses(p, unit)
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
	const surest = 30
	sum := 0.0
	for i, weight := range m.weights {
		sum += weight * c[i]
	}
	return 1 / (1 + math.Exp(-min(max(sum, -surest), surest)))
}

// calibrate fits the weights to one more answer, by a few rounds of coordinate descent.
func (m *model) calibrate(c clues, unit bool) {
	const rounds = 8
	m.outcomes = append(latest(m.outcomes, remembered-1), outcome{c, unit})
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
				weight *= fading
			}
			m.weights[i] = max(m.weights[i]+slope/curve, leastWeights[i])
		}
	}
}

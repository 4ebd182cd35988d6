package cheapest

import (
	"math"
	"slices"
)

// A view keeps the clues of a point up to date as it moves. It holds until the
// model learns more.
type view struct {
	model *model
	point point

	// How far the point must rise to be a known yes by each unit, and fall to be
	// a known no by each zero. The bottom stands in for a zero until there is one.
	units, zeros     []point
	toUnits, toZeros []float64

	score, lead float64 // by the additive model, and by the regression

	guessed []guessedUnit
	under   []int // for each guess, its units at or below the point
	yeses   int   // the guesses that have any
}

type guessedUnit struct {
	point point
	guess int
	over  int // the axes on which it is above the view's point
}

// view returns the view from the top of the grid.
func (m *model) view() *view {
	v := &view{model: m, point: slices.Clone(m.top), units: m.presumedUnits(), zeros: m.zeros, score: m.additive.score(m.top), yeses: len(m.guesses)}
	if m.regression != nil {
		v.lead = m.regression.curves.score(m.top)
	}
	if len(v.zeros) == 0 {
		v.zeros = []point{make(point, len(m.top))}
	}
	v.toUnits, v.toZeros = make([]float64, len(v.units)), make([]float64, len(v.zeros))
	for i, z := range v.zeros {
		for axis, top := range m.top {
			v.toZeros[i] += float64(top-z[axis]) * m.step[axis]
		}
	}
	for i, g := range m.guesses {
		for _, u := range g.units {
			v.guessed = append(v.guessed, guessedUnit{point: u, guess: i})
		}
		v.under = append(v.under, len(g.units))
	}
	return v
}

func (v *view) move(axis, to int) {
	from, step := v.point[axis], v.model.step[axis]
	v.point[axis] = to
	for i, u := range v.units {
		v.toUnits[i] += float64(max(u[axis]-to, 0)-max(u[axis]-from, 0)) * step
	}
	for i, z := range v.zeros {
		v.toZeros[i] += float64(max(to-z[axis], 0)-max(from-z[axis], 0)) * step
	}
	v.score += v.model.additive.term(axis, to) - v.model.additive.term(axis, from)
	if r := v.model.regression; r != nil {
		v.lead += r.curves.term(axis, to) - r.curves.term(axis, from)
	}
	for i := range v.guessed {
		u := &v.guessed[i]
		change := crossing(u.point[axis], from, to)
		u.over += change
		if change != 0 && u.over == max(change, 0) { // it has left the point's downset, or entered it
			before := v.under[u.guess]
			v.under[u.guess] -= change
			v.yeses += min(v.under[u.guess], 1) - min(before, 1)
		}
	}
}

// clues also reports whether the point is unknown, as far as the model knows.
func (v *view) clues() (c clues, unknown bool) {
	// A distance under none is left by rounding, since the shortest step is 2^-31.
	// A stand-in is taken to lie just outside the grid.
	const none, outside = 0x1p-34, 0.01
	toUnit, toZero := least(v.toUnits), least(v.toZeros)
	if len(v.model.units) == 0 {
		toUnit += outside
	}
	if len(v.model.zeros) == 0 {
		toZero += outside
	}
	if toUnit < none || toZero < none {
		return c, false
	}
	odds := float64(v.yeses+1) / float64(len(v.under)-v.yeses+1)
	c = clues{constant: 1, nearness: math.Log(toZero / toUnit), score: v.score, votes: math.Log(odds)}
	if r := v.model.regression; r != nil {
		c[measured] = r.clue(v.lead)
	}
	return c, true
}

// least is several times as quick as slices.Min, which has to mind NaN.
func least(all []float64) float64 {
	found := all[0]
	for _, x := range all {
		if x < found {
			found = x
		}
	}
	return found
}

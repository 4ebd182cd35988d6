package cheapest

import (
	"math"
	"slices"
)

// A cursor keeps the clues of a point up to date as it moves. It holds until the
// model learns more.
type cursor struct {
	model *model
	point point

	// toUnits is how far the point must rise to be a known yes by each unit, and toZeros how far
	// it must fall to be a known no by each zero. The bottom stands in for a zero until there is one.
	units, zeros     []point
	toUnits, toZeros []float64

	score, lead float64 // The additive model gives the score, and the regression gives the lead.

	supposed []supposedUnit
	under    []int // For each hypothesis, this counts its units at or below the point.
	yeses    int   // This many hypotheses have such a unit, and so say yes.
}

// A supposedUnit is a lower unit of a hypothesis.
type supposedUnit struct {
	point      point
	hypothesis int
	over       int // The unit is above the cursor's point on this many axes.
}

// cursor returns a cursor at the top of the grid.
func (m *model) cursor() *cursor {
	c := &cursor{model: m, point: slices.Clone(m.top), units: m.presumedUnits(), zeros: m.zeros, score: m.additive.score(m.top), yeses: len(m.hypotheses)}
	if m.regression != nil {
		c.lead = m.regression.curves.score(m.top)
	}
	if len(c.zeros) == 0 {
		c.zeros = []point{make(point, len(m.top))}
	}
	c.toUnits, c.toZeros = make([]float64, len(c.units)), make([]float64, len(c.zeros))
	for i, z := range c.zeros {
		for axis, top := range m.top {
			c.toZeros[i] += float64(top-z[axis]) * m.step[axis]
		}
	}
	for i, h := range m.hypotheses {
		for _, u := range h.units {
			c.supposed = append(c.supposed, supposedUnit{point: u, hypothesis: i})
		}
		c.under = append(c.under, len(h.units))
	}
	return c
}

func (c *cursor) move(axis, to int) {
	from, step := c.point[axis], c.model.step[axis]
	c.point[axis] = to
	for i, u := range c.units {
		c.toUnits[i] += float64(max(u[axis]-to, 0)-max(u[axis]-from, 0)) * step
	}
	for i, z := range c.zeros {
		c.toZeros[i] += float64(max(to-z[axis], 0)-max(from-z[axis], 0)) * step
	}
	c.score += c.model.additive.term(axis, to) - c.model.additive.term(axis, from)
	if r := c.model.regression; r != nil {
		c.lead += r.curves.term(axis, to) - r.curves.term(axis, from)
	}
	for i := range c.supposed {
		u := &c.supposed[i]
		change := crossing(u.point[axis], from, to)
		u.over += change
		if change != 0 && u.over == max(change, 0) { // The unit has left the point's downset, or entered it.
			before := c.under[u.hypothesis]
			c.under[u.hypothesis] -= change
			c.yeses += min(c.under[u.hypothesis], 1) - min(before, 1)
		}
	}
}

// clues returns those of the point, and reports whether the point is unknown, as far as the model knows.
func (c *cursor) clues() (found clues, unknown bool) {
	// A distance under roundingError stands for 0, since the shortest step is 2^-31.
	// A stand-in is taken to lie just outside the grid.
	const roundingError, outside = 0x1p-34, 0.01
	toUnit, toZero := least(c.toUnits), least(c.toZeros)
	if len(c.model.units) == 0 {
		toUnit += outside
	}
	if len(c.model.zeros) == 0 {
		toZero += outside
	}
	if toUnit < roundingError || toZero < roundingError {
		return found, false
	}
	odds := float64(c.yeses+1) / float64(len(c.under)-c.yeses+1)
	found = clues{constant: 1, nearness: math.Log(toZero / toUnit), score: c.score, votes: math.Log(odds)}
	if r := c.model.regression; r != nil {
		found[numbers] = r.clue(c.lead)
	}
	return found, true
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

package answer

import (
	"fmt"
	"math"

	"github.com/mrec-lab/mrec-lab/framework"
)

// cheapest words how far the search for the cheapest yes point has come.
func (t *teller) cheapest() Statement {
	standing := t.Standing
	if standing.Best == nil && math.IsInf(standing.Bound, 1) {
		return t.never()
	}
	candidate := t.noun() + " that " + t.Yes.Does
	if t.hasGaps() || t.Excluded && !t.Complete {
		candidate = "testable " + candidate
	}
	bound := fmt.Sprintf("No %s costs less than %s.", candidate, Price(standing.Bound))
	if standing.Best == nil {
		return Statement{Text: "No " + t.noun() + " is known to " + t.Yes.Do + " so far. " + bound}
	}
	best := fmt.Sprintf("%s, at a cost of %s.", t.bestText(), Price(standing.Cost))
	s := Statement{Text: "The cheapest " + candidate + " is " + best}
	if !t.provedCheapest() {
		s.Text = "The cheapest " + t.noun() + " known so far to " + t.Yes.Do + " is " + best
	}
	if value := t.measured(standing.Best); value != "" {
		s.add("There the test gave " + value + ".")
	}
	if standing.Bound < standing.Cost {
		s.add("A cheaper one may exist. " + bound)
	}
	if len(Demands(t.grid, framework.Unit, standing.Best)) > max(t.mostRows, mostColumns) {
		s.add("The list is cut short. " + theRest)
	}
	return s
}

func (t *teller) bestText() string {
	if t.sets {
		return itemSet(t.grid, Demands(t.grid, framework.Unit, t.Standing.Best), max(t.mostRows, mostColumns))
	}
	return PointText(t.grid, framework.Unit, t.Standing.Best, t.mostRows)
}

// provedCheapest is false for a bound that rests on answers which the run did not get to confirm.
func (t *teller) provedCheapest() bool {
	return t.Standing.Bound >= t.Standing.Cost && (t.Noise == nil || t.Finished())
}

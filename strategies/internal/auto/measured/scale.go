package measured

import (
	"math"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A scale places the levels of an axis from 0 to 1, rising.
type scale func(level int) float64

// scalesOf returns two ways to place the levels of an axis that has several: by
// their numbers, and by the logarithms of those. Levels that are not numbers in
// order are placed by index.
func scalesOf(a framework.Axis) (linear, log scale) {
	number := func(level int) float64 {
		switch x := a.Level(level).(type) {
		case int64:
			return float64(x)
		case float64:
			return x
		}
		return math.NaN()
	}
	if !inOrder(a, number) {
		number = func(level int) float64 { return float64(level) }
	}
	// An axis that reaches 0 is moved up to begin one step over it.
	least, next := number(0), number(1)
	if least > next {
		least, next = number(a.Max()), number(a.Max()-1)
	}
	if least > 0 {
		return stretched(number, a.Max()), stretched(func(level int) float64 { return math.Log(number(level)) }, a.Max())
	}
	return stretched(number, a.Max()), stretched(func(level int) float64 { return math.Log1p((number(level) - least) / (next - least)) }, a.Max())
}

func inOrder(a framework.Axis, number func(int) float64) bool {
	if _, interval := a.Span(); interval || !a.Listed() {
		return true
	}
	whole := number(a.Max()) - number(0)
	for level := range a.Max() {
		if step := (number(level+1) - number(level)) / whole; !(step > 0) {
			return false
		}
	}
	return true
}

// stretched returns f moved and scaled to run from 0 to 1. On a short axis it looks the places up in a table.
func stretched(f func(int) float64, top int) scale {
	first, last := f(0), f(top)
	place := func(level int) float64 { return (f(level) - first) / (last - first) }
	if top > 1<<12 {
		return place
	}
	table := make([]float64, top+1)
	for level := range table {
		table[level] = place(level)
	}
	return func(level int) float64 { return table[level] }
}

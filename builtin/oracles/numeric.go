package oracles

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Threshold returns the function that is yes when the weighted sum of the
// levels is at least atLeast. No weight may be negative.
func Threshold(g framework.Grid, weights []float64, atLeast float64) (framework.InMemory, error) {
	rulers, err := rulersFor(g, "weights", weights)
	if err != nil {
		return nil, err
	}
	for i, w := range weights {
		if w < 0 || math.IsInf(w, 0) {
			return nil, fmt.Errorf("the weight of axis %s is %v, which would not be monotone; give a finite weight of 0 or more", g.Axis(i).Name(), w)
		}
	}
	if math.IsNaN(atLeast) {
		return nil, errors.New("the bound is not a number")
	}
	weights = slices.Clone(weights)
	return framework.Predicate(func(p framework.Point) bool {
		sum := 0.0
		for i, level := range p {
			sum += float64(weights[i] * rulers[i].at(level)) // unfused, so every processor agrees
		}
		return sum >= atLeast
	}), nil
}

// Volume returns the paper's constraint (2): yes when the sum of the levels exceeds r.
func Volume(g framework.Grid, r float64) (framework.InMemory, error) {
	return Threshold(g, slices.Repeat([]float64{1}, len(g.Maxima())), math.Nextafter(r, math.Inf(1)))
}

// Limits returns the paper's constraint (3): yes when some level exceeds its limit.
func Limits(g framework.Grid, limits []float64) (framework.InMemory, error) {
	rulers, err := rulersFor(g, "limits", limits)
	if err != nil {
		return nil, err
	}
	limits = slices.Clone(limits)
	return framework.Predicate(func(p framework.Point) bool {
		for i, level := range p {
			if rulers[i].at(level) > limits[i] {
				return true
			}
		}
		return false
	}), nil
}

// A ruler gives the values of an axis's levels, or is nil if they are their indices.
type ruler func(level int) float64

// at is small enough to be inlined, which a plain sum needs to be quick.
func (r ruler) at(level int) float64 {
	if r == nil {
		return float64(level)
	}
	return r(level)
}

// rulersFor checks that there is one number for each axis, and reads the axes.
func rulersFor(g framework.Grid, what string, numbers []float64) ([]ruler, error) {
	rulers := make([]ruler, len(g.Maxima()))
	if len(numbers) != len(rulers) {
		return nil, fmt.Errorf("there are %d %s for %d axes; give one for each axis", len(numbers), what, len(rulers))
	}
	if slices.ContainsFunc(numbers, math.IsNaN) {
		return nil, fmt.Errorf("one of the %s is not a number", what)
	}
	for i := range rulers {
		var err error
		if rulers[i], err = rulerOf(g.Axis(i)); err != nil {
			return nil, err
		}
	}
	return rulers, nil
}

func rulerOf(a framework.Axis) (ruler, error) {
	if !a.Listed() && a.Level(0) == int64(0) && a.Level(a.Max()) == int64(a.Max()) {
		return nil, nil
	}
	const cure = "this oracle needs levels that are increasing numbers, so write a function of the point instead"
	if span, ok := a.Span(); ok && span.Start > span.Stop {
		return nil, fmt.Errorf("axis %s, %v, runs downwards; %s", a.Name(), span, cure)
	} else if ok {
		// An interval may have too many levels for a list.
		return func(level int) float64 { return a.Level(level).(float64) }, nil
	}
	s := make([]float64, a.Max()+1)
	for i := range s {
		switch v := a.Level(i).(type) {
		case int64:
			s[i] = float64(v)
		case float64:
			s[i] = v
		default:
			return nil, fmt.Errorf("level %q of axis %s is not a number; %s", a.Text(i), a.Name(), cure)
		}
		if i > 0 && s[i] < s[i-1] {
			return nil, fmt.Errorf("level %s of axis %s comes after %s; %s", a.Text(i), a.Name(), a.Text(i-1), cure)
		}
	}
	return func(level int) float64 { return s[level] }, nil
}

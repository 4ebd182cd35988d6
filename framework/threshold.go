package framework

import (
	"errors"
	"math"
	"slices"
)

// A Threshold reads measurements as answers.
type Threshold struct {
	// Value is the least number that is yes, or the greatest if AtMost is set.
	Value  float64
	AtMost bool
	// Grades, if set, are the classes that the test gives, from worst to best.
	// Each is read as its index in this list.
	Grades []string
}

// Passes reports whether a number is yes.
func (t *Threshold) Passes(number float64) bool {
	if t.AtMost {
		return number <= t.Value
	}
	return number >= t.Value
}

// String returns the rule in words, such as "at most 200" or "good or better".
func (t *Threshold) String() string {
	switch {
	case t.Grades != nil:
		return t.Grades[int(t.Value)] + " or better"
	case t.AtMost:
		return "at most " + levelText(t.Value)
	}
	return "at least " + levelText(t.Value)
}

// Threshold returns the rule by which the run reads measurements. It is nil if
// the test says yes or no, and on a view.
func (r *Run) Threshold() *Threshold {
	if r != r.engine.root {
		return nil
	}
	return r.engine.options.Threshold
}

// Measurements returns the calls that gave a number or a grade, oldest first,
// the journal's included, but for the first few that the caller has seen
// already. A grade's Number is its index. Numbers may guide a strategy's
// choices, but only Ask settles a point. The caller must not change the list.
func (r *Run) Measurements(seen int) []Call {
	if r.Threshold() == nil {
		return nil
	}
	all := r.engine.history.measurements()
	return all[min(seen, len(all)):]
}

// The methods below take a nil Threshold for a test that says yes or no.

func (t *Threshold) check() error {
	switch {
	case t == nil:
	case math.IsNaN(t.Value):
		return errors.New("the threshold is not a number")
	case t.Grades == nil:
	case t.AtMost || t.Value != math.Trunc(t.Value) || t.Value < 0 || t.Value >= float64(len(t.Grades)):
		return errors.New("a threshold of grades must be the index of the least grade that is yes")
	}
	return nil
}

func (t *Threshold) scale() Scale {
	switch {
	case t == nil:
		return Scale{}
	case t.Grades != nil:
		return Scale{Grades: t.Grades}
	}
	return Scale{Numbers: true, AtMost: t.AtMost, Limits: []float64{t.Value}}
}

// admit refuses an observation that is not on the scale, and gives a grade its number.
func (s Scale) admit(o *Observation) error {
	if o.Outcome == Graded {
		o.Number = float64(slices.Index(s.Grades, o.Grade))
	}
	return s.Check(*o)
}

// reads reports whether an observation that fits the scale of t is a yes.
func (t *Threshold) reads(o *Observation) bool {
	return o.Outcome == Yes || o.hasValue() && t.Passes(o.Number)
}

func (o *Observation) hasValue() bool { return o.Outcome == Measured || o.Outcome == Graded }

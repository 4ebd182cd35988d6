package framework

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
	return nil
}

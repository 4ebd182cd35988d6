package framework

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/internal/reading"
)

// An Outcome is the kind of thing that one call of a test gave.
type Outcome int8

// The outcomes. More may be added.
const (
	No       Outcome = iota // The test failed. Under a [Threshold], that is a no at every threshold.
	Yes                     // The test passed.
	Skipped                 // The point cannot be tested, and nothing follows from that.
	Measured                // The test gave Observation.Number.
	Graded                  // The test gave Observation.Grade.
)

// A Remark is a circumstance of a call that may deserve a warning. Journals
// store it as it is spelt here. More may be added.
type Remark string

// The remarks.
const (
	TimedOut      Remark = "timeout"   // The outcome was set by the rule for timeouts.
	Crashed       Remark = "traceback" // A no ended in a traceback, whose last line is the Detail.
	Disagreed     Remark = "disagreed" // The calls of a vote differed.
	PrintedNumber Remark = "number"    // A yes/no command's output ended in a number.
)

// An Observation is what one call of a test gave. It is not yet an answer: it
// may be wrong, or be a number that has still to be compared.
type Observation struct {
	Outcome Outcome
	Number  float64 // It is set if the outcome is Measured, and is never NaN.
	Grade   string  // It is set if the outcome is Graded.

	Remark Remark
	// Detail is a few lines at most, for people: the end of a skipped test's
	// output, or what the Remark is about.
	Detail string
}

// Observed returns the observation [Yes] for true, and [No] for false.
func Observed(yes bool) Observation {
	if yes {
		return Observation{Outcome: Yes}
	}
	return Observation{}
}

// String returns yes, no, skip, the number or the grade.
func (o Observation) String() string {
	switch o.Outcome {
	case Measured:
		return levelText(o.Number)
	case Graded:
		return strconv.Quote(o.Grade)
	case Skipped:
		return "skip"
	case Yes:
		return "yes"
	}
	return "no"
}

// A Scale is the kind of observation that a run wants. The zero value is yes or
// no. On any scale a test may also give [No] or [Skipped].
type Scale struct {
	Numbers bool
	Grades  []string // They are listed from worst to best.
	// AtMost says that smaller numbers are better, and Limits lists those with
	// which the run compares. They serve an oracle that checks itself as a whole,
	// as a table does. Limits is empty if they are not known.
	AtMost bool
	Limits []float64
}

// Check returns an error unless o is an observation on the scale.
func (s Scale) Check(o Observation) error {
	graded := len(s.Grades) > 0
	switch {
	case o.Outcome == No, o.Outcome == Skipped, o.Outcome == Yes && !s.Numbers && !graded:
		return nil
	case graded && (o.Outcome != Graded || !slices.Contains(s.Grades, o.Grade)):
		return fmt.Errorf("the test gave %v, which is none of the grades %q", o, s.Grades)
	case graded:
		return nil
	case o.Outcome == Measured && math.IsNaN(o.Number):
		return errors.New("the test measured NaN, which is on neither side of any threshold")
	case s.Numbers && o.Outcome != Measured:
		return fmt.Errorf("the test gave %v, but the run has a threshold and needs a number; have the test measure, or drop the threshold", o)
	case s.Numbers:
		return nil
	case o.Outcome == Graded:
		return advice.New(kindOffScale, "the test gave the grade %v, but the run has no grades; list them from worst to best, with %s",
			o, advice.Cure{Option: "grades"}).Err()
	}
	return advice.New(kindOffScale, "the test gave the number %v, but the run has no threshold; say which values are yes, with %s or %s",
		o, advice.Cure{Option: "at_most"}, advice.Cure{Option: "at_least"}).Err()
}

// An Observer is an oracle whose calls may give more than yes or no. The engine
// calls Observe in place of Ask, under the same rules. It may ask about a point
// again, and each call must then run the test again.
type Observer interface {
	Oracle
	// Observe sets seen[i] to what the test gives at points[i]. The scale
	// decides what a doubtful reply means: whether 1 is yes or a number.
	Observe(ctx context.Context, scale Scale, points []Point, seen []Observation) error
}

// ObserverFunc makes an [Observer] of a function of one point.
type ObserverFunc func(ctx context.Context, scale Scale, p Point) (Observation, error)

// Observe implements [Observer].
func (f ObserverFunc) Observe(ctx context.Context, scale Scale, points []Point, seen []Observation) (err error) {
	for i, p := range points {
		if seen[i], err = f(ctx, scale, p); err != nil {
			return err
		}
	}
	return nil
}

// Ask implements [Oracle].
func (f ObserverFunc) Ask(ctx context.Context, points []Point, answers []bool) error {
	return AskObserver(ctx, f, points, answers)
}

// AskObserver is the Ask method of any [Observer]. An observation that is
// neither yes nor no is an error.
func AskObserver(ctx context.Context, o Observer, points []Point, answers []bool) error {
	seen := make([]Observation, len(points))
	if err := o.Observe(ctx, Scale{}, points, seen); err != nil {
		return err
	}
	for i, s := range seen {
		if s.Outcome != Yes && s.Outcome != No {
			return fmt.Errorf("the test gave %v, where only yes or no will do", s)
		}
		answers[i] = s.Outcome == Yes
	}
	return nil
}

// Observe calls any oracle as an [Observer].
func Observe(ctx context.Context, o Oracle, scale Scale, points []Point, seen []Observation) error {
	return asObserver(o).Observe(ctx, scale, points, seen)
}

func asObserver(o Oracle) Observer {
	if observer, ok := o.(Observer); ok {
		return observer
	}
	return &yesOrNo{Oracle: o}
}

// yesOrNo is an oracle that has only Ask.
type yesOrNo struct {
	Oracle
	spare atomic.Pointer[[]bool] // This memory serves the next call, so that one worker allocates none.
}

func (o *yesOrNo) Observe(ctx context.Context, _ Scale, points []Point, seen []Observation) error {
	answers := o.spare.Swap(nil)
	if answers == nil {
		answers = new([]bool)
	}
	defer o.spare.Store(answers)
	*answers = slices.Grow((*answers)[:0], len(points))[:len(points)]
	clear(*answers)
	err := o.Ask(ctx, points, *answers)
	for i, yes := range *answers {
		seen[i] = Observed(yes)
	}
	return err
}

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

func (o Observation) forReader() reading.Observation {
	return reading.Observation{Outcome: reading.Outcome(min(o.Outcome, Measured)), Number: o.Number}
}

func (s *Scale) measures() bool { return s.Numbers || s.Grades != nil }

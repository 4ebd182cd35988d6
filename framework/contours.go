package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// MaxThresholds is the most thresholds that [RecognizeContours] takes.
const MaxThresholds = 100

// Contours are the results for several thresholds on one measured function.
type Contours struct {
	// Results has one result for each threshold, from the easiest to meet to the
	// hardest. Each rests on all measurements, and counts the calls made for it.
	Results []*Result

	// Complete reports that every result is. Stop is otherwise why the calls
	// ended, and is [StopGoal] only if every result has met its goal.
	Complete bool
	Stop     Stop

	Queries  int // oracle calls made for recognition, for all thresholds together
	Replayed int // calls taken from the journal
	Verified int // oracle calls made to check the results
	Elapsed  time.Duration
}

// Restartable is an optional ability of a strategy.
type Restartable interface {
	// Restartable reports whether it loses little by being stopped, and started
	// again from what is known. Only then do the thresholds of [RecognizeContours]
	// take turns, so that a run that is cut short knows something about each.
	Restartable() bool
}

// RecognizeContours is [Recognize] for several thresholds at once, which all run
// the same way. Each measurement counts for all of them, so no point is measured
// twice, unless Options.Noise or Options.SelfCheck calls for that.
//
// The budget, the time limit and the confidence are those of the whole. The goal
// and the verification apply to each threshold. Options.Threshold and
// Options.Known must not be set, and a journal must be a [CallJournal].
func RecognizeContours(ctx context.Context, g Grid, oracle Oracle, strategy Strategy, thresholds []Threshold, options Options) (*Contours, error) {
	if g == nil || oracle == nil || strategy == nil {
		return nil, errors.New("a run needs a grid, an oracle and a strategy")
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	switch {
	case options.Threshold != nil:
		return nil, errors.New("contours take a list of thresholds; leave Options.Threshold unset")
	case len(options.Known) > 0:
		return nil, errors.New("known answers are yes or no, and do not say for which threshold; start from a journal, which keeps the values")
	}
	thresholds, err := sortThresholds(thresholds)
	if err != nil {
		return nil, err
	}
	calls, err := newCallPool(g, options.Journal)
	if err != nil {
		return nil, err
	}
	s := &survey{grid: g, oracle: oracle, strategy: strategy, options: options, calls: calls, start: time.Now()}
	for _, t := range thresholds {
		s.lines = append(s.lines, &contour{threshold: t})
	}
	return s.run(ctx)
}

// sortThresholds returns a checked copy, from the easiest to the hardest.
func sortThresholds(thresholds []Threshold) ([]Threshold, error) {
	if len(thresholds) == 0 || len(thresholds) > MaxThresholds {
		return nil, fmt.Errorf("there are %d thresholds; give from 1 to %d", len(thresholds), MaxThresholds)
	}
	sorted := slices.SortedFunc(slices.Values(thresholds), func(a, b Threshold) int { return cmp.Compare(a.Value, b.Value) })
	for i, t := range sorted {
		switch {
		case t.AtMost != sorted[0].AtMost || !slices.Equal(t.Grades, sorted[0].Grades):
			return nil, errors.New("the thresholds must all be upper limits, all lower limits, or all grades of one list")
		case math.IsNaN(t.Value) || math.IsInf(t.Value, 0):
			return nil, fmt.Errorf("%v cannot be a threshold; give a finite number", t.Value)
		case t.Grades != nil && (t.Value < 0 || t.Value >= float64(len(t.Grades))):
			return nil, fmt.Errorf("there is no grade %v; the %d grades count from 0", t.Value, len(t.Grades))
		case i > 0 && t.Value == sorted[i-1].Value:
			return nil, fmt.Errorf("the threshold %q is listed twice; list each once", &t)
		}
	}
	if sorted[0].AtMost {
		slices.Reverse(sorted)
	}
	return sorted, nil
}

// Grid returns the grid that the results are about.
func (c *Contours) Grid() Grid { return c.Results[0].Grid() }

// Met returns how many thresholds p is known to meet, and how many it may meet.
// Those are the first of Results. The two are equal where p is settled.
func (c *Contours) Met(p Point) (least, most int) {
	for i, r := range c.Results {
		switch r.Value(p) {
		case Zero:
			return least, i
		case Unit:
			least = i + 1
		}
	}
	return least, len(c.Results)
}

// Warnings returns the reasons to doubt the results, each once. One that does
// not hold for all of them begins with its threshold.
func (c *Contours) Warnings() []string {
	var warnings []string
	for i, r := range c.Results {
		for _, w := range r.Warnings {
			switch {
			case slices.ContainsFunc(c.Results, func(other *Result) bool { return !slices.Contains(other.Warnings, w) }):
				warnings = append(warnings, fmt.Sprintf("for %v: %s", r.Threshold, w))
			case i == 0:
				warnings = append(warnings, w)
			}
		}
	}
	return warnings
}

package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/advice"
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

	Queries  int // It counts the oracle calls made for recognition, for all thresholds together.
	Replayed int // It counts the calls taken from the journal.
	Verified int // It counts the oracle calls made to check the results.
	Elapsed  time.Duration
}

// A Target is one threshold of [RecognizeContours].
type Target struct {
	Threshold
	// Known are answers from elsewhere that hold under this threshold.
	Known []Answer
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
// Options.Known must not be set, and a journal must be a [CallJournal]. If the
// cost function of a goal goes on failing, there are no partial results.
func RecognizeContours(ctx context.Context, g Grid, oracle Oracle, strategy Strategy, targets []Target, options Options) (*Contours, error) {
	if err := checkArguments(g, oracle, strategy, &options); err != nil {
		return nil, err
	}
	if options.Threshold != nil || len(options.Known) > 0 {
		return nil, errors.New("each target has its own threshold and known answers; leave Options.Threshold and Options.Known unset")
	}
	targets, err := sortTargets(targets)
	if err != nil {
		return nil, err
	}
	if err := checkKeepsValues(g, options.Journal); err != nil {
		return nil, err
	}
	e, err := newEngine(ctx, g, oracle, strategy, options, scaleOf(targets))
	if err != nil {
		return nil, err
	}
	defer e.endLimit()
	recognitions := make([]*recognition, len(targets))
	for i := range targets {
		if recognitions[i], err = newRecognition(e, int32(i+1), &targets[i].Threshold, targets[i].Known); err != nil {
			return nil, err
		}
	}
	s := newSchedule(e, recognitions)
	if culprit, err := s.run(); errors.As(err, new(*ContradictionError)) {
		return nil, fmt.Errorf("for %v: %w", culprit.threshold, err)
	} else if err != nil {
		return nil, err
	}
	c := &Contours{Queries: e.gate.Queries(), Replayed: e.history.replayed, Verified: e.gate.Checks(), Elapsed: time.Since(e.start)}
	c.Results, err = s.results()
	c.Stop, c.Complete = s.outcome(c.Results)
	c.dropRefutedFindings()
	return c, err
}

func checkKeepsValues(g Grid, j Journal) error {
	if _, ok := j.(CallJournal); !ok && j != nil {
		return errors.New("the journal keeps only yes and no; contours need a CallJournal, which keeps values")
	}
	for _, c := range CallsOf(j) {
		if c.Outcome == Yes {
			return fmt.Errorf("the journal has a plain yes for %s, and does not say for which threshold; give the contours a journal of their own", Format(g, c.Point))
		}
	}
	return nil
}

// scaleOf tells the oracle of every threshold.
func scaleOf(targets []Target) Scale {
	scale := targets[0].scale()
	for i := 1; i < len(targets) && scale.Numbers; i++ {
		scale.Limits = append(scale.Limits, targets[i].Value)
	}
	return scale
}

// sortTargets returns a checked copy, from the easiest to the hardest. Of equals a
// schedule searches the last first, and its noes are often yeses for the others.
func sortTargets(targets []Target) ([]Target, error) {
	if len(targets) == 0 || len(targets) > MaxThresholds {
		return nil, fmt.Errorf("there are %d thresholds; give from 1 to %d", len(targets), MaxThresholds)
	}
	sorted := slices.SortedFunc(slices.Values(targets), func(a, b Target) int { return cmp.Compare(a.Value, b.Value) })
	for i, t := range sorted {
		if err := t.check(); err != nil {
			return nil, err
		}
		switch {
		case t.AtMost != sorted[0].AtMost || !slices.Equal(t.Grades, sorted[0].Grades):
			return nil, errors.New("the thresholds must all be upper limits, all lower limits, or all grades of one list")
		case i > 0 && t.Value == sorted[i-1].Value:
			return nil, fmt.Errorf("the threshold %q is listed twice; list each once", &t.Threshold)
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

// dropRefutedFindings takes back the suspicion of a reversed axis, which a result
// raises if its border ignores an axis, where the other borders use every axis.
func (c *Contours) dropRefutedFindings() {
	var units []Point
	for _, r := range c.Results {
		if r.Finished() {
			units = append(units, r.LowerUnits()...)
		}
	}
	if len(idleAxes(c.Grid(), units)) > 0 {
		return
	}
	for _, r := range c.Results {
		r.setFindings(slices.DeleteFunc(r.Findings, func(f advice.Finding) bool { return f.Kind == kindConstant || f.Kind == kindIdleAxis }))
	}
}

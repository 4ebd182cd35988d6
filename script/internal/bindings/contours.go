package bindings

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicRecognition.Func("contours("+recognitionParameters+", at_most=None, at_least=None, grades=None)", `
		Finds one result for each of several thresholds, and returns them as a ´contour_set´. Each
		measurement counts for every threshold, so no point is measured twice unless ´noise´ or
		´verify = "auto"´ calls for it. Give one of these, with up to 100 entries:

		- ´at_most´, ´at_least´: a list of numbers to compare the oracle's number with.
		- ´grades´: the classes that the oracle gives, from worst to best.

		The other arguments are those of ´recognize´. ´budget´, ´time_limit´ and ´confidence´ are for the
		whole, and ´goal´ and ´verify´ apply to each threshold. ´known´ must hold values, and not yes and no:
		it is a ´contour_set´, a measured result, or a dict or list of pairs of a point and its value.

		Under ´strategies.auto()´ the thresholds take turns, so a run that is cut short knows something about
		each. Any other strategy finishes one threshold before it starts on the next.`, recognizeContours)
}

func recognizeContours(c *interp.Call) (starlark.Value, error) {
	var atMost, atLeast, grades starlark.Value
	r, err := unpackRecognition(c, &atMost, &atLeast, &grades)
	if err != nil {
		return nil, err
	}
	targets, err := toTargets(c, atMost, atLeast, grades)
	if err != nil {
		return nil, err
	}
	known := map[float64]*prior{}
	for i := range targets {
		t := &targets[i]
		if known[t.Value], err = r.measuredPrior(c, &t.Threshold); err != nil {
			return nil, err
		}
		t.Known = known[t.Value].answers
		r.options.KnownMeasurements = known[t.Value].measurements // They are the same under every threshold.
	}
	var found *framework.Contours
	_, err = r.run(c, func(ctx context.Context, options framework.Options) (labelled []*framework.Result, err error) {
		if found, err = framework.RecognizeContours(ctx, r.grid, r.oracle, r.strategy, targets, options); found == nil {
			return nil, err
		}
		for _, one := range found.Results {
			known[one.Threshold.Value].addDoubt(one)
			labelled = append(labelled, withThresholdInName(one))
		}
		return labelled, err
	})
	if err != nil {
		return nil, err
	}
	set := newContourSet(found)
	if grades, ok := grades.(starlark.Iterable); ok {
		set.Go.keys = slices.Collect(starlark.Elements(grades)) // They stay as they were given, which may be as numbers.
	}
	return set, nil
}

// withThresholdInName returns a copy of r to show beside the other results.
func withThresholdInName(r *framework.Result) *framework.Result {
	labelled := *r
	if labelled.Name = r.Threshold.String(); r.Name != "" {
		labelled.Name = r.Name + ", " + labelled.Name
	}
	return &labelled
}

// toTargets converts the three arguments, which are nil if absent.
func toTargets(c *interp.Call, atMost, atLeast, grades starlark.Value) (targets []framework.Target, err error) {
	given := slices.DeleteFunc([]string{"at_most", "at_least", "grades"}, func(name string) bool { return !c.Given(name) })
	if len(given) != 1 {
		return nil, errors.New(`give one of at_most = [200, 500], at_least = [0.9, 0.99] and grades = ["poor", "fair", "good"]`)
	}
	list := slices.DeleteFunc([]starlark.Value{atMost, atLeast, grades}, func(v starlark.Value) bool { return v == nil })[0]
	if _, ok := starlark.AsFloat(list); ok {
		list = starlark.Tuple{list}
	}
	if count := starlark.Len(list); count > framework.MaxThresholds && list.Type() != "string" {
		return nil, fmt.Errorf("%s has %d entries; the limit is %d", given[0], count, framework.MaxThresholds)
	}
	var values []starlark.Value
	if err := c.Convert(list, &values); err != nil {
		return nil, fmt.Errorf("for parameter %s: %w", given[0], err)
	}
	if grades != nil {
		return gradeTargets(values)
	}
	for _, v := range values {
		most, least := v, starlark.Value(nil)
		if atMost == nil {
			most, least = nil, v
		}
		t, err := toThreshold(most, least)
		if err != nil {
			return nil, err
		}
		targets = append(targets, framework.Target{Threshold: *t})
	}
	return targets, nil
}

// gradeTargets leaves out the worst grade, which every point reaches.
func gradeTargets(values []starlark.Value) (targets []framework.Target, err error) {
	if len(values) < 2 {
		return nil, errors.New("grades must list two or more classes, from worst to best")
	}
	names := make([]string, len(values))
	for i, v := range values {
		if names[i] = gradeName(v); slices.Contains(names[:i], names[i]) {
			return nil, fmt.Errorf("the grade %s is listed twice; list each once", interp.Brief(v))
		}
		targets = append(targets, framework.Target{Threshold: framework.Threshold{Value: float64(i), Grades: names}})
	}
	return targets[1:], nil
}

func gradeName(v starlark.Value) string {
	if text, ok := starlark.AsString(v); ok {
		return text
	}
	return v.String()
}

// measuredPrior is prior for one of several thresholds. A bare yes or no is
// refused, since it does not say for which of them it holds.
func (r *recognition) measuredPrior(c *interp.Call, threshold *framework.Threshold) (*prior, error) {
	if earlier, ok := contourSetType.Get(r.known); ok {
		k := &prior{grid: r.grid, threshold: threshold}
		doubt := 0.0
		for _, one := range earlier.Results {
			k.measurements = nil // Each result has them all.
			if err := k.readResult(one); err != nil {
				return nil, fmt.Errorf("for parameter known: %w", err)
			}
			doubt += k.doubt
		}
		k.doubt = min(doubt, 1)
		return k, nil
	}
	if _, ok := r.known.(starlark.String); ok {
		return nil, errors.New("for parameter known: a file may hold only yes and no; write known = read_contours(path) or read_result(path)")
	}
	k, err := r.prior(c, threshold)
	if err != nil {
		return nil, err
	}
	if earlier, ok := resultType.Get(r.known); ok && earlier.Threshold == nil || !ok && len(k.answers) > 0 {
		return nil, errors.New("for parameter known: a yes or a no does not say for which threshold it holds; give the measured values")
	}
	return k, nil
}

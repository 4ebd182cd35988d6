package framework_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

func TestWarnings(t *testing.T) {
	g, err := framework.NewGrid(framework.Range("cpus", 4), framework.Range("memory", 3))
	if err != nil {
		t.Fatal(err)
	}
	type seen = framework.Observation
	copes := sumAtLeast(4)
	unless := func(no seen) func(framework.Point) seen {
		return func(p framework.Point) seen {
			if copes(p) {
				return framework.Observed(true)
			}
			return no
		}
	}
	measures := func(f func(cpus, memory float64) float64) func(framework.Point) seen {
		return func(p framework.Point) seen {
			return seen{Outcome: framework.Measured, Number: f(float64(p[0]), float64(p[1]))}
		}
	}
	onlyCPUs := func(p framework.Point) seen { return framework.Observed(p[0] > 1) }
	fast := framework.Options{Threshold: &framework.Threshold{Value: 20, AtMost: true}}
	for _, c := range []struct {
		test    func(framework.Point) seen
		options framework.Options
		want    []string // a part of each warning
	}{
		{test: unless(seen{})},
		{test: func(framework.Point) seen { return seen{} }, want: []string{"every point is no"}},
		{test: onlyCPUs, want: []string{"axis memory made no difference"}},
		{test: onlyCPUs, options: framework.Options{SelfCheck: true}},
		{test: onlyCPUs, options: framework.Options{Budget: new(3)}},
		{test: unless(seen{Remark: framework.TimedOut}), want: []string{"timeouts stand for 4 of the 4 noes"}},
		{test: unless(seen{Remark: framework.Crashed, Detail: "NameError: x"}), want: []string{"traceback: NameError: x"}},
		{test: unless(seen{Remark: framework.Disagreed}), want: []string{"vote disagreed at 10 points"}},
		{
			test: func(framework.Point) seen { return seen{Outcome: framework.Yes, Remark: framework.PrintedNumber} },
			want: []string{"measure = True", "every point is yes"},
		},
		{test: measures(func(cpus, memory float64) float64 { return 100 / (1 + cpus + memory) }), options: fast},
		{
			test:    measures(func(cpus, memory float64) float64 { return 100 / (1 + cpus) * (1 + memory*(3-memory)) }),
			options: fast, want: []string{"not be monotone along axis memory", "made no difference"},
		},
	} {
		oracle := framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (seen, error) { return c.test(p), nil })
		r, err := framework.Recognize(t.Context(), g, oracle, scan, c.options)
		if err != nil || !slices.EqualFunc(r.Warnings, c.want, strings.Contains) {
			t.Errorf("got %q and %v, want %q", r.Warnings, err, c.want)
		}
	}
}

func TestAnObservationThatTheRunCannotReadIsAnError(t *testing.T) {
	for want, c := range map[string]struct {
		seen      framework.Observation
		threshold *framework.Threshold
	}{
		"the number 7, but the run has no threshold": {framework.Observation{Outcome: framework.Measured, Number: 7}, nil},
		"needs a number":     {framework.Observed(true), &framework.Threshold{}},
		"none of the grades": {framework.Observation{Outcome: framework.Graded, Grade: "ok"}, &framework.Threshold{Grades: []string{"bad", "good"}}},
	} {
		oracle := framework.ObserverFunc(func(context.Context, framework.Scale, framework.Point) (framework.Observation, error) {
			return c.seen, nil
		})
		_, err := framework.Recognize(t.Context(), box(t, 2), oracle, scan, framework.Options{Threshold: c.threshold})
		wantError(t, err, want)
	}
}

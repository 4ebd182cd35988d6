package unreliable

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

type job struct {
	name  string
	grid  framework.Grid
	truth predicate
}

// jobs are monotone, and every axis matters in each.
func jobs() []job {
	cube, threshold := tenCubed()
	return []job{
		{"threshold", cube, threshold},
		{"capacity", box(31, 63, 2), func(p point) bool { return min(300*(p[0]+1), 120*(p[1]+1)) >= []int{5000, 2000, 500}[p[2]] }},
		{"memory", box(511, 6), func(p point) bool { return (512-p[0])*(32768>>p[1]) <= 27500 }},
		{"versions", box(8, 30, 11, 5), func(p point) bool { return p[0] >= 2 && p[1] >= 17 && p[2] >= 4 && p[3] >= 1 }},
		{"either", box(9, 9, 9, 9, 9), func(p point) bool { return p[0]+p[1] >= 15 || p[2] >= 7 && p[3] >= 3 || p[4] >= 8 }},
		{"line", box(999), func(p point) bool { return p[0] >= 617 }},
	}
}

// selfCheck returns the result, or the contradiction that the check has found.
func selfCheck(tb testing.TB, g framework.Grid, o *test, options framework.Options) (*framework.Result, *framework.ContradictionError) {
	tb.Helper()
	options.SelfCheck = options.Verify == 0
	r, err := framework.Recognize(tb.Context(), g, o.oracle(), strategies.Auto(), options)
	c, found := errors.AsType[*framework.ContradictionError](err)
	if err != nil && !found {
		tb.Fatal(err)
	}
	return r, c
}

func TestASoundRunPassesTheSelfCheckCheaply(t *testing.T) {
	for _, j := range jobs() {
		kept := new(journal)
		r, c := selfCheck(t, j.grid, &test{truth: j.truth}, framework.Options{Journal: kept})
		if c != nil {
			t.Fatal(c)
		}
		if units, zeros := r.BorderSize(); !r.Complete || r.Verified > 10+(units+zeros)/2 || len(r.Warnings) > 0 {
			t.Errorf("%s: %d checks of %d answers, %q", j.name, r.Verified, units+zeros, r.Warnings)
		}
		if r, _ := selfCheck(t, j.grid, &test{truth: j.truth}, framework.Options{Journal: kept}); r.Verified+r.Queries > 0 {
			t.Errorf("%s: the second run paid again", j.name)
		}
	}
}

func TestTheSelfCheckNamesAReversedAxis(t *testing.T) {
	for _, j := range jobs() {
		for axis, most := range j.grid.Maxima() {
			reversed := func(p point) bool {
				p = slices.Clone(p)
				p[axis] = most - p[axis]
				return j.truth(p)
			}
			missed := 0
			for seed := range int64(50) {
				_, c := selfCheck(t, j.grid, &test{truth: reversed}, framework.Options{Seed: seed, Verify: 15 * int(seed%2)})
				if c == nil && missed == 0 {
					missed++
				} else if c == nil || !strings.Contains(c.Error(), "reversed") || c.Diagnosis.Axis != axis || c.Diagnosis.Before == nil {
					t.Fatalf("%s, axis %d, seed %d: %v", j.name, axis, seed, c)
				}
			}
		}
	}
}

func TestTwoReversedAxesAreCuredInTurnOnOneJournal(t *testing.T) {
	g := box(9, 9, 9)
	for i, truth := range []predicate{
		func(p point) bool { return p[0] >= 2 && p[1] >= 3 && p[2] >= 5 },
		func(p point) bool { return p[0]+p[1]+p[2] >= 12 },
		func(p point) bool { return p[0]+p[1]+p[2] >= 9 },
	} {
		for seed := range int64(20) {
			kept, reversed := new(journal), []bool{false, true, true}
			o := &test{truth: func(p point) bool {
				p = slices.Clone(p)
				for axis := range p {
					if reversed[axis] {
						p[axis] = 9 - p[axis]
					}
				}
				return truth(p)
			}}
			for range 2 {
				_, c := selfCheck(t, g, o, framework.Options{Seed: seed, Journal: kept})
				if c == nil || c.Diagnosis.Cause != framework.ReversedAxis || !reversed[c.Diagnosis.Axis] {
					t.Errorf("function %d, seed %d, reversed %v: %v", i, seed, reversed, c)
					break
				}
				axis := c.Diagnosis.Axis
				reversed[axis] = false
				for _, call := range kept.calls {
					call.Point[axis] = 9 - call.Point[axis]
				}
			}
		}
	}
}

func TestChecksOfAnotherResultClearNoAxis(t *testing.T) {
	g := must(framework.NewGrid(framework.Range("a", 99), framework.Range("b", 9)))
	o, kept := &test{truth: func(p point) bool { return p[0] >= 40 }}, new(journal)
	for level := range 12 {
		kept.calls = append(kept.calls, framework.Call{Point: point{level, 0}, Verify: true})
	}
	r, _ := selfCheck(t, g, o, framework.Options{Verify: 12, Journal: kept})
	if r.Verified > 0 || !strings.Contains(strings.Join(r.Warnings, ""), "made no difference") {
		t.Errorf("%d checks, %q", r.Verified, r.Warnings)
	}
}

func TestTheSelfCheckNamesABrokenLevel(t *testing.T) {
	for _, j := range jobs() {
		caught := 0
		for seed := range 50 {
			random := rand.New(rand.NewPCG(uint64(seed), 3))
			axis := random.IntN(len(j.grid.Maxima()))
			// Most levels are never asked, so take one that a sound run meets.
			asked := (&test{truth: j.truth}).run(t, j.grid, strategies.Auto(), framework.Options{Seed: int64(seed)}).Trace
			level := asked[random.IntN(len(asked))].Point[axis]
			below := slices.Clone(j.grid.Maxima())
			below[axis] = level - 1
			if level == 0 || level == j.grid.Maxima()[axis] || !j.truth(below) {
				continue // the function would be monotone, or the level not lone
			}
			kept, o := new(journal), &test{truth: func(p point) bool { return p[axis] != level && j.truth(p) }}
			options := framework.Options{Seed: int64(seed), Journal: kept}
			r, c := selfCheck(t, j.grid, o, options)
			if c == nil {
				if slices.ContainsFunc(r.LowerUnits(), func(u point) bool { return u[axis] == level+1 }) && !sameBorder(r.Knowledge, border(j.grid, j.truth, nil)) {
					t.Errorf("%s, seed %d: level %d of axis %d was missed", j.name, seed, level, axis)
				}
				continue
			}
			caught++
			cure := fmt.Sprintf("exclude = lambda p: p[%d] == %d", axis, level)
			if c.Diagnosis.Cause != framework.BrokenLevel || !strings.HasSuffix(c.Error(), cure) {
				t.Fatalf("%s, seed %d: want %s, got %v", j.name, seed, cure, c)
			}
			broken := func(p point) bool { return p[axis] == level }
			options.Exclude = excluding(broken)
			if r, c := selfCheck(t, j.grid, o, options); c != nil || caught < 2 && !sameBorder(r.Knowledge, border(j.grid, j.truth, broken)) {
				t.Fatalf("%s, seed %d: the cure failed: %v", j.name, seed, c)
			}
		}
		if caught == 0 {
			t.Errorf("%s: no broken level was met", j.name)
		}
	}
}

// flakyCatches returns, of that many runs that go wrong unchecked, how many the
// self-check stops, and how many of those it calls flaky.
func flakyCatches(tb testing.TB, j job, noise framework.Noise, runs int) (caught, named int) {
	want := border(j.grid, j.truth, nil)
	for seed := uint64(0); runs > 0; seed++ {
		o, options := &test{truth: j.truth, noise: noise, seed: seed}, framework.Options{Seed: int64(seed)}
		if sameBorder(o.run(tb, j.grid, strategies.Auto(), options).Knowledge, want) {
			continue
		}
		runs--
		if _, c := selfCheck(tb, j.grid, o, options); c != nil {
			caught++
			if c.Diagnosis.Cause == framework.Flaky {
				named++
			}
		}
	}
	return caught, named
}

func TestTheSelfCheckCatchesFlakiness(t *testing.T) {
	for _, j := range jobs() {
		for _, noise := range []framework.Noise{fivePercent, {FalseNo: 0.05}} {
			caught, named := flakyCatches(t, j, noise, 50)
			if caught < 45 || named < caught-3 {
				t.Errorf("%s, %v: of 50, %d were caught and %d called flaky", j.name, noise, caught, named)
			}
		}
	}
}

func TestNoiseCuresAFlakyJournal(t *testing.T) {
	g, truth := tenCubed()
	kept := new(journal)
	if _, c := selfCheck(t, g, &test{truth: truth, noise: fivePercent, seed: 1}, framework.Options{Journal: kept}); !strings.Contains(fmt.Sprint(c), "noise = 0.05") {
		t.Fatalf("got %v", c)
	}
	before := len(kept.calls)
	r, c := selfCheck(t, g, &test{truth: truth, noise: fivePercent, seed: 2}, framework.Options{Journal: kept, Noise: &fivePercent, Confidence: 0.9999})
	if c != nil || !r.Complete || r.Replayed != before || !sameBorder(r.Knowledge, border(g, truth, nil)) {
		t.Errorf("%+v, %v", r, c)
	}
}

func TestTheSelfCheckWorksUnderNoise(t *testing.T) {
	for _, g := range []framework.Grid{box(40), box(9, 9)} {
		for seed := range uint64(10) {
			o := &test{truth: func(p point) bool { return p[0] <= 5 && p[len(p)-1] <= 30 }, noise: fivePercent, seed: seed}
			if _, c := selfCheck(t, g, o, framework.Options{Noise: &fivePercent, Verify: 30}); c == nil || c.Diagnosis.Cause != framework.ReversedAxis {
				t.Errorf("%v, seed %d: %v", g.Maxima(), seed, c)
			}
		}
	}
}

func TestTheSelfCheckLooksAtAGoalToo(t *testing.T) {
	goal := &framework.Minimal{Count: 1}
	for seed := range int64(20) {
		sound := &test{truth: func(p point) bool { return p[0] >= 30 && p[1] >= 5 }}
		if r, c := selfCheck(t, box(99, 20), sound, framework.Options{Goal: goal, Seed: seed}); c != nil || r.Stop != framework.StopGoal || r.Verified < 10 {
			t.Fatalf("seed %d: %+v, %v", seed, r, c)
		}
		reversed := &test{truth: func(p point) bool { return p[0] >= 10+3*p[1] }}
		if _, c := selfCheck(t, box(99, 20), reversed, framework.Options{Goal: goal, Seed: seed}); c == nil || c.Diagnosis.Cause != framework.ReversedAxis {
			t.Errorf("seed %d: %v", seed, c)
		}
	}
}

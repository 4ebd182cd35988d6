package unreliable

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// checkSkips runs one function with some points untestable, by skips or by exclusion.
func checkSkips(t *testing.T, g framework.Grid, truth, skips predicate, s framework.Strategy, options framework.Options) {
	t.Helper()
	o := &test{truth: truth, skips: skips}
	r, want := o.run(t, g, s, options), border(g, truth, skips)
	_, open, _ := want.Unknown(t.Context())
	stop := map[bool]framework.Stop{false: framework.StopComplete, true: framework.StopUntestable}[open]
	if !sameBorder(r.Knowledge, want) || r.Complete == open || r.Stop != stop {
		t.Fatalf("%s on %v, %+v: %s with %v and %v, want %s with %v and %v", r.Strategy, g.Maxima(), options,
			r.Stop, r.LowerUnits(), r.UpperZeros(), stop, want.LowerUnits(), want.UpperZeros())
	}
	if len(o.byPoint) != o.calls || r.Queries != o.calls || options.Exclude != nil && len(r.Skipped) > 0 {
		t.Fatalf("%s: %d calls at %d points, %d counted, %v skipped", r.Strategy, o.calls, len(o.byPoint), r.Queries, r.Skipped)
	}
}

func TestEverySetOfSkipsOnEveryFunction(t *testing.T) {
	all, turn := everyStrategy(), 0
	for _, g := range []framework.Grid{box(4), box(1, 2), box(1, 1, 1), box(2, 2)} {
		points := slices.Collect(framework.Points(g))
		for f := range must(experiment.AllFunctions(g)) {
			for set := range 1<<len(points) - 1 {
				skips := func(p point) bool {
					return set>>slices.IndexFunc(points, func(q point) bool { return slices.Equal(p, q) })&1 == 1
				}
				turn++
				var options framework.Options
				if turn%3 == 0 {
					options.Exclude = excluding(skips)
				}
				checkSkips(t, g, f.Eval, skips, all[turn%len(all)], options)
			}
			turn++ // so that the next function gives each set another strategy
		}
	}
}

func TestSkipsOnRandomFunctions(t *testing.T) {
	all := everyStrategy()
	for seed := range 240 {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		g := []framework.Grid{box(5, 6, 4), box(1, 1, 1, 1, 1, 1, 1), box(20, 15), box(200)}[random.IntN(4)]
		f := must(experiment.RandomFunction(t.Context(), g, int64(seed)))
		axis := random.IntN(len(g.Maxima()))
		level, scattered := random.IntN(g.Maxima()[axis]+1), atRandom(0.2, uint64(seed))
		skips := []predicate{
			scattered,
			func(p point) bool { return p[axis] == level },
			func(p point) bool { return p[axis] == level || scattered(p) },
		}[random.IntN(3)]
		options := framework.Options{Seed: int64(seed), Workers: 1 + 3*random.IntN(2)}
		if random.IntN(4) == 0 {
			options.Exclude = excluding(skips)
		}
		s := all[seed%len(all)]
		if options.Workers == 1 {
			checkSkips(t, g, f.Eval, skips, s, options)
		} else if r := (&test{truth: f.Eval, skips: skips}).run(t, g, s, options); !sameBorder(r.Knowledge, border(g, f.Eval, skips)) {
			t.Fatalf("seed %d: %s is wrong with workers: %s, %v, %q", seed, r.Strategy, r.Stop, r.Skipped, r.Warnings)
		}
	}
}

// brokenVersion is a grid of 120 by 104 by 60 whose level just under the border does not install.
func brokenVersion() (g framework.Grid, truth, skips predicate) {
	return box(119, 103, 59), func(p point) bool { return p[0] >= 71 && p[1] >= 40 && p[2] >= 22 }, func(p point) bool { return p[0] == 70 }
}

func TestABrokenLevelIsGivenUp(t *testing.T) {
	g, truth, skips := brokenVersion()
	o, kept := &test{truth: truth, skips: skips}, new(journal)
	for range 2 {
		r := o.run(t, g, strategies.Auto(), framework.Options{Journal: kept})
		if r.Stop != framework.StopUntestable || !samePoints(r.LowerUnits(), []point{{71, 40, 22}}) || o.calls > 100 ||
			!slices.Equal(r.GivenUp, []framework.AxisLevel{{Axis: 0, Level: 70}}) || !strings.Contains(strings.Join(r.Warnings, ""), "level 70 of axis x1") {
			t.Fatalf("%s after %d calls: %v, %v, %q", r.Stop, o.calls, r.LowerUnits(), r.GivenUp, r.Warnings)
		}
		if r.Replayed > 0 && r.Queries > 0 {
			t.Errorf("the resumed run paid %d calls", r.Queries)
		}
	}
}

func TestALevelThatIsPartlyBrokenIsNotGivenUp(t *testing.T) {
	g, truth := tenCubed()
	for seed := range int64(20) {
		checkSkips(t, g, truth, func(p point) bool { return p[0] == 4 && p[1] < 2 }, strategies.Auto(), framework.Options{Seed: seed})
	}
}

func TestWhenNothingAnswersTheRunFails(t *testing.T) {
	for _, g := range []framework.Grid{box(1, 1), box(1000), box(50, 50, 50)} {
		o, kept := &test{skips: func(point) bool { return true }}, new(journal)
		r, err := framework.Recognize(t.Context(), g, o.oracle(), strategies.Auto(), framework.Options{Journal: kept})
		if err == nil || !strings.Contains(err.Error(), "does not build") || r.Stop != framework.StopFailed || o.calls > 10 || len(kept.calls) > 0 {
			t.Errorf("%v: %d calls, %d kept: %v", g.Maxima(), o.calls, len(kept.calls), err)
		}
	}
}

func TestAVastUntestableRegionIsOnlySampled(t *testing.T) {
	g := box(slices.Repeat([]int{1}, 40)...)
	truth, clash := func(p point) bool { return p[0]+p[1] == 2 || p[5]+p[6] == 2 }, func(p point) bool { return p[0]+p[1] == 2 }
	for _, options := range []framework.Options{{Budget: new(20_000)}, {Exclude: excluding(clash)}} {
		r := (&test{truth: truth, skips: clash}).run(t, g, strategies.Auto(), options)
		if r.Stop != framework.StopUntestable || len(r.LowerUnits()) != 1 || !strings.Contains(strings.Join(r.Warnings, ""), "too many points") {
			t.Errorf("%s after %d calls: %v, %q", r.Stop, r.Queries, r.LowerUnits(), r.Warnings)
		}
	}
}

func TestARunWithSkipsResumesAtEveryBudget(t *testing.T) {
	g, truth := tenCubed()
	skips := atRandom(0.2, 7)
	want, kept, seen := border(g, truth, skips), new(journal), 0
	for stop := framework.StopBudget; stop == framework.StopBudget; {
		o := &test{truth: truth, skips: skips}
		r := o.run(t, g, strategies.Auto(), framework.Options{Journal: kept, Budget: new(7)})
		stop, seen = r.Stop, seen+o.calls
		for _, p := range slices.Concat(r.LowerUnits(), r.UpperZeros()) {
			if r.Proven(p) && !slices.ContainsFunc(slices.Concat(want.LowerUnits(), want.UpperZeros()), func(q point) bool { return slices.Equal(p, q) }) {
				t.Fatalf("%v is called proven", p)
			}
		}
		if stop != framework.StopBudget && !sameBorder(r.Knowledge, want) {
			t.Fatalf("%s with the wrong border", stop)
		}
	}
	distinct := map[string]bool{}
	for _, c := range kept.calls {
		distinct[c.Point.String()] = true
	}
	if len(distinct) != seen {
		t.Errorf("%d calls at %d points", seen, len(distinct))
	}
}

func TestExcludeMendsAJournalThatContradictsItself(t *testing.T) {
	kept := &journal{calls: []framework.Call{{Point: point{1}, Observation: framework.Observed(true)}, {Point: point{4}}}}
	o := &test{truth: func(p point) bool { return p[0] > 0 && p[0] != 4 }}
	_, err := framework.Recognize(t.Context(), box(8), o.oracle(), strategies.Auto(), framework.Options{Journal: kept})
	if !errors.As(err, new(*framework.ContradictionError)) {
		t.Fatal(err)
	}
	r := o.run(t, box(8), strategies.Auto(), framework.Options{Journal: kept, Exclude: excluding(func(p point) bool { return p[0] == 4 })})
	if !r.Complete || r.Queries != 1 || !samePoints(r.LowerUnits(), []point{{1}}) {
		t.Errorf("%+v", r)
	}
}

func TestABrokenLevelIsFoundAmongManySwitches(t *testing.T) {
	g, truth := box(slices.Repeat([]int{1}, 60)...), func(p point) bool { return p[3]+p[40] == 2 || p[50] == 1 }
	clean := (&test{truth: truth}).run(t, g, strategies.Auto(), framework.Options{}).Queries
	for seed := range 12 {
		broken := framework.AxisLevel{Axis: []int{3, 20, 50}[seed%3], Level: seed % 2}
		o := &test{truth: truth, skips: func(p point) bool { return p[broken.Axis] == broken.Level }}
		r := o.run(t, g, strategies.Auto(), framework.Options{Seed: int64(seed), Budget: new(3*clean + 10)})
		if r.Stop == framework.StopBudget || len(r.GivenUp) > 1 || len(r.GivenUp) == 1 && r.GivenUp[0] != broken {
			t.Errorf("%v is broken: %s after %d calls, with %v given up", broken, r.Stop, r.Queries, r.GivenUp)
		}
	}
}

func TestItemsThatTheTestCannotDoWithoutAreFound(t *testing.T) {
	g := box(slices.Repeat([]int{1}, 60)...)
	for _, needed := range []int{3, 10, 25} {
		want := make(point, 60)
		for i := range needed {
			want[2*i+1] = 1
		}
		required := slices.Clone(want)
		want[10], want[40] = 1, 1
		o := &test{truth: func(p point) bool { return p[10]+p[40] == 2 }, skips: func(p point) bool { return !required.Leq(p) }}
		r := o.run(t, g, strategies.Auto(), framework.Options{Goal: &framework.Minimal{Count: 1}, Budget: new(100 + 10*needed)})
		if r.Stop != framework.StopGoal || !samePoints(r.LowerUnits(), []point{want}) || len(r.GivenUp) != needed || len(r.Warnings) != 1 {
			t.Errorf("with %d needed: %s after %d calls, with %v given up: %q", needed, r.Stop, r.Queries, r.GivenUp, r.Warnings)
		}
	}
}

func TestARunIsNotFailedBeforeTheTopIsTried(t *testing.T) {
	g := box(3, 3, 3, 3)
	top := func(p point) bool { return slices.Min(p) == 3 }
	r := (&test{truth: top, skips: func(p point) bool { return !top(p) }}).run(t, g, strategies.Descent(), framework.Options{})
	if r.Stop != framework.StopUntestable || !samePoints(r.LowerUnits(), []point{g.Maxima()}) {
		t.Errorf("%s with %v", r.Stop, r.LowerUnits())
	}
	if warnings := strings.Join(r.Warnings, "\n"); !strings.Contains(warnings, "every point is yes wherever the test can run") {
		t.Error(warnings)
	}
}

func TestOldCommitsThatDoNotBuildAreNotAllTried(t *testing.T) {
	const commits, runs = 1000, 20
	calls := 0
	for broken := 800; broken < 800+5*runs; broken += 5 {
		truth, skips := func(p point) bool { return p[0] >= broken+50 }, func(p point) bool { return p[0] < broken }
		r := (&test{truth: truth, skips: skips}).run(t, box(commits), strategies.Auto(), framework.Options{Seed: int64(broken)})
		if !r.Complete || len(r.Warnings) > 0 {
			t.Errorf("%s: %q", r.Stop, r.Warnings)
		}
		calls += r.Queries
	}
	if calls > 100*runs {
		t.Errorf("%d calls on average", calls/runs)
	}
}

func TestASoundLevelIsNotGivenUpWhereMostPointsSkip(t *testing.T) {
	g, truth := tenCubed()
	for seed := range uint64(60) {
		o := &test{truth: truth, skips: atRandom(0.6, seed)}
		r, err := framework.Recognize(t.Context(), g, o.oracle(), strategies.Auto(), framework.Options{Seed: int64(seed)})
		if err == nil && !sameBorder(r.Knowledge, border(g, truth, o.skips)) {
			t.Errorf("seed %d: a wrong border, with %v given up", seed, r.GivenUp)
		} else if err != nil && o.calls > 20 {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

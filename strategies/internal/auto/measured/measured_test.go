package measured_test

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// run recognizes the job from its values.
func (j job) run(t testing.TB, options framework.Options) *framework.Result {
	t.Helper()
	options.Threshold = j.threshold
	r, err := framework.Recognize(t.Context(), j.grid, j.oracle(), strategies.Auto(), options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// runPlain recognizes it from yes and no.
func (j job) runPlain(t testing.TB) *framework.Result {
	t.Helper()
	r, err := framework.Recognize(t.Context(), j.grid, framework.Predicate(j.passes), strategies.Auto(), framework.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func named(name string) family {
	return families[slices.IndexFunc(families, func(f family) bool { return f.name == name })]
}

func TestAgainstBruteForce(t *testing.T) {
	t.Parallel()
	for i, f := range families {
		for seed, levels := range [][]int{{50}, {1, 9, 1}, {14, 11}, {3, 200}, {6, 1, 2, 7}, {2, 6, 3, 2, 2}} {
			j := f.job(uint64(seed), levels...)
			r := j.run(t, framework.Options{Workers: 1 + 4*((i+seed)%2)})
			for p := range framework.Points(j.grid) {
				if !r.Complete || (r.Value(p) == framework.Unit) != j.passes(p) {
					t.Fatalf("%s on %v: %v is %v, and the run stopped with %q", f.name, levels, p, r.Value(p), r.Stop)
				}
			}
		}
	}
}

func TestLineStaysCloseToBisection(t *testing.T) {
	t.Parallel()
	for _, f := range families {
		total := 0
		const seeds = 5
		for seed := range uint64(seeds) {
			for _, levels := range []int{1 << 20, 1000, 7} {
				r := f.job(seed, levels).run(t, framework.Options{})
				if bisection := bits.Len(uint(levels+1)) - 1; !r.Complete || r.Queries > bisection+5 {
					t.Errorf("%s, seed %d: %d questions for %d levels", f.name, seed, r.Queries, levels)
				}
				if levels == 1<<20 {
					total += r.Queries
				}
			}
		}
		if f.smooth && total > 10*seeds {
			t.Errorf("%s: %d questions in %d runs", f.name, total, seeds)
		}
	}
}

// Values that mislead, or that floats can hardly hold, cost a bounded number of questions.
func TestAwkwardValues(t *testing.T) {
	t.Parallel()
	for name, value := range map[string]func(x float64) float64{
		"infinite":   func(x float64) float64 { return math.Copysign(math.Inf(1), x) },
		"huge":       func(x float64) float64 { return math.Copysign(math.MaxFloat64, x) * (0.5 + math.Abs(x)/4) },
		"tiny":       func(x float64) float64 { return x * 1e-315 },
		"flat":       func(x float64) float64 { return math.Pow(x, 15) },
		"lopsided":   func(x float64) float64 { return max(x*1e-12, x*1e12) },
		"misleading": func(x float64) float64 { return 1 / x },
	} {
		for _, maxima := range [][]int{{1<<20 - 1}, {40, 40}, {5, 3000}} {
			g, _ := framework.Box(maxima...)
			j := job{g, func(p framework.Point) float64 {
				x := -0.6180339
				for i, level := range p {
					x += float64(level) / float64(maxima[i]) / float64(len(p))
				}
				return value(x)
			}, &framework.Threshold{}}
			r, plain := j.run(t, framework.Options{}), j.runPlain(t)
			most := 2*plain.Queries + 30
			if len(maxima) == 1 {
				most = 25
			}
			if r.Queries > most || fmt.Sprint(r.LowerUnits()) != fmt.Sprint(plain.LowerUnits()) {
				t.Errorf("%s on %v: %d questions against %d, for %v", name, maxima, r.Queries, plain.Queries, r.LowerUnits())
			}
		}
	}
}

func TestSmoothGridsComeCloseToTheFloor(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"sum", "product", "ratio", "queue"} {
		for _, c := range []struct {
			levels []int
			factor float64
		}{{[]int{100, 100}, 1.1}, {[]int{12, 12, 12}, 1.1}, {[]int{16, 100_000}, 1.5}} {
			r := named(name).job(7, c.levels...).run(t, framework.Options{})
			if units, zeros := r.BorderSize(); !r.Complete || float64(r.Queries) > c.factor*float64(units+zeros)+20 {
				t.Errorf("%s on %v: %d questions, and the floor is %d", name, c.levels, r.Queries, units+zeros)
			}
		}
	}
}

func TestBudgetGivesAGoodPictureEverywhere(t *testing.T) {
	t.Parallel()
	for axes, c := range map[int]struct {
		value       func(x []float64) float64
		limit, open float64
	}{
		2: {func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] }, 0.64, 0.01},
		3: {func(x []float64) float64 { return x[0] * x[1] * x[2] }, 0.1, 0.15},
	} {
		for _, levels := range []int{1000, 1e9} {
			g, _ := framework.Box(slices.Repeat([]int{levels}, axes)...)
			j := job{g, func(p framework.Point) float64 {
				x := make([]float64, len(p))
				for i, level := range p {
					x[i] = float64(level) / float64(levels)
				}
				return c.value(x)
			}, &framework.Threshold{Value: c.limit}}
			if share, _ := j.run(t, framework.Options{Budget: new(300)}).Settled(); 1-share > c.open {
				t.Errorf("%d axes of %d levels: %.4f is undecided", axes, levels, 1-share)
			}
		}
	}
}

func TestOneSeedAsksTheSameQuestions(t *testing.T) {
	t.Parallel()
	j := named("wavy").job(1, 30, 500)
	first, second := j.run(t, framework.Options{Seed: 3}), j.run(t, framework.Options{Seed: 3})
	if fmt.Sprint(first.Trace) != fmt.Sprint(second.Trace) {
		t.Errorf("two runs asked\n%v\n%v", first.Trace, second.Trace)
	}
}

// oldCalls is a journal that holds calls and keeps no new one.
type oldCalls struct {
	framework.Journal
	calls []framework.Call
}

func (j oldCalls) Calls() []framework.Call       { return j.calls }
func (oldCalls) RecordCall(framework.Call) error { return nil }

func TestOldMeasurementsGuideANewThreshold(t *testing.T) {
	t.Parallel()
	for _, levels := range [][]int{{1 << 20}, {10, 10_000}} {
		j := named("sum").job(2, levels...)
		journal := oldCalls{calls: j.run(t, framework.Options{}).Measurements}
		j.threshold = &framework.Threshold{Value: 1.02 * j.threshold.Value}
		afresh, resumed := j.run(t, framework.Options{}), j.run(t, framework.Options{Journal: journal})
		if resumed.Queries >= afresh.Queries || fmt.Sprint(resumed.LowerUnits()) != fmt.Sprint(afresh.LowerUnits()) {
			t.Errorf("%v: %d questions with the journal, and %d without", levels, resumed.Queries, afresh.Queries)
		}
	}
}

// The search follows the levels' numbers, however they are spaced and whichever way they run.
func TestLevelsOfEveryKind(t *testing.T) {
	t.Parallel()
	g, err := framework.NewGrid(
		framework.Levels("users", 5000, 4000, 1000, 900, 300, 20, 10),
		framework.Interval("rate", framework.Span{Start: 1, Stop: 1e6, Tolerance: 1.0001, Log: true}),
		framework.Levels("cache", "off", "on"))
	if err != nil {
		t.Fatal(err)
	}
	j := job{g, func(p framework.Point) float64 {
		return float64(g.Axis(0).Level(p[0]).(int64)) / g.Axis(1).Level(p[1]).(float64) / float64(1+p[2])
	}, &framework.Threshold{Value: 0.0123, AtMost: true}}
	r, plain := j.run(t, framework.Options{}), j.runPlain(t)
	if 2*r.Queries > plain.Queries || fmt.Sprint(r.LowerUnits()) != fmt.Sprint(plain.LowerUnits()) {
		t.Errorf("%d questions against %d, for %v", r.Queries, plain.Queries, r.LowerUnits())
	}
}

func TestWithSkipsAndNoise(t *testing.T) {
	t.Parallel()
	for _, levels := range [][]int{{300}, {12, 40}} {
		j := named("product").job(3, levels...)
		untestable := func(p framework.Point) bool { return (p[0]+3*p[len(p)-1])%7 == 0 }
		excluded := func(_ context.Context, p framework.Point) (bool, error) { return untestable(p), nil }
		for _, options := range []framework.Options{{Exclude: excluded}, {Noise: &framework.Noise{FalseNo: 0.05, FalseYes: 0.05}, Workers: 3}} {
			r := j.run(t, options)
			for p := range framework.Points(j.grid) {
				if !untestable(p) && (r.Value(p) == framework.Unknown || (r.Value(p) == framework.Unit) != j.passes(p)) {
					t.Fatalf("%v: %v is %v", levels, p, r.Value(p))
				}
			}
		}
	}
}

// A power is 0 at the first level, and flat beside it, but straight on logarithmic scales.
func TestPowerWithACrossingNearZero(t *testing.T) {
	t.Parallel()
	g, _ := framework.Box(1<<20 - 1)
	cube := func(p framework.Point) float64 { return math.Pow(float64(p[0]), 3) }
	for _, level := range []int{3, 900, 30_000} {
		r := job{g, cube, &framework.Threshold{Value: cube(framework.Point{level})}}.run(t, framework.Options{})
		if r.Queries > 10 || r.LowerUnits()[0][0] != level {
			t.Errorf("%d questions found %v, want %d", r.Queries, r.LowerUnits(), level)
		}
	}
}

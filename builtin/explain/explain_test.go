package explain

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

var anyUnknown = framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
	for {
		p, open, err := run.Unknown(ctx)
		if !open || err != nil {
			return err
		}
		if _, err := run.Ask(ctx, p); err != nil {
			return err
		}
	}
})

// known returns the result of the given yes and no points.
func known(g framework.Grid, stop framework.Stop, units, zeros []framework.Point) *framework.Result {
	r := &framework.Result{Knowledge: framework.NewKnowledge(g), Stop: stop, Complete: stop == framework.StopComplete}
	for i, p := range append(units, zeros...) {
		if err := r.Add(p, i < len(units)); err != nil {
			panic(err)
		}
	}
	return r
}

func wantText(t *testing.T, got string, lines ...string) {
	t.Helper()
	if want := strings.Join(lines, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

type points = []framework.Point

func TestTheWordsFitTheAxis(t *testing.T) {
	for want, axis := range map[string]framework.Axis{
		"1 or more":                 framework.Range("a", 1<<30),
		"2000 or less":              framework.Levels("a", 5000, 2000, 500),
		"0.9 or less":               framework.Interval("a", framework.Span{Start: 1, Stop: 0, Tolerance: 0.1}),
		"1G or more":                framework.Levels("a", "512M", "1G", "2GiB"),
		"50ms or less":              framework.Levels("a", "200ms", "50ms", "5ms"),
		"5.7.0 or later":            framework.Levels("a", "5.0.0", "5.7.0", "10.0.0-rc1", "10.0.0"),
		"3.9 or later":              framework.Levels("a", "3.8", "3.9", "3.10"),
		"3.11 or later":             framework.Levels("a", "3.10", "3.11", "3.12"),
		"0.25 or more":              framework.Levels("a", "0.125", "0.25", "0.5"),
		"v2 or earlier":             framework.Levels("a", "v10", "v2", "v1"),
		"2024-02-01 or later":       framework.Levels("a", "2023-12-31", "2024-02-01"),
		"18 or later":               framework.Levels("node_version", 16, 18, 20),
		"1s or 2m":                  framework.Levels("a", "500ms", "1s", "2m"),
		"3.8":                       framework.Levels("a", "3.12", "3.8"),
		"3.10 or later":             framework.Levels("a", "3.1", "3.10"),
		"1 or 3":                    framework.Levels("a", 2, 1, 3),
		"b or any level after it":   framework.Levels("a", "a", "b", "c", "d", "e", "f"),
		"true":                      framework.Levels("a", false, true),
		`"two\nlines" or "\x1b[2J"`: framework.Levels("a", "", "two\nlines", "\x1b[2J"),
	} {
		r := known(must(framework.NewGrid(axis)), framework.StopComplete, points{{1}}, points{{0}})
		wantText(t, Result(r), "Passes when "+axis.Name()+" is "+want+".")
	}
}

func TestARuleNamesTheHeaviestLoadThatWasTried(t *testing.T) {
	g := must(framework.NewGrid(framework.Levels("heap", 16, 32, 64), framework.Levels("rows", 2000, 500)))
	wantText(t, Result(known(g, framework.StopComplete, points{{2, 0}, {1, 1}}, points{{1, 0}, {0, 1}})),
		"Passes when heap is 64 or more and rows is 2000 or less, or when heap is 32 or more and rows is 500 or less.")
}

func TestSets(t *testing.T) {
	g := must(framework.Subsets("-O2", "x = 1", "-g", "-O2"))
	r := known(g, framework.StopComplete, points{{1, 1, 0, 0}}, points{{0, 1, 1, 1}, {1, 0, 1, 1}})
	wantText(t, Result(r), `Passes with -O2 and "x = 1" together. The other 2 items make no difference.`)

	r = known(g, framework.StopGoal, points{{0, 0, 1, 0}, {1, 1, 0, 1}}, points{{0, 0, 0, 0}})
	r.Goal, r.Oracle.Inverted = (&framework.Minimal{Count: 1}).String(), true
	wantText(t, Result(r), "Fails with -g. No item can be left out.", "The search stopped at its goal, so other sets may fail too.")

	r.Stop, r.Goal = framework.StopBudget, ""
	wantText(t, Result(r), "Known so far to fail with any one of these 2 sets:",
		"  status       items", "  proven       {-g}", `  provisional  {-O2, x = 1, -O2}`,
		"Where a row is provisional, less may be enough.", `Known to pass when -O2, "x = 1", -g and -O2 are left out.`,
		"The search is not finished, because its budget is spent. It has settled 62.5% of the sets.")
}

func TestTheCheapestPoint(t *testing.T) {
	g := must(framework.NewGrid(framework.Range("cpus", 7), framework.Range("disks", 7)))
	cheapest := func(gap float64, least int, o framework.Options) string {
		o.Goal = &framework.Cheapest{Prices: []framework.Price{{PerUnit: 0.1}, {PerUnit: 0.2}}, Gap: gap}
		passes := framework.Predicate(func(p framework.Point) bool { return p[0]*p[1] >= least })
		return Result(must(framework.Recognize(t.Context(), g, passes, anyUnknown, o)))
	}
	wantText(t, cheapest(0, 1, framework.Options{}), "The cheapest point that passes is (cpus=1, disks=1), at a cost of 0.3.")
	wantText(t, cheapest(0, 50, framework.Options{}), "No point passes, even with each axis at its last level.")
	start := framework.Options{Budget: new(0), Known: []framework.Answer{{Point: framework.Point{2, 1}, Unit: true}, {Point: framework.Point{1, 1}}}}
	provisional := "The cheapest point known so far to pass is (cpus=2, disks=1), at a cost of 0.4. A cheaper one may exist. No point that passes costs less than 0.2."
	wantText(t, cheapest(0, 2, start), provisional, "The search is not finished, because its budget is spent.")
	wantText(t, cheapest(1, 2, start), provisional)
}

func TestSkipsAndNoise(t *testing.T) {
	r := known(must(framework.NewGrid(framework.Range("commit", 9))), framework.StopUntestable, points{{5}}, points{{3}})
	r.Skipped, r.Noise, r.Confidence = points{{4}, {8}}, &framework.Noise{FalseNo: 0.1}, 0.99999
	wantText(t, Result(r), "Passes when commit is 5 or later.", "Wherever else the test can run, it fails.",
		"The test skipped 1 point that stays undecided: (commit=4).", "Allowing for a flaky test, the confidence that this is exact is 99.9%.")
}

func TestContours(t *testing.T) {
	g := must(framework.NewGrid(framework.Range("level", 9), framework.Range("threads", 3)))
	size := framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		return framework.Observation{Outcome: framework.Measured, Number: 100 / float64(p[0]+1)}, nil
	})
	var targets []framework.Target
	for _, limit := range []float64{5, 33.33334, 100} {
		targets = append(targets, framework.Target{Threshold: framework.Threshold{Value: limit, AtMost: true}})
	}
	wantText(t, Contours(must(framework.RecognizeContours(t.Context(), g, size, anyUnknown, targets, framework.Options{}))),
		"At most 100: every point passes, even with each axis at its first level. There the test gave 100.",
		"At most 33.33334: passes when level is 2 or more. At that limit the test gave 33.3333.",
		"At most 5: no point passes, even with each axis at its last level. There the test gave 10.",
		"threads makes no difference.")
}

func TestALongAnswerSaysHowToGetTheRest(t *testing.T) {
	var units points
	for i := range 150 {
		units = append(units, framework.Point{i, 149 - i})
	}
	text := Result(known(must(framework.Box(149, 149)), framework.StopComplete, units, nil))
	if want := fmt.Sprintf("These are the first %d of 150. For all of it, save", mostRows); !strings.Contains(text, want) || strings.Count(text, "\n") != mostRows+2 {
		t.Errorf("got\n%s", text)
	}
}

func TestAMinimalPointAboveAnExcludedOne(t *testing.T) {
	g := must(framework.NewGrid(framework.Range("cpus", 9), framework.Range("disks", 9)))
	options := framework.Options{
		Goal:    &framework.Minimal{Count: 1},
		Known:   []framework.Answer{{Point: framework.Point{5, 0}, Unit: true}, {Point: framework.Point{3, 0}}},
		Exclude: func(_ context.Context, p framework.Point) (bool, error) { return p[0] == 4, nil },
	}
	askBetween := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		_, err := run.Ask(ctx, framework.Point{4, 0})
		return err
	})
	r := must(framework.Recognize(t.Context(), g, framework.Predicate(func(p framework.Point) bool { return p[0] >= 4 }), askBetween, options))
	wantText(t, Result(r), "Passes when cpus is 5 or more. Nothing less that can be tested passes.",
		"The search stopped at its goal, so other points may pass too.")
}

func TestAnExcludedPointMayBeCheaper(t *testing.T) {
	options := framework.Options{
		Goal:    &framework.Cheapest{Prices: []framework.Price{{PerUnit: 1}}},
		Exclude: func(_ context.Context, p framework.Point) (bool, error) { return p[0] == 3, nil },
	}
	passes := framework.Predicate(func(p framework.Point) bool { return p[0] >= 3 })
	r := must(framework.Recognize(t.Context(), must(framework.NewGrid(framework.Range("cpus", 9))), passes, anyUnknown, options))
	wantText(t, Result(r), "The cheapest testable point that passes is (cpus=4), at a cost of 4.")
}

func TestAnItemThatTheTestNeeds(t *testing.T) {
	r := known(must(framework.Subsets("main", "x")), framework.StopUntestable, points{{1, 0}}, nil)
	r.GivenUp = []framework.AxisLevel{{Axis: 0, Level: 0}}
	wantText(t, Result(r), "Passes with main. The other item makes no difference wherever the test can run.",
		"The test skipped every time at sets without main, so what depends on such sets stays undecided.")
}

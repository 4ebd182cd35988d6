package experiment_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func casesOf[O framework.Oracle](oracles ...O) iter.Seq[experiment.Case] {
	return experiment.Cases(slices.Values(oracles))
}

func entriesOf(list ...framework.Strategy) (entries []experiment.Entry) {
	for i, s := range list {
		entries = append(entries, experiment.Entry{Name: fmt.Sprint("s", i), Strategy: s})
	}
	return entries
}

// figures returns every field but the time.
func figures(c *experiment.Comparison) (lines []string) {
	for _, r := range c.Rows {
		for name, value := range r.Fields {
			if name != "seconds" {
				lines = append(lines, fmt.Sprint(name, " ", value))
			}
		}
	}
	return lines
}

func TestRowsAreThoseOfSingleRuns(t *testing.T) {
	g := box(2, 1, 2)
	functions := all(g)
	entries := entriesOf(strategies.Auto(), strategies.Algorithm2(nil, strategies.Splitting{Share: true}), strategies.Exhaustive())
	c := must(experiment.Compare(t.Context(), g, casesOf(functions...), entries, experiment.Options{Seed: 5}))
	for i, r := range c.Rows {
		var queries, floors, ratios, rounds, squares []float64
		for _, f := range functions {
			run := must(framework.Recognize(t.Context(), g, f, entries[i].Strategy, framework.Options{Workers: 1, Seed: 5}))
			q, floor := float64(run.Queries), float64(len(must(f.LowerUnits(t.Context())))+len(must(f.UpperZeros(t.Context()))))
			queries, floors, ratios = append(queries, q), append(floors, floor), append(ratios, q/floor)
			rounds, squares = append(rounds, float64(run.Rounds)), append(squares, (q-r.Mean)*(q-r.Mean))
		}
		mean := func(values []float64) (sum float64) {
			for _, v := range values {
				sum += v
			}
			return sum / float64(len(values))
		}
		equal(t, []float64{float64(r.Best), r.Mean, r.StdDev, float64(r.Worst), r.MeanFloor, r.MeanRatio, r.WorstRatio, r.MeanRounds, float64(r.WorstRounds)},
			[]float64{slices.Min(queries), mean(queries), math.Sqrt(mean(squares)), slices.Max(queries), mean(floors), mean(ratios), slices.Max(ratios), mean(rounds), slices.Max(rounds)})
		worst := slices.Index(queries, slices.Max(queries))
		equal(t, []any{r.Strategy, r.Completed, r.Failed, r.WorstIndex, r.WorstUnits},
			[]any{entries[i].Name, len(functions), 0, worst, must(functions[worst].LowerUnits(t.Context()))})
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	g := box(2, 1, 2)
	var want []string
	for _, workers := range []int{1, 0, 3, 50} {
		runs := 0 // unguarded, for the race detector
		moody := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
			runs++
			return []framework.Strategy{strategies.Alekseev(), strategies.Growing(), strategies.Pipeline()}[runs%3].Recognize(ctx, run)
		})
		entries := append(entriesOf(strategies.Auto(), strategies.Algorithm1(strategies.Splitting{Share: true})),
			experiment.Entry{Name: "moody", Strategy: moody, Serial: true})
		got := figures(must(experiment.Compare(t.Context(), g, casesOf(all(g)...), entries, experiment.Options{Workers: workers})))
		if want == nil {
			want = got
		}
		equal(t, got, want)
	}
}

func TestWorkersRunAtOnce(t *testing.T) {
	var meeting sync.WaitGroup
	meeting.Add(3)
	meet := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		meeting.Done()
		meeting.Wait()
		return strategies.Alekseev().Recognize(ctx, run)
	})
	g := box(1)
	equal(t, must(experiment.Compare(t.Context(), g, casesOf(all(g)...), entriesOf(meet), experiment.Options{Workers: 3})).Rows[0].Completed, 3)
}

type person struct{ framework.OracleFunc }

func (person) Describe() framework.Description { return framework.Description{Serial: true} }

func TestOutsideOraclesGetOneCallAtATime(t *testing.T) {
	var inFlight atomic.Int32
	alone := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		defer inFlight.Add(-1)
		if inFlight.Add(1) > 1 {
			return false, errors.New("two calls at once")
		}
		runtime.Gosched()
		return height(p) > 4, nil
	})
	entries := entriesOf(strategies.Exhaustive(), strategies.Alekseev())
	for workers, o := range map[int]framework.Oracle{0: alone, 4: person{alone}} {
		if _, err := experiment.Compare(t.Context(), even(3, 3), casesOf(o, o, o, o), entries, experiment.Options{Workers: workers}); err != nil {
			t.Error(err)
		}
	}
}

func TestFailingStrategiesLoseNothing(t *testing.T) {
	g := even(2, 2)
	picky := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		if unit, err := run.Ask(ctx, framework.Point{1, 1}); unit || err != nil {
			return errors.New("I only like zeros")
		}
		return strategies.Alekseev().Recognize(ctx, run)
	})
	panicky := framework.StrategyFunc(func(context.Context, *framework.Run) error { panic("boom") })
	budget := 8
	entries := entriesOf(strategies.Alekseev(), picky, panicky, strategies.Limit(strategies.Exhaustive(), 0), strategies.Exhaustive())
	c := must(experiment.Compare(t.Context(), g, casesOf(all(g)...), entries, experiment.Options{Budget: &budget}))
	alone := must(experiment.Compare(t.Context(), g, casesOf(all(g)...), entries[:1], experiment.Options{}))
	equal(t, figures(&experiment.Comparison{Rows: c.Rows[:1]}), figures(alone))
	equal(t, [3]int{c.Rows[1].Completed, c.Rows[1].Failed, c.Rows[2].Failed}, [3]int{10, 10, 20})
	for i, want := range []string{"I only like zeros", "function #0: panic: boom", "stop: strategy", "stop: budget"} {
		wantError(t, errors.New(c.Rows[i+1].Failure), want)
	}
}

func TestABadFunctionEndsTheComparison(t *testing.T) {
	g := box(7)
	good := framework.Predicate(func(p framework.Point) bool { return p[0] > 3 })
	entries := entriesOf(strategies.Growing(), strategies.Dual(strategies.Growing()))
	for want, bad := range map[string]framework.Oracle{
		`function #2: the strategies disagree: (1) is yes for "s0", but no for "s1"`: framework.Predicate(func(p framework.Point) bool { return p[0] == 1 || p[0] > 5 }),
		"function #2: the oracle failed at (0): down": framework.OracleFunc(func(context.Context, framework.Point) (bool, error) {
			return false, errors.New("down")
		}),
		"function #2 has no oracle":             nil,
		"is of the grid n=1, m=6, not n=1, m=7": experiment.MiddleLayer(box(6)),
	} {
		c, err := experiment.Compare(t.Context(), g, casesOf[framework.Oracle](good, good, bad, good), entries, experiment.Options{Workers: 2})
		wantError(t, err, want)
		equal(t, c.Rows[0].Completed, 2)
	}
}

func TestCancellingKeepsTheRowsSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	g, reported := even(3, 5), 0 // far too many functions to finish
	c, err := experiment.Compare(ctx, g, experiment.Cases(must(experiment.AllFunctions(g))), entriesOf(strategies.Alekseev()),
		experiment.Options{Progress: func(done int) {
			if reported = done; done > 0 {
				cancel()
			}
		}})
	equal(t, []any{errors.Is(err, context.Canceled), c.Rows[0].Completed, c.Rows[0].Failed}, []any{true, reported, 0})
}

func TestCompareRefuses(t *testing.T) {
	g, one := box(1), entriesOf(strategies.Alekseev())
	compare := func(entries []experiment.Entry, o experiment.Options) error {
		return errorOf(experiment.Compare(t.Context(), g, casesOf[framework.Oracle](), entries, o))
	}
	wantError(t, compare(one, experiment.Options{}), "no functions")
	wantError(t, compare(nil, experiment.Options{}), "no strategies")
	wantError(t, compare(entriesOf(nil), experiment.Options{}), "is nil")
	wantError(t, compare(slices.Concat(one, one), experiment.Options{}), `two strategies are named "s0"`)
	wantError(t, compare(one, experiment.Options{Workers: -1}), "workers is -1")
	wantError(t, compare(one, experiment.Options{TimeLimit: -1}), "must not be negative")
}

// BenchmarkCompare shows the gain from more cores: run it with -cpu 1,2.
func BenchmarkCompare(b *testing.B) {
	g := even(3, 3)
	entries := entriesOf(strategies.Alekseev(), strategies.Algorithm1(strategies.Splitting{}), strategies.Algorithm2(nil, strategies.Splitting{}))
	runs := 0
	for b.Loop() {
		c := must(experiment.Compare(b.Context(), g, experiment.Cases(must(experiment.AllFunctions(g))), entries, experiment.Options{}))
		runs += len(entries) * c.Rows[0].Completed
	}
	b.ReportMetric(float64(runs)/b.Elapsed().Seconds(), "runs/s")
}

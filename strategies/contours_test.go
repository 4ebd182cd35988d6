package strategies_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// A gauge is a measured test that keeps its calls.
type gauge struct {
	grid    framework.Grid
	value   func(framework.Point) float64
	targets []framework.Target
	// meddle, if set, may change what the nth call gives.
	meddle func(ctx context.Context, n int, p framework.Point, seen *framework.Observation) error

	mu    sync.Mutex
	calls []framework.Point
}

// newGauge measures a random sum of a product and a rising table for each axis.
func newGauge(t *testing.T, seed uint64, maxima ...int) *gauge {
	t.Helper()
	grid, err := framework.Box(maxima...)
	if err != nil {
		t.Fatal(err)
	}
	random, tables := rand.New(rand.NewPCG(seed, 0)), make([][]float64, len(maxima))
	for axis, m := range maxima {
		tables[axis] = make([]float64, m+1)
		for level := range m {
			tables[axis][level+1] = tables[axis][level] + float64(random.IntN(4))
		}
	}
	g := &gauge{grid: grid, value: func(p framework.Point) float64 {
		sum := float64(p[0]*p[len(p)-1]) / float64(maxima[0])
		for axis, level := range p {
			sum += tables[axis][level]
		}
		return sum
	}}
	for _, share := range []float64{0.5, 0.25, 0.75} {
		g.targets = append(g.targets, framework.Target{Threshold: framework.Threshold{Value: share * g.value(maxima)}})
	}
	return g
}

func (g *gauge) run(ctx context.Context, s framework.Strategy, options framework.Options) (*framework.Contours, error) {
	return framework.RecognizeContours(ctx, g.grid, framework.ObserverFunc(g.observe), s, g.targets, options)
}

func (g *gauge) observe(ctx context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	seen := framework.Observation{Outcome: framework.Measured, Number: g.value(p)}
	if g.meddle != nil {
		if err := g.meddle(ctx, len(g.calls), p, &seen); err != nil {
			return seen, err
		}
	}
	g.calls = append(g.calls, slices.Clone(p))
	return seen, nil
}

// check compares the results with brute force, and the counts with the calls.
func (g *gauge) check(t *testing.T, c *framework.Contours, stop framework.Stop) {
	t.Helper()
	if c.Stop != stop || c.Complete != (stop == framework.StopComplete) && stop != framework.StopGoal {
		t.Fatalf("the run stopped with %q, want %q", c.Stop, stop)
	}
	spent, distinct := 0, map[string]bool{}
	for _, r := range c.Results {
		spent += r.Queries + r.Verified
		for p := range framework.Points(g.grid) {
			value := r.Value(p)
			if value == framework.Unknown && r.Complete || value != framework.Unknown && (value == framework.Unit) != r.Threshold.Passes(g.value(p)) {
				t.Fatalf("for %v, %v is %v, and measures %v", r.Threshold, p, value, g.value(p))
			}
		}
		for _, call := range c.Results[0].Measurements {
			if r.Noise == nil && r.Value(call.Point) == framework.Unknown {
				t.Fatalf("the value at %v does not count for %v", call.Point, r.Threshold)
			}
		}
	}
	for _, p := range g.calls {
		distinct[p.String()] = true
	}
	if c.Queries+c.Verified != spent || spent+c.Replayed != len(g.calls) || len(distinct) != len(g.calls) && c.Results[0].Noise == nil {
		t.Fatalf("%d calls at %d points; the whole counts %d, and the results %d", len(g.calls), len(distinct), c.Queries, spent)
	}
}

func (g *gauge) mustRun(t *testing.T, s framework.Strategy, options framework.Options, stop framework.Stop) *framework.Contours {
	t.Helper()
	c, err := g.run(t.Context(), s, options)
	if err != nil {
		t.Fatal(err)
	}
	g.check(t, c, stop)
	return c
}

func TestContoursAgainstBruteForce(t *testing.T) {
	t.Parallel()
	paper := strategies.Algorithm1(strategies.Splitting{})
	for seed, maxima := range [][]int{{40}, {70, 30}, {3, 2, 4, 1}, {5, 5, 5}, {1, 1, 1, 1, 1, 1, 1}} {
		for _, s := range []framework.Strategy{strategies.Auto(), strategies.Descent(), paper} {
			var counts []int
			for _, options := range []framework.Options{{}, {Workers: 4}, {Verify: 3}} {
				c := newGauge(t, uint64(seed), maxima...).mustRun(t, s, options, framework.StopComplete)
				if counts = append(counts, c.Queries); len(maxima) > 1 && c.Verified != 3*options.Verify {
					t.Errorf("%v on %v: %d calls verified three results", s, maxima, c.Verified)
				}
			}
			if framework.NameOf(s) == framework.NameOf(paper) && counts[0] != counts[1] {
				t.Errorf("on %v the paper's count depends on the workers: %v", maxima, counts)
			}
		}
	}
}

func TestContoursShareABudgetAndResume(t *testing.T) {
	t.Parallel()
	for _, workers := range []int{1, 3} {
		g, path := newGauge(t, 1, 60, 60), filepath.Join(t.TempDir(), "calls.jsonl")
		for _, budget := range []*int{new(0), new(30), new(1), nil} {
			j, err := journal.Open(path, g.grid, framework.ObserverFunc(g.observe), journal.Options{})
			if err != nil {
				t.Fatal(err)
			}
			stop := framework.StopComplete
			if budget != nil {
				stop = framework.StopBudget
			}
			c := g.mustRun(t, strategies.Auto(), framework.Options{Budget: budget, Journal: j, Workers: workers}, stop)
			for _, r := range c.Results {
				if budget != nil && (c.Queries != *budget || r.Queries < *budget/6 || r.Stop != stop) {
					t.Errorf("%v had %d of %d calls, and stopped with %q", r.Threshold, r.Queries, c.Queries, r.Stop)
				}
			}
			if err := j.Close(); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestContoursCutShortKeepEveryValue(t *testing.T) {
	t.Parallel()
	broken := errors.New("the test broke")
	for _, stop := range []framework.Stop{framework.StopUser, framework.StopFailed, framework.StopInterrupted, framework.StopTimeLimit} {
		ctx, interrupt := context.WithCancel(t.Context())
		g, options := newGauge(t, 2, 70, 70), framework.Options{Verify: 5}
		if stop == framework.StopTimeLimit {
			options.TimeLimit = 300 * time.Millisecond
		}
		g.meddle = func(ctx context.Context, n int, _ framework.Point, _ *framework.Observation) error {
			switch {
			case n < 60:
				return nil
			case stop == framework.StopUser:
				return framework.ErrStop
			case stop == framework.StopFailed:
				return broken
			case stop == framework.StopInterrupted:
				interrupt()
			}
			<-ctx.Done()
			return ctx.Err()
		}
		c, err := g.run(ctx, strategies.Auto(), options)
		interrupt()
		if c == nil || errors.Is(err, broken) != (stop == framework.StopFailed) || errors.Is(err, context.Canceled) != (stop == framework.StopInterrupted) {
			t.Fatalf("%s: got %v, %v", stop, c, err)
		}
		g.check(t, c, stop)
	}
}

func TestContoursMeetAGoalAtEachThreshold(t *testing.T) {
	t.Parallel()
	g := newGauge(t, 3, 9, 9, 9)
	cost := func(p framework.Point) float64 { return float64(p[0] + 2*p[1] + 3*p[2]) }
	goal := &framework.Cheapest{Prices: []framework.Price{{PerUnit: 1}, {PerUnit: 2}, {PerUnit: 3}}}
	for _, r := range g.mustRun(t, strategies.Auto(), framework.Options{Goal: goal}, framework.StopGoal).Results {
		for p := range framework.Points(g.grid) {
			if r.Threshold.Passes(g.value(p)) && cost(p) < r.Standing.Cost || r.Standing.Bound != r.Standing.Cost {
				t.Fatalf("for %v, %v is cheaper than %+v", r.Threshold, p, r.Standing)
			}
		}
	}
}

func TestContoursSkipAPointOnce(t *testing.T) {
	t.Parallel()
	g := newGauge(t, 4, 9, 9)
	untestable := func(p framework.Point) bool { return (p[0]+2*p[1])%5 == 0 }
	g.meddle = func(_ context.Context, _ int, p framework.Point, seen *framework.Observation) error {
		if untestable(p) {
			*seen = framework.Observation{Outcome: framework.Skipped}
		}
		return nil
	}
	c := g.mustRun(t, strategies.Auto(), framework.Options{}, framework.StopUntestable)
	for p := range framework.Points(g.grid) {
		if least, most := c.Met(p); least != most && !untestable(p) {
			t.Errorf("%v is not settled", p)
		}
	}
}

func TestContoursUnderNoise(t *testing.T) {
	t.Parallel()
	for seed, maxima := range [][]int{{50}, {7, 7}, {3, 3, 3}} {
		g, random := newGauge(t, uint64(seed), maxima...), rand.New(rand.NewPCG(5, 0))
		g.meddle = func(_ context.Context, _ int, _ framework.Point, seen *framework.Observation) error {
			if random.Float64() < 0.05 {
				seen.Number *= 2 * random.Float64()
			}
			return nil
		}
		options := framework.Options{Noise: &framework.Noise{FalseNo: 0.05, FalseYes: 0.05}, Confidence: 0.9999}
		doubt := 0.0
		for _, r := range g.mustRun(t, strategies.Auto(), options, framework.StopComplete).Results {
			doubt += 1 - r.Confidence
		}
		if doubt > 1-options.Confidence {
			t.Errorf("on %v the results together are wrong with a chance of %v", maxima, doubt)
		}
	}
}

// Wherever the slip falls, also on the last call for a threshold, its undo mends every result.
func TestContoursUndo(t *testing.T) {
	t.Parallel()
	whole := newGauge(t, 6, 4, 4).mustRun(t, strategies.Auto(), framework.Options{}, framework.StopComplete)
	for slip := range whole.Queries - 2 {
		g, undone := newGauge(t, 6, 4, 4), false
		g.meddle = func(_ context.Context, n int, _ framework.Point, seen *framework.Observation) error {
			switch {
			case undone:
			case n == slip:
				seen.Number += 1e-6
			case n == slip+1:
				undone = true
				return framework.ErrUndo
			}
			return nil
		}
		c, err := g.run(t.Context(), strategies.Auto(), framework.Options{})
		if err != nil || !c.Complete || !undone {
			t.Fatalf("slip %d: %v, %v", slip, c, err)
		}
		for i, r := range c.Results {
			kept := slices.ContainsFunc(r.Measurements, func(call framework.Call) bool { return call.Number != g.value(call.Point) })
			if kept || fmt.Sprint(r.LowerUnits()) != fmt.Sprint(whole.Results[i].LowerUnits()) {
				t.Errorf("slip %d: %v has %v, from %v", slip, r.Threshold, r.LowerUnits(), r.Measurements)
			}
		}
	}
}

func TestContoursSeeALaterValueBreakAnEarlierResult(t *testing.T) {
	t.Parallel()
	g := newGauge(t, 7, 40)
	g.meddle = func(_ context.Context, _ int, p framework.Point, seen *framework.Observation) error {
		if p[0] > 25 {
			seen.Number = 0
		}
		return nil
	}
	upwards := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) (err error) {
		for level := 0; level <= 40 && err == nil; level++ {
			_, err = run.Ask(ctx, framework.Point{level})
		}
		return err
	})
	c, err := g.run(t.Context(), upwards, framework.Options{})
	if !errors.As(err, new(*framework.ContradictionError)) || c != nil || !strings.HasPrefix(err.Error(), "for at least ") {
		t.Errorf("got %v, %v", c, err)
	}
}

// The harder threshold is proved while a call is in flight, which the easier then needs.
func TestContoursLetACallInFlightLand(t *testing.T) {
	t.Parallel()
	g, began := newGauge(t, 8, 1), make(chan struct{})
	g.value = func(p framework.Point) float64 { return 0.5 + float64(p[0]) }
	g.targets = []framework.Target{{Threshold: framework.Threshold{Value: 1}}, {Threshold: framework.Threshold{Value: 2}}}
	oracle := framework.ObserverFunc(func(ctx context.Context, scale framework.Scale, p framework.Point) (framework.Observation, error) {
		if p[0] == 1 {
			<-began
			return g.observe(ctx, scale, p)
		}
		close(began) // a second call here would panic
		select {
		case <-ctx.Done():
			return framework.Observation{}, ctx.Err()
		case <-time.After(100 * time.Millisecond):
			return g.observe(ctx, scale, p)
		}
	})
	both := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		points := []framework.Point{{0}, {1}}
		return run.AskEach(ctx, func() (next []framework.Point) {
			next, points = points, nil
			return next
		}, func(framework.Point, bool) {})
	})
	c, err := framework.RecognizeContours(t.Context(), g.grid, oracle, both, g.targets, framework.Options{Workers: 2})
	if err != nil {
		t.Fatal(err)
	}
	g.check(t, c, framework.StopComplete)
}

func TestContoursSuspectOnlyAnAxisThatNoBorderUses(t *testing.T) {
	t.Parallel()
	g := newGauge(t, 9, 2, 2)
	g.grid, _ = framework.NewGrid(framework.Range("a", 2), framework.Range("b", 2))
	g.value = func(p framework.Point) float64 { return float64(10*p[0] + p[1]) }
	for second, suspect := range map[float64]bool{11: false, 20: true} {
		g.calls, g.targets = nil, []framework.Target{{Threshold: framework.Threshold{Value: 10}}, {Threshold: framework.Threshold{Value: second}}}
		if warnings := g.mustRun(t, strategies.Auto(), framework.Options{}, framework.StopComplete).Warnings(); (len(warnings) == 1) != suspect {
			t.Errorf("at 10 and %v, the warnings are %q", second, warnings)
		}
	}
}

package suite

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// simulate runs auto on an oracle that takes a second of a simulated clock, so
// that the time is that of the order of the questions alone.
func simulate(t *testing.T, f Function, workers int) (r *framework.Result) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r = measure(t, f, strategies.Auto(), time.Second, framework.Options{Workers: workers})
	})
	return r
}

// TestWorkersTable is a benchmark, but only a test can simulate the clock. It
// takes the borders of 200 to 900 points, and the mean of three runs.
func TestWorkersTable(t *testing.T) {
	if !*workersTable {
		t.Skip("it only measures; give -workers")
	}
	table := newTable("function\tfloor\t16: x questions\tx speed\t64: x questions\tx speed")
	for _, f := range load(t, ".", recipes(*draw)) {
		if f.Floor() < 200 || f.Floor() > 900 {
			continue
		}
		alone := float64(queries(t, f, strategies.Auto()))
		fmt.Fprintf(table, "%s\t%d\t", f.Name, f.Floor())
		for _, workers := range []int{16, 64} {
			var count, seconds float64
			for range 3 {
				r := simulate(t, f, workers)
				count, seconds = count+float64(r.Queries)/3, seconds+r.Elapsed.Seconds()/3
			}
			fmt.Fprintf(table, "%.2f\t%.1f\t", count/alone, alone/seconds)
		}
		fmt.Fprintln(table)
	}
	if err := table.Flush(); err != nil {
		t.Fatal(err)
	}
}

func TestAutoUsesItsWorkers(t *testing.T) {
	f := generated(t, Scatter(rand.New(rand.NewPCG(7, 0)), 6, 9, 50, 27))[0]
	alone := float64(queries(t, f, strategies.Auto()))
	for workers, least := range map[int]float64{16: 9, 64: 18} {
		if speed := alone / simulate(t, f, workers).Elapsed.Seconds(); speed < least {
			t.Errorf("%d workers were %.1f times as fast, want %v", workers, speed, least)
		}
	}
}

func TestIdleWorkersCutASearchIntoMoreParts(t *testing.T) {
	for _, level := range []int{1, 1234, 4000} {
		f := Function{Maxima: []int{4095}, LowerUnits: []framework.Point{{level}}, UpperZeros: 1}
		if r := simulate(t, f, 7); r.Elapsed > 4*time.Second {
			t.Errorf("7 workers took %v to find level %d of 4,096", r.Elapsed, level)
		}
	}
	f := Function{Maxima: []int{63, 63, 63, 63}, LowerUnits: []framework.Point{{11, 52, 30, 41}}, UpperZeros: 4}
	if alone, r := queries(t, f, strategies.Auto()), simulate(t, f, 8); r.Elapsed.Seconds() > 0.7*float64(alone) {
		t.Errorf("8 workers took %v for one lower unit, and one worker %ds", r.Elapsed, alone)
	}
}

// Under noise and skips the engine often starts a strategy afresh from what is known.
func TestAutoLosesLittleByRestarts(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 0))
	for _, f := range generated(t, sparse(random, 50, 3, 4), Scatter(random, 5, 7, 30, 18), smooth(random, "disk", 2, 200, func(x float64) float64 { return x * x })) {
		whole := queries(t, f, strategies.Auto())
		g, oracle, err := f.Oracle()
		if err != nil {
			t.Fatal(err)
		}
		var known []framework.Answer
		for complete := false; !complete; {
			ctx, cancel := context.WithCancel(t.Context())
			stop := len(known) + whole/10
			r, _ := framework.Recognize(ctx, g, framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
				known = append(known, framework.Answer{Point: slices.Clone(p), Unit: oracle.Eval(p)})
				if len(known) == stop {
					cancel()
				}
				return oracle.Eval(p), nil
			}), strategies.Auto(), framework.Options{Known: known})
			cancel()
			complete = r.Complete
		}
		if len(known) > whole*3/2 {
			t.Errorf("%s: %d questions in ten parts, and %d in one", f.Name, len(known), whole)
		}
	}
}

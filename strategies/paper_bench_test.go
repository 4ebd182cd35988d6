package strategies_test

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// bareLoop calls the oracle at every point, and counts the units.
func bareLoop(g framework.Grid, f framework.InMemory) (units int) {
	maxima := g.Maxima()
	p := make(framework.Point, len(maxima))
	for {
		if f.Eval(p) {
			units++
		}
		axis := len(p) - 1
		for ; axis >= 0 && p[axis] == maxima[axis]; axis-- {
			p[axis] = 0
		}
		if axis < 0 {
			return units
		}
		p[axis]++
	}
}

// reportMemory reports all that the process has taken from the system, so run
// one benchmark at a time.
func reportMemory(b *testing.B) {
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	b.ReportMetric(float64(m.Sys)/1e6, "peak-MB")
}

func BenchmarkAlgorithm1(b *testing.B) {
	g := uniform(10, 5)
	f := must(oracles.FromUnits(g, []framework.Point{
		{3, 1, 4, 1, 5, 2, 2, 3, 0, 3}, {2, 4, 1, 3, 2, 3, 1, 4, 2, 2}, {4, 2, 2, 0, 3, 4, 3, 1, 3, 2}, {1, 3, 3, 4, 1, 1, 4, 2, 4, 1},
	}))
	var bare, pair, one, two time.Duration
	for b.Loop() {
		start := time.Now()
		units := bareLoop(g, f)
		bare += time.Since(start)
		// Two loops that share nothing show what the machine's second core is worth.
		var loops sync.WaitGroup
		start = time.Now()
		loops.Go(func() { bareLoop(g, f) })
		bareLoop(g, f)
		loops.Wait()
		pair += time.Since(start)
		r1 := recognize(b, g, f, strategies.Algorithm1(paper), framework.Options{Workers: 1})
		r2 := recognize(b, g, f, strategies.Algorithm1(paper), framework.Options{Workers: 2})
		if r1.Queries != r2.Queries || !r2.Complete || !slices.EqualFunc(r1.UpperZeros(), r2.UpperZeros(), slices.Equal) {
			b.Fatal("two workers gave another result")
		}
		if count := must(r2.Count(b.Context(), framework.Unit)); count.Int64() != int64(units) {
			b.Fatalf("%v units, but the bare loop counts %d", count, units)
		}
		one, two = one+r1.Elapsed, two+r2.Elapsed
		b.ReportMetric(float64(r1.Queries), "questions")
	}
	b.ReportMetric(one.Seconds()/float64(b.N), "s/one-worker")
	b.ReportMetric(float64(one)/float64(bare), "x-bare-loop")
	b.ReportMetric(float64(one)/float64(two), "speedup-on-2")
	b.ReportMetric(2*float64(bare)/float64(pair), "bare-speedup-on-2")
	reportMemory(b)
}

// The middle-layer function is Hansel's worst case, and has the largest border.
func BenchmarkHansel24(b *testing.B) {
	g := uniform(24, 1)
	f := must(oracles.Volume(g, 12))
	for b.Loop() {
		b.ReportMetric(float64(recognize(b, g, f, strategies.Hansel(), framework.Options{}).Queries), "questions")
	}
	reportMemory(b)
}

func BenchmarkSlowOracleWorkers(b *testing.B) {
	g := uniform(4, 5)
	f := must(oracles.Threshold(g, []float64{1, 2, 3, 4}, 25))
	slow := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		time.Sleep(50 * time.Millisecond)
		return f.Eval(p), nil
	})
	for b.Loop() {
		one := recognize(b, g, slow, strategies.Algorithm1(paper), framework.Options{Workers: 1})
		many := recognize(b, g, slow, strategies.Algorithm1(paper), framework.Options{Workers: 16})
		b.ReportMetric(float64(many.Queries), "questions")
		b.ReportMetric(float64(one.Elapsed)/float64(many.Elapsed), "speedup-on-16")
	}
}

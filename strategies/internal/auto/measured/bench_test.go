package measured_test

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

var firstSeed = flag.Uint64("first-seed", 1000, "the first seed of the benchmarks' functions; another gives fresh draws")

// BenchmarkLine counts the questions on one axis of 2^20 levels, where bisection asks 20.
func BenchmarkLine(b *testing.B) {
	const draws = 50
	for _, f := range families {
		b.Run(f.name, func(b *testing.B) {
			for b.Loop() {
				total, worst := 0, 0
				for i := range uint64(draws) {
					queries := f.job(*firstSeed+i, 1<<20).run(b, framework.Options{}).Queries
					total, worst = total+queries, max(worst, queries)
				}
				b.ReportMetric(float64(total)/draws, "mean")
				b.ReportMetric(float64(worst), "worst")
			}
		})
	}
}

// BenchmarkGrids gives a measured run's questions, and the floor, as shares of
// the yes/no run's questions: the geometric mean over the families, and the worst.
func BenchmarkGrids(b *testing.B) {
	const draws = 3
	shapes := [][]int{{128, 128}, {32, 1000}, {16, 100_000}, {20, 20, 20}, {8, 16, 1000}, {10, 10, 10, 10}, {4, 6, 8, 500}}
	for _, smooth := range []bool{true, false} {
		kind := slices.DeleteFunc(slices.Clone(families), func(f family) bool { return f.smooth != smooth })
		for _, levels := range shapes {
			b.Run(fmt.Sprintf("smooth=%t/%v", smooth, levels), func(b *testing.B) {
				for b.Loop() {
					var shares, floors, worst float64
					for i := range draws * len(kind) {
						j := kind[i/draws].job(*firstSeed+uint64(i), levels...)
						r, plain := j.run(b, framework.Options{}), float64(j.runPlain(b).Queries)
						units, zeros := r.BorderSize()
						shares, floors = shares+math.Log(float64(r.Queries)/plain), floors+math.Log(float64(units+zeros)/plain)
						worst = max(worst, float64(r.Queries)/plain)
					}
					b.ReportMetric(math.Exp(shares/float64(draws*len(kind))), "share")
					b.ReportMetric(worst, "worst")
					b.ReportMetric(math.Exp(floors/float64(draws*len(kind))), "floor")
				}
			})
		}
	}
}

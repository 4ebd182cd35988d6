//go:build unix

package host_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// BenchmarkQuestion sets the whole time of a run of Algorithm 1, for each
// question that Hansel as a plugin asks, beside a lone gRPC call to the same
// process. The aim is at most 0.1 roundtrips/question.
func BenchmarkQuestion(b *testing.B) {
	ctx := b.Context()
	_, p := start(b, "good")
	plugged := strategies.Algorithm1(splitting{Recognizer: must(p.Recognizer(ctx, "hansel", nil))})
	for _, c := range []struct{ n, m int }{{8, 4}, {6, 7}, {4, 15}} {
		g, f := must(framework.Box(slices.Repeat([]int{c.m}, c.n)...)), above(c.n*c.m)
		b.Run(fmt.Sprintf("n=%d,m=%d", c.n, c.m), func(b *testing.B) {
			want := must(framework.Recognize(ctx, g, f, strategies.Algorithm1(splitting{}), framework.Options{})).Queries
			yes := must(p.Oracle(ctx, g, "yes", nil))
			const calls = 2000
			var running, calling time.Duration
			for b.Loop() {
				r := must(framework.Recognize(ctx, g, f, plugged, framework.Options{}))
				if running += r.Elapsed; r.Queries != want {
					b.Fatalf("the plugin asked %d questions, and the built-in %d", r.Queries, want)
				}
				start := time.Now()
				for range calls {
					check(yes.Ask(ctx, []framework.Point{g.Maxima()}, make([]bool, 1)))
				}
				calling += time.Since(start)
			}
			question, trip := float64(running)/float64(b.N*want), float64(calling)/float64(b.N*calls)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(want), "questions")
			b.ReportMetric(question, "ns/question")
			b.ReportMetric(trip, "ns/roundtrip")
			b.ReportMetric(question/trip, "roundtrips/question")
		})
	}
}

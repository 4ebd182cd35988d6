package stalls

import (
	"fmt"
	"math"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func recognize(tb testing.TB, g framework.Grid, o framework.Oracle, s framework.Strategy, options framework.Options) *framework.Result {
	tb.Helper()
	r, err := framework.Recognize(tb.Context(), g, o, s, options)
	if err != nil {
		tb.Fatal(err)
	}
	if !r.Complete && options.Budget == nil {
		tb.Fatalf("stopped by %s", r.Stop)
	}
	return r
}

// check compares a complete result with the tree's published figures.
func (t tree) check(tb testing.TB, r *framework.Result) {
	tb.Helper()
	units, zeros := r.BorderSize()
	p, err := r.Probability(tb.Context(), framework.Unit, t.distributions())
	if err != nil {
		tb.Fatal(err)
	}
	if t.CutSets > 0 && (units != t.CutSets || zeros != t.PathSets || math.Abs(p/t.Probability-1) > 1e-5) {
		tb.Fatalf("got %d cut sets, %d path sets and probability %g; want %d, %d and %g", units, zeros, p, t.CutSets, t.PathSets, t.Probability)
	}
}

func border(r *framework.Result) (answers []framework.Answer) {
	for _, p := range r.LowerUnits() {
		answers = append(answers, framework.Answer{Point: p, Unit: true})
	}
	for _, p := range r.UpperZeros() {
		answers = append(answers, framework.Answer{Point: p})
	}
	return answers
}

// BenchmarkFaultTrees times a whole run, and then the proof alone, from the border that it found.
func BenchmarkFaultTrees(b *testing.B) {
	for _, t := range trees(b) {
		var r *framework.Result
		b.Run(t.name+"/run", func(b *testing.B) {
			for b.Loop() {
				r = recognize(b, t.grid(), t.oracle(), strategies.Auto(), framework.Options{})
			}
			t.check(b, r)
			b.ReportMetric(float64(r.Queries), "questions")
			b.ReportMetric(float64(len(border(r))), "floor")
		})
		if r == nil {
			continue
		}
		b.Run(t.name+"/proof", func(b *testing.B) {
			known := border(r)
			for b.Loop() {
				recognize(b, t.grid(), t.oracle(), strategies.Descent(), framework.Options{Known: known})
			}
		})
	}
}

// BenchmarkLongAxes times the sum of two levels, on axes of 1,000 and of 10,000.
func BenchmarkLongAxes(b *testing.B) {
	for _, s := range []framework.Strategy{strategies.Auto(), strategies.Descent()} {
		for _, m := range []int{1000, 10_000} {
			b.Run(fmt.Sprintf("%s/%d", framework.NameOf(s), m), func(b *testing.B) {
				g, _ := framework.Box(m, m)
				volume := framework.Predicate(func(p framework.Point) bool { return p[0]+p[1] > m })
				for b.Loop() {
					b.ReportMetric(float64(recognize(b, g, volume, s, framework.Options{}).Queries), "questions")
				}
			})
		}
	}
}

// BenchmarkBounds times the bounds on the probability after 3,000 questions.
func BenchmarkBounds(b *testing.B) {
	for _, t := range trees(b) {
		b.Run(t.name, func(b *testing.B) {
			r := recognize(b, t.grid(), t.oracle(), strategies.Auto(), framework.Options{Budget: new(3000)})
			for b.Loop() {
				least, most, err := r.ProbabilityBounds(b.Context(), t.distributions())
				if err != nil || t.Probability > 0 && (least > t.Probability*1.00001 || most < t.Probability*0.99999) {
					b.Fatalf("got %g to %g, %v; the probability is %g", least, most, err, t.Probability)
				}
				b.ReportMetric(least, "least")
				b.ReportMetric(most, "most")
			}
		})
	}
}

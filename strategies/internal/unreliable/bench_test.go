package unreliable

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
	"github.com/mrec-lab/mrec-lab/strategies/internal/suite"
)

var (
	folder = flag.String("suite", "", "a folder of functions for the benchmarks, in place of generated ones")
	seeds  = flag.Int("seeds", 10, "how many runs the benchmarks make of each case")
)

// smallFunctions returns those with a floor under 300.
func smallFunctions(b *testing.B) (functions []suite.Function) {
	if *folder != "" {
		functions = must(suite.Load(*folder))
	} else {
		for _, recipe := range suite.Generate(1) {
			functions = append(functions, must(recipe.Function(b.Context())))
		}
	}
	return slices.DeleteFunc(functions, func(f suite.Function) bool { return f.Floor() >= 300 })
}

var kindsOfNoise = []struct {
	name         string
	real, stated framework.Noise
}{
	{"5%", framework.Noise{FalseNo: 0.05, FalseYes: 0.05}, framework.Noise{FalseNo: 0.05, FalseYes: 0.05}},
	{"10%", framework.Noise{FalseNo: 0.1, FalseYes: 0.1}, framework.Noise{FalseNo: 0.1, FalseYes: 0.1}},
	{"30%-false-no", framework.Noise{FalseNo: 0.3}, framework.Noise{FalseNo: 0.3}},
	{"5%-auto", framework.Noise{FalseNo: 0.05, FalseYes: 0.05}, framework.Noise{Estimate: true}},
}

// voteCalls is the mean calls of a clean run's questions, each put to a vote that
// is just large enough for 95% of the runs to be right, and ends when it is decided.
func voteCalls(n framework.Noise, yeses, noes float64) float64 {
	for votes := 1; ; votes++ {
		risk, calls := yeses*math.Pow(n.FalseNo, float64(votes)), noes*float64(votes)+yeses*(1-math.Pow(n.FalseNo, float64(votes)))/(1-n.FalseNo)
		if n.FalseYes > 0 {
			risk, calls = 0, 0
			ways := 1.0 // to place the other side's calls before the deciding one
			for other := range votes {
				wrong := ways * math.Pow(n.FalseNo, float64(votes)) * math.Pow(1-n.FalseNo, float64(other))
				right := ways * math.Pow(1-n.FalseNo, float64(votes)) * math.Pow(n.FalseNo, float64(other))
				risk, calls = risk+(yeses+noes)*wrong, calls+(yeses+noes)*(wrong+right)*float64(votes+other)
				ways *= float64(votes+other) / float64(other+1)
			}
		}
		if math.Exp(-risk) >= 0.95 {
			return calls
		}
	}
}

// BenchmarkNoiseCalls gives the calls under noise as multiples of a clean run's, and of a vote's.
func BenchmarkNoiseCalls(b *testing.B) {
	functions := smallFunctions(b)
	for _, kind := range kindsOfNoise {
		b.Run(kind.name, func(b *testing.B) {
			var ofClean, ofVote []float64
			exact, table := 0, ""
			for _, f := range functions {
				g, truth, _ := f.Oracle()
				var clean, yeses, calls float64
				for seed := range *seeds {
					options := framework.Options{Seed: int64(seed)}
					want := must(framework.Recognize(b.Context(), g, truth, strategies.Auto(), options))
					for _, a := range want.Trace {
						if a.Unit {
							yeses++
						}
					}
					options.Noise, options.Budget = &kind.stated, new(30*want.Queries)
					r := (&test{truth: truth.Eval, noise: kind.real, seed: uint64(seed)}).run(b, g, strategies.Auto(), options)
					clean, calls = clean+float64(want.Queries), calls+float64(r.Queries)
					if sameBorder(r.Knowledge, want.Knowledge) {
						exact++
					}
				}
				runs := float64(*seeds)
				ofClean, ofVote = append(ofClean, calls/clean), append(ofVote, calls/runs/voteCalls(kind.real, yeses/runs, (clean-yeses)/runs))
				table += fmt.Sprintf(" %s %.2f (%.2f)", f.Name, calls/clean, ofVote[len(ofVote)-1])
			}
			b.Log(table)
			b.ReportMetric(geometricMean(ofClean), "x-clean")
			b.ReportMetric(slices.Max(ofVote), "x-vote-at-worst")
			b.ReportMetric(float64(exact)/float64(*seeds*len(functions)), "exact")
		})
	}
}

// BenchmarkNoiseOneAxis gives the calls on one axis of 1,024 levels.
func BenchmarkNoiseOneAxis(b *testing.B) {
	for _, kind := range kindsOfNoise {
		b.Run(kind.name, func(b *testing.B) {
			calls, exact := 0, 0
			for cut := range 1025 {
				o := &test{truth: func(p point) bool { return p[0] >= cut }, noise: kind.real, seed: uint64(cut)}
				r := o.run(b, box(1023), strategies.Auto(), framework.Options{Noise: &kind.stated})
				calls += r.Queries
				if sameBorder(r.Knowledge, border(box(1023), o.truth, nil)) {
					exact++
				}
			}
			b.ReportMetric(float64(calls)/1025, "calls")
			b.ReportMetric(float64(exact)/1025, "exact")
		})
	}
}

// BenchmarkNoiseHonesty gives the share of exact runs at a confidence of 0.95.
func BenchmarkNoiseHonesty(b *testing.B) {
	for _, kind := range kindsOfNoise {
		b.Run(kind.name, func(b *testing.B) {
			exact, claimed := exactShare(b, kind.real, kind.stated, 200**seeds)
			b.ReportMetric(exact, "exact")
			b.ReportMetric(claimed, "claimed")
		})
	}
}

// BenchmarkSkips gives the calls with skips as a share of twice the clean run's plus 10.
// Skips enlarge the border, so the log also has its size as such a share.
func BenchmarkSkips(b *testing.B) {
	cube, threshold := tenCubed()
	functions := append(smallFunctions(b), suite.Function{Name: "threshold", Maxima: cube.Maxima(), LowerUnits: border(cube, threshold, nil).LowerUnits()})
	for _, name := range []string{"5%", "20%", "level"} {
		b.Run(name, func(b *testing.B) {
			var shares []float64
			table := ""
			for _, f := range functions {
				g, truth, _ := f.Oracle()
				var allowed, calls, floor float64
				for seed := range *seeds {
					unit, axis := f.LowerUnits[seed%len(f.LowerUnits)], seed%len(f.Maxima)
					skips := map[string]predicate{
						"5%": atRandom(0.05, uint64(seed)), "20%": atRandom(0.2, uint64(seed)),
						"level": func(p point) bool { return p[axis] == max(unit[axis]-seed%2, 0) },
					}[name]
					options := framework.Options{Seed: int64(seed)}
					clean := must(framework.Recognize(b.Context(), g, truth, strategies.Auto(), options)).Queries
					options.Budget = new(20 * clean)
					allowed += float64(2*clean + 10)
					r := (&test{truth: truth.Eval, skips: skips}).run(b, g, strategies.Auto(), options)
					units, zeros := r.BorderSize()
					calls, floor = calls+float64(r.Queries), floor+float64(units+zeros)
				}
				shares = append(shares, calls/allowed)
				table += fmt.Sprintf(" %s %.2f (%.2f)", f.Name, calls/allowed, floor/allowed)
			}
			b.Log(table)
			b.ReportMetric(geometricMean(shares), "of-allowed")
			b.ReportMetric(slices.Max(shares), "at-worst")
		})
	}
	b.Run("version", func(b *testing.B) {
		g, truth, skips := brokenVersion()
		var calls []int
		for seed := range int64(*seeds) {
			calls = append(calls, (&test{truth: truth, skips: skips}).run(b, g, strategies.Auto(), framework.Options{Seed: seed}).Queries)
		}
		b.ReportMetric(float64(slices.Max(calls)), "calls-at-most")
	})
}

package suite

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

var (
	folder       = flag.String("suite", "", "the `folder` of the functions to measure on; generated ones if empty")
	draw         = flag.Uint64("draw", 1, "the `seed` of the generated functions")
	heldOut      = flag.Bool("heldout", false, "generate the families that auto was not tuned on")
	workersTable = flag.Bool("workers", false, "print the table of TestWorkersTable")
	seed         = flag.Int64("seed", 0, "the `seed` of the strategies")
)

func generated(tb testing.TB, recipes ...Recipe) (functions []Function) {
	tb.Helper()
	for _, r := range recipes {
		f, err := r.Function(tb.Context())
		if err != nil {
			tb.Fatal(err)
		}
		functions = append(functions, f)
	}
	return functions
}

func recipes(seed uint64) []Recipe {
	if *heldOut {
		return HeldOut(seed)
	}
	return Generate(seed)
}

// load reads a subfolder of the suite, or makes the recipes if none was given.
func load(tb testing.TB, subfolder string, recipes []Recipe) []Function {
	tb.Helper()
	if *folder == "" {
		return generated(tb, recipes...)
	}
	functions, err := Load(filepath.Join(*folder, subfolder))
	if err != nil {
		tb.Fatalf("%v (a relative -suite starts from strategies/internal/suite)", err)
	}
	return functions
}

// measure runs s on f with an oracle that takes some time, and checks a complete result.
func measure(tb testing.TB, f Function, s framework.Strategy, delay time.Duration, options framework.Options) *framework.Result {
	tb.Helper()
	g, quick, err := f.Oracle()
	if err != nil {
		tb.Fatal(err)
	}
	var oracle framework.Oracle = quick
	if delay > 0 {
		oracle = framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
			time.Sleep(delay)
			return quick.Eval(p), nil
		})
	}
	options.Seed += *seed
	r, err := framework.Recognize(tb.Context(), g, oracle, s, options)
	if err != nil {
		tb.Fatalf("%s: %v", f.Name, err)
	}
	if units, zeros := r.BorderSize(); r.Stop != framework.StopBudget && (!r.Complete || units != len(f.LowerUnits) || zeros != f.UpperZeros) {
		tb.Fatalf("%s: %s stopped (%s) with %d lower units and %d upper zeros, want %d and %d",
			f.Name, r.Strategy, r.Stop, units, zeros, len(f.LowerUnits), f.UpperZeros)
	}
	return r
}

func queries(tb testing.TB, f Function, s framework.Strategy) int {
	tb.Helper()
	return measure(tb, f, s, 0, framework.Options{}).Queries
}

// A table is printed when its benchmark ends, which then reports the geometric
// mean of each ratio.
type table struct {
	*tabwriter.Writer
	ratios map[string][]float64
}

func newTable(head string) table {
	t := table{tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight), map[string][]float64{}}
	fmt.Fprintf(t, "%s\t\n", head)
	return t
}

func (t table) ratio(name string, a, b float64) float64 {
	t.ratios[name] = append(t.ratios[name], a/b)
	return a / b
}

func (t table) report(b *testing.B) {
	if err := t.Flush(); err != nil {
		b.Fatal(err)
	}
	for name, ratios := range t.ratios {
		sum := 0.0
		for _, ratio := range ratios {
			sum += math.Log(ratio)
		}
		b.ReportMetric(math.Exp(sum/float64(len(ratios))), name)
	}
}

// BenchmarkQuestions counts questions beside the floor, plain descent, the
// paper's algorithms where the grid is small enough, and the suite's peers.
// The limit is the best peer's count plus 5.
func BenchmarkQuestions(b *testing.B) {
	functions, peers := load(b, ".", recipes(*draw)), map[string]int{}
	for _, f := range functions {
		maps.Copy(peers, f.Peers)
	}
	columns := slices.Sorted(maps.Keys(peers))
	head := "function\tfloor\tauto\t/floor\tdescent\tAlgorithm1\tAlgorithm2\tAlekseev\tbalanced"
	for _, peer := range columns {
		head += "\tpeer:" + peer
	}
	t, over := newTable(head+"\tlimit"), 0
	for _, f := range functions {
		auto, descent := queries(b, f, strategies.Auto()), queries(b, f, strategies.Descent())
		t.ratio("auto/descent", float64(auto), float64(descent))
		fmt.Fprintf(t, "%s\t%d\t%d\t%.2f\t%d\t", f.Name, f.Floor(), auto, t.ratio("auto/floor", float64(auto), float64(f.Floor())), descent)
		own := descent
		for _, s := range []framework.Strategy{
			strategies.Algorithm1(strategies.Splitting{}), strategies.Algorithm2(nil, strategies.Splitting{}), strategies.Alekseev(), strategies.Balanced(),
		} {
			if f.points() > 2e6 || f.points() > 3e5 && framework.NameOf(s) == "balanced" {
				fmt.Fprint(t, "-\t")
				continue
			}
			count := queries(b, f, s)
			own = min(own, count)
			fmt.Fprintf(t, "%d\t", count)
		}
		for _, peer := range columns {
			if count, ok := f.Peers[peer]; ok {
				t.ratio("auto/"+peer, float64(auto), float64(count))
				fmt.Fprint(t, count)
			}
			fmt.Fprint(t, "\t")
		}
		// With no peers on record, the other strategies stand in.
		if len(f.Peers) > 0 {
			own = slices.Min(slices.Collect(maps.Values(f.Peers)))
		}
		limit, mark := own+5, ""
		if auto > limit {
			over, mark = over+1, "OVER "
		}
		fmt.Fprintf(t, "%s%d\t\n", mark, limit)
	}
	t.report(b)
	b.ReportMetric(float64(over), "over-limit")
}

func (f Function) points() float64 {
	points := 1.0
	for _, m := range f.Maxima {
		points *= float64(m + 1)
	}
	return points
}

// BenchmarkTime times whole runs on the large functions, with an oracle in memory.
func BenchmarkTime(b *testing.B) {
	random := rand.New(rand.NewPCG(*draw, 0))
	for _, f := range load(b, "large", []Recipe{Scatter(random, 20, 1, 100, 10), Scatter(random, 8, 7, 200, 28)}) {
		for _, s := range []framework.Strategy{strategies.Auto(), strategies.Descent()} {
			b.Run(f.Name+"/"+framework.NameOf(s), func(b *testing.B) {
				count := 0
				for b.Loop() {
					count = queries(b, f, s)
				}
				b.ReportMetric(float64(count), "questions")
			})
		}
	}
}

// BenchmarkGrowth compares the time for each question on borders of one family
// that are about ten times apart.
func BenchmarkGrowth(b *testing.B) {
	random := rand.New(rand.NewPCG(*draw, 0))
	t, last := newTable("function\tfloor\tquestions\tµs each"), 0.0
	for _, f := range generated(b, Scatter(random, 10, 7, 18, 35), Scatter(random, 10, 7, 65, 35), Scatter(random, 10, 7, 620, 35)) {
		r := measure(b, f, strategies.Auto(), 0, framework.Options{})
		each := float64(r.Elapsed.Microseconds()) / float64(r.Queries)
		if last > 0 {
			t.ratio("growth", each, last)
		}
		last = each
		fmt.Fprintf(t, "%s\t%d\t%d\t%.1f\t\n", f.Name, f.Floor(), r.Queries, each)
	}
	t.report(b)
}

// BenchmarkAxes times a question on thousands of binary axes, with three lower units of four axes each.
func BenchmarkAxes(b *testing.B) {
	t := newTable("axes\tquestions\tms each")
	for _, n := range []int{500, 2000, 8000} {
		f := Function{Maxima: uniform(n, 1), UpperZeros: 4 * 4 * 4}
		for axes := range slices.Chunk(rand.New(rand.NewPCG(*draw, 0)).Perm(n)[:12], 4) {
			unit := make(framework.Point, n)
			for _, axis := range axes {
				unit[axis] = 1
			}
			f.LowerUnits = append(f.LowerUnits, unit)
		}
		r := measure(b, f, strategies.Auto(), 0, framework.Options{})
		fmt.Fprintf(t, "%d\t%d\t%.2f\t\n", n, r.Queries, 1000*r.Elapsed.Seconds()/float64(r.Queries))
	}
	t.report(b)
}

// BenchmarkAnytime gives both strategies a quarter of the questions of auto's
// full run, and descent a quarter of its own too. It prints the share of the
// grid that is settled, and reports the mean.
func BenchmarkAnytime(b *testing.B) {
	functions := load(b, ".", recipes(*draw))
	t, means := newTable("function\tbudget\tauto %\tdescent %\tdescent's quarter\tdescent %"), map[string]float64{}
	for _, f := range functions {
		share := func(name string, s framework.Strategy, budget int) float64 {
			share, _ := measure(b, f, s, 0, framework.Options{Budget: &budget}).Settled()
			means[name] += 100 * share / float64(len(functions))
			return 100 * share
		}
		budget, own := queries(b, f, strategies.Auto())/4, queries(b, f, strategies.Descent())/4
		fmt.Fprintf(t, "%s\t%d\t%.1f\t%.1f\t%d\t%.1f\t\n", f.Name, budget, share("auto-%", strategies.Auto(), budget),
			share("descent-%", strategies.Descent(), budget), own, share("descent-own-quarter-%", strategies.Descent(), own))
	}
	t.report(b)
	for name, mean := range means {
		b.ReportMetric(mean, name)
	}
}

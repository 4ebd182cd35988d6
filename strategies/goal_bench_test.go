package strategies_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
	"github.com/mrec-lab/mrec-lab/strategies/internal/suite"
)

var (
	suiteFolder = flag.String("suite", "", "the `folder` of the functions to measure goals on; generated ones if empty")
	goalDraw    = flag.Uint64("draw", 1, "the `seed` of the generated functions and of the prices")
	priceLists  = flag.Int("prices", 5, "the `number` of price lists for each function")
)

func goalFunctions(b *testing.B) (functions []suite.Function) {
	if *suiteFolder != "" {
		return must(suite.Load(*suiteFolder))
	}
	for _, recipe := range suite.Generate(*goalDraw) {
		functions = append(functions, must(recipe.Function(b.Context())))
	}
	return functions
}

// goalTable returns a table that is printed when the benchmark ends.
func goalTable(b *testing.B, head string) *tabwriter.Writer {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "%s\t\n", head)
	b.Cleanup(func() { _ = table.Flush() })
	return table
}

// randomPrices returns a price from 1 to 10 for each level of each axis.
func randomPrices(f suite.Function, list int) (prices []framework.Price) {
	random := rand.New(rand.NewPCG(*goalDraw, uint64(list)))
	for range f.Maxima {
		prices = append(prices, framework.Price{PerUnit: 1 + 9*random.Float64()})
	}
	return prices
}

// toCheapest runs the default strategy, and checks its answer against the lower units.
func toCheapest(b *testing.B, f suite.Function, o framework.Oracle, g framework.Grid, goal *framework.Cheapest, workers int) *framework.Result {
	r := recognize(b, g, o, strategies.Auto(), framework.Options{Goal: goal, Workers: workers})
	c, least := goalCase{prices: goal.Prices}, math.Inf(1)
	for _, p := range f.LowerUnits {
		least = min(least, c.cost(p))
	}
	if r.Stop != framework.StopGoal || r.Standing.Cost > least*(1+goal.Gap+1e-12) {
		b.Fatalf("%s: stopped (%s) with %+v, but the least cost is %v", f.Name, r.Stop, r.Standing, least)
	}
	return r
}

// BenchmarkCheapest counts the questions to the cheapest yes point under random
// linear prices, exactly and within 10%, beside those for the whole border. The
// limit for one run is 1.1 times the latter, plus 5.
func BenchmarkCheapest(b *testing.B) {
	table, functions := goalTable(b, "function\twhole border\tmean\tmost\t/whole\tms each\tgap 10%"), goalFunctions(b)
	exact, near, slowest, over := 0.0, 0.0, 0.0, 0
	for _, f := range functions {
		g, o, err := f.Oracle()
		if err != nil {
			b.Fatal(err)
		}
		whole := recognize(b, g, o, strategies.Auto(), framework.Options{}).Queries
		sum, sumNear, most, elapsed := 0, 0, 0, time.Duration(0)
		for list := range *priceLists {
			r := toCheapest(b, f, o, g, &framework.Cheapest{Prices: randomPrices(f, list)}, 1)
			sum, most, elapsed = sum+r.Queries, max(most, r.Queries), elapsed+r.Elapsed
			sumNear += toCheapest(b, f, o, g, &framework.Cheapest{Prices: randomPrices(f, list), Gap: 0.1}, 1).Queries
			if 10*r.Queries > 11*whole+50 {
				over++
			}
		}
		lists, each := float64(*priceLists), 1000*elapsed.Seconds()/float64(sum)
		ratio := float64(sum) / lists / float64(whole)
		exact, near, slowest = exact+math.Log(ratio), near+math.Log(float64(sumNear)/lists/float64(whole)), max(slowest, each)
		fmt.Fprintf(table, "%s\t%d\t%.1f\t%d\t%.3f\t%.1f\t%.1f\t\n", f.Name, whole, float64(sum)/lists, most, ratio, each, float64(sumNear)/lists)
	}
	b.ReportMetric(math.Exp(exact/float64(len(functions))), "cheapest/whole")
	b.ReportMetric(math.Exp(near/float64(len(functions))), "gap/whole")
	b.ReportMetric(slowest, "slowest-ms/question")
	b.ReportMetric(float64(over), "runs-over-limit")
}

// BenchmarkCheapestInParallel runs 8 workers on a 20 ms oracle, on the borders
// of up to 300 points. One worker is not waited for: its rounds are its questions.
func BenchmarkCheapestInParallel(b *testing.B) {
	table, speed, count := goalTable(b, "function\t1 worker\t8 workers\trounds"), 0.0, 0.0
	for _, f := range goalFunctions(b) {
		g, quick, err := f.Oracle()
		if err != nil || f.Floor() > 300 {
			continue
		}
		slow := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
			time.Sleep(20 * time.Millisecond)
			return quick.Eval(p), nil
		})
		goal := &framework.Cheapest{Prices: randomPrices(f, 0)}
		alone, r := toCheapest(b, f, quick, g, goal, 1), toCheapest(b, f, slow, g, goal, 8)
		speed, count = speed+math.Log(float64(alone.Rounds)/float64(r.Rounds)), count+1
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t\n", f.Name, alone.Queries, r.Queries, r.Rounds)
	}
	b.ReportMetric(math.Exp(speed/count), "x-fewer-rounds")
}

// BenchmarkCulprits counts the questions for one minimal set of k items among n.
func BenchmarkCulprits(b *testing.B) {
	table, excess := goalTable(b, "items\tculprits\tlog2 C(n,k)\tauto\tms each\trounds on 8\tQuickXplain\tddmin"), 0.0
	for _, size := range []struct{ n, draws int }{{200, 100}, {2000, 20}, {20000, 4}} {
		for _, k := range []int{1, 2, 5, 10} {
			start := time.Now()
			auto, _ := meanForCulprits(b, strategies.Auto(), size.n, k, 1, size.draws)
			each := 1000 * time.Since(start).Seconds() / auto / float64(size.draws)
			_, rounds := meanForCulprits(b, strategies.Auto(), size.n, k, 8, size.draws)
			quick, _ := meanForCulprits(b, strategies.QuickXplain(), size.n, k, 1, size.draws)
			ddmin, _ := meanForCulprits(b, strategies.DDMin(), size.n, k, 1, size.draws)
			excess = max(excess, auto-log2Choose(size.n, k))
			fmt.Fprintf(table, "%d\t%d\t%.1f\t%.1f\t%.2f\t%.1f\t%.1f\t%.1f\t\n", size.n, k, log2Choose(size.n, k), auto, each, rounds, quick, ddmin)
		}
	}
	b.ReportMetric(excess, "most-over-log2")
}

// BenchmarkLowerUnits counts the questions for one lower unit, a tenth of them,
// half and all, beside those for the whole border.
func BenchmarkLowerUnits(b *testing.B) {
	table, functions, all := goalTable(b, "function\tlower units\tone\ta tenth\thalf\tall\twhole border"), goalFunctions(b), 0.0
	for _, f := range functions {
		g, o, err := f.Oracle()
		if err != nil {
			b.Fatal(err)
		}
		units, queries := len(f.LowerUnits), 0
		fmt.Fprintf(table, "%s\t%d\t", f.Name, units)
		for _, count := range []int{1, units / 10, units / 2, units} {
			queries = recognize(b, g, o, strategies.Auto(), framework.Options{Goal: &framework.Minimal{Count: max(count, 1)}}).Queries
			fmt.Fprintf(table, "%d\t", queries)
		}
		whole := recognize(b, g, o, strategies.Auto(), framework.Options{}).Queries
		all += math.Log(float64(queries) / float64(whole))
		fmt.Fprintf(table, "%d\t\n", whole)
	}
	b.ReportMetric(math.Exp(all/float64(len(functions))), "all/whole")
}

// BenchmarkCheapestByNumbers counts the questions when the test gives a number,
// beside those when it only says whether that number passes.
func BenchmarkCheapestByNumbers(b *testing.B) {
	table, saved := goalTable(b, "function\tyes or no\tnumbers"), 0.0
	for _, m := range measuredFunctions {
		plain, guided := m.questions(b, *priceLists)
		saved += math.Log(guided / plain)
		fmt.Fprintf(table, "%s\t%.1f\t%.1f\t\n", m.name, plain, guided)
	}
	b.ReportMetric(math.Exp(saved/float64(len(measuredFunctions))), "numbers/plain")
}

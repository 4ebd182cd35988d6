package strategies_test

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/frameworktest"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func TestFrontierStrategiesConform(t *testing.T) {
	for _, s := range []framework.Strategy{strategies.Auto(), strategies.Descent()} {
		t.Run(framework.NameOf(s), func(t *testing.T) {
			t.Parallel()
			if _, err := frameworktest.CheckStrategy(t.Context(), s); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestAutoServesAsAPart(t *testing.T) {
	parts := []framework.Strategy{
		strategies.Algorithm2(strategies.Auto(), paper), strategies.Dual(strategies.Auto()),
		strategies.Algorithm1(strategies.Splitting{Splitter: lower.Splitter, Recognizer: framework.AsRecognizer(strategies.Auto())}),
		strategies.Pipeline(strategies.Limit(strategies.Alekseev(), 5), strategies.Auto()),
	}
	for g, f := range seededFunctions(40) {
		want := recognize(t, g, f, strategies.Exhaustive(), framework.Options{}).LowerUnits()
		for _, s := range parts {
			if r := recognize(t, g, f, s, framework.Options{}); !r.Complete || !reflect.DeepEqual(r.LowerUnits(), want) {
				t.Fatalf("%s on %v found %v, want %v", r.Strategy, g.Maxima(), r.LowerUnits(), want)
			}
		}
	}
}

// perUnit is the most that plain descent asks for a lower unit.
func perUnit(g framework.Grid) int {
	cost := 1
	for _, m := range g.Maxima() {
		cost += bits.Len(uint(m))
	}
	return cost
}

func TestFrontierStrategiesKeepTheirBounds(t *testing.T) {
	for g, f := range seededFunctions(200) {
		r := recognize(t, g, f, strategies.Descent(), framework.Options{})
		units, zeros := r.BorderSize()
		if bound := zeros + units*perUnit(g); r.Queries > bound {
			t.Errorf("descent asked %d for %v, past its bound of %d", r.Queries, r.LowerUnits(), bound)
		}
		r = recognize(t, g, f, strategies.Auto(), framework.Options{})
		if bound := 2 * (zeros + (units+2)*perUnit(g)); r.Queries > bound {
			t.Errorf("auto asked %d for %v, past its bound of %d", r.Queries, r.LowerUnits(), bound)
		}
	}
}

// scattered has a few lower units, each of which needs three of the axes.
func scattered(g framework.Grid, count int) framework.InMemory {
	random, top := rand.New(rand.NewPCG(5, 6)), g.Maxima()
	units := make([]framework.Point, count)
	for i := range units {
		units[i] = make(framework.Point, len(top))
		for _, axis := range random.Perm(len(top))[:3] {
			units[i][axis] = 1 + random.IntN(top[axis])
		}
	}
	return must(oracles.FromUnits(g, units))
}

func TestAutoOnHugeGrids(t *testing.T) {
	for _, g := range []framework.Grid{uniform(119, 1), uniform(300, 1), uniform(4, 1_000_000), uniform(3, math.MaxInt32-1)} {
		f := scattered(g, 3)
		plain := recognize(t, g, f, strategies.Descent(), framework.Options{})
		for _, workers := range []int{1, 8} {
			r := recognize(t, g, outside(f), strategies.Auto(), framework.Options{Workers: workers})
			if !r.Complete || !reflect.DeepEqual(r.LowerUnits(), plain.LowerUnits()) {
				t.Errorf("%d workers found %v, want %v", workers, r.LowerUnits(), plain.LowerUnits())
			}
			if n := len(g.Maxima()); workers == 1 && n > 100 && r.Queries > plain.Queries/2 {
				t.Errorf("on %d axes auto asked %d, and descent only %d", n, r.Queries, plain.Queries)
			}
		}
	}
}

func TestAutoFollowsItsSeed(t *testing.T) {
	g := uniform(6, 9)
	trace := func(seed int64) []framework.Answer {
		return recognize(t, g, scattered(g, 8), strategies.Auto(), framework.Options{Seed: seed}).Trace
	}
	if !reflect.DeepEqual(trace(1), trace(1)) {
		t.Error("one seed gave two runs")
	}
	if reflect.DeepEqual(trace(1), trace(2)) {
		t.Error("two seeds gave one run")
	}
}

func sumAtLeast(threshold int) framework.Predicate {
	return func(p framework.Point) bool {
		sum := 0
		for axis, level := range p {
			sum += (3 + axis) * level
		}
		return sum >= threshold
	}
}

func TestAutoResumesAtLittleCost(t *testing.T) {
	g, f := uniform(4, 7), sumAtLeast(60)
	whole := recognize(t, g, f, strategies.Auto(), framework.Options{})
	half := whole.Queries / 2
	rest := recognize(t, g, f, strategies.Auto(), framework.Options{Known: whole.Trace[:half]})
	if !rest.Complete || rest.Queries > half*5/4 {
		t.Errorf("after %d of %d questions, the rest took %d", half, whole.Queries, rest.Queries)
	}
	if none := recognize(t, g, f, strategies.Auto(), framework.Options{Known: whole.Trace}); !none.Complete || none.Queries > 0 {
		t.Errorf("with every answer known, it asked %d", none.Queries)
	}
}

func TestAutoStopsAtTheMemoryLimit(t *testing.T) {
	g, f := uniform(40, 1), sumAtLeast(450)
	r := recognize(t, g, f, strategies.Auto(), framework.Options{MemoryLimit: 50_000})
	if r.Stop != framework.StopMemory || len(r.LowerUnits()) == 0 {
		t.Fatalf("it stopped for %q with %d lower units", r.Stop, len(r.LowerUnits()))
	}
	if slices.ContainsFunc(r.UpperZeros(), f) || slices.ContainsFunc(r.LowerUnits(), func(p framework.Point) bool { return !f(p) }) {
		t.Error("the partial result is wrong")
	}
}

// Every move must cope with every shape of grid, under a budget and with workers.
func TestAutoOnOddGrids(t *testing.T) {
	for _, maxima := range [][]int{{0}, {0, 0}, {0, 5000, 0}, {0, 200, 300}, {1, 100, 100}, {40, 40}, {31, 63, 2}, {0, 3, 0, 2}} {
		g := must(framework.Box(maxima...))
		for _, threshold := range []int{0, 1, 9, 250, 1 << 30} {
			f := sumAtLeast(threshold)
			want := recognize(t, g, f, strategies.Descent(), framework.Options{})
			budget := 2 * (len(want.UpperZeros()) + (len(want.LowerUnits())+2)*perUnit(g))
			for _, options := range []framework.Options{{Budget: &budget}, {Workers: 5}} {
				if r := recognize(t, g, outside(f), strategies.Auto(), options); !r.Complete || !reflect.DeepEqual(r.LowerUnits(), want.LowerUnits()) {
					t.Errorf("on %v with %d workers it stopped (%s) at %v, want %v", maxima, options.Workers, r.Stop, r.LowerUnits(), want.LowerUnits())
				}
			}
		}
	}
}

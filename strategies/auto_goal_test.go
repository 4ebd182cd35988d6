package strategies_test

import (
	"cmp"
	"context"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/frameworktest"
	"github.com/mrec-lab/mrec-lab/strategies"
	"github.com/mrec-lab/mrec-lab/strategies/internal/suite"
)

// culprits returns a grid of n items, and the function that needs k of them.
func culprits(n, k int, seed uint64) (framework.Grid, framework.Predicate) {
	needed := rand.New(rand.NewPCG(seed, 0)).Perm(n)[:k]
	return uniform(n, 1), func(p framework.Point) bool {
		return !slices.ContainsFunc(needed, func(axis int) bool { return p[axis] == 0 })
	}
}

func log2Choose(n, k int) (bits float64) {
	for i := range k {
		bits += math.Log2(float64(n-i) / float64(i+1))
	}
	return bits
}

// meanForCulprits returns the mean questions and rounds for one minimal set.
func meanForCulprits(tb testing.TB, s framework.Strategy, n, k, workers, draws int) (questions, rounds float64) {
	for seed := range draws {
		g, f := culprits(n, k, uint64(seed))
		r := recognize(tb, g, outside(f), s, framework.Options{Goal: &framework.Minimal{Count: 1}, Workers: workers})
		if units := r.LowerUnits(); len(units) != 1 || layerOf(units[0]) != k || !r.Proven(units[0]) {
			tb.Fatalf("%s did not prove the %d culprits among %d", r.Strategy, k, n)
		}
		questions, rounds = questions+float64(r.Queries), rounds+float64(r.Rounds)
	}
	return questions / float64(draws), rounds / float64(draws)
}

func TestAutoFindsCulpritsInFewQuestionsAndRounds(t *testing.T) {
	const n, draws = 200, 20
	for _, k := range []int{1, 3, 10} {
		questions, rounds := meanForCulprits(t, strategies.Auto(), n, k, 1, draws)
		if most := log2Choose(n, k) + 8; questions > most {
			t.Errorf("%d culprits took %.1f questions, want at most %.1f", k, questions, most)
		}
		if _, shared := meanForCulprits(t, strategies.Auto(), n, k, 8, draws); shared > rounds/2 {
			t.Errorf("%d culprits took %.1f rounds on 8 workers, and %.1f on one", k, shared, rounds)
		}
	}
}

func TestGoalsOnLongAxes(t *testing.T) {
	const top = 1<<30 - 1
	g, unit := uniform(3, top), framework.Point{123_456_789, 0, 987_654_321}
	prices := []framework.Price{{PerUnit: 1}, {PerUnit: 0.1}, {}}
	for goal, most := range map[framework.Goal]int{&framework.Minimal{Count: 1}: 75, &framework.Cheapest{Prices: prices}: 150} {
		r := recognize(t, g, framework.Predicate(unit.Leq), strategies.Auto(), framework.Options{Goal: goal, Budget: &most})
		if r.Stop != framework.StopGoal || !slices.Equal(r.LowerUnits()[0], unit) {
			t.Errorf("%s: stopped (%s) after %d questions with %v", goal, r.Stop, r.Queries, r.LowerUnits())
		}
	}
}

func TestSettledOnAGridTooLargeToList(t *testing.T) {
	g := uniform(4, 9999)
	r := recognize(t, g, sumAtLeast(6000), strategies.Auto(), framework.Options{Goal: &framework.Settled{Share: 0.9}})
	known := must(r.Count(t.Context(), framework.Unit)).Int64() + must(r.Count(t.Context(), framework.Zero)).Int64()
	if r.Stop != framework.StopGoal || known < 9e15 {
		t.Errorf("stopped (%s) after %d questions with %d of 1e16 points known", r.Stop, r.Queries, known)
	}
}

func TestGoalsAreReproducible(t *testing.T) {
	g := uniform(5, 6)
	f := sumAtLeast(14)
	for _, goal := range append(newGoalCase(g, f, rand.New(rand.NewPCG(7, 7))).goals(), &framework.Minimal{Count: 40}) {
		options := framework.Options{Goal: goal, Seed: 3, Progress: func(framework.Progress) {}}
		first, second := recognize(t, g, f, strategies.Auto(), options), recognize(t, g, f, strategies.Auto(), options)
		if fmt.Sprint(first.Trace) != fmt.Sprint(second.Trace) {
			t.Errorf("%s: two runs asked different questions", goal)
		}
	}
}

func TestAutoSettlesASmoothFunctionCoarsely(t *testing.T) {
	g, goal := uniform(2, 1<<16), &framework.Settled{Share: 0.95}
	disk := framework.Predicate(func(p framework.Point) bool { return math.Hypot(float64(p[0]), float64(p[1])) > 50_000 })
	for _, workers := range []int{1, 8} {
		if r := recognize(t, g, disk, strategies.Auto(), framework.Options{Goal: goal, Workers: workers}); r.Stop != framework.StopGoal || r.Queries > 250 {
			t.Errorf("%d workers stopped (%s) after %d questions", workers, r.Stop, r.Queries)
		}
	}
}

// A fault tree of four gates in series, each of which fails with any of its six
// parts, has 1,296 cut sets and 4 upper zeros.
func TestAutoFindsManyLowerUnitsByAnalogy(t *testing.T) {
	const gates, parts, count = 4, 6, 500
	tree := framework.Predicate(func(p framework.Point) bool {
		return !slices.ContainsFunc(slices.Collect(slices.Chunk(p, parts)), func(gate framework.Point) bool { return slices.Max(gate) == 0 })
	})
	for _, workers := range []int{1, 8} {
		r := recognize(t, uniform(gates*parts, 1), tree, strategies.Auto(), framework.Options{Goal: &framework.Minimal{Count: count}, Workers: workers})
		proven := slices.DeleteFunc(r.LowerUnits(), func(p framework.Point) bool { return !r.Proven(p) || layerOf(p) != gates })
		if len(proven) < count || r.Queries > 4*count {
			t.Errorf("%d workers proved %d cut sets in %d questions", workers, len(proven), r.Queries)
		}
	}
}

func TestBaselinesForOneSetFindWholeBorders(t *testing.T) {
	for _, s := range []framework.Strategy{strategies.DDMin(), strategies.QuickXplain()} {
		if _, err := frameworktest.CheckStrategy(t.Context(), s); err != nil {
			t.Errorf("%s: %v", framework.NameOf(s), err)
		}
	}
}

// The example of Zeller and Hildebrandt's paper needs changes 1, 7 and 8 of eight.
func TestBaselinesAskInTheirPublishedOrder(t *testing.T) {
	f := framework.Predicate(framework.Point{1, 0, 0, 0, 0, 0, 1, 1}.Leq)
	for _, c := range []struct {
		strategy framework.Strategy
		want     string
	}{
		{strategies.DDMin(), "12345678 - 1234 5678 345678 125678 1278 278 178 18 17"},
		{strategies.QuickXplain(), "12345678 - 1234 123456 1234567 1234568 123478 78 1278 178"},
	} {
		var asked []string
		for _, a := range recognize(t, uniform(8, 1), f, c.strategy, framework.Options{Goal: &framework.Minimal{Count: 1}}).Trace {
			items := ""
			for axis, level := range a.Point {
				items += strings.Repeat(fmt.Sprint(axis+1), level)
			}
			asked = append(asked, cmp.Or(items, "-"))
		}
		if got := strings.Join(asked, " "); got != c.want {
			t.Errorf("%s asked %s, want %s", framework.NameOf(c.strategy), got, c.want)
		}
	}
}

// inRounds returns how long a run takes, in calls of a test whose time varies
// from a half to one and a half of the usual. The clock is a simulated one.
func inRounds(t *testing.T, g framework.Grid, f framework.InMemory, options framework.Options) (rounds float64) {
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		recognize(t, g, framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
			time.Sleep(time.Second/2 + time.Duration(crc32.ChecksumIEEE([]byte(p.String()))%1000)*time.Millisecond)
			return f.Eval(p), nil
		}), strategies.Auto(), options)
		rounds = time.Since(start).Seconds()
	})
	return rounds
}

func TestAutoUsesItsWorkersForEachGoal(t *testing.T) {
	g, f := uniform(11, 1), framework.Predicate(suite.Scatter(rand.New(rand.NewPCG(1, 1)), 11, 1, 60, 5).Eval)
	prices := make([]framework.Price, 11)
	for axis := range prices {
		prices[axis].PerUnit = math.Sqrt(float64(10 + axis))
	}
	for _, goal := range []framework.Goal{&framework.Cheapest{Prices: prices}, &framework.Minimal{Count: 30}, &framework.Settled{Share: 0.6}} {
		alone := inRounds(t, g, f, framework.Options{Goal: goal})
		if shared := inRounds(t, g, f, framework.Options{Goal: goal, Workers: 8}); shared > alone/2 {
			t.Errorf("%s took %.0f rounds on 8 workers, and %.0f on one", goal, shared, alone)
		}
	}
}

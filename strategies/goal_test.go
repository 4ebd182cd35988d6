package strategies_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// A goalCase is a function with what brute force knows of it.
type goalCase struct {
	grid     framework.Grid
	points   []framework.Point
	yes      func(framework.Point) bool
	testable func(framework.Point) bool
	prices   []framework.Price
}

func newGoalCase(g framework.Grid, f framework.InMemory, random *rand.Rand) *goalCase {
	c := &goalCase{grid: g, points: slices.Collect(framework.Points(g)), yes: f.Eval, testable: func(framework.Point) bool { return true }}
	for range g.Maxima() { // with free axes and many ties
		c.prices = append(c.prices, framework.Price{PerUnit: float64(random.IntN(4))})
	}
	return c
}

func (c *goalCase) cost(p framework.Point) (sum float64) {
	for axis, level := range p {
		sum += c.prices[axis].PerUnit * float64(level)
	}
	return sum
}

func (c *goalCase) goals() []framework.Goal {
	cost := func(_ context.Context, _ framework.Grid, p framework.Point) (float64, error) { return c.cost(p), nil }
	return []framework.Goal{
		&framework.Cheapest{Prices: c.prices}, &framework.Cheapest{Cost: cost}, &framework.Cheapest{Prices: c.prices, Gap: 0.5},
		&framework.Minimal{Count: 1}, &framework.Minimal{Count: 3}, &framework.Settled{Share: 0.7},
	}
}

// lowerUnits returns the minimal testable yes points, in lexicographic order.
func (c *goalCase) lowerUnits() (units []framework.Point) {
	for _, p := range c.points {
		if c.testable(p) && c.yes(p) && !slices.ContainsFunc(units, func(u framework.Point) bool { return u.Leq(p) }) {
			units = append(units, p)
		}
	}
	return units
}

// check returns what is wrong with a result, whether it met its goal or not.
func (c *goalCase) check(goal framework.Goal, r *framework.Result) error {
	units, met := c.lowerUnits(), r.Stop == framework.StopGoal
	proven := slices.DeleteFunc(r.LowerUnits(), func(p framework.Point) bool { return !r.Proven(p) })
	for _, p := range proven {
		if !slices.ContainsFunc(units, func(u framework.Point) bool { return slices.Equal(u, p) }) {
			return fmt.Errorf("%v is called proven, but the lower units are %v", p, units)
		}
	}
	switch goal := goal.(type) {
	case *framework.Cheapest:
		want, got := framework.Standing{Cost: math.Inf(1)}, *r.Standing
		for _, p := range units {
			if c.cost(p) < want.Cost {
				want.Best, want.Cost = p, c.cost(p)
			}
		}
		switch {
		case got.Bound > want.Cost, got.Best != nil && (!c.yes(got.Best) || !c.testable(got.Best) || got.Cost != c.cost(got.Best)),
			met && want.Best == nil && got.Bound != want.Cost,
			met && want.Best != nil && (got.Best == nil || got.Cost > got.Bound*(1+goal.Gap)+1e-9),
			met && goal.Gap == 0 && !slices.Equal(got.Best, want.Best):
			return fmt.Errorf("got %+v, but the cheapest is %v at %v", got, want.Best, want.Cost)
		}
	case *framework.Minimal:
		if met && len(proven) < min(goal.Count, len(units)) {
			return fmt.Errorf("only %v are proven, of %v", proven, units)
		}
	case *framework.Settled:
		if share, _ := r.Settled(); met && share < goal.Share {
			return fmt.Errorf("only %v is settled", share)
		}
	}
	return nil
}

func (c *goalCase) run(t *testing.T, o framework.Oracle, s framework.Strategy, options framework.Options, stops ...framework.Stop) *framework.Result {
	t.Helper()
	r := recognize(t, c.grid, o, s, options)
	err := c.check(options.Goal, r)
	if r.Stop != framework.StopGoal && !slices.Contains(stops, r.Stop) {
		err = fmt.Errorf("it stopped with %s", r.Stop)
	}
	if err != nil {
		t.Fatalf("%s to %s, on maxima %v with lower units %v, prices %v and %d workers: %v",
			r.Strategy, options.Goal, c.grid.Maxima(), c.lowerUnits(), c.prices, options.Workers, err)
	}
	return r
}

func goalStrategies() []framework.Strategy {
	return []framework.Strategy{
		strategies.Auto(), strategies.Descent(), strategies.DDMin(), strategies.QuickXplain(),
		strategies.Alekseev(), strategies.Algorithm2(nil, paper), strategies.Dual(strategies.Auto()),
	}
}

func TestGoalsOnEveryFunctionOfSmallGrids(t *testing.T) {
	for _, maxima := range [][]int{{}, {0}, {5}, {3, 3}, {2, 0, 1, 2}, {1, 1, 1, 1}} {
		t.Run(fmt.Sprint(maxima), func(t *testing.T) {
			t.Parallel()
			g, random := must(framework.Box(maxima...)), rand.New(rand.NewPCG(1, 2))
			for f := range must(experiment.AllFunctions(g)) {
				c := newGoalCase(g, f, random)
				for _, goal := range c.goals() {
					for _, s := range goalStrategies() {
						c.run(t, f, s, framework.Options{Goal: goal, Seed: random.Int64()})
					}
				}
			}
		})
	}
}

// eachGoalCase calls test with seeded functions and each goal. Every other one
// gets the default strategy, and the rest take turns.
func eachGoalCase(count int, test func(c *goalCase, f framework.InMemory, s framework.Strategy, options framework.Options, random *rand.Rand)) {
	random, all := rand.New(rand.NewPCG(5, 6)), goalStrategies()
	for g, f := range seededFunctions(count) {
		c := newGoalCase(g, f, random)
		if len(c.points) > 1000 {
			continue
		}
		for _, goal := range c.goals() {
			test(c, f, all[random.IntN(2)*random.IntN(len(all))], framework.Options{Goal: goal, Seed: random.Int64(), Workers: 1 + 4*random.IntN(2)}, random)
		}
	}
}

func TestGoalsWithWorkersBudgetsAndKnownAnswers(t *testing.T) {
	eachGoalCase(80, func(c *goalCase, f framework.InMemory, s framework.Strategy, options framework.Options, random *rand.Rand) {
		options.Budget = new(random.IntN(12))
		cut := c.run(t, outside(f), s, options, framework.StopBudget)
		if cut.Queries > *options.Budget {
			t.Fatalf("%d questions were asked on a budget of %d", cut.Queries, *options.Budget)
		}
		// What one goal has found serves any other.
		options.Budget, options.Known, options.Goal = nil, cut.Trace, c.goals()[random.IntN(6)]
		rest := c.run(t, outside(f), s, options)
		options.Known = slices.Concat(cut.Trace, rest.Trace)
		if again := c.run(t, f, s, options); again.Queries > 0 {
			t.Fatalf("%s took %d more questions after it was met", options.Goal, again.Queries)
		}
	})
}

func TestGoalsWithUntestablePoints(t *testing.T) {
	eachGoalCase(80, func(c *goalCase, f framework.InMemory, s framework.Strategy, options framework.Options, random *rand.Rand) {
		broken := map[string]bool{}
		for _, p := range c.points {
			broken[p.String()] = random.IntN(6) == 0 && len(c.points) > 8 // a run in which nothing answers fails
		}
		c.testable = func(p framework.Point) bool { return !broken[p.String()] }
		c.run(t, framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
			if !c.testable(p) {
				return framework.Observation{Outcome: framework.Skipped}, nil
			}
			return framework.Observed(f.Eval(p)), nil
		}), s, options, framework.StopUntestable)
	})
}

func TestGoalsUnderNoise(t *testing.T) {
	runs, wrong := 0, 0
	eachGoalCase(30, func(c *goalCase, f framework.InMemory, s framework.Strategy, options framework.Options, random *rand.Rand) {
		var mu sync.Mutex
		flips := rand.New(rand.NewPCG(random.Uint64(), 0))
		options.Noise, options.Confidence = &framework.Noise{FalseNo: 0.1, FalseYes: 0.1}, 0.99
		r := recognize(t, c.grid, framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
			mu.Lock()
			defer mu.Unlock()
			return f.Eval(p) != (flips.Float64() < 0.1), nil
		}), s, options)
		runs++
		if r.Stop != framework.StopGoal || c.check(options.Goal, r) != nil {
			wrong++
		}
	})
	if wrong > runs/20 {
		t.Errorf("%d of %d results were wrong or unfinished, at a confidence of 99%%", wrong, runs)
	}
}

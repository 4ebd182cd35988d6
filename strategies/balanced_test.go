package strategies_test

import (
	"math"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/framework/frameworktest"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func TestBalancedConforms(t *testing.T) {
	if _, err := frameworktest.CheckStrategy(t.Context(), strategies.Balanced()); err != nil {
		t.Fatal(err)
	}
}

// closestByBruteForce applies the rule as it is stated.
func closestByBruteForce(k *framework.Knowledge) (best framework.Point) {
	var unknown []framework.Point
	for p := range framework.Points(k.Grid()) {
		if k.Value(p) == framework.Unknown {
			unknown = append(unknown, slices.Clone(p))
		}
	}
	slices.SortFunc(unknown, slices.Compare)
	least := math.MaxInt
	for _, p := range unknown {
		gap := 0
		for _, q := range unknown {
			if p.Leq(q) {
				gap++
			}
			if q.Leq(p) {
				gap--
			}
		}
		if gap = max(gap, -gap); gap < least {
			best, least = p, gap
		}
	}
	return best
}

func TestBalancedFollowsItsRule(t *testing.T) {
	for g, f := range seededFunctions(60) {
		if framework.Size(g).Int64() > 300 {
			continue
		}
		k := framework.NewKnowledge(g)
		for _, answer := range recognize(t, g, f, strategies.Balanced(), framework.Options{}).Trace {
			if want := closestByBruteForce(k); !slices.Equal(answer.Point, want) {
				t.Fatalf("on %v it asked %v, want %v", g.Maxima(), answer.Point, want)
			}
			if err := k.Add(answer.Point, answer.Unit); err != nil {
				t.Fatal(err)
			}
		}
	}
}

// meanOverAll returns the mean count of a strategy over all functions of a grid.
func meanOverAll(t *testing.T, g framework.Grid, s framework.Strategy) float64 {
	total, count := 0, 0
	for f := range must(experiment.AllFunctions(g)) {
		total += recognize(t, g, f, s, framework.Options{}).Queries
		count++
	}
	return float64(total) / float64(count)
}

// The optimum is 7.655 on four binary axes, and 13.61 on five.
func TestBalancedIsNextToTheOptimum(t *testing.T) {
	for n, want := range map[int]float64{4: 7.655, 5: 13.68} {
		if mean := meanOverAll(t, uniform(n, 1), strategies.Balanced()); math.Abs(mean-want) > 0.02 {
			t.Errorf("on %d binary axes the mean is %.3f, want %.3f", n, mean, want)
		}
	}
}

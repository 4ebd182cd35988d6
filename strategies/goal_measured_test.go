package strategies_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
	"github.com/mrec-lab/mrec-lab/strategies/internal/suite"
)

// A measuredFunction gives a number for the levels, counted from 1.
type measuredFunction struct {
	name      string
	maxima    []int
	threshold framework.Threshold
	value     func(x []float64) float64
}

var measuredFunctions = []measuredFunction{
	{"sum", []int{7, 7, 7, 7, 7}, framework.Threshold{Value: 41}, func(x []float64) float64 {
		return 1.3*x[0] + 2.9*x[1] + 1.1*x[2] + 2.2*x[3] + 1.7*x[4]
	}},
	{"product", []int{31, 31, 31}, framework.Threshold{Value: 3000}, func(x []float64) float64 { return x[0] * x[1] * x[2] }},
	{"latency", []int{31, 15, 15, 7}, framework.Threshold{Value: 60, AtMost: true}, func(x []float64) float64 {
		return 5 + 300/x[0] + 90/math.Sqrt(x[1]*x[3]) + 80/x[2]
	}},
	{"bottleneck", []int{15, 15, 11, 7}, framework.Threshold{Value: 30}, func(x []float64) float64 {
		return min(3.1*x[0], 2.3*x[1], 5*x[2]) * (1 + 0.2*x[3])
	}},
	{"cliff", []int{15, 15, 15}, framework.Threshold{Value: 0}, func(x []float64) float64 {
		if x[0]*x[1]+9*x[2] < 140 {
			return -1000
		}
		return x[0]
	}},
}

// questions returns the mean to the cheapest point with and without the numbers,
// and checks that both find the same.
func (m measuredFunction) questions(tb testing.TB, lists int) (plain, guided float64) {
	value := func(p framework.Point) float64 {
		x := make([]float64, len(p))
		for axis, level := range p {
			x[axis] = float64(level + 1)
		}
		return m.value(x)
	}
	passes := framework.Predicate(func(p framework.Point) bool { return m.threshold.Passes(value(p)) })
	measures := framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		return framework.Observation{Outcome: framework.Measured, Number: value(p)}, nil
	})
	for list := range lists {
		g, goal := must(framework.Box(m.maxima...)), &framework.Cheapest{Prices: randomPrices(suite.Function{Maxima: m.maxima}, list)}
		without := recognize(tb, g, passes, strategies.Auto(), framework.Options{Goal: goal})
		with := recognize(tb, g, measures, strategies.Auto(), framework.Options{Goal: goal, Threshold: &m.threshold})
		if with.Stop != framework.StopGoal || !slices.Equal(with.Standing.Best, without.Standing.Best) {
			tb.Errorf("%s: with numbers it stopped (%s) at %v, and without at %v", m.name, with.Stop, with.Standing, without.Standing)
		}
		plain, guided = plain+float64(without.Queries), guided+float64(with.Queries)
	}
	return plain / float64(lists), guided / float64(lists)
}

func TestNumbersLeadToTheSameCheapestPoint(t *testing.T) {
	for _, m := range measuredFunctions[2:] {
		m.questions(t, 1)
	}
	// Numbers that no curve fits must do no more harm than to waste questions.
	for _, no := range []float64{math.Inf(-1), -1e99, 0} {
		measuredFunction{"flat", []int{5, 5, 5}, framework.Threshold{Value: 1e-300}, func(x []float64) float64 {
			if x[0]*x[1]+x[2] < 15 {
				return no
			}
			return 1e-300
		}}.questions(t, 1)
	}
}

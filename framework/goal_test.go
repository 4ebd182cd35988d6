package framework_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

func TestBadCostsAreRefusedBeforeAnyQuestion(t *testing.T) {
	cost := func(of func(framework.Point) float64) *framework.Cheapest {
		return &framework.Cheapest{Cost: func(_ context.Context, _ framework.Grid, p framework.Point) (float64, error) { return of(p), nil }}
	}
	prices := func(prices ...framework.Price) *framework.Cheapest { return &framework.Cheapest{Prices: prices} }
	never := framework.OracleFunc(func(context.Context, framework.Point) (bool, error) { return false, errors.New("it was asked") })
	small, large := box(t, 3, 3), box(t, 1<<30, 1<<30)
	for _, c := range []struct {
		grid framework.Grid
		goal framework.Goal
		want string
	}{
		{large, prices(framework.Price{PerUnit: 1}, framework.Price{PerUnit: -1}), "axis x2: it falls"},
		{large, prices(framework.Price{Axis: "x1", PerUnit: 1e300}), "give a finite number"},
		{small, prices(framework.Price{PerUnit: 5e307}, framework.Price{PerUnit: 5e307}), "too large to add up"},
		{small, prices(framework.Price{Axis: "x1"}, framework.Price{}), "name all or none"},
		{small, prices(framework.Price{Axis: "x1"}, framework.Price{Axis: "x1"}), "axis x1 has two prices"},
		{large, cost(func(p framework.Point) float64 { return float64(p[0]) - float64(p[1]) }), "the cost falls along axis x2"},
		{small, cost(func(p framework.Point) float64 { return float64(p[0] * p[1] % 9) }), "from 6 at (3, 2) to 0 at (3, 3)"},
		{small, cost(func(framework.Point) float64 { return math.NaN() }), "the cost of (0, 0) is NaN"},
	} {
		_, err := framework.Recognize(t.Context(), c.grid, never, scan, framework.Options{Goal: c.goal})
		wantError(t, err, c.want)
	}
}

func TestOnlyARunToTheCheapestPointHasCosts(t *testing.T) {
	g, goal := box(t, 4, 4), &framework.Cheapest{Prices: []framework.Price{{PerUnit: 2}, {PerUnit: 3}}}
	cheapestFirst := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		for random := rand.New(rand.NewPCG(0, 0)); ; {
			lows, _, err := run.Rivals(ctx, random, 3)
			if len(lows) == 0 {
				return err
			}
			if cost, err := run.Cost(ctx, lows[0]); err != nil || cost != float64(2*lows[0][0]+3*lows[0][1]) {
				t.Errorf("got the cost %v and the error %v for %v", cost, err, lows[0])
			}
			if _, err := run.Ask(ctx, lows[0]); err != nil {
				return err
			}
		}
	})
	r, err := framework.Recognize(t.Context(), g, sumAtLeast(5), cheapestFirst, framework.Options{Goal: goal})
	if err != nil || r.Stop != framework.StopGoal || !slices.Equal(r.Standing.Best, framework.Point{4, 1}) {
		t.Fatalf("got %+v and the error %v, want (4, 1)", r.Standing, err)
	}
	_, err = framework.Recognize(t.Context(), g, sumAtLeast(5), cheapestFirst, framework.Options{})
	wantError(t, err, "the run has no costs")
}

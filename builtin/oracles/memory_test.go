package oracles_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
)

// wantFunction compares an oracle with its definition at every point.
func wantFunction(t *testing.T, g framework.Grid, want framework.Predicate) func(framework.Oracle, error) {
	return func(o framework.Oracle, err error) {
		t.Helper()
		points := slices.Collect(framework.Points(g))
		answers := make([]bool, len(points))
		if err == nil {
			err = o.Ask(t.Context(), points, answers)
		}
		if err != nil {
			t.Fatal(err)
		}
		for i, p := range points {
			if answers[i] != want(p) {
				t.Fatalf("got %v at %v", answers[i], p)
			}
		}
	}
}

func TestFromBorder(t *testing.T) {
	g, _ := framework.Box(5, 4, 6)
	random := rand.New(rand.NewPCG(1, 1))
	for _, count := range []int{0, 3, 60} {
		points := make([]framework.Point, count)
		for i := range points {
			a, b := random.IntN(6), random.IntN(5)
			points[i] = framework.Point{a, b, min(6, 9-a-b)}
		}
		wantFunction(t, g, func(p framework.Point) bool {
			return slices.ContainsFunc(points, func(u framework.Point) bool { return u.Leq(p) })
		})(oracles.FromUnits(g, points))
		wantFunction(t, g, func(p framework.Point) bool { return !slices.ContainsFunc(points, p.Leq) })(oracles.FromZeros(g, points))
		if _, err := oracles.FromUnits(g, append(points, framework.Point{6, 0, 0})); err == nil {
			t.Error("a point outside the grid was taken")
		}
	}
}

func TestNumericOraclesUseLevelValues(t *testing.T) {
	g, _ := framework.NewGrid(framework.Levels("a", 0.5, 2, 8), framework.Range("b", 4))
	a := func(p framework.Point) float64 { return []float64{0.5, 2, 8}[p[0]] }
	wantFunction(t, g, func(p framework.Point) bool { return 2*a(p)+float64(3*p[1]) >= 10 })(oracles.Threshold(g, []float64{2, 3}, 10))
	wantFunction(t, g, func(p framework.Point) bool { return a(p)+float64(p[1]) > 4 })(oracles.Volume(g, 4))
	wantFunction(t, g, func(p framework.Point) bool { return a(p) > 2 || p[1] > 1 })(oracles.Limits(g, []float64{2, 1}))
}

func TestNumericOraclesRefuseOtherAxes(t *testing.T) {
	for _, test := range []struct {
		axis    framework.Axis
		weights []float64
		want    string
	}{
		{framework.Levels("memory", "1G", "2G"), []float64{1}, `"1G" of axis memory is not a number`},
		{framework.Levels("users", 1000, 500), []float64{1}, "500 of axis users comes after 1000"},
		{framework.Range("a", 2), []float64{-1}, "weight of axis a is -1"},
		{framework.Range("a", 2), []float64{1, 1}, "2 weights for 1 axes"},
	} {
		g, _ := framework.NewGrid(test.axis)
		if _, err := oracles.Threshold(g, test.weights, 1); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want %s", err, test.want)
		}
	}
}

func TestComposedOracles(t *testing.T) {
	g, _ := framework.Box(1, 1, 1)
	var axes []framework.Oracle
	for i := range 3 {
		axes = append(axes, framework.Predicate(func(p framework.Point) bool { return p[i] == 1 }))
	}
	for k, o := range []framework.Oracle{oracles.AllOf(), oracles.AnyOf(axes...), oracles.AtLeast(2, axes...), oracles.Dual(g, oracles.AnyOf(axes...))} {
		wantFunction(t, g, func(p framework.Point) bool { return p[0]+p[1]+p[2] >= k })(o, nil)
		if _, ok := o.(framework.InMemory); !ok {
			t.Errorf("oracle %d is not in memory", k)
		}
	}
	broken := errors.New("broken")
	o := oracles.AnyOf(axes[0], framework.OracleFunc(func(context.Context, framework.Point) (bool, error) { return false, broken }))
	_, inMemory := o.(framework.InMemory)
	decided, undecided := []framework.Point{{1, 0, 0}}, []framework.Point{{0, 0, 0}}
	if inMemory || o.Ask(t.Context(), decided, make([]bool, 1)) != nil || !errors.Is(o.Ask(t.Context(), undecided, make([]bool, 1)), broken) {
		t.Error("a member must be asked exactly when the answer is still open, and its error passed on")
	}
}

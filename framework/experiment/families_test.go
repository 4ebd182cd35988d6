package experiment_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

func TestAllFunctionsAreTheMonotoneSubsets(t *testing.T) {
	for _, maxima := range shapes {
		g := box(maxima...)
		var tables []uint64
		for _, f := range all(g) {
			checkFunction(t, f)
			tables = append(tables, truthTable(f))
		}
		want := monotoneTables(g)
		equal(t, [2]uint64{tables[0], tables[len(tables)-1]}, [2]uint64{0, slices.Max(want)})
		slices.Sort(tables)
		equal(t, tables, want)
	}
}

func TestKnownNumbersOfFunctions(t *testing.T) {
	for _, c := range [][3]int{{5, 1, 7581}, {2, 4, 252}, {3, 2, 980}, {3, 3, 232848}} {
		g, listed := even(c[0], c[1]), 0
		for range must(experiment.AllFunctions(g)) {
			listed++
		}
		counted, ok := experiment.CountFunctions(g, c[2])
		_, okShort := experiment.CountFunctions(g, c[2]-1)
		equal(t, []any{listed, counted, ok, okShort}, []any{c[2], c[2], true, false})
	}
}

func TestAllFunctionsIsLazy(t *testing.T) {
	seen := 0
	for f := range must(experiment.AllFunctions(even(12, 1))) {
		if seen++; seen == 2 {
			equal(t, f.String(), "from_units([(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1)])")
			break
		}
	}
	equal(t, seen, 2)
}

// uniform fails if a chi-squared statistic is five deviations from its mean.
func uniform[K comparable](t *testing.T, counts map[K]int, kinds, draws int) {
	t.Helper()
	equal(t, len(counts), kinds)
	expected, statistic := float64(draws)/float64(kinds), 0.0
	for _, count := range counts {
		statistic += math.Pow(float64(count)-expected, 2) / expected
	}
	if freedom := float64(kinds - 1); math.Abs(statistic-freedom) > 5*math.Sqrt(2*freedom) {
		t.Errorf("chi-squared is %.1f with %v degrees of freedom", statistic, freedom)
	}
}

func TestRandomFunctionIsUniform(t *testing.T) {
	const draws = 20_000
	for _, maxima := range [][]int{{0}, {9}, {1, 1}, {2, 2}, {1, 4}, {1, 1, 1}, {1, 2, 1}, {1, 1, 1, 1}} {
		g, counts := box(maxima...), map[uint64]int{}
		for seed := range int64(draws) {
			counts[truthTable(must(experiment.RandomFunction(t.Context(), g, seed)))]++
		}
		uniform(t, counts, len(all(g)), draws)
	}
}

func TestScatteredUnitsFavourNoPoint(t *testing.T) {
	const draws = 3000
	g, counts := box(4, 2, 0, 3, 1), map[string]int{}
	for seed := range int64(draws) {
		counts[must(must(experiment.ScatteredUnits(g, 1, experiment.Middle, seed)).LowerUnits(t.Context()))[0].String()]++
	}
	uniform(t, counts, int(must(experiment.BoundsOf(g)).M.Int64()), draws)
}

func TestFamiliesKeepTheirPromises(t *testing.T) {
	for _, maxima := range slices.Concat(shapes, [][]int{{4, 4, 4}, {7, 1, 0, 5}}) {
		g := box(maxima...)
		b := must(experiment.BoundsOf(g))
		size, middle := int(b.Size.Int64()), experiment.MiddleLayer(g)
		checkFunction(t, middle)
		equal(t, [2]int{len(must(middle.UpperZeros(t.Context()))), len(must(middle.LowerUnits(t.Context())))}, [2]int{int(b.M.Int64()), int(b.N.Int64())})
		for seed := range int64(6) {
			checkFunction(t, must(experiment.RandomFunction(t.Context(), g, seed)))
			checkFunction(t, experiment.RandomThreshold(g, seed))

			count := size * int(seed) / 5
			few := must(experiment.FewUnits(g, count, seed))
			equal(t, checkFunction(t, few), count)
			equal(t, checkFunction(t, must(experiment.FewZeros(g, count, seed))), size-count)
			for _, p := range must(must(experiment.FewUnits(g, count/2, seed)).LowerUnits(t.Context())) {
				equal(t, few.Eval(p), true)
			}

			count = int(b.M.Int64() * seed / 5)
			scattered := must(experiment.ScatteredUnits(g, count, experiment.Middle, seed))
			checkFunction(t, scattered)
			units := must(scattered.LowerUnits(t.Context()))
			equal(t, len(units), count)
			for _, p := range units {
				equal(t, height(p), height(maxima)/2)
			}
		}
	}
}

func TestFamiliesOnHugeGrids(t *testing.T) {
	for _, g := range []framework.Grid{even(119, 1), even(30, 9), even(3, 1_000_000_000)} {
		top := g.Maxima()
		for _, f := range []*experiment.Function{
			must(experiment.ScatteredUnits(g, 20, 7, 1)), must(experiment.ScatteredUnits(g, 20, experiment.Middle, 1)),
			must(experiment.FewUnits(g, 200, 1)), must(experiment.FewZeros(g, 200, 1)),
			experiment.RandomThreshold(g, 1), experiment.MiddleLayer(g),
		} {
			equal(t, [2]bool{f.Eval(make(framework.Point, len(top))), f.Eval(top)}, [2]bool{false, true})
		}
		few := must(experiment.FewUnits(g, 20, 1))
		for _, p := range must(few.UpperZeros(t.Context())) {
			equal(t, few.Eval(p), false)
			for axis, m := range top {
				q := slices.Clone(p)
				q[axis]++
				equal(t, q[axis] > m || few.Eval(q), true)
			}
		}
	}
}

// Published figures name a seed, so what it draws must never change.
func TestSeedsAreStable(t *testing.T) {
	g := even(3, 4)
	var got string
	for _, f := range []*experiment.Function{
		must(experiment.RandomFunction(t.Context(), g, 1)), must(experiment.ScatteredUnits(g, 3, experiment.Middle, 1)),
		must(experiment.FewUnits(g, 9, 1)), must(experiment.FewZeros(g, 9, 2)), experiment.RandomThreshold(g, 1), all(box(2, 2))[7],
	} {
		got += framework.Describe(f).Identity
		for _, p := range must(f.LowerUnits(t.Context())) {
			got += " " + p.String()
		}
		got += "\n"
	}
	golden(t, "seeds.txt", got)
}

func TestFamiliesRefuse(t *testing.T) {
	g := even(3, 2)
	wantError(t, errorOf(experiment.AllFunctions(even(13, 1))), "more than 4096 points")
	wantError(t, errorOf(experiment.RandomFunction(t.Context(), even(13, 1), 0)), "at most 4096 points")
	wantError(t, errorOf(experiment.RandomFunction(t.Context(), even(3, 32), 0)), "or 32768")
	wantError(t, errorOf(experiment.ScatteredUnits(g, 8, experiment.Middle, 0)), "has only 7 points")
	wantError(t, errorOf(experiment.ScatteredUnits(g, 1, 7, 0)), "from 0 to 6")
	wantError(t, errorOf(experiment.FewUnits(g, 28, 0)), "only 27 points")
	wantError(t, errorOf(experiment.FewZeros(g, -1, 0)), "from 0 to 100000")
	wantError(t, errorOf(experiment.MiddleLayer(even(2000, 1)).LowerUnits(t.Context())), "too many to list")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, err := range []error{
		errorOf(experiment.RandomFunction(ctx, g, 0)), errorOf(experiment.MiddleLayer(g).UpperZeros(ctx)),
		errorOf(experiment.OptimumOf(ctx, even(5, 1))),
	} {
		equal(t, errors.Is(err, context.Canceled), true)
	}
}

package experiment_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

// shapes are small enough for brute force over all subsets of their points.
var shapes = [][]int{{0}, {0, 0}, {1}, {6}, {1, 1}, {2, 2}, {1, 4}, {3, 0, 2}, {1, 1, 1}, {1, 2, 1}, {1, 1, 1, 1}}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func box(maxima ...int) framework.Grid { return must(framework.Box(maxima...)) }

func even(n, m int) framework.Grid { return box(slices.Repeat([]int{m}, n)...) }

func all(g framework.Grid) []*experiment.Function {
	return slices.Collect(must(experiment.AllFunctions(g)))
}

func height(p framework.Point) (sum int) {
	for _, level := range p {
		sum += level
	}
	return sum
}

// truthTable has a bit for each unit of a function on at most 64 points.
func truthTable(f *experiment.Function) (table uint64) {
	for i, p := range slices.Collect(framework.Points(f.Grid())) {
		if f.Eval(p) {
			table |= 1 << i
		}
	}
	return table
}

// monotoneTables tries every subset of the points.
func monotoneTables(g framework.Grid) (tables []uint64) {
	points := slices.Collect(framework.Points(g))
subsets:
	for table := range uint64(1) << len(points) {
		for i, p := range points {
			for j := i; j < len(points) && table>>i&1 == 1; j++ {
				if table>>j&1 == 0 && p.Leq(points[j]) {
					continue subsets
				}
			}
		}
		tables = append(tables, table)
	}
	return tables
}

// checkFunction checks at every point that f is monotone and has the borders
// that it tells. It returns the number of units.
func checkFunction(t *testing.T, f *experiment.Function) (units int) {
	t.Helper()
	var lower, upper []framework.Point
	for p := range framework.Points(f.Grid()) {
		unit, onBorder, step := f.Eval(p), true, 1
		if unit {
			units, step = units+1, -1
		}
		for axis, m := range f.Grid().Maxima() {
			q := slices.Clone(p)
			if q[axis] = p[axis] + step; q[axis] >= 0 && q[axis] <= m && f.Eval(q) == unit {
				onBorder = false
			}
			if q[axis] = p[axis] + 1; unit && q[axis] <= m && !f.Eval(q) {
				t.Fatalf("%v is yes at %v and no at %v", f, p, q)
			}
		}
		if onBorder && unit {
			lower = append(lower, p)
		} else if onBorder {
			upper = append(upper, p)
		}
	}
	equal(t, [][]framework.Point{must(f.LowerUnits(t.Context())), must(f.UpperZeros(t.Context()))}, [][]framework.Point{lower, upper})
	return units
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.EquateApprox(1e-12, 1e-12)); diff != "" {
		t.Fatalf("(-want +got):\n%s", diff)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

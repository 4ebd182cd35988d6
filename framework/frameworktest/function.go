package frameworktest

import (
	"iter"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A function is a monotone function on a small grid, as a table in
// lexicographic order.
type function struct {
	*table
	values []bool
}

// A table lists the points of a small grid.
type table struct {
	grid    framework.Grid
	points  []framework.Point
	strides []int
}

func newTable(maxima ...int) *table {
	g, err := framework.Box(maxima...)
	if err != nil {
		panic(err) // the suites' own grids are valid
	}
	t := &table{grid: g, points: slices.Collect(framework.Points(g)), strides: make([]int, len(maxima))}
	for i, stride := len(maxima)-1, 1; i >= 0; i-- {
		t.strides[i], stride = stride, stride*(maxima[i]+1)
	}
	return t
}

func (t *table) rank(p framework.Point) (rank int) {
	for i, level := range p {
		rank += level * t.strides[i]
	}
	return rank
}

// implied reports whether a neighbour's value gives point rank the value unit.
func (f function) implied(rank int, unit bool) bool {
	for i, level := range f.points[rank] {
		if unit && level > 0 && f.values[rank-f.strides[i]] ||
			!unit && level < f.grid.Maxima()[i] && !f.values[rank+f.strides[i]] {
			return true
		}
	}
	return false
}

func (f function) border(unit bool) []framework.Point {
	var points []framework.Point
	for rank, p := range f.points {
		if f.values[rank] == unit && !f.implied(rank, unit) {
			points = append(points, p)
		}
	}
	return points
}

// all yields every monotone function, reusing the values.
func (t *table) all() iter.Seq[function] {
	return func(yield func(function) bool) {
		f := function{t, make([]bool, len(t.points))}
		var fill func(rank int) bool
		fill = func(rank int) bool {
			if rank == len(t.points) {
				return yield(f)
			}
			if f.values[rank] = false; !f.implied(rank, true) && !fill(rank+1) {
				return false
			}
			f.values[rank] = true
			return fill(rank + 1)
		}
		fill(0)
	}
}

// sample yields n functions, from few units to many.
func (t *table) sample(random *rand.Rand, n int) iter.Seq[function] {
	return func(yield func(function) bool) {
		for range n {
			f := function{t, make([]bool, len(t.points))}
			layer := random.IntN(sum(t.grid.Maxima())/2+1) + random.IntN(sum(t.grid.Maxima())/2+2)
			odds := 1 + random.IntN(12)
			for rank, p := range t.points {
				f.values[rank] = f.implied(rank, true) || sum(p) >= layer && random.IntN(odds) == 0
			}
			if !yield(f) {
				return
			}
		}
	}
}

func sum(p framework.Point) (total int) {
	for _, level := range p {
		total += level
	}
	return total
}

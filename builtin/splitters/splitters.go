// Package splitters has the paper's two ways to divide a grid into binary
// cubes (section 2.1 and section 4), and [Func] for any other.
//
// Both pair level a of an axis with its complement m-a, so they give the same
// sets of points. They differ in which corner of a cube is its vertex.
package splitters

import (
	"context"
	"iter"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Halves is the paper's splitter: one cube for each point of its area.
type Halves struct{ lower bool }

// Upper returns the splitter whose area has every level at or above the middle.
func Upper() Halves { return Halves{} }

// Lower returns the mirror image of [Upper]. Its cubes are reflected, so their
// recognizer sees the complement of the function.
func Lower() Halves { return Halves{lower: true} }

func (h Halves) String() string {
	if h.lower {
		return "lower"
	}
	return "upper"
}

// Area returns the view of the cubes' vertices. The lower one is reflected.
func (h Halves) Area(g framework.Grid) *framework.View {
	if h.lower {
		return h.vertices(g).Reflect()
	}
	return h.vertices(g)
}

func (h Halves) vertices(g framework.Grid) *framework.View {
	bottom, top := make(framework.Point, len(g.Maxima())), slices.Clone(g.Maxima())
	for i, m := range top {
		if h.lower {
			top[i] = m / 2
		} else {
			bottom[i] = m - m/2
		}
	}
	v, _ := framework.Between(g, bottom, top) // the corners are in order
	return v
}

// Cube returns the cube of a vertex in the area, given as a point of g. It
// keeps the slice.
func (h Halves) Cube(g framework.Grid, vertex framework.Point) framework.Cube {
	complement := make(framework.Point, len(vertex))
	for i, m := range g.Maxima() {
		complement[i] = m - vertex[i]
	}
	if h.lower {
		return framework.NewCube(vertex, complement).Reflect()
	}
	return framework.NewCube(complement, vertex)
}

// Split implements [framework.Splitter]. It is lazy and never fails.
func (h Halves) Split(_ context.Context, g framework.Grid) (iter.Seq[framework.Cube], error) {
	area := h.vertices(g)
	return func(yield func(framework.Cube) bool) {
		for p := range framework.Points(area) {
			if !yield(h.Cube(g, area.Origin(p))) {
				return
			}
		}
	}, nil
}

// Func makes a splitter of a function that lists cubes in any order.
type Func func(ctx context.Context, g framework.Grid) ([]framework.Cube, error)

// Split implements [framework.Splitter]. It refuses cubes that overlap or leave a gap.
func (f Func) Split(ctx context.Context, g framework.Grid) (iter.Seq[framework.Cube], error) {
	cubes, err := f(ctx, g)
	if err != nil {
		return nil, err
	}
	sorted := slices.Values(slices.SortedStableFunc(slices.Values(cubes), func(a, b framework.Cube) int {
		return slices.Compare(a.Vertex(), b.Vertex())
	}))
	if err := framework.CheckSplit(ctx, g, sorted); err != nil {
		return nil, err
	}
	return sorted, nil
}

package table

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/oracles/table/internal/isotonic"
	"github.com/mrec-lab/mrec-lab/framework"
)

// A domain numbers the points for which a table gives answers. The number of a
// point is its place.
type domain interface {
	// place does not keep p.
	place(p framework.Point) int32
	point(place int32) framework.Point
	// bounds returns, for each place, the highest rank at or below it and the
	// lowest at or above it. Where there is none they are 0 and top.
	bounds(ctx context.Context, ratings []isotonic.Rating, top int32) (up, down []int32, err error)
}

// scattered is the domain of the points that have a row, on a grid of any size.
type scattered struct {
	points []framework.Point
	places map[string]int32
}

func (s *scattered) place(p framework.Point) int32 {
	key := p.String()
	at, seen := s.places[key]
	if !seen {
		at = int32(len(s.points))
		s.places[key], s.points = at, append(s.points, slices.Clone(p))
	}
	return at
}

func (s *scattered) point(place int32) framework.Point { return s.points[place] }

func (s *scattered) bounds(ctx context.Context, ratings []isotonic.Rating, _ int32) (up, down []int32, err error) {
	if up, err = isotonic.Up(ctx, s.points, ratings); err != nil {
		return nil, nil, err
	}
	down, err = isotonic.Down(ctx, s.points, ratings)
	return up, down, err
}

// maxPoints is the largest grid for a whole table, stated in docs/files.md.
const maxPoints = 1 << 26

// whole is the domain of all the points of a grid, in lexicographic order. It
// never changes.
type whole struct {
	grid    framework.Grid
	strides []int
	size    int
}

func newWhole(g framework.Grid) *whole {
	w := &whole{grid: g, strides: make([]int, len(g.Maxima())), size: 1}
	for i, m := range slices.Backward(g.Maxima()) {
		w.strides[i], w.size = w.size, w.size*(m+1)
	}
	return w
}

func (w *whole) place(p framework.Point) int32 {
	at := 0
	for i, stride := range w.strides {
		at += p[i] * stride
	}
	return int32(at)
}

func (w *whole) level(at, axis int) int { return at / w.strides[axis] % (w.grid.Maxima()[axis] + 1) }

func (w *whole) point(place int32) framework.Point {
	p := make(framework.Point, len(w.strides))
	for axis := range p {
		p[axis] = w.level(int(place), axis)
	}
	return p
}

// neighbours calls visit for each pair of points one step apart along an axis,
// the lower pairs first.
func (w *whole) neighbours(axis int, visit func(low, high int)) {
	stride := w.strides[axis]
	block := stride * (w.grid.Maxima()[axis] + 1)
	for start := 0; start < w.size && block > stride; start += block {
		for low := start; low < start+block-stride; low++ {
			visit(low, low+stride)
		}
	}
}

func (w *whole) bounds(ctx context.Context, ratings []isotonic.Rating, top int32) (up, down []int32, err error) {
	up, down = make([]int32, w.size), slices.Repeat([]int32{top}, w.size)
	for _, r := range ratings {
		up[r.Point], down[r.Point] = max(up[r.Point], r.Rank), min(down[r.Point], r.Rank)
	}
	last := w.size - 1 // counting from the end reflects the grid
	for axis := 0; axis < len(w.strides) && ctx.Err() == nil; axis++ {
		w.neighbours(axis, func(low, high int) {
			up[high], down[last-high] = max(up[high], up[low]), min(down[last-high], down[last-low])
		})
	}
	return up, down, context.Cause(ctx)
}

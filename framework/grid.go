package framework

import (
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// MaxAxes is the most axes that a grid may have.
const MaxAxes = 100_000

// A Point holds a level index for each axis of its grid.
type Point []int

// Leq reports whether p is at or below q on every axis.
func (p Point) Leq(q Point) bool {
	q = q[:len(p)]
	for i, level := range p {
		if level > q[i] {
			return false
		}
	}
	return true
}

// String returns the indices, as in (1, 4, 3). [Format] gives the levels.
func (p Point) String() string {
	parts := make([]string, len(p))
	for i, level := range p {
		parts[i] = strconv.Itoa(level)
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// A Grid is a product of axes, ordered by [Point.Leq]. It never changes.
// [NewGrid] and [Box] make one, and a [View] of a grid is a grid too.
type Grid interface {
	// Maxima returns the top point. The caller must not change it.
	Maxima() Point
	// Axis returns axis i, counted from 0.
	Axis(i int) Axis
}

type grid struct {
	maxima Point
	axes   []Axis
}

func (g *grid) Maxima() Point   { return g.maxima }
func (g *grid) Axis(i int) Axis { return g.axes[i] }

// NewGrid returns the product of the axes.
func NewGrid(axes ...Axis) (Grid, error) {
	if len(axes) > MaxAxes {
		return nil, fmt.Errorf("the grid has %d axes; the limit is %d", len(axes), MaxAxes)
	}
	g := &grid{maxima: make(Point, len(axes)), axes: slices.Clone(axes)}
	names := make(map[string]bool, len(axes))
	for i := range g.axes {
		a := &g.axes[i]
		if !a.Named() {
			a.name, a.unnamed = "x"+strconv.Itoa(i+1), true
		}
		if a.step == 0 { // the zero Axis
			a.step = 1
		}
		if a.err != nil {
			return nil, fmt.Errorf("axis %s: %w", a.name, a.err)
		}
		if names[a.name] {
			return nil, fmt.Errorf("two axes are named %s; give each its own name", a.name)
		}
		names[a.name], g.maxima[i] = true, a.max
	}
	return g, nil
}

// Box returns the grid of unnamed axes with the given maxima. The paper's grid
// of n axes with levels 0 to m is the Box of n times m.
func Box(maxima ...int) (Grid, error) {
	axes := make([]Axis, len(maxima))
	for i, m := range maxima {
		axes[i] = Range("", m)
	}
	return NewGrid(axes...)
}

// Named reports whether any axis of g was given a name.
func Named(g Grid) bool {
	for i := range g.Maxima() {
		if g.Axis(i).Named() {
			return true
		}
	}
	return false
}

// Size returns the number of points of g.
func Size(g Grid) *big.Int {
	size, levels := big.NewInt(1), new(big.Int)
	for _, m := range g.Maxima() {
		size.Mul(size, levels.SetInt64(int64(m)+1))
	}
	return size
}

// sizeAtMost reports whether a grid has at most limit points.
func sizeAtMost(maxima Point, limit int) bool {
	for _, m := range maxima {
		limit /= m + 1
	}
	return limit >= 1
}

// Points yields every point of g in lexicographic order. The caller may keep them.
func Points(g Grid) iter.Seq[Point] {
	return func(yield func(Point) bool) {
		maxima := g.Maxima()
		for p := make(Point, len(maxima)); yield(slices.Clone(p)) && p.advance(maxima); {
			continue
		}
	}
}

// advance moves p to the next point in lexicographic order, if there is one.
func (p Point) advance(maxima Point) bool {
	for i := len(p) - 1; i >= 0; i-- {
		p[i]++
		if p[i] <= maxima[i] {
			return true
		}
		p[i] = 0
	}
	return false
}

// CheckPoint returns an error unless p is a point of g.
func CheckPoint(g Grid, p Point) error {
	maxima := g.Maxima()
	if len(p) != len(maxima) {
		return fmt.Errorf("the point %v has %d coordinates, but the grid has %d axes", p, len(p), len(maxima))
	}
	for i, level := range p {
		if uint(level) > uint(maxima[i]) {
			return fmt.Errorf("the point %v is outside the grid: axis %s goes from 0 to %d", p, g.Axis(i).Name(), maxima[i])
		}
	}
	return nil
}

// Format returns p in the words of g: (cpus=4, memory=2G), or (1, 4, 3) if g
// has no names. A point of [Subsets] is its items, as in {-O2, -flto}.
func Format(g Grid, p Point) string {
	if IsSubsets(g) {
		return formatItems(Chosen(g, p))
	}
	named := Named(g)
	parts := make([]string, len(p))
	for i, level := range p {
		parts[i] = g.Axis(i).Text(level)
		if named {
			parts[i] = g.Axis(i).Name() + "=" + parts[i]
		}
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

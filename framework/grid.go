package framework

import (
	"errors"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
)

// A Grid is a product of axes, ordered by [Point.Leq]. It never changes.
// [NewGrid] and [Box] make one, and a [View] of a grid is a grid too.
type Grid interface {
	// Maxima returns the top point. The caller must not change it.
	Maxima() Point
	// Axis returns axis i, counted from 0.
	Axis(i int) Axis
}

// MaxAxes is the most axes that a grid may have.
const MaxAxes = 100_000

// A Point holds a level index for each axis of its grid.
type Point []int

// Leq reports whether p is at or below q on every axis.
func (p Point) Leq(q Point) bool { return coords.Leq(p, q) }

// String returns the indices, as in (1, 4, 3). [Format] gives the levels.
func (p Point) String() string {
	parts := make([]string, len(p))
	for i, level := range p {
		parts[i] = strconv.Itoa(level)
	}
	return "(" + strings.Join(parts, ", ") + ")"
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
		if a.step == 0 { // The axis is the zero Axis.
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
func Size(g Grid) *big.Int { return coords.Size(g.Maxima()) }

// Points yields every point of g in lexicographic order. The caller may keep them.
func Points(g Grid) iter.Seq[Point] {
	return func(yield func(Point) bool) {
		maxima := g.Maxima()
		for p := make(Point, len(maxima)); yield(slices.Clone(p)) && coords.Advance(p, maxima); {
			continue
		}
	}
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

// Subsets returns the grid with a binary axis for each item, on which level 1
// means that the item is chosen. An item is any value that a level can be.
// An axis is named after its item, with #2, #3 and so on added for repeats.
func Subsets(items ...any) (Grid, error) {
	if len(items) == 0 {
		return nil, errors.New("there are no items; give at least one")
	}
	axes, taken, repeats := make([]Axis, len(items)), make(map[string]bool, len(items)), map[string]int{}
	for i, item := range items {
		if n, ok := item.(int); ok {
			item = int64(n)
		}
		if _, ok := levelKey(item); !ok {
			return nil, fmt.Errorf("%v cannot be an item; use strings, finite numbers or booleans", item)
		}
		text := levelText(item)
		name := text
		for name == "" || taken[name] {
			repeats[text]++
			name = text + "#" + strconv.Itoa(repeats[text]+1)
		}
		taken[name] = true
		axes[i] = Range(name, 1)
		axes[i].item = &item
	}
	return NewGrid(axes...)
}

// Item returns the item that the axis stands for, if it is one of [Subsets].
func (a Axis) Item() (item any, ok bool) {
	if a.item == nil {
		return nil, false
	}
	return *a.item, true
}

// IsSubsets reports whether g was made by [Subsets].
func IsSubsets(g Grid) bool {
	if _, view := g.(*View); view || len(g.Maxima()) == 0 {
		return false
	}
	return g.Axis(0).item != nil
}

// Chosen returns the items of a point of a grid of [Subsets] as text, in their order.
func Chosen(g Grid, p Point) []string {
	chosen := []string{}
	for i, level := range p {
		if item, ok := g.Axis(i).Item(); ok && level > 0 {
			chosen = append(chosen, levelText(item))
		}
	}
	return chosen
}

// formatItems cuts a long list short, since it goes into messages.
func formatItems(items []string) string {
	const most = 20
	if len(items) > most {
		items = append(items[:most:most], fmt.Sprintf("... %d in all", len(items)))
	}
	return "{" + strings.Join(items, ", ") + "}"
}

// copyPoints returns points of an internal package as points that the caller may keep.
func copyPoints(points [][]int) (copies []Point) {
	for _, p := range points {
		copies = append(copies, slices.Clone(p))
	}
	return copies
}

package bindings

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// maxListedLevels bounds the levels that are held one by one, at about 1 GB.
const maxListedLevels = 10_000_000

// A grid is a framework.Grid with what it takes to convert its points.
type grid struct {
	framework.Grid
	named  bool           // The axes have names.
	plain  bool           // A script sees a point as the tuple of its indices.
	byName map[string]int // This gives the place of each axis.
	items  *itemSet       // This is nil unless the grid is one of subsets.
}

var gridType = interp.NewType[*grid](topicGrids, "grid", `
	A product of axes. One point is below another if it is at or below it on every axis. Two grids
	are equal if they have the same names and levels.

	On an unnamed grid a point is a tuple of ints. On a named grid it is a ´point´. Wherever a point is
	passed in, a sequence of levels or a dict from axis name to level serves too.`)

func newGrid(g framework.Grid) *grid {
	if known, ok := g.(*grid); ok {
		return known
	}
	named := framework.Named(g)
	w := &grid{Grid: g, named: named, plain: !named, items: itemsOf(g), byName: make(map[string]int, len(g.Maxima()))}
	for i := range g.Maxima() {
		w.byName[g.Axis(i).Name()] = i
		w.plain = w.plain && !g.Axis(i).Listed()
	}
	return w
}

// gridValue returns g as a script value.
func gridValue(g framework.Grid) starlark.Value { return gridType.New(newGrid(g)) }

// detach copies a view, whose memory the engine reuses, for a script to keep.
func detach(g framework.Grid) (*grid, error) {
	axes := make([]framework.Axis, len(g.Maxima()))
	for i := range axes {
		axes[i] = g.Axis(i)
	}
	copied, err := framework.NewGrid(axes...)
	if err != nil {
		return nil, err
	}
	return newGrid(copied), nil
}

func init() {
	topicGrids.Func("Grid(axes=None, *, n=None, m=None)", `
		Makes a grid, in one of three ways.

		- ´Grid(n = 3, m = 4)´ has ´n´ axes, each with the levels 0 to ´m´.
		- ´Grid([3, 2, 1])´ gives each axis's maximum.
		- ´Grid({"cpus": [1, 2, 4], "users": [1000, 100]})´ names the axes and lists their levels, from
		  the least favourable to a yes to the most. A level is a string, a number, a boolean or ´None´.

		A grid has at most 100,000 axes and 10 million listed levels. ´range(k)´ and ´interval´ list
		nothing, and may have up to 2^31 - 1 levels.`, makeGrid)

	gridType.Format((*grid).String)
	gridType.Equal(func(g, h *grid) bool { return g.difference(h) == "" }, func(g *grid) uint32 { return uint32(len(g.Maxima())) })
	gridType.Attr("n", "The number of axes.", func(g *grid) (starlark.Value, error) {
		return starlark.MakeInt(len(g.Maxima())), nil
	})
	gridType.Attr("maxima", "The index of each axis's last level, as a tuple.", func(g *grid) (starlark.Value, error) {
		return intTuple(g.Maxima()), nil
	})
	gridType.Attr("names", "The axes' names, as a tuple: ´x1´, ´x2´ and so on for an unnamed grid.", func(g *grid) (starlark.Value, error) {
		names := make(starlark.Tuple, len(g.Maxima()))
		for i, name := range g.names() {
			names[i] = starlark.String(name)
		}
		return names, nil
	})
	gridType.Attr("levels", "The levels, as a tuple with a tuple for each axis.", (*grid).levels)
	gridType.Attr("size", "The exact number of points.", func(g *grid) (starlark.Value, error) {
		return starlark.MakeBigInt(framework.Size(g)), nil
	})
	gridType.Method("points()", "Yields every point, lazily, in lexicographic order of level index.",
		func(_ *interp.Call, g *grid) (starlark.Value, error) {
			return sized{lazy("points", framework.Points(g), g.pointValue), framework.Size(g)}, nil
		})
	gridType.Method("indices(p)", "Returns the index of each level of ´p´, as a tuple.",
		func(c *interp.Call, g *grid) (starlark.Value, error) {
			p, err := g.pointArgument(c)
			return intTuple(p), err
		})
	gridType.Method("leq(a, b)", `
		Tells whether ´a´ is at or below ´b´ on every axis. This is the grid's order; ´<=´ on points is
		lexicographic.`, leq)
}

func makeGrid(c *interp.Call) (starlark.Value, error) {
	var (
		spec starlark.Value
		n, m int
	)
	if err := c.Unpack(&spec, &n, &m); err != nil {
		return nil, err
	}
	var axes []framework.Axis
	dict, isDict := spec.(*starlark.Dict)
	_, isSequence := spec.(starlark.Iterable)
	switch bySize := c.Given("n") || c.Given("m"); {
	case spec == nil && c.Given("n") && c.Given("m"):
		if n < 1 || n > framework.MaxAxes {
			return nil, fmt.Errorf("n is %d; give from 1 to %d axes", n, framework.MaxAxes)
		}
		axes = slices.Repeat([]framework.Axis{framework.Range("", m)}, n)
	case isDict && !bySize:
		room := maxListedLevels
		for name, levels := range dict.Entries() {
			axis, err := makeAxis(c, name, levels, &room)
			if err != nil {
				return nil, fmt.Errorf("axis %s: %w", interp.Brief(name), err)
			}
			axes = append(axes, axis)
		}
	case isSequence && !bySize:
		if count := starlark.Len(spec); count > framework.MaxAxes {
			return nil, fmt.Errorf("the grid has %d axes; the limit is %d", count, framework.MaxAxes)
		}
		var maxima []int
		if err := c.Convert(spec, &maxima); err != nil {
			return nil, fmt.Errorf("%w; a list gives each axis's maximum, and a dict each axis's levels", err)
		}
		for _, maximum := range maxima {
			axes = append(axes, framework.Range("", maximum))
		}
	default:
		return nil, errors.New(`write Grid(n = 3, m = 4), Grid([3, 2, 1]) or Grid({"name": [levels]})`)
	}
	if len(axes) == 0 {
		return nil, errors.New("there are no axes; give at least one")
	}
	g, err := framework.NewGrid(axes...)
	if err != nil {
		return nil, err
	}
	return gridValue(g), nil
}

// makeAxis converts one entry of Grid's dict. room is how many more levels the grid
// may list, and makeAxis subtracts those of this axis.
func makeAxis(c *interp.Call, key, spec starlark.Value, room *int) (axis framework.Axis, err error) {
	name, ok := starlark.AsString(key)
	if !ok || name == "" {
		return axis, errors.New("its name must be a string, and not empty")
	}
	if span, ok := intervalType.Get(spec); ok {
		return framework.Interval(name, span.Span), nil
	}
	list, ok := spec.(starlark.Iterable)
	if !ok {
		return axis, interp.Mismatch(spec, `a list of levels, such as ["low", "high"] or range(4)`)
	}
	count := starlark.Len(spec)
	if r, ok := spec.(starlark.Indexable); ok && spec.Type() == "range" && count > 0 {
		if levelOf(r.Index(0)) == int64(0) && levelOf(r.Index(count-1)) == int64(count-1) {
			return framework.Range(name, count-1), nil
		}
	}
	var levels []any
	for v := range starlark.Elements(list) {
		if *room--; *room < 0 || count > maxListedLevels {
			return axis, fmt.Errorf("a grid may list %s levels; range(k) gives a longer axis", notation.Count(maxListedLevels))
		}
		level := levelOf(v)
		if level == (notLevel{}) {
			return axis, fmt.Errorf("%s cannot be a level; use strings, numbers of up to 64 bits, booleans or None", interp.Brief(v))
		}
		levels = append(levels, level)
	}
	restoreSpellings(c, name, levels)
	return framework.Levels(name, levels...), nil
}

func (g *grid) names() []string {
	names := make([]string, len(g.Maxima()))
	for i := range names {
		names[i] = g.Axis(i).Name()
	}
	return names
}

func (g *grid) levels() (starlark.Value, error) {
	axes, room := make(starlark.Tuple, len(g.Maxima())), maxListedLevels
	for i, m := range g.Maxima() {
		if room -= m + 1; room < 0 {
			return nil, errors.New("the grid has too many levels to list; maxima gives each axis's last index")
		}
		axis, levels := g.Axis(i), make(starlark.Tuple, m+1)
		for j := range levels {
			levels[j] = levelValue(axis.Level(j))
		}
		axes[i] = levels
	}
	return axes, nil
}

// String writes the grid as a script would, cut short if it is long.
func (g *grid) String() string {
	maxima := g.Maxima()
	if g.items != nil {
		return "subsets([" + abridge(len(maxima), func(i int) string { return g.items.values[i].String() }) + "])"
	}
	if g.plain && len(maxima) > 0 && slices.Min(maxima) == slices.Max(maxima) {
		return fmt.Sprintf("Grid(n = %d, m = %d)", len(maxima), maxima[0])
	}
	if g.plain {
		return "Grid([" + abridge(len(maxima), func(i int) string { return strconv.Itoa(maxima[i]) }) + "])"
	}
	return "Grid({" + abridge(len(maxima), func(i int) string {
		if span, ok := g.Axis(i).Span(); ok {
			return fmt.Sprintf("%q: %v", g.Axis(i).Name(), span)
		}
		return fmt.Sprintf("%q: [%s]", g.Axis(i).Name(), listLevels(g.Axis(i)))
	}) + "})"
}

func listLevels(axis framework.Axis) string {
	return abridge(axis.Max()+1, func(i int) string { return levelSource(axis, i) })
}

// abridge joins n items with commas, and leaves out the middle of many.
func abridge(n int, item func(int) string) string {
	const most = 10
	var items []string
	for i := 0; i < n; i++ {
		if i == most-2 && n > most {
			items, i = append(items, "..."), n-1
		}
		items = append(items, item(i))
	}
	return strings.Join(items, ", ")
}

// difference returns how other differs from g, or "" if they are the same grid.
func (g *grid) difference(other *grid) string {
	if g == other {
		return ""
	}
	if n, m := len(other.Maxima()), len(g.Maxima()); n != m {
		return fmt.Sprintf("it has %d axes, not %d", n, m)
	}
	for i := range g.Maxima() {
		a, b := g.Axis(i), other.Axis(i)
		if a.Name() != b.Name() {
			return fmt.Sprintf("it has the axis %s in place of %s", b.Name(), a.Name())
		}
		if !sameLevels(a, b) {
			return fmt.Sprintf("its axis %s has the levels [%s], not [%s]", a.Name(), listLevels(b), listLevels(a))
		}
	}
	return ""
}

func sameLevels(a, b framework.Axis) bool {
	if a.Max() != b.Max() {
		return false
	}
	if span, ok := a.Span(); ok {
		if other, _ := b.Span(); span == other {
			return true
		}
	}
	last := a.Max()
	if !a.Listed() && !b.Listed() {
		last = min(last, 1) // Both axes are evenly spaced, so two levels decide.
	}
	for i := range last + 1 {
		if at, ok := b.Index(a.Level(i)); !ok || at != i {
			return false
		}
	}
	return true
}

func leq(c *interp.Call, g *grid) (starlark.Value, error) {
	var a, b starlark.Value
	if err := c.Unpack(&a, &b); err != nil {
		return nil, err
	}
	points, err := g.points(c, starlark.Tuple{a, b})
	if err != nil {
		return nil, err
	}
	return starlark.Bool(points[0].Leq(points[1])), nil
}

// An interval is a span that has been checked, with its levels.
type interval struct {
	framework.Span
	levels framework.Axis
}

var intervalType = interp.NewType[interval](topicGrids, "levels", `
	What ´interval´ returns: the levels of an axis, which ´len´, indexing and ´for´ read without listing them.`)

func init() {
	topicGrids.Func("interval(start, stop, tolerance, log=False)", `
		Makes the levels of an axis of real numbers, as in ´Grid({"memory_gb": interval(1, 64, 0.5)})´. They
		go from ´start´, the least favourable to a yes, up or down to ´stop´, and include both.

		- ´tolerance´: the widest step. The levels are round numbers, and a finer tolerance keeps all those
		  of a coarser one, so a run can be refined from its journal. For that, the steps are even only if the
		  tolerance is 1 or 5 times a power of ten: 0.2 gives 0, 0.2, 0.4, 0.5, 0.6, 0.8, 1.
		- ´log´: the tolerance is the greatest ratio of two neighbours, such as 1.05 for 5%.

		An interval may have up to 2^31 - 1 levels, which are floats. A command gets them as they print in a
		table: ´4´, not ´4.0´.`, makeInterval)
	intervalType.Format(interval.String)
	intervalType.Equal(func(a, b interval) bool { return a.Span == b.Span }, func(v interval) uint32 { return uint32(v.levels.Max()) })
}

func makeInterval(c *interp.Call) (starlark.Value, error) {
	var s framework.Span
	if err := c.Unpack(&s.Start, &s.Stop, &s.Tolerance, &s.Log); err != nil {
		return nil, err
	}
	axis := framework.Interval("", s)
	if _, err := framework.NewGrid(axis); err != nil {
		return nil, errors.Unwrap(err) // The wrapper names the axis, which has no name yet.
	}
	return intervalValue{intervalType.Object(interval{s, axis})}, nil
}

// An intervalValue is a sequence of its levels.
type intervalValue struct{ *interp.Object[interval] }

func (v intervalValue) Len() int                   { return v.Go.levels.Max() + 1 }
func (v intervalValue) Index(i int) starlark.Value { return levelValue(v.Go.levels.Level(i)) }
func (v intervalValue) Iterate() starlark.Iterator { return &levelIterator{levels: v} }

// Has serves the operator "in".
func (v intervalValue) Has(x starlark.Value) (bool, error) {
	_, ok := v.Go.levels.Index(levelOf(x))
	return ok, nil
}

type levelIterator struct {
	levels intervalValue
	next   int
}

func (it *levelIterator) Next(level *starlark.Value) bool {
	if it.next == it.levels.Len() {
		return false
	}
	*level = it.levels.Index(it.next)
	it.next++
	return true
}

func (*levelIterator) Done() {}

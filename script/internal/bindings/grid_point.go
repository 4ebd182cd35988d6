package bindings

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// notLevel is what levelOf returns for a value that no axis can have.
type notLevel struct{}

// levelOf returns v as a level of a framework.Axis.
func levelOf(v starlark.Value) any {
	switch v := v.(type) {
	case starlark.Int:
		if n, ok := v.Int64(); ok {
			return n
		}
	case starlark.String:
		return string(v)
	case starlark.Float:
		return float64(v)
	case starlark.Bool:
		return bool(v)
	case starlark.NoneType:
		return nil
	}
	return notLevel{}
}

// levelValue is the inverse of levelOf.
func levelValue(level any) starlark.Value {
	switch level := level.(type) {
	case int64:
		return starlark.MakeInt64(level)
	case string:
		return starlark.String(level)
	case float64:
		return starlark.Float(level)
	case bool:
		return starlark.Bool(level)
	}
	return starlark.None
}

func intTuple(ints []int) starlark.Tuple {
	t := make(starlark.Tuple, len(ints))
	for i, n := range ints {
		t[i] = starlark.MakeInt(n)
	}
	return t
}

// pointValue returns p as a script value. It does not keep p.
func (g *grid) pointValue(p framework.Point) starlark.Value {
	if g.plain {
		return intTuple(p)
	}
	r := &record{g, slices.Clone(p)}
	if !g.named {
		return r.levels()
	}
	return r
}

// overwrite is pointValue that may reuse an old point, which nothing refers to.
func (g *grid) overwrite(old starlark.Value, p framework.Point) starlark.Value {
	if r, ok := old.(*record); ok {
		copy(r.point, p)
		return old
	}
	t, ok := old.(starlark.Tuple)
	if !ok || !g.plain {
		return g.pointValue(p)
	}
	for i, level := range p {
		t[i] = starlark.MakeInt(level)
	}
	return old
}

// pointList returns the points as a new list.
func (g *grid) pointList(points []framework.Point) *starlark.List {
	values := make([]starlark.Value, len(points))
	for i, p := range points {
		values[i] = g.pointValue(p)
	}
	return starlark.NewList(values)
}

// pointArgument returns the one argument of a call, which is a point of g.
func (g *grid) pointArgument(c *interp.Call) (framework.Point, error) {
	var v starlark.Value
	if err := c.Unpack(&v); err != nil {
		return nil, err
	}
	return g.point(v)
}

// points converts a sequence of points.
func (g *grid) points(c *interp.Call, v starlark.Value) ([]framework.Point, error) {
	var values []starlark.Value
	err := c.Convert(v, &values)
	if err != nil {
		return nil, err
	}
	points := make([]framework.Point, len(values))
	for i, value := range values {
		if points[i], err = g.point(value); err != nil {
			return nil, err
		}
	}
	return points, nil
}

// point converts a point, a dict or a struct of levels, or a sequence of them.
// The caller must not change the result.
func (g *grid) point(v starlark.Value) (p framework.Point, err error) {
	if r, ok := v.(*record); ok && r.grid == g {
		return r.point, nil
	}
	p, err = g.convertPoint(v)
	if err != nil {
		return nil, fmt.Errorf("%s is not a point of the grid: %w", interp.Brief(v), err)
	}
	return p, nil
}

func (g *grid) convertPoint(v starlark.Value) (framework.Point, error) {
	if g.items != nil && listsItems(v) {
		return g.items.point(v.(starlark.Iterable))
	}
	switch v := v.(type) {
	case starlark.IterableMapping:
		return g.pointByName(v.Items())
	case *starlarkstruct.Struct:
		var items []starlark.Tuple
		for name, level := range v.Entries() {
			items = append(items, starlark.Tuple{starlark.String(name), level})
		}
		return g.pointByName(items)
	case starlark.Indexable:
		return g.pointByPlace(v)
	}
	return nil, interp.Mismatch(v, "a tuple, list or dict with a level for each axis")
}

func (g *grid) pointByPlace(levels starlark.Indexable) (p framework.Point, err error) {
	if _, ok := levels.(starlark.String); ok {
		return nil, interp.Mismatch(levels, "a tuple, list or dict with a level for each axis")
	}
	p = make(framework.Point, len(g.Maxima()))
	if levels.Len() != len(p) {
		return nil, fmt.Errorf("it has %d levels, want %d: %s", levels.Len(), len(p), g.listNames())
	}
	for i := range p {
		if p[i], err = g.index(i, levels.Index(i)); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (g *grid) pointByName(items []starlark.Tuple) (p framework.Point, err error) {
	p = slices.Repeat(framework.Point{-1}, len(g.Maxima()))
	for _, item := range items {
		name, _ := starlark.AsString(item[0])
		i, ok := g.byName[name]
		if !ok {
			return nil, g.noAxis(item[0])
		}
		if p[i], err = g.index(i, item[1]); err != nil {
			return nil, err
		}
	}
	if i := slices.Index(p, -1); i >= 0 {
		return nil, fmt.Errorf("it has no level for the axis %s", g.Axis(i).Name())
	}
	return p, nil
}

func (g *grid) listNames() string {
	return abridge(len(g.Maxima()), func(i int) string { return g.Axis(i).Name() })
}

func (g *grid) noAxis(key starlark.Value) error {
	name, _ := starlark.AsString(key)
	return fmt.Errorf("there is no axis %s%s; the axes are %s", interp.Brief(key), interp.Suggest(name, g.names()), g.listNames())
}

func (g *grid) index(i int, level starlark.Value) (int, error) {
	axis := g.Axis(i)
	at, ok := axis.Index(levelOf(level))
	if !ok {
		return 0, fmt.Errorf("the axis %s has no level %s; its levels are %s", axis.Name(), interp.Brief(level), listLevels(axis))
	}
	return at, nil
}

// knownValue returns True, False, or None for unknown.
func knownValue(v framework.Value) starlark.Value {
	if v == framework.Unknown {
		return starlark.None
	}
	return starlark.Bool(v == framework.Unit)
}

// answerOf reads True, False, 1 or 0. Other values have a truth too, but a
// forgotten return must not pass for a no.
func answerOf(v starlark.Value) (unit, ok bool) {
	switch v := v.(type) {
	case starlark.Bool:
		return bool(v), true
	case starlark.Int:
		n, small := v.Int64()
		return n == 1, small && (n == 0 || n == 1)
	}
	return false, false
}

// perAxis converts a list with a T for each axis, or a dict of them by name.
func perAxis[T any](c *interp.Call, g *grid, v starlark.Value) ([]T, error) {
	if dict, ok := v.(starlark.IterableMapping); ok {
		items := make(starlark.Tuple, len(g.Maxima()))
		for _, item := range dict.Items() {
			name, _ := starlark.AsString(item[0])
			i, ok := g.byName[name]
			if !ok {
				return nil, g.noAxis(item[0])
			}
			items[i] = item[1]
		}
		for i, item := range items {
			if item == nil {
				return nil, fmt.Errorf("the axis %s is missing", g.Axis(i).Name())
			}
		}
		v = items
	}
	var values []T
	if err := c.Convert(v, &values); err != nil {
		return nil, err
	}
	if len(values) != len(g.Maxima()) {
		return nil, fmt.Errorf("got %d values, want one for each of the %d axes", len(values), len(g.Maxima()))
	}
	return values, nil
}

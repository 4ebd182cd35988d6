package bindings

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// A record is a point of a named grid: a tuple of levels that also answers to
// the axes' names.
type record struct {
	grid  *grid
	point framework.Point
}

var (
	_ starlark.HasAttrs        = (*record)(nil)
	_ starlark.IterableMapping = (*record)(nil)
	_ starlark.Sliceable       = (*record)(nil)
	_ starlark.Container       = (*record)(nil)
	_ starlark.Comparable      = (*record)(nil)
)

// Its attributes are the grid's names, so the type is declared for its text alone.
var _ = interp.NewType[*record](topicGrids, "point", `
	A point of a named grid. ´p.cpus´, ´p["cpus"]´ and ´p[0]´ all give a level.

	It loops and unpacks like the tuple of its levels. ´tuple(p)´ and ´dict(p)´ convert it, ´f(**p)´
	passes its levels by name, and ´json.encode(p)´ gives an object. It can be a dict key. Points sort
	by level index, and equal only other points: compare ´tuple(p)´ with a tuple.`)

func (r *record) Type() string         { return "point" }
func (r *record) Freeze()              {}
func (r *record) Truth() starlark.Bool { return true }
func (r *record) Len() int             { return len(r.point) }
func (r *record) AttrNames() []string  { return r.grid.names() }

func (r *record) Index(i int) starlark.Value { return levelValue(r.grid.Axis(i).Level(r.point[i])) }

func (r *record) levels() starlark.Tuple {
	t := make(starlark.Tuple, len(r.point))
	for i := range t {
		t[i] = r.Index(i)
	}
	return t
}

func (r *record) Hash() (uint32, error)      { return r.levels().Hash() }
func (r *record) Iterate() starlark.Iterator { return r.levels().Iterate() }

func (r *record) Slice(start, end, step int) starlark.Value {
	return r.levels().Slice(start, end, step)
}

func (r *record) Has(level starlark.Value) (bool, error) {
	if r.grid.items != nil {
		return r.grid.items.has(r.point, level), nil
	}
	return r.levels().Has(level)
}

func (r *record) Attr(name string) (starlark.Value, error) {
	if i, ok := r.grid.byName[name]; ok {
		return r.Index(i), nil
	}
	return nil, nil
}

func (r *record) Get(key starlark.Value) (starlark.Value, bool, error) {
	if name, ok := key.(starlark.String); ok {
		if i, ok := r.grid.byName[string(name)]; ok {
			return r.Index(i), true, nil
		}
		return nil, false, r.grid.noAxis(key)
	}
	i, err := starlark.AsInt32(key)
	n := r.Len()
	if err != nil || i < -n || i >= n {
		return nil, false, fmt.Errorf("point index %s: want an axis's name, or a place from 0 to %d", interp.Brief(key), n-1)
	}
	return r.Index((i + n) % n), true, nil
}

func (r *record) Items() []starlark.Tuple {
	items := make([]starlark.Tuple, r.Len())
	for i := range items {
		items[i] = starlark.Tuple{starlark.String(r.grid.Axis(i).Name()), r.Index(i)}
	}
	return items
}

func (r *record) String() string {
	if r.grid.items != nil {
		return r.grid.items.format(r.point)
	}
	var parts []string
	brief := r.Len() > printedColumns && countsItems(r.grid)
	for i := range r.Len() {
		if level := levelSource(r.grid.Axis(i), r.point[i]); !brief || level != "0" {
			parts = append(parts, r.grid.Axis(i).Name()+"="+level)
		}
	}
	if len(parts) == 0 {
		return "(all 0)"
	} else if len(parts) < r.Len() {
		parts = append(parts, "the rest 0")
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// MarshalJSON keeps the axes in the grid's order.
func (r *record) MarshalJSON() ([]byte, error) {
	style := framework.JSONStyle{Object: true, Encode: func(v any) string {
		if number, ok := v.(float64); ok {
			return starlark.Float(number).String() // This keeps the decimal point, so it reads back as a float.
		}
		text, _ := json.Marshal(v) // Names and levels always encode.
		return string(text)
	}}
	return []byte(style.Point(r.grid, r.point)), nil
}

func (r *record) CompareSameType(op syntax.Token, y starlark.Value, depth int) (bool, error) {
	other := y.(*record)
	if op == syntax.EQL || op == syntax.NEQ {
		if r.grid == other.grid {
			return slices.Equal(r.point, other.point) == (op == syntax.EQL), nil
		}
		if !slices.Equal(r.grid.names(), other.grid.names()) {
			return op == syntax.NEQ, nil
		}
		return starlark.CompareDepth(op, r.levels(), other.levels(), depth)
	}
	if r.grid.difference(other.grid) != "" {
		return false, errors.New("points of different grids have no order")
	}
	return starlark.CompareDepth(op, intTuple(r.point), intTuple(other.point), depth)
}

// printedColumns is the most axes of a point that are all printed, where some are at 0.
const printedColumns = 16

// countsItems reports whether every axis starts at 0, so that its first level reads as absence.
func countsItems(g framework.Grid) bool {
	for i := range g.Maxima() {
		if g.Axis(i).Level(0) != int64(0) {
			return false
		}
	}
	return true
}

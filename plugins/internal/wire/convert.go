package wire

import (
	"fmt"
	"unicode/utf8"

	"github.com/mrec-lab/mrec-lab/framework"
)

// maxDepth stops at a list that holds itself.
const maxDepth = 32

// NewValue converts nil, a bool, an int, an int64, a float64, a string, or a
// []any or map[string]any of those.
func NewValue(v any) (*Value, error) { return newValue(v, 0) }

func newValue(v any, depth int) (_ *Value, err error) {
	if depth > maxDepth {
		return nil, fmt.Errorf("it is nested more than %d deep", maxDepth)
	}
	switch v := v.(type) {
	case nil:
		return &Value{}, nil
	case bool:
		return &Value{Kind: &Value_Flag{v}}, nil
	case int:
		return &Value{Kind: &Value_Integer{int64(v)}}, nil
	case int64:
		return &Value{Kind: &Value_Integer{v}}, nil
	case float64:
		return &Value{Kind: &Value_Real{v}}, nil
	case string:
		if !utf8.ValidString(v) {
			return nil, fmt.Errorf("%q is not UTF-8", v)
		}
		return &Value{Kind: &Value_Text{v}}, nil
	case []any:
		items := make([]*Value, len(v))
		for i := 0; i < len(v) && err == nil; i++ {
			items[i], err = newValue(v[i], depth+1)
		}
		return &Value{Kind: &Value_List{&List{Items: items}}}, err
	case map[string]any:
		entries := make(map[string]*Value, len(v))
		for key, item := range v {
			if entries[key], err = newValue(item, depth+1); err != nil {
				return nil, err
			}
		}
		return &Value{Kind: &Value_Dict{&Dict{Entries: entries}}}, nil
	}
	return nil, fmt.Errorf("a %T cannot be sent; use a bool, int, float64, string, []any or map[string]any", v)
}

// Decode is the inverse of [NewValue]. An integer is an int64.
func (v *Value) Decode() any {
	switch kind := v.GetKind().(type) {
	case *Value_Flag:
		return kind.Flag
	case *Value_Integer:
		return kind.Integer
	case *Value_Real:
		return kind.Real
	case *Value_Text:
		return kind.Text
	case *Value_List:
		return decodeList(kind.List.GetItems())
	case *Value_Dict:
		return DecodeDict(kind.Dict.GetEntries())
	}
	return nil
}

func decodeList(items []*Value) []any {
	list := make([]any, len(items))
	for i, item := range items {
		list[i] = item.Decode()
	}
	return list
}

// DecodeDict decodes each value of a map.
func DecodeDict(entries map[string]*Value) map[string]any {
	dict := make(map[string]any, len(entries))
	for key, item := range entries {
		dict[key] = item.Decode()
	}
	return dict
}

// NewPoint converts a point.
func NewPoint(p framework.Point) *Point {
	levels := make([]uint32, len(p))
	for i, level := range p {
		levels[i] = uint32(level)
	}
	return &Point{Levels: levels}
}

// Decode is the inverse of [NewPoint].
func (p *Point) Decode() framework.Point {
	point := make(framework.Point, len(p.GetLevels()))
	for i, level := range p.GetLevels() {
		point[i] = int(level)
	}
	return point
}

// NewPoints converts points.
func NewPoints(points []framework.Point) []*Point {
	converted := make([]*Point, len(points))
	for i, p := range points {
		converted[i] = NewPoint(p)
	}
	return converted
}

// DecodePoints is the inverse of [NewPoints]. It refuses a point outside g.
func DecodePoints(g framework.Grid, points []*Point) ([]framework.Point, error) {
	decoded := make([]framework.Point, len(points))
	for i, p := range points {
		decoded[i] = p.Decode()
		if err := framework.CheckPoint(g, decoded[i]); err != nil {
			return nil, err
		}
	}
	return decoded, nil
}

// maxListedLevels keeps the message of an axis within a few dozen megabytes.
const maxListedLevels = 1_000_000

// NewGrid converts a grid or a view, with its names and levels.
func NewGrid(g framework.Grid) (*Grid, error) {
	maxima := g.Maxima()
	grid := &Grid{Maxima: NewPoint(maxima).Levels}
	for i := range maxima {
		a := g.Axis(i)
		if !a.Named() && !a.Listed() {
			continue
		}
		for len(grid.Axes) < len(maxima) {
			grid.Axes = append(grid.Axes, new(Axis))
		}
		err := grid.Axes[i].set(a)
		if item, _ := a.Item(); err == nil && framework.IsSubsets(g) {
			grid.Axes[i].Item, err = NewValue(item)
		}
		if err != nil {
			return nil, fmt.Errorf("axis %s: %w", a.Name(), err)
		}
	}
	return grid, nil
}

func (x *Axis) set(a framework.Axis) (err error) {
	if a.Named() {
		x.Name = a.Name()
	}
	if !utf8.ValidString(x.Name) {
		return fmt.Errorf("%q is not UTF-8", x.Name)
	}
	// A view shifts the levels of a counted axis, and they are then listed too.
	if !a.Listed() && a.Level(0) == int64(0) && a.Level(a.Max()) == int64(a.Max()) {
		return nil
	}
	if a.Max() >= maxListedLevels {
		cure := "give it fewer"
		if _, ok := a.Span(); ok {
			cure = "widen its tolerance"
		}
		return fmt.Errorf("it has %d levels to list, and a plugin takes at most %d; %s", a.Max()+1, maxListedLevels, cure)
	}
	x.Levels = make([]*Value, a.Max()+1)
	for i := 0; i <= a.Max() && err == nil; i++ {
		x.Levels[i], err = NewValue(a.Level(i))
	}
	return err
}

// Decode is the inverse of [NewGrid].
func (g *Grid) Decode() (framework.Grid, error) {
	if len(g.GetAxes()) > 0 && g.Axes[0].GetItem() != nil {
		items := make([]any, len(g.Axes))
		for i, a := range g.Axes {
			items[i] = a.GetItem().Decode()
		}
		return framework.Subsets(items...)
	}
	axes := make([]framework.Axis, len(g.GetMaxima()))
	for i, maximum := range g.GetMaxima() {
		var a *Axis
		if i < len(g.Axes) {
			a = g.Axes[i]
		}
		if len(a.GetLevels()) == 0 {
			axes[i] = framework.Range(a.GetName(), int(maximum))
		} else {
			axes[i] = framework.Levels(a.Name, decodeList(a.Levels)...)
		}
	}
	return framework.NewGrid(axes...)
}

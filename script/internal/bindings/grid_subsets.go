package bindings

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicGrids.Func("subsets(items)", `
		Makes the grid of all subsets of a list, with an axis for each item on which 1 means chosen. Items
		are strings or numbers, and may repeat, as the lines of a file do. There may be up to 100,000.

		A point prints as its items, ´g.chosen(p)´ lists them, and ´item in p´ tests for one. Wherever a
		point is passed in, a ´set´ of items or a list of strings serves too.`, subsets)
	gridType.Method("chosen(p)", "Returns the items of a point of a grid of ´subsets´, as a list in their order.",
		func(c *interp.Call, g *grid) (starlark.Value, error) {
			if g.items == nil {
				return nil, errors.New("only a grid made by subsets(items) has items; dict(p) gives the levels of any named point")
			}
			p, err := g.pointArgument(c)
			if err != nil {
				return nil, err
			}
			return starlark.NewList(g.items.chosen(p)), nil
		})
}

func subsets(c *interp.Call) (starlark.Value, error) {
	var list starlark.Value
	if err := c.Unpack(&list); err != nil {
		return nil, err
	}
	if _, isText := list.(starlark.String); isText {
		return nil, errors.New("got a string, want a list of items; read_file(path).splitlines() lists the lines of a file")
	}
	if count := starlark.Len(list); count > framework.MaxAxes {
		return nil, fmt.Errorf("there are %d items; the limit is %d", count, framework.MaxAxes)
	}
	var values []starlark.Value
	if err := c.Convert(list, &values); err != nil {
		return nil, err
	}
	items := make([]any, len(values))
	for i, v := range values {
		items[i] = levelOf(v)
		if items[i] == (notLevel{}) {
			return nil, fmt.Errorf("%s cannot be an item; use strings or numbers, such as the places of the things in a list", interp.Brief(v))
		}
	}
	g, err := framework.Subsets(items...)
	if err != nil {
		return nil, err
	}
	return gridValue(g), nil
}

// An itemSet holds the items of a grid of subsets, so that a question about
// thousands of them converts none. It never changes.
type itemSet struct {
	values []starlark.Value // by axis
	axes   map[any][]int    // by itemKey
}

// itemsOf returns nil unless g is a grid of subsets. A view of one that has
// fixed or reflected an axis is not, since its index 1 does not mean chosen.
func itemsOf(g framework.Grid) *itemSet {
	if !framework.IsSubsets(g) {
		return nil
	}
	s := &itemSet{axes: map[any][]int{}}
	for i := range g.Maxima() {
		axis := g.Axis(i)
		item, ok := axis.Item()
		if !ok || axis.Max() != 1 || axis.Level(1) != int64(1) {
			return nil
		}
		v := levelValue(item)
		s.values = append(s.values, v)
		s.axes[itemKey(v)] = append(s.axes[itemKey(v)], i)
	}
	return s
}

// itemKey makes equal values equal keys, as 2 and 2.0 are.
func itemKey(v starlark.Value) any {
	level := levelOf(v)
	if f, ok := level.(float64); ok && f == math.Trunc(f) && math.Abs(f) < 1<<63 {
		return int64(f)
	}
	return level
}

func (s *itemSet) chosen(p framework.Point) (items []starlark.Value) {
	for i, level := range p {
		if level > 0 {
			items = append(items, s.values[i])
		}
	}
	return items
}

func (s *itemSet) has(p framework.Point, item starlark.Value) bool {
	return slices.ContainsFunc(s.axes[itemKey(item)], func(axis int) bool { return p[axis] > 0 })
}

// format writes the items of p in braces, and quotes those that would not read back by eye.
func (s *itemSet) format(p framework.Point) string {
	var texts []string
	for _, item := range s.chosen(p) {
		text, isText := starlark.AsString(item)
		switch {
		case !isText:
			text = item.String()
		case strings.ContainsAny(text, `,{}"`) || strings.TrimSpace(text) != text:
			text = strconv.Quote(text)
		default:
			text = notation.Printable(text)
		}
		texts = append(texts, text)
	}
	return "{" + strings.Join(texts, ", ") + "}"
}

// listsItems reports whether v names a point by its items, and not by its levels.
func listsItems(v starlark.Value) bool {
	switch v := v.(type) {
	case *starlark.Set:
		return true
	case *starlark.List, starlark.Tuple:
		list := v.(starlark.Indexable)
		return list.Len() == 0 || list.Index(0).Type() == "string"
	}
	return false
}

// point returns the point at which just these items are chosen.
func (s *itemSet) point(items starlark.Iterable) (framework.Point, error) {
	p := make(framework.Point, len(s.values))
	for item := range starlark.Elements(items) {
		axes := s.axes[itemKey(item)]
		if len(axes) == 0 {
			return nil, fmt.Errorf("there is no item %s", interp.Brief(item))
		}
		if len(axes) > 1 {
			return nil, fmt.Errorf("the grid has the item %s %d times; give a 0 or a 1 for each item instead", interp.Brief(item), len(axes))
		}
		p[axes[0]] = 1
	}
	return p, nil
}

package framework

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

const (
	// sparseAxes is the most axes for which a saved point lists them all.
	sparseAxes = 200
	// maxSavedMarks is the most levels of an interval that are saved one by one.
	maxSavedMarks = 10_000
)

// A savedAxis has one of Max, Levels, Interval and Item, but that a short
// interval has its levels too, for readers of version 1.
type savedAxis struct {
	Name     string         `json:"name,omitempty"`
	Max      *int           `json:"max,omitempty"` // It stands for the levels 0 to max.
	Levels   []savedLevel   `json:"levels,omitempty"`
	Spelling map[int]string `json:"spelling,omitempty"` // It has the text of numbers such as 2.50, by index.
	Interval *savedSpan     `json:"interval,omitempty"`
	// Item is not a pointer to a savedLevel, because null is an item too.
	Item json.RawMessage `json:"item,omitempty"`
}

type savedSpan struct {
	Start     float64 `json:"start"`
	Stop      float64 `json:"stop"`
	Tolerance float64 `json:"tolerance"`
	Log       bool    `json:"log,omitempty"`
}

// A savedLevel keeps its type through JSON: 2.0 stays a float.
type savedLevel struct{ value any }

func (l savedLevel) MarshalJSON() ([]byte, error) {
	text := jsonText(l.value)
	if _, float := l.value.(float64); float && !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return []byte(text), nil
}

func (l *savedLevel) UnmarshalJSON(text []byte) error {
	if n, err := strconv.ParseInt(string(text), 10, 64); err == nil {
		l.value = n
		return nil
	}
	return json.Unmarshal(text, &l.value)
}

// savesSpan reports whether a is an interval that is saved without its levels.
func savesSpan(a Axis) bool {
	_, isInterval := a.Span()
	return isInterval && a.max >= maxSavedMarks
}

func saveAxis(a Axis) savedAxis {
	saved := savedAxis{Spelling: map[int]string{}}
	if a.Named() {
		saved.Name = a.Name()
	}
	if span, ok := a.Span(); ok {
		saved.Interval = new(savedSpan(span))
	}
	switch item, isItem := a.Item(); {
	case savesSpan(a):
	case isItem && a.max == 1 && a.step == 1:
		saved.Item = []byte(jsonText(savedLevel{item}))
	case !a.Listed() && a.offset == 0 && a.step == 1:
		saved.Max = &a.max
	default:
		for i := range a.max + 1 {
			saved.Levels = append(saved.Levels, savedLevel{a.Level(i)})
			if text := a.Text(i); text != levelText(a.Level(i)) {
				saved.Spelling[i] = text
			}
		}
	}
	return saved
}

func (s *savedResult) grid() (Grid, error) {
	axes := make([]Axis, len(s.Axes))
	for i, a := range s.Axes {
		switch {
		case a.Item != nil:
			var item savedLevel
			err := json.Unmarshal(a.Item, &item)
			if _, ok := levelKey(item.value); !ok || err != nil {
				return nil, fmt.Errorf("axes[%d]: %.60s cannot be an item", i, a.Item)
			}
			axes[i] = Range(a.Name, 1)
			axes[i].item = &item.value
		case a.Interval != nil:
			axes[i] = Interval(a.Name, Span(*a.Interval))
		case a.Max != nil && a.Levels == nil:
			axes[i] = Range(a.Name, *a.Max)
		default:
			levels := make([]any, len(a.Levels))
			for j, l := range a.Levels {
				levels[j] = l.value
				if x, err := strconv.ParseFloat(a.Spelling[j], 64); err == nil && l.value == x {
					levels[j] = json.Number(a.Spelling[j])
				}
			}
			axes[i] = Levels(a.Name, levels...)
		}
	}
	return NewGrid(axes...)
}

// A savedSet lists the chosen items, or those that are left out.
type savedSet struct {
	Items   []savedLevel `json:"items,omitzero"`
	LeftOut []savedLevel `json:"left_out,omitzero"`
	// Names are the axes of those items, if their text does not tell which they are.
	Names []string `json:"names,omitzero"`
}

// listedItems returns the axes by which a set is shown. A lower unit is shown by
// its items, an upper zero by those that it leaves out, and any other by the fewer.
func listedItems(p Point, side Value) (axes []int, leftOut bool) {
	var byLevel [2][]int
	for i, level := range p {
		byLevel[min(level, 1)] = append(byLevel[min(level, 1)], i)
	}
	if side == Zero || side == Unknown && len(byLevel[0]) < len(byLevel[1]) {
		return byLevel[0], true
	}
	return byLevel[1], false
}

func saveSet(g Grid, p Point, side Value) savedSet {
	axes, leftOut := listedItems(p, side)
	items, names, ambiguous := []savedLevel{}, []string{}, false
	for _, i := range axes {
		item, _ := g.Axis(i).Item()
		items, names = append(items, savedLevel{item}), append(names, g.Axis(i).Name())
		ambiguous = ambiguous || g.Axis(i).Name() != levelText(item)
	}
	if !ambiguous {
		names = nil
	}
	if leftOut {
		return savedSet{LeftOut: items, Names: names}
	}
	return savedSet{Items: items, Names: names}
}

func readSet(axisOf map[string]int, text []byte) (Point, error) {
	var s savedSet
	if json.Unmarshal(text, &s) != nil || (s.Items == nil) == (s.LeftOut == nil) {
		return nil, errors.New(`a set must be an object with either "items" or "left_out"`)
	}
	if s.Names == nil {
		for _, item := range slices.Concat(s.Items, s.LeftOut) {
			s.Names = append(s.Names, levelText(item.value))
		}
	}
	listed := 1
	if s.LeftOut != nil {
		listed = 0
	}
	p := slices.Repeat(Point{1 - listed}, len(axisOf))
	for _, name := range s.Names {
		i, ok := axisOf[name]
		if !ok {
			return nil, fmt.Errorf("there is no item %.60q", name)
		}
		p[i] = listed
	}
	return p, nil
}

// pointEncoder returns a function that writes a point as an object of levels on
// a named grid, and as an array on any other. A set depends on its side of the border.
func pointEncoder(g Grid, sparse bool) func(p Point, side Value) string {
	if IsSubsets(g) {
		return func(p Point, side Value) string { return jsonText(saveSet(g, p, side)) }
	}
	known := map[any]string{} // A large border has the same few names and levels over and over.
	style := JSONStyle{Object: Named(g), Sparse: sparse, Encode: func(v any) string {
		text, ok := known[v]
		if !ok {
			text = jsonText(savedLevel{v})
			known[v] = text
		}
		return text
	}}
	return func(p Point, _ Value) string { return style.Point(g, p) }
}

// pointDecoder returns the inverse of pointEncoder's function.
func pointDecoder(g Grid, sparse bool) func([]byte) (Point, error) {
	n, named, axisOf := len(g.Maxima()), Named(g), axisIndex(g)
	if IsSubsets(g) {
		return func(text []byte) (Point, error) {
			p, err := readSet(axisOf, text)
			if err != nil {
				return nil, err
			}
			return p, CheckPoint(g, p)
		}
	}
	return func(text []byte) (Point, error) {
		byName := map[string]savedLevel{}
		if !named {
			var levels []savedLevel
			if json.Unmarshal(text, &levels) != nil || len(levels) != n {
				return nil, fmt.Errorf("a point must be an array of %d levels", n)
			}
			for i, l := range levels {
				byName[g.Axis(i).Name()] = l
			}
		} else if json.Unmarshal(text, &byName) != nil || byName == nil || len(byName) < n && !sparse {
			return nil, fmt.Errorf("a point must be an object with a level for each of the %d axes", n)
		}
		p := make(Point, n)
		for _, name := range slices.Sorted(maps.Keys(byName)) {
			l, err := findLevel(g, axisOf, name, byName[name])
			if err != nil {
				return nil, err
			}
			p[l.Axis] = l.Level
		}
		return p, nil
	}
}

func axisIndex(g Grid) map[string]int {
	axisOf := make(map[string]int, len(g.Maxima()))
	for i := range g.Maxima() {
		axisOf[g.Axis(i).Name()] = i
	}
	return axisOf
}

func findLevel(g Grid, axisOf map[string]int, name string, level savedLevel) (AxisLevel, error) {
	axis, ok := axisOf[name]
	if !ok {
		return AxisLevel{}, fmt.Errorf("no axis is named %.60q", name)
	}
	at, ok := g.Axis(axis).Index(level.value)
	if !ok {
		return AxisLevel{}, fmt.Errorf("axis %s has no level %.60s", name, jsonText(level))
	}
	return AxisLevel{axis, at}, nil
}

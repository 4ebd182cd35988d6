package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"unicode/utf8"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

func encodePoint(g framework.Grid, p framework.Point) json.RawMessage {
	if framework.IsSubsets(g) {
		return encodeSet(g, p)
	}
	style := framework.JSONStyle{Object: true, Encode: func(v any) string { return notation.JSON(canonical(v)) }}
	return json.RawMessage(style.Point(g, p))
}

// canonical makes a whole number an int64, whose digits are exact in JSON.
func canonical(level any) any {
	if f, ok := level.(float64); ok && f == math.Trunc(f) && math.Abs(f) < 1<<63 {
		return int64(f)
	}
	return level
}

// axisNames also checks that JSON can hold the grid's text unchanged.
func axisNames(g framework.Grid) ([]string, error) {
	names := make([]string, len(g.Maxima()))
	for i := range names {
		a := g.Axis(i)
		valid := utf8.ValidString(a.Name())
		_, isInterval := a.Span()
		for j := 0; valid && a.Listed() && !isInterval && j <= a.Max(); j++ {
			text, _ := a.Level(j).(string)
			valid = utf8.ValidString(text)
		}
		if !valid {
			return nil, fmt.Errorf("the name or a level of axis %q is not UTF-8, and could not be read back; rename it", a.Name())
		}
		names[i] = a.Name()
	}
	return names, nil
}

// decodeLevels returns the levels of a point in the order of axes.
func decodeLevels(axes []string, point json.RawMessage) ([]any, error) {
	var byName map[string]any
	if decodeExactly(point, &byName) != nil || byName == nil {
		return nil, errors.New("its point is not a JSON object")
	}
	levels := make([]any, len(axes))
	for i, name := range axes {
		level, ok := byName[name]
		if !ok {
			return nil, fmt.Errorf("its point lacks the axis %q", name)
		}
		if levels[i], ok = decodeLevel(level); !ok {
			return nil, fmt.Errorf("its point has no usable level for the axis %q", name)
		}
	}
	if len(byName) > len(levels) {
		return nil, errors.New("its point has an axis that the header lacks")
	}
	return levels, nil
}

func decodeLevel(v any) (level any, ok bool) {
	switch v := v.(type) {
	case json.Number:
		if n, err := v.Int64(); err == nil {
			return n, true
		}
		f, err := v.Float64()
		return canonical(f), err == nil
	case string, bool, nil:
		return v, true
	}
	return nil, false
}

// decodeExactly keeps every digit of a number.
func decodeExactly(text []byte, v any) error {
	d := json.NewDecoder(bytes.NewReader(text))
	d.UseNumber()
	return d.Decode(v)
}

// The grid's levels are noted in the file only so that Read can give the grid.
// A grid that is past these limits is left out.
const (
	maxNotedLevels  = 20_000  // listed one by one, on all axes together
	maxCountedSteps = 1 << 21 // of progressions that have to be listed again, likewise
)

// notedLevels are the levels of one axis: a list, evenly spaced whole numbers, or an interval.
type notedLevels struct {
	List     []any      `json:"list,omitzero"`
	From     int64      `json:"from,omitzero"`
	Step     int64      `json:"step,omitzero"`
	Count    int        `json:"count,omitzero"`
	Interval *notedSpan `json:"interval,omitzero"`
}

type notedSpan struct {
	Start     float64 `json:"start"`
	Stop      float64 `json:"stop"`
	Tolerance float64 `json:"tolerance"`
	Log       bool    `json:"log,omitzero"`
}

// noteLevels returns the levels of g by axis name, or an empty object if they are too many.
func noteLevels(g framework.Grid) json.RawMessage {
	if framework.IsSubsets(g) {
		return nil
	}
	byName, listed := map[string]notedLevels{}, 0
	for i := range g.Maxima() {
		a := g.Axis(i)
		if span, ok := a.Span(); ok {
			byName[a.Name()] = notedLevels{Interval: new(notedSpan(span))}
			continue
		}
		levels, even := progression(a)
		if !even {
			if listed += a.Max() + 1; listed > maxNotedLevels {
				return json.RawMessage("{}")
			}
			for j := range a.Max() + 1 {
				levels.List = append(levels.List, canonical(a.Level(j)))
			}
		}
		byName[a.Name()] = levels
	}
	return []byte(notation.JSON(byName))
}

// progression describes an axis of more than a few evenly spaced whole numbers.
func progression(a framework.Axis) (notedLevels, bool) {
	const few = 8
	if a.Max() < few {
		return notedLevels{}, false
	}
	first, _ := a.Level(0).(int64)
	second, _ := a.Level(1).(int64)
	step := second - first
	for j := 0; j <= a.Max() && (a.Listed() || j < few); j++ {
		if a.Level(j) != any(first+step*int64(j)) {
			return notedLevels{}, false
		}
	}
	return notedLevels{From: first, Step: step, Count: a.Max() + 1}, true
}

// notedGrid is the inverse of noteLevels. It returns nil if the note does not give a grid.
func notedGrid(names []string, note json.RawMessage) framework.Grid {
	var byName map[string]notedLevels
	if decodeExactly(note, &byName) != nil {
		return nil
	}
	axes, room := make([]framework.Axis, len(names)), maxCountedSteps
	for i, name := range names {
		noted := byName[name]
		if noted.Interval != nil {
			axes[i] = framework.Interval(name, framework.Span(*noted.Interval))
			continue
		}
		if noted.From == 0 && noted.Step == 1 {
			axes[i] = framework.Range(name, noted.Count-1)
			continue
		}
		if noted.Count < 0 || noted.Count > room {
			return nil
		}
		room -= noted.Count
		var levels []any
		for j := range noted.Count {
			levels = append(levels, noted.From+noted.Step*int64(j))
		}
		for _, v := range noted.List {
			level, ok := decodeLevel(v)
			if !ok {
				return nil
			}
			levels = append(levels, level)
		}
		axes[i] = framework.Levels(name, levels...)
	}
	g, _ := framework.NewGrid(axes...)
	return g
}

package remote

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// These keep an outline within one message.
const (
	maxOutlineAxes = 1000
	maxLevelsBytes = 120
	maxNameBytes   = 60
)

// maxListedSpan is the most levels of an interval that are compared one by one.
const maxListedSpan = 10_000

// An outline tells whether two grids are the same, and if not, where they differ.
type outline struct {
	Digest string        `json:"digest"`
	N      int           `json:"n"`
	Axes   []axisOutline `json:"axes"`
}

type axisOutline struct {
	Name   string `json:"name"`
	Levels string `json:"levels"` // shortened
	Digest string `json:"digest"`
}

func outlineOf(g framework.Grid) *outline {
	o := &outline{N: len(g.Maxima())}
	var all []byte
	for i := range o.N {
		name, levels := g.Axis(i).Name(), levelsText(g.Axis(i))
		line := fmt.Appendf(nil, "%s: %s\n", quote(name), levels)
		if all = append(all, line...); i < maxOutlineAxes {
			o.Axes = append(o.Axes, axisOutline{shorten(name, maxNameBytes), shorten(levels, maxLevelsBytes), digest(line)})
		}
	}
	o.Digest = digest(all)
	return o
}

// levelsText is the same for the same levels, whether listed or counted.
func levelsText(a framework.Axis) string {
	if span, ok := a.Span(); ok && a.Max() >= maxListedSpan {
		return span.String()
	}
	first, counted := whole(a.Level(0))
	checked := a.Max()
	if !a.Listed() {
		checked = min(checked, 1) // evenly spaced
	}
	for i := 1; counted && i <= checked; i++ {
		n, ok := whole(a.Level(i))
		counted = ok && n == first+int64(i)
	}
	if counted {
		return fmt.Sprintf("%d to %d", first, first+int64(a.Max()))
	}
	texts := make([]string, a.Max()+1)
	for i := range texts {
		if n, ok := whole(a.Level(i)); ok {
			texts[i] = strconv.FormatInt(n, 10)
		} else if s, ok := a.Level(i).(string); ok {
			texts[i] = quote(s)
		} else {
			texts[i] = string(encode(a.Level(i)))
		}
	}
	return strings.Join(texts, ", ")
}

func whole(level any) (int64, bool) {
	if f, ok := level.(float64); ok {
		return int64(f), f == math.Trunc(f) && math.Abs(f) < 1<<63
	}
	n, ok := level.(int64)
	return n, ok
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// quote, unlike strconv's, does not change with the Unicode tables of a Go release.
func quote(s string) string { return `"` + escaper.Replace(s) + `"` }

// difference says how a worker's grid departs from o.
func (o *outline) difference(worker *outline) string {
	if worker.N != o.N {
		return fmt.Sprintf("it has %d axes, not %d", worker.N, o.N)
	}
	for i, theirs := range worker.Axes[:min(len(worker.Axes), len(o.Axes))] {
		switch ours := o.Axes[i]; {
		case theirs.Name != ours.Name:
			return fmt.Sprintf("it has the axis %s in place of %s", theirs.Name, ours.Name)
		case theirs.Levels != ours.Levels:
			return fmt.Sprintf("its axis %s has the levels [%s], not [%s]", ours.Name, theirs.Levels, ours.Levels)
		case theirs.Digest != ours.Digest:
			return fmt.Sprintf("its axis %s has other levels in the middle of [%s]", ours.Name, ours.Levels)
		}
	}
	return fmt.Sprintf("it differs after the first %d axes", len(o.Axes))
}

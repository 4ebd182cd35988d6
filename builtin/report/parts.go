package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"gonum.org/v1/plot"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

// A part is the rows of a sweep that came from one comparison.
type part struct {
	rows   []experiment.Row
	x      float64 // This is the part's place along the chart.
	family string  // This is the part's name, if names tell apart the parts at one place.
}

func (p part) name() string         { return p.rows[0].Name }
func (p part) grid() framework.Grid { return p.rows[0].Grid }

// partsOf undoes experiment.Join.
func partsOf(c *experiment.Comparison) (parts []part) {
	for _, r := range c.Rows {
		if n := len(parts); n == 0 || slices.ContainsFunc(parts[n-1].rows, func(other experiment.Row) bool {
			return other.Strategy == r.Strategy || other.Name != r.Name || !slices.Equal(other.Grid.Maxima(), r.Grid.Maxima())
		}) {
			parts = append(parts, part{})
		}
		last := &parts[len(parts)-1]
		last.rows = append(last.rows, r)
	}
	return parts
}

// placeParts sets the place of each part by what the sweep varies, and sorts the
// parts by it. It returns the name of that axis, and its ticks.
func placeParts(parts []part) (name string, ticks []plot.Tick) {
	axes := func(p part) (float64, bool) { return float64(len(p.grid().Maxima())), true }
	maximum := func(p part) (float64, bool) { return float64(p.grid().Maxima()[0]), even(p.grid()) }
	number := func(p part) (float64, bool) {
		x, err := strconv.ParseFloat(p.name(), 64)
		return x, err == nil && math.Abs(x) < 1e15
	}
	switch {
	case place(parts, number):
	case !varies(parts, maximum) && place(parts, axes):
		name = "axes, n"
	case !varies(parts, axes) && place(parts, maximum):
		name = "highest level, m"
	default:
		grids := varies(parts, axes) || varies(parts, func(p part) (float64, bool) { return float64(layerOf(p.grid().Maxima())), true })
		for i := range parts {
			label := parts[i].name()
			if label == "" || grids && slices.ContainsFunc(parts[:i], func(p part) bool { return p.name() == label }) {
				label = strings.TrimPrefix(label+", "+gridName(parts[i].grid()), ", ")
			}
			parts[i].x, parts[i].family = float64(i), ""
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: clip(label, maxLabel)})
		}
		return "", ticks
	}
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(a.x, b.x) })
	for _, p := range parts {
		ticks = append(ticks, plot.Tick{Value: p.x, Label: message.NewPrinter(language.English).Sprint(p.x)})
	}
	return name, slices.Compact(ticks)
}

// place gives each part its x, and reports whether that makes lines: at least
// two places, and no two parts at one place unless their names differ.
func place(parts []part, x func(part) (float64, bool)) bool {
	type spot struct {
		x    float64
		name string
	}
	spots, places := map[spot]bool{}, map[float64]bool{}
	for i := range parts {
		var ok bool
		if parts[i].x, ok = x(parts[i]); !ok {
			return false
		}
		spots[spot{parts[i].x, parts[i].name()}], places[parts[i].x] = true, true
	}
	if len(places) < 2 || len(spots) < len(parts) {
		return false
	}
	for i := range parts {
		if len(places) < len(parts) {
			parts[i].family = parts[i].name()
		}
	}
	return true
}

func varies(parts []part, x func(part) (float64, bool)) bool {
	first, _ := x(parts[0])
	return slices.ContainsFunc(parts, func(p part) bool {
		other, ok := x(p)
		return !ok || other != first
	})
}

// even reports whether all axes of g have one length.
func even(g framework.Grid) bool { return slices.Min(g.Maxima()) == slices.Max(g.Maxima()) }

func gridName(g framework.Grid) string {
	if even(g) {
		return fmt.Sprintf("n=%d, m=%d", len(g.Maxima()), g.Maxima()[0])
	}
	return shape(g)
}

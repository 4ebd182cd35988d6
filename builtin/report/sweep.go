package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// Counts that span more than maxLinearRatio times are drawn to a log scale.
const maxLinearRatio = 40

const maxChartRows = 2000

// SweepOptions say what the chart of a comparison shows.
type SweepOptions struct {
	// Mean charts the mean number of questions, and not the worst.
	Mean bool
	// Bounds are among "lower", "alekseev", "hansel", "algorithm1", "algorithm2"
	// and "size", as in [experiment.Bounds], and "floor", the mean size of the
	// border. If nil, they are the floor for the mean, and otherwise the lower
	// bound and the bounds of Alekseev and of Algorithm 1.
	Bounds []string
	// XLabel names what the sweep varies. The default tells n from m.
	XLabel string
	// Log, if set, says whether questions are drawn to a log scale.
	Log *bool
}

// A series is the points of one line. They are in order of X.
type series struct {
	name   string
	points plotter.XYs
	dashes []vg.Length // Only a bound has dashes.
}

func addPoint(all []series, s series, x, y float64) []series {
	i := slices.IndexFunc(all, func(other series) bool { return other.name == s.name })
	if i < 0 {
		i, all = len(all), append(all, s)
	}
	if p := (plotter.XY{X: x, Y: y}); !slices.Contains(all[i].points, p) {
		all[i].points = append(all[i].points, p)
	}
	return all
}

// Sweep charts the questions that each strategy of c asked, against the bounds.
// A sweep gets a line for each strategy, over n, m or the names of its parts. A
// single comparison gets a bar from the best case to the worst.
func Sweep(c *experiment.Comparison, o SweepOptions) (*Figure, error) {
	if len(c.Rows) > maxChartRows {
		return nil, errTooManyRows
	}
	parts := partsOf(c)
	if !slices.ContainsFunc(c.Rows, func(r experiment.Row) bool { return r.Completed > 0 }) {
		return nil, errNothingMeasured
	}
	xName, ticks := placeParts(parts)
	references, notes, err := boundLines(parts, o)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(c.Rows, func(r experiment.Row) bool { return r.Failed > 0 }) {
		notes = append(notes, "Runs that failed are left out.")
	}
	var f *Figure
	if len(parts) == 1 {
		f = rangeChart(parts[0], references, o)
	} else {
		f = lineChart(parts, references, cmp.Or(o.XLabel, xName), ticks, o)
	}
	f.notes = notes
	return f, nil
}

var (
	errNothingMeasured = errors.New("no strategy completed a run; the comparison's table says why")
	errTooManyRows     = fmt.Errorf("a chart holds %s rows of a comparison; join fewer", notation.Count(maxChartRows))
)

func (p part) seriesName(name string) string {
	if p.family != "" {
		return name + ", " + p.family
	}
	return name
}

func (s series) boundStyle() draw.LineStyle {
	return draw.LineStyle{Color: svg.Ink, Width: 1.1, Dashes: s.dashes}
}

func (o SweepOptions) log(axis *plot.Axis) bool {
	if o.Log != nil {
		return *o.Log
	}
	return axis.Max > maxLinearRatio*axis.Min
}

func lineChart(parts []part, references []series, xName string, ticks []plot.Tick, o SweepOptions) *Figure {
	yName, kind := "questions, worst case", "The most questions that each strategy asked"
	if o.Mean {
		yName, kind = "questions, mean", "The mean number of questions"
	}
	var lines []series
	for _, p := range parts {
		for _, r := range p.rows {
			y := float64(r.Worst)
			if o.Mean {
				y = r.Mean
			}
			if r.Completed > 0 {
				lines = addPoint(lines, series{name: p.seriesName(r.Strategy)}, p.x, y)
			}
		}
	}
	c := newChart(clip(xName, 60), yName)
	c.rule(true)
	for i, s := range lines {
		style := lineStyle(i)
		style.Dashes = nil // Dashes are kept for the bounds.
		c.add(s.name, &plotter.Line{XYs: s.points, LineStyle: style}, &plotter.Scatter{XYs: s.points, GlyphStyle: glyphStyle(i)})
	}
	for _, s := range references {
		c.add(s.name, &plotter.Line{XYs: s.points, LineStyle: s.boundStyle()})
	}
	scale(&c.Y, o.log(&c.Y))
	return setTicks(c, ticks, kind)
}

// setTicks labels the X axis as far as there is room, and draws the chart.
func setTicks(c *chart, ticks []plot.Tick, kind string) *Figure {
	const length = chartWidth - 90
	first, last := ticks[0].Value, ticks[len(ticks)-1].Value
	c.X.Min, c.X.Max = first, last
	// Steps that grow, as in 1, 2, 4, 8, call for a log scale.
	if n := len(ticks); first > 0 && n > 3 && last-ticks[n-2].Value >= 6*(ticks[1].Value-first) && last >= 16*first {
		c.X.Scale, c.X.Label.Text = plot.LogScale{}, strings.TrimSpace(c.X.Label.Text+" (log scale)")
		if n > 8 { // There are too many to label each, and an arbitrary few would be hard to read.
			ticks = powerTicks(first, last)
		}
	}
	var labels []string
	for _, t := range ticks {
		labels = append(labels, t.Label)
	}
	room, height := labelFont.Widest(labels)+6, float64(chartHeight)
	overhang := labelFont.Width(labels[0]) / 2
	if room > 50 && room*float64(len(ticks)-1) > length {
		overhang *= math.Sqrt2
		c.X.Tick.Label.Rotation, c.X.Tick.Label.XAlign, c.X.Tick.Label.YAlign = math.Pi/4, text.XRight, text.YTop
		room, height = 16, height+0.7*room
	}
	c.inset = max(0, math.Ceil(overhang)-36)
	taken := math.Inf(-1)
	c.X.Tick.Marker = plot.ConstantTicks(slices.DeleteFunc(ticks, func(t plot.Tick) bool {
		x := length * c.X.Norm(t.Value)
		if x-taken < room {
			return true
		}
		taken = x
		return false
	}))
	f, _ := c.figure(kind, height)
	return f
}

func rangeChart(p part, references []series, o SweepOptions) *Figure {
	c := newChart("questions", "")
	c.rule(false)
	var (
		ticks        plot.ConstantTicks
		means, worst plotter.XYs
	)
	for i, r := range p.rows {
		y := float64(-i)
		ticks = append(ticks, plot.Tick{Value: y, Label: clip(r.Strategy, maxLabel) + " "})
		if r.Completed == 0 {
			continue
		}
		means, worst = append(means, plotter.XY{X: r.Mean, Y: y}), append(worst, plotter.XY{X: float64(r.Worst), Y: y})
		bar := &plotter.Line{XYs: plotter.XYs{{X: float64(r.Best), Y: y}, worst[len(worst)-1]}, LineStyle: draw.LineStyle{Color: svg.Faint, Width: 6}}
		if len(means) == 1 {
			c.add("best to worst", bar)
		} else {
			c.Add(bar)
		}
	}
	c.add("worst", &plotter.Scatter{XYs: worst, GlyphStyle: glyphStyle(1)})
	c.add("mean", &plotter.Scatter{XYs: means, GlyphStyle: glyphStyle(0)})
	c.Y.Min, c.Y.Max, c.Y.Tick.Marker = 0.4-float64(len(p.rows)), 0.6, ticks
	c.Y.Width, c.Y.Tick.Length, c.Y.Tick.Label.Color = 0, 0, svg.Ink
	for _, s := range references {
		x := s.points[0].Y
		c.add(s.name, &plotter.Line{XYs: plotter.XYs{{X: x, Y: c.Y.Min}, {X: x, Y: c.Y.Max}}, LineStyle: s.boundStyle()})
	}
	scale(&c.X, o.log(&c.X))
	f, _ := c.figure("The questions that each strategy asked", 70+30*float64(len(p.rows)))
	return f
}

package report

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const chartWidth, chartHeight = 480, 310

// A chart is a plot in the style of the other figures, with its legend.
type chart struct {
	*plot.Plot
	legend []key
	inset  float64 // This is extra room on the left, for a long first label.
}

func newChart(xName, yName string) *chart {
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Tick.Label.Font, axis.Tick.Label.Color = labelFont.Face(), svg.Muted
		axis.LineStyle = draw.LineStyle{Color: svg.Muted, Width: 0.8}
		axis.Tick.LineStyle, axis.Tick.Length, axis.Tick.Marker = axis.LineStyle, 4, plot.TickerFunc(wholeTicks)
		axis.Padding = 6
	}
	p.X.Label.Text, p.Y.Label.Text = xName, yName
	p.X.Tick.Label.YAlign -= 0.25 // This keeps the labels clear of the ticks.
	return &chart{Plot: p}
}

// rule draws faint lines at the ticks of the Y axis, or else of the X axis.
func (c *chart) rule(y bool) {
	grid, line := new(plotter.Grid), draw.LineStyle{Color: svg.Rule, Width: 1}
	if y {
		grid.Horizontal = line
	} else {
		grid.Vertical = line
	}
	c.Add(grid)
}

// add adds plotters to the chart, and one key for them all to its legend.
func (c *chart) add(name string, parts ...interface {
	plot.Plotter
	plot.Thumbnailer
}) {
	k := key{&svg.Drawing{Width: 30, Height: swatchHeight}, clip(name, 60)}
	canvas := svg.Canvas(k.swatch)
	for _, part := range parts {
		c.Add(part)
		part.Thumbnail(&canvas)
	}
	c.legend = append(c.legend, k)
}

// figure draws the chart. It also returns the area in which the data are drawn.
func (c *chart) figure(kind string, height float64) (*Figure, draw.Canvas) {
	d := &svg.Drawing{Width: chartWidth + c.inset, Height: height}
	// Gonum misplaces the name of a logarithmic axis when it makes room, so the names are drawn here.
	xName, yName, turned := c.X.Label.Text, c.Y.Label.Text, axisFont
	c.X.Label.Text, c.Y.Label.Text, turned.Turn = "", "", 90
	canvas := draw.Crop(svg.Canvas(d), vg.Length(c.inset)+vg.Length(2+20*min(1, len(yName))), -6, 24, -4)
	c.Draw(canvas)
	area := c.DataCanvas(canvas)
	d.Text(area.Center().X.Points(), height-4, xName, axisFont)
	d.Text(c.inset+12, height-area.Center().Y.Points(), yName, turned)
	return &Figure{kind: kind, panels: []*svg.Drawing{d}, legend: c.legend}, area
}

// lineStyle and glyphStyle tell series apart by more than color.
func lineStyle(i int) draw.LineStyle {
	dashes := [][]vg.Length{nil, {7, 3}, {2, 2}, {9, 3, 2, 3}, {4, 4}}
	return draw.LineStyle{Color: svg.Series[i%len(svg.Series)], Width: 1.8, Dashes: dashes[i%len(dashes)]}
}

func glyphStyle(i int) draw.GlyphStyle {
	shapes := []polygon{{16, 0, 3.6}, {4, 45, 4.6}, {3, 90, 5}, {4, 0, 4.8}, {3, 270, 5}, {5, 90, 4.4}, {3, 0, 5}}
	shape := shapes[i%len(shapes)]
	return draw.GlyphStyle{Color: lineStyle(i).Color, Radius: shape.radius, Shape: shape}
}

// A polygon is a marker in the shape of a regular polygon. Gonum has only three solid shapes.
type polygon struct {
	sides  int
	turn   float64 // This is the angle of the first corner, in degrees.
	radius vg.Length
}

func (p polygon) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	corners := make([]vg.Point, p.sides)
	for i := range corners {
		sin, cos := math.Sincos((p.turn/360 + float64(i)/float64(p.sides)) * 2 * math.Pi)
		corners[i] = at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(p.radius))
	}
	c.FillPolygon(style.Color, corners)
}

// wholeTicks marks round whole numbers.
func wholeTicks(least, most float64) (ticks []plot.Tick) {
	unit := math.Pow(10, max(0, math.Floor(math.Log10(most-least))-3)) // The unit keeps the step within an int.
	step := unit * float64(roundStep((most-least)/unit/8))
	for i := math.Ceil(least / step); i*step <= most && len(ticks) < 20; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: tickText(i * step)})
	}
	return ticks
}

// powerTicks marks powers of ten, and over a short range their doubles and halves.
func powerTicks(least, most float64) (ticks []plot.Tick) {
	decades := math.Log10(most / least)
	multiples, stride := []float64{1}, roundStep(decades/8)
	if decades < 3 {
		multiples = []float64{1, 2, 5}
	}
	for power := 0; math.Pow10(power) <= most; power += stride {
		for _, multiple := range multiples {
			if v := multiple * math.Pow10(power); least <= v && v <= most {
				ticks = append(ticks, plot.Tick{Value: v, Label: tickText(v)})
			}
		}
	}
	if len(ticks) < 2 {
		return wholeTicks(least, most)
	}
	return ticks
}

func tickText(v float64) string {
	if math.Abs(v) < 1e9 {
		return notation.Count(int(v))
	}
	power := int(math.Floor(math.Log10(math.Abs(v)) + 1e-9))
	if lead := strconv.FormatFloat(v/math.Pow10(power), 'g', 3, 64); lead != "1" {
		return lead + "×10" + raised(power)
	}
	return "10" + raised(power)
}

// scale makes an axis of counts logarithmic, or else starts it from 0. All its data
// must have been added.
func scale(axis *plot.Axis, log bool) {
	if log && axis.Min > 0 {
		axis.Min, axis.Max = axis.Min/1.2, axis.Max*1.2
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(powerTicks)
		axis.Label.Text += " (log scale)"
	} else {
		axis.Min, axis.Max = min(0, axis.Min), max(1, axis.Max*1.04)
	}
}

package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	matrixRows    = 40
	matrixPanels  = 3   // Each side of the border gets at most this many panels.
	matrixWidth   = 360 // A panel of this width fits a phone.
	matrixPitch   = 20
	matrixHeading = 24
)

// A matrix has a row for each axis that matters, and a column for each border point.
type matrix struct {
	*history
	axes        []int
	sets        bool
	left, pitch float64 // These are the room for the names, and the width of a column.
}

// matrixIfAny returns no figure if no border point is simple enough to draw.
func matrixIfAny(r *framework.Result) []*Figure {
	g, e := r.Grid(), excerptOf([]*framework.Result{r}, matrixRows)
	if len(e.axes) == 0 {
		return nil
	}
	m := &matrix{history: newHistory(r), axes: e.axes, sets: answer.AllSwitches(g), pitch: matrixPitch}
	for _, axis := range m.axes {
		m.left = max(m.left, math.Ceil(plainFont.Width(m.name(axis)))+12)
		for _, p := range slices.Concat(e.points[framework.Unit], e.points[framework.Zero]) {
			if !m.sets {
				m.pitch = max(m.pitch, math.Ceil(nodeFont.Width(m.level(axis, p)))+12)
			}
		}
	}
	f := &Figure{kind: "The border points, against the axes that matter", history: m.history, columns: 3}
	if m.sets {
		f.kind = "The border points, against the items that matter"
	}
	columns := max(2, int((matrixWidth-m.left)/m.pitch))
	units, zeros := r.BorderSize()
	for i, side := range []framework.Value{framework.Unit, framework.Zero} {
		points := e.points[side][:min(len(e.points[side]), matrixPanels*columns)]
		for part := range slices.Chunk(points, columns) {
			f.panels = append(f.panels, m.draw(side, part))
		}
		f.legend = append(f.legend, m.keys(side, points)...)
		if total := []int{units, zeros}[i]; 0 < len(points) && len(points) < total {
			f.notes = append(f.notes, fmt.Sprintf("Drawn: %d of the %s %s.", len(points), notation.Count(total), m.sideTitle(side)))
		}
	}
	f.notes = slices.Insert(f.notes, 0, "Each column is one point, and asks nothing where it is empty.")
	return []*Figure{f}
}

func (m *matrix) name(axis int) string { return clip(answer.Item(m.Grid().Axis(axis)), maxLabel) }

func (m *matrix) level(axis int, p framework.Point) string {
	return levelLabel(m.Grid().Axis(axis), p[axis], 6)
}

func (m *matrix) sideTitle(side framework.Value) string {
	if framework.Named(m.Grid()) {
		return answer.SideName(m.Result, side)
	}
	return answer.SideName(m.Result, side) + "s"
}

func (m *matrix) draw(side framework.Value, points []framework.Point) *svg.Drawing {
	title := "The " + m.sideTitle(side)
	if slices.ContainsFunc(points, func(p framework.Point) bool { return !m.Proven(p) }) {
		title += " so far"
	}
	d := &svg.Drawing{
		Width:  math.Ceil(max(m.left+m.pitch*float64(len(points)), mapTitleFont.Width(title)) + 2),
		Height: matrixHeading + matrixPitch*float64(len(m.axes)) + 2,
	}
	d.Text(0, 14, title, mapTitleFont)
	y := func(row int) float64 { return matrixHeading + matrixPitch*(float64(row)+0.5) }
	rules := new(svg.Path)
	for row, axis := range m.axes {
		d.Text(0, y(row)+4, m.name(axis), plainFont)
		rules.Line(0, y(row)-matrixPitch/2, d.Width, y(row)-matrixPitch/2)
	}
	d.Path(rules, svg.Style{Stroke: svg.Rule, Width: 1})
	byStep, clues := map[int][]int{}, m.clues()
	for column, p := range points {
		step := m.settledAt(clues, p)
		byStep[step] = append(byStep[step], column)
	}
	drawSteps(d, "settled", byStep, func(columns []int) {
		for _, column := range columns {
			p, x := points[column], m.left+m.pitch*(float64(column)+0.5)
			demands, proven := answer.Demands(m.Grid(), side, p), m.Proven(p)
			if n := len(demands); n > 1 {
				d.Path(new(svg.Path).Line(x, y(slices.Index(m.axes, demands[0])), x, y(slices.Index(m.axes, demands[n-1]))), svg.Style{Stroke: svg.Faint, Width: 1.5})
			}
			for _, axis := range demands {
				m.drawMark(d, x, y(slices.Index(m.axes, axis)), side, proven, m.level(axis, p))
			}
		}
	})
	return d
}

// drawMark draws what a point asks of an axis: round for a yes and square for a no, and
// hollow and dashed while the point is provisional.
func (m *matrix) drawMark(d *svg.Drawing, x, y float64, side framework.Value, proven bool, level string) {
	style, font, radius := svg.Style{Fill: svg.Yes, Stroke: svg.Yes, Width: 1.2}, nodeFont, 7.0
	if font.Color = svg.Paper; side == framework.Zero {
		style.Fill, style.Stroke, font.Color, radius = svg.No, svg.NoLine, svg.Ink, 0
	}
	if !proven {
		style.Fill, style.Dash, font.Color = svg.Paper, []float64{2.5, 2}, svg.Ink
	}
	if m.sets {
		d.Pill(x, y, 12, 12, radius, style)
		return
	}
	d.Pill(x, y, m.pitch-5, 15, radius, style)
	d.Text(x, y+4, level, font)
}

func (m *matrix) keys(side framework.Value, points []framework.Point) (keys []key) {
	text := map[framework.Value]string{framework.Unit: "needs this level or a later one", framework.Zero: "has this level or an earlier one"}[side]
	if m.sets {
		text = map[framework.Value]string{framework.Unit: "has this item", framework.Zero: "lacks this item"}[side]
	}
	sample := &matrix{sets: m.sets, pitch: 27}
	for _, proven := range []bool{true, false} {
		if slices.ContainsFunc(points, func(p framework.Point) bool { return m.Proven(p) == proven }) {
			keys = append(keys, newKey(text, 24, func(d *svg.Drawing, x, y float64) { sample.drawMark(d, x, y, side, proven, "") }))
		}
		text += " (provisional)"
	}
	return keys
}

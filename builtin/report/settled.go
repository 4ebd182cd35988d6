package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// Settled charts the share of the grid that was settled against the questions
// asked, with a line for each result.
func Settled(ctx context.Context, results ...*framework.Result) (*Figure, error) {
	if len(results) == 0 {
		return nil, errors.New("there is nothing to chart; give at least one result")
	}
	histories, curves := make([]*history, len(results)), make([]curve, len(results))
	for i, r := range results {
		h := newHistory(r)
		if len(h.answers) == 0 && h.questions > 0 {
			return nil, fmt.Errorf("%s does not hold its questions, as no result read from a file does; run it again, from its journal if it has one", resultName(r))
		}
		var err error
		if curves[i], err = h.curve(ctx); err != nil {
			return nil, err
		}
		histories[i] = h
	}
	return settledChart(histories, curves), nil
}

func resultName(r *framework.Result) string {
	return clip(cmp.Or(r.Name, r.Strategy, "result"), maxText)
}

func settledChart(histories []*history, curves []curve) *Figure {
	c := newChart("questions", "share of the grid settled")
	c.rule(true)
	var notes []string
	for i, h := range histories {
		line := &plotter.Line{XYs: curves[i].staircase(), LineStyle: lineStyle(i)}
		share, _ := h.finalShare(curves[i])
		end := &plotter.Scatter{XYs: plotter.XYs{{X: float64(h.questions), Y: share}}, GlyphStyle: glyphStyle(i)}
		if len(h.answers) < h.questions {
			notes = append(notes, fmt.Sprintf("A line stops after %s questions, and its marker shows where the run ended.", notation.Count(len(h.answers))))
		} else {
			line.XYs = append(line.XYs, end.XYs[0])
		}
		if curves[i].points == 0 {
			notes = append(notes, "On a grid this large, the share is estimated from a sample of points.")
		}
		c.add(resultName(h.Result), line, end)
	}
	scale(&c.X, false)
	c.Y.Min, c.Y.Max = 0, 1
	var ticks plot.ConstantTicks
	for share := 0.0; share <= 1; share += 0.25 {
		ticks = append(ticks, plot.Tick{Value: share, Label: notation.Percent(share, true)})
	}
	c.Y.Tick.Marker = ticks
	f, area := c.figure("Share of the grid settled, against questions asked", chartHeight)
	slices.Sort(notes)
	f.notes = slices.Compact(notes)
	if len(histories) == 1 {
		f.legend = nil
		// The replay moves this line along.
		d, left := f.panels[0], area.Min.X.Points()
		cursor := new(svg.Path).Line(left, d.Height-area.Min.Y.Points(), left, d.Height-area.Max.Y.Points())
		d.Live(func() {
			d.Group(fmt.Sprintf(`class="cursor" data-pitch="%.4g"`, area.Size().X.Points()/c.X.Max), func() {
				d.Path(cursor, svg.Style{Stroke: svg.Muted, Width: 1})
			})
		})
	}
	return f
}

// staircase returns the corners of the curve, without those too close to see.
func (c curve) staircase() plotter.XYs {
	corners := plotter.XYs{{Y: c.shares[0]}}
	for i, share := range c.shares {
		if last := corners[len(corners)-1].Y; share-last >= 0.002 || i == len(c.shares)-1 {
			corners = append(corners, plotter.XY{X: float64(i), Y: last}, plotter.XY{X: float64(i), Y: share})
		}
	}
	return corners
}

package report

import (
	"cmp"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
)

var cellColors = map[framework.Value]svg.Color{framework.Unit: svg.Yes, framework.Zero: svg.No}

// draw draws the map of one slice.
func (f frame) draw(m *sliceMap, title string) *svg.Drawing {
	d := &svg.Drawing{Width: f.width, Height: f.height}
	ground := func() { hatch(d, f.left, f.top, f.across.length(), f.up.length()) }
	if m.has(framework.Unknown) {
		ground()
	} else if m.live {
		d.Live(ground)
	}
	f.drawCells(d, m)
	if min(f.across.pitch, f.up.pitch) >= 9 {
		d.Path(f.cellLines(), svg.Style{Stroke: svg.Paper, Width: 1})
	}
	drawSteps(d, "outline", map[int]*svg.Path{m.last: f.outline(m)}, func(p *svg.Path) {
		d.Path(p, svg.Style{Stroke: svg.Ink, Width: 1.6, Round: true})
	})
	f.drawAxes(d, title)
	f.drawMarks(d, m)
	return d
}

func (m *sliceMap) has(v framework.Value) bool {
	return slices.ContainsFunc(m.cells, func(row []cell) bool {
		return slices.ContainsFunc(row, func(c cell) bool { return c.value == v })
	})
}

// hatch shades a rectangle as unknown.
func hatch(d *svg.Drawing, x, y, w, h float64) {
	lines := new(svg.Path)
	for sum := 3.0; sum < w+h; sum += 7 {
		lines.Line(x+max(0, sum-h), y+min(h, sum), x+min(w, sum), y+max(0, sum-w))
	}
	d.Path(lines, svg.Style{Stroke: svg.Faint, Width: 1})
}

// drawCells draws each run of like cells in a row as one rectangle.
func (f frame) drawCells(d *svg.Drawing, m *sliceMap) {
	runs := map[int]*[3]svg.Path{} // The paths go by step, and then by value.
	for row, cells := range m.cells {
		for column := 0; column < len(cells); {
			c, n := cells[column], 1
			for column+n < len(cells) && cells[column+n] == c {
				n++
			}
			if c.value != framework.Unknown {
				runs[c.settledAt] = cmp.Or(runs[c.settledAt], new([3]svg.Path))
				x, y := f.corner(column, row+1)
				runs[c.settledAt][c.value].Box(x, y, float64(n)*f.across.pitch, f.up.pitch)
			}
			column += n
		}
	}
	drawSteps(d, "settled", runs, func(paths *[3]svg.Path) {
		for _, v := range []framework.Value{framework.Zero, framework.Unit} {
			// The stroke closes the seams that viewers leave between shapes.
			d.Path(&paths[v], svg.Style{Fill: cellColors[v], Stroke: cellColors[v], Width: 0.6})
		}
	})
}

func (f frame) cellLines() *svg.Path {
	lines := new(svg.Path)
	for column := 1; column < f.across.cells; column++ {
		x, y := f.corner(column, 0)
		lines.Add('M', x, y).Add('v', -f.up.length())
	}
	for row := 1; row < f.up.cells; row++ {
		x, y := f.corner(0, row)
		lines.Add('M', x, y).Add('h', f.across.length())
	}
	return lines
}

// outline returns the sides that yes cells share with no cells.
func (f frame) outline(m *sliceMap) *svg.Path {
	sides := new(svg.Path)
	for row, cells := range m.cells {
		for column, c := range cells {
			x, y := f.corner(column, row)
			if c.value == framework.Unit && column > 0 && cells[column-1].value == framework.Zero {
				sides.Add('M', x, y).Add('v', -f.up.pitch)
			}
			if c.value == framework.Unit && row > 0 && m.cells[row-1][column].value == framework.Zero {
				sides.Add('M', x, y).Add('h', f.across.pitch)
			}
		}
	}
	return sides
}

package report

import (
	"cmp"
	"maps"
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
	runs := map[int]*[3]svg.Path{} // by step, and by value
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

// A symbol is an entry of the maps' legend.
type symbol struct {
	value  framework.Value
	marked bool
	border bool
}

// The symbols, in the order in which they are explained and drawn.
var symbols = []symbol{
	{value: framework.Unit}, {value: framework.Zero}, {value: framework.Unknown},
	{framework.Unknown, true, false}, {framework.Zero, true, false}, {framework.Unit, true, false},
	{framework.Unit, true, true}, {framework.Zero, true, true},
}

func (m *sliceMap) symbolAt(at [2]int) symbol {
	if side := m.marks[at].border; side != framework.Unknown {
		return symbol{side, true, true}
	}
	return symbol{m.cells[at[1]][at[0]].value, true, false}
}

// symbols adds those that the map uses to used.
func (m *sliceMap) symbols(used map[symbol]bool) {
	for _, s := range symbols[:3] {
		used[s] = used[s] || m.has(s.value)
	}
	for at := range m.marks {
		used[m.symbolAt(at)] = true
	}
}

func (f frame) drawMarks(d *svg.Drawing, m *sliceMap) {
	byStep := map[int][][2]int{}
	for _, at := range slices.SortedFunc(maps.Keys(m.marks), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		byStep[m.marks[at].step] = append(byStep[m.marks[at].step], at)
	}
	size := min(f.across.pitch, f.up.pitch)
	drawSteps(d, "mark", byStep, func(cells [][2]int) {
		for _, s := range symbols {
			path := new(svg.Path)
			for _, at := range cells {
				if x, y := f.centre(at[0], at[1]); m.symbolAt(at) == s {
					s.add(path, x, y, size)
				}
			}
			d.Path(path, s.style(size))
		}
	})
}

// add appends the mark for a cell of some size: a dot, or on the border a
// triangle that points to the cells that it settles.
func (s symbol) add(p *svg.Path, x, y, size float64) {
	switch r := max(2.8, min(6.5, size*0.27)); {
	case !s.border:
		p.Add('M', x, y).Add('h', 0.1)
	case s.value == framework.Unit:
		p.Triangle(x, y, r)
	default:
		p.Triangle(x, y, -r)
	}
}

func (s symbol) style(size float64) svg.Style {
	color := svg.NoLine
	if s.value == framework.Unit {
		color = svg.Paper
	}
	switch {
	case !s.border:
		return svg.Style{Stroke: color, Width: max(2.4, min(6, size*0.25)), Round: true}
	case size < 12: // it reaches over other cells
		return svg.Style{Fill: color, Stroke: svg.Ink, Width: 0.6}
	}
	return svg.Style{Fill: color}
}

func mapLegend(used map[symbol]bool) (keys []key) {
	const size = 18
	for _, s := range symbols {
		if !used[s] || s.marked && s.value == framework.Unknown {
			continue
		}
		k := newKey(valueName(s.value, s.border), size+2, func(d *svg.Drawing, x, y float64) {
			if s.value == framework.Unknown {
				hatch(d, x-size/2, y-size/2, size, size)
			}
			d.Pill(x, y, size, size, 0, svg.Style{Fill: cellColors[s.value], Stroke: svg.Faint, Width: 0.6})
			if path := new(svg.Path); s.marked {
				s.add(path, x, y, size)
				d.Path(path, s.style(size))
			}
		})
		if s.marked && !s.border {
			k.text = "asked"
		}
		if last := len(keys) - 1; last >= 0 && keys[last].text == k.text {
			keys[last].swatch = svg.Flow([]*svg.Drawing{keys[last].swatch, k.swatch}, 3*size, 0, 0)
		} else {
			keys = append(keys, k)
		}
	}
	return keys
}

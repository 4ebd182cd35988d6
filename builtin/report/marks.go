package report

import (
	"maps"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
)

// A markKind is what a map says of a point besides its value.
type markKind int

const (
	unmarked markKind = iota
	asked
	skipped
	proven      // The point is on the function's border.
	provisional // The point is on the border of what is known so far.
	cheapest
)

// A symbol is an entry of the maps' legend: a kind of mark on a cell of some value.
type symbol struct {
	value framework.Value
	kind  markKind
}

// symbols lists every symbol, in the order in which they are explained and drawn.
var symbols = func() (all []symbol) {
	for kind := unmarked; kind <= cheapest; kind++ {
		all = append(all, symbol{framework.Unit, kind}, symbol{framework.Zero, kind}, symbol{framework.Unknown, kind})
	}
	return all
}()

// symbols adds the symbols that the map uses to used.
func (m *sliceMap) symbols(used map[symbol]bool) {
	for _, s := range symbols[:3] {
		used[s] = used[s] || m.has(s.value)
	}
	for _, mark := range m.marks {
		used[mark.symbol] = true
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
				if x, y := f.centre(at[0], at[1]); m.marks[at].symbol == s {
					s.add(path, x, y, size)
				}
			}
			d.Path(path, s.style(size))
		}
	})
}

// add appends the mark for a cell of some size. On the border it is a triangle that
// points to the cells that it settles.
func (s symbol) add(p *svg.Path, x, y, size float64) {
	switch r := max(4.2, min(6.5, size*0.27)); {
	case s.kind == unmarked:
	case s.kind == asked:
		p.Add('M', x, y).Add('h', 0.1)
	case s.kind == skipped:
		p.Cross(x, y, 0.8*r)
	case s.kind == cheapest:
		star(p, x, y, max(8, 1.5*r))
	case s.value == framework.Unit:
		p.Triangle(x, y, r)
	default:
		p.Triangle(x, y, -r)
	}
}

func star(p *svg.Path, x, y, r float64) {
	command := byte('M')
	for i := range 10 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 5)
		reach := r * []float64{1, 0.45}[i%2]
		p.Add(command, x+reach*sin, y-reach*cos)
		command = 'L'
	}
	p.Add('z')
}

func (s symbol) style(size float64) svg.Style {
	color := map[framework.Value]svg.Color{framework.Unit: svg.Paper, framework.Zero: svg.NoLine, framework.Unknown: svg.Ink}[s.value]
	switch {
	case s.kind == asked:
		return svg.Style{Stroke: color, Width: max(2.4, min(6, size*0.25)), Round: true}
	case s.kind == skipped:
		return svg.Style{Stroke: color, Width: 1.8, Round: true}
	case s.kind == provisional:
		return svg.Style{Fill: cellColors[s.value], Stroke: color, Width: max(0.9, min(1.4, size/12))}
	case size < 12, s.kind == cheapest: // The mark reaches over other cells, so it needs an outline.
		return svg.Style{Fill: color, Stroke: svg.Ink, Width: 0.6}
	}
	return svg.Style{Fill: color}
}

func (h *history) symbolName(s symbol) string {
	switch s.kind {
	case asked:
		return "asked"
	case skipped:
		return "skipped"
	case cheapest:
		return "cheapest found"
	}
	return h.nodeName(node{value: s.value, border: s.kind != unmarked, provisional: s.kind == provisional})
}

func (h *history) mapLegend(used map[symbol]bool) (keys []key) {
	const size = 18
	for _, s := range symbols {
		if !used[s] {
			continue
		}
		k := newKey(h.symbolName(s), size+2, func(d *svg.Drawing, x, y float64) {
			if s.value == framework.Unknown {
				hatch(d, x-size/2, y-size/2, size, size)
			}
			d.Pill(x, y, size, size, 0, svg.Style{Fill: cellColors[s.value], Stroke: svg.Faint, Width: 0.6})
			path := new(svg.Path)
			s.add(path, x, y, size)
			d.Path(path, s.style(size))
		})
		if last := len(keys) - 1; last >= 0 && keys[last].text == k.text {
			keys[last].swatch = svg.Flow([]*svg.Drawing{keys[last].swatch, k.swatch}, 4*size, 0, 0)
		} else {
			keys = append(keys, k)
		}
	}
	return keys
}

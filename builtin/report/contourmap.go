package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
)

// ContourSlices is [Slices] for all the thresholds of c in one map. Each region has the
// number of thresholds that it meets written in it. No questions are marked.
func ContourSlices(c *framework.Contours, o SliceOptions) (*Figure, error) {
	s, err := newSlicing(c.Results, o)
	if err != nil {
		return nil, err
	}
	f, frame, views := s.layOut()
	used, unsettled := make([]bool, len(c.Results)+1), false
	for _, v := range views {
		f.panels = append(f.panels, frame.drawBands(v, len(c.Results)))
		for _, b := range v.bands {
			used[b.least], unsettled = used[b.least] || b.least > 0 || b.settled(), unsettled || !b.settled()
		}
	}
	const size = 18
	for met, name := range answer.BandNames(c) {
		if !used[met] {
			continue
		}
		f.legend = append(f.legend, newKey(clip(name, 60), size+4, func(d *svg.Drawing, x, y float64) {
			style, font := bandStyle(met, len(c.Results))
			d.Pill(x, y, size+2, size, 0, style)
			d.Text(x, y+4, strconv.Itoa(met), font)
		}))
	}
	if unsettled {
		f.legend = append(f.legend, newKey("not settled, and may be better than its shade", size+2, func(d *svg.Drawing, x, y float64) {
			hatch(d, x-size/2, y-size/2, size, size)
		}))
	}
	return f, nil
}

// bandStyle darkens with the thresholds met, so that the order shows in grey too.
func bandStyle(met, of int) (svg.Style, svg.Font) {
	font := svg.Font{Size: 11, Anchor: svg.Middle}
	if met == 0 {
		return svg.Style{Fill: svg.No}, font
	}
	opacity := 0.08 + 0.92*float64(met)/float64(of)
	if opacity > 0.65 {
		font.Color = svg.Paper
	}
	return svg.Style{Fill: svg.Yes, Opacity: opacity}, font
}

func (f frame) drawBands(v view, thresholds int) *svg.Drawing {
	d := &svg.Drawing{Width: f.width, Height: f.height}
	at := func(column, row int) band { return v.bands[row*f.across.cells+column] }
	fills, settled, lines := make([]svg.Path, thresholds+1), new(svg.Path), new(svg.Path)
	for row := range f.up.cells {
		for column := 0; column < f.across.cells; {
			b, n := at(column, row), 1
			for column+n < f.across.cells && at(column+n, row) == b {
				n++
			}
			x, y := f.corner(column, row+1)
			if b.settled() {
				settled.Box(x, y, float64(n)*f.across.pitch, f.up.pitch)
			}
			if b.settled() || b.least > 0 {
				fills[b.least].Box(x, y, float64(n)*f.across.pitch, f.up.pitch)
			}
			column += n
		}
		for column := range f.across.cells {
			x, y := f.corner(column, row)
			if column > 0 && at(column-1, row).most < at(column, row).least {
				lines.Add('M', x, y).Add('v', -f.up.pitch)
			}
			if row > 0 && at(column, row-1).most < at(column, row).least {
				lines.Add('M', x, y).Add('h', f.across.pitch)
			}
		}
	}
	if slices.ContainsFunc(v.bands, func(b band) bool { return !b.settled() }) {
		hatch(d, f.left, f.top, f.across.length(), f.up.length())
		d.Path(settled, svg.Style{Fill: svg.Paper})
	}
	for met := range fills {
		style, _ := bandStyle(met, thresholds)
		d.Path(&fills[met], style)
	}
	d.Path(lines, svg.Style{Stroke: svg.Ink, Width: 1.4, Round: true})
	f.numberBands(d, v, thresholds)
	f.drawAxes(d, v.title)
	return d
}

// numberBands writes its number in each settled cell. Where cells are too small for that, it
// does so at intervals, and at least once for each band.
func (f frame) numberBands(d *svg.Drawing, v view, thresholds int) {
	every := 1
	if pitch := min(f.across.pitch, f.up.pitch); pitch < 15 {
		every = int(math.Ceil(44 / pitch))
	}
	cells, numbered := make([][]int, thresholds+1), make([]bool, thresholds+1)
	write := func(cell int) {
		met := v.bands[cell].least
		x, y := f.centre(cell%f.across.cells, cell/f.across.cells)
		_, font := bandStyle(met, thresholds)
		d.Text(x, y+4, strconv.Itoa(met), font)
		numbered[met] = true
	}
	for cell, b := range v.bands {
		if !b.settled() {
			continue
		}
		cells[b.least] = append(cells[b.least], cell)
		if cell%f.across.cells%every == every/2 && cell/f.across.cells%every == every/2 {
			write(cell)
		}
	}
	for met, all := range cells {
		if !numbered[met] && len(all) > 0 {
			write(all[len(all)/2])
		}
	}
}

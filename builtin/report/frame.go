package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A ruler is one side of a map. Its cell i shows level i*stride, and its last cell the last level.
type ruler struct {
	name          string
	labels        []string // There is one for each cell.
	cells, stride int
	levels        int
	pitch         float64 // This is the size of a cell, in pixels.
	every         int     // One cell in this many shows its label.
}

func newRuler(g framework.Grid, axis, mostCells int) ruler {
	if axis == noAxis {
		return ruler{labels: []string{""}, cells: 1, stride: 1, levels: 1}
	}
	a := g.Axis(axis)
	r := ruler{name: clip(a.Name(), maxLabel), levels: a.Max() + 1, stride: 1}
	if r.levels > mostCells {
		r.stride = roundStep(float64(a.Max()) / float64(mostCells-1))
	}
	r.cells = r.cell(a.Max(), framework.Unit) + 1
	// Fractions get the fewest digits, from three, that keep them apart.
	for digits := 3; digits == 3 || digits <= 17 && len(slices.Compact(slices.Clone(r.labels))) < r.cells; digits++ {
		r.labels = nil
		for i := range r.cells {
			r.labels = append(r.labels, levelLabel(a, r.level(i), digits))
		}
	}
	return r
}

func (r ruler) level(cell int) int { return min(cell*r.stride, r.levels-1) }

// cell returns where a point's mark stands. That of a yes goes up to the next level that
// is drawn, and any other goes down, so that each lands in the region of its own value.
func (r ruler) cell(level int, value framework.Value) int {
	if value == framework.Unit || level == r.levels-1 {
		return (level + r.stride - 1) / r.stride
	}
	return level / r.stride
}

// levelLabel rounds a level that is a number too long for a label.
func levelLabel(a framework.Axis, level, digits int) string {
	text := a.Text(level)
	if x, ok := a.Level(level).(float64); ok && len(text) > 8 {
		whole := len(strconv.FormatFloat(math.Abs(x), 'f', 0, 64))
		return strconv.FormatFloat(x, 'g', max(digits, min(whole, 8)), 64)
	}
	return clip(text, maxLabel)
}

// roundStep returns the least of 1, 2, 5, 10, 20… that is at least x.
func roundStep(x float64) int {
	for power := 1; ; power *= 10 {
		for _, step := range []int{power, 2 * power, 5 * power} {
			if float64(step) >= x {
				return step
			}
		}
	}
}

func (r ruler) notes() []string {
	if r.stride == 1 {
		return nil
	}
	return []string{fmt.Sprintf("Of the %s levels of %s, one in %s is drawn.",
		notation.Count(r.levels), r.name, notation.Count(r.stride))}
}

func (r ruler) length() float64 { return r.pitch * float64(r.cells) }

// A frame is the layout that the maps of a figure share.
type frame struct {
	across, up    ruler
	slanted       bool    // The labels along the bottom are slanted.
	left, top     float64 // The cells begin at this corner.
	width, height float64
}

var (
	axisFont     = svg.Font{Size: 12, Anchor: svg.Middle}
	mapTitleFont = svg.Font{Size: 12, Bold: true}
)

func newFrame(across, up ruler, titles []string) frame {
	extent, largest := 420.0, 36.0
	if len(titles) > 1 {
		extent, largest = 224, 28
	}
	across.pitch = max(4, min(largest, math.Floor(extent/float64(across.cells))))
	up.pitch = max(4, min(largest, math.Floor(extent*0.85/float64(up.cells))))
	wide := math.Ceil(labelFont.Widest(across.labels))
	if across.cells <= 30 && wide+8 > across.pitch && (wide+8)*float64(across.cells) <= extent*1.15 {
		across.pitch = wide + 8
	}
	f := frame{across: across, up: up, left: math.Ceil(labelFont.Widest(up.labels)) + 26}
	f.up.every, f.across.every = roundStep(13/up.pitch), roundStep((wide+5)/across.pitch)
	below, right := 38.0, max(2, (wide-across.pitch)/2+1)
	// Numbers can be skipped, but each word needs its label.
	if f.across.every > 1 && (wide > 60 || across.cells <= 16 && wide > 20) {
		f.slanted, f.across.every = true, roundStep(16/across.pitch)
		f.left, below, right = max(f.left, math.Ceil(0.72*wide)), 34+0.72*wide, 4
	}
	f.left = max(f.left, math.Ceil((axisFont.Width(across.name)-f.across.length())/2))
	f.width = math.Ceil(f.left + max(f.across.length()+right, (f.across.length()+axisFont.Width(across.name))/2))
	for _, title := range titles {
		f.width = max(f.width, f.left+min(170, math.Ceil(mapTitleFont.Width(title))+1))
	}
	for _, title := range titles {
		heading := f.heading(title)
		f.width, f.top = max(f.width, f.left+math.Ceil(heading.Width)), max(f.top, math.Ceil(heading.Height))
	}
	overhang := max(0, (axisFont.Width(up.name)-f.up.length())/2)
	f.top = math.Ceil(max(f.top+4, overhang))
	f.height = f.top + f.up.length() + max(below, overhang)
	return f
}

func (f frame) heading(title string) *svg.Drawing {
	return svg.Paragraph(title, f.width-f.left, mapTitleFont)
}

// corner returns the bottom left corner of a cell.
func (f frame) corner(column, row int) (x, y float64) {
	return f.left + float64(column)*f.across.pitch, f.top + f.up.length() - float64(row)*f.up.pitch
}

func (f frame) centre(column, row int) (x, y float64) {
	x, y = f.corner(column, row)
	return x + f.across.pitch/2, y - f.up.pitch/2
}

// drawAxes draws the title, and the names and levels of both axes.
func (f frame) drawAxes(d *svg.Drawing, title string) {
	heading := f.heading(title)
	d.Place(f.left, f.top-4-heading.Height, heading)
	bottom, font, ticks := f.top+f.up.length(), labelFont, new(svg.Path)
	font.Anchor = svg.End
	for row := 0; row < f.up.cells && f.up.name != ""; row += f.up.every {
		_, y := f.centre(0, row)
		d.Text(f.left-6, y+4, f.up.labels[row], font)
		ticks.Line(f.left-3, y, f.left, y)
	}
	shift, nameY := 0.0, bottom+32
	if font.Anchor = svg.Middle; f.slanted {
		font.Anchor, font.Turn, shift, nameY = svg.End, 45, 3, bottom+28+0.72*font.Widest(f.across.labels)
	}
	for column := 0; column < f.across.cells; column += f.across.every {
		x, _ := f.centre(column, 0)
		d.Text(x+shift, bottom+15-shift, f.across.labels[column], font)
		ticks.Line(x, bottom, x, bottom+3)
	}
	d.Path(ticks.Box(f.left, f.top, f.across.length(), f.up.length()), svg.Style{Stroke: svg.Muted, Width: 0.8})
	d.Text(f.left+f.across.length()/2, nameY, f.across.name, axisFont)
	if turned := axisFont; f.up.name != "" {
		turned.Turn = 90
		d.Text(f.left-15-font.Widest(f.up.labels), f.top+f.up.length()/2, f.up.name, turned)
	}
}

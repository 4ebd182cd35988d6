// Package svg draws the figures of a report.
//
// A [Drawing] collects shapes and text, in pixels from its top left corner. It
// has two forms: a still one for files, in plain SVG 1.1 with no style sheet, and
// a live one for pages, which adds what the replay needs. Every [Color] comes
// from one palette, so that a page can swap them all for dark ones. [Canvas]
// lets gonum/plot draw on a Drawing, and [Flow] lays drawings out.
package svg

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Drawing is a piece of a figure.
type Drawing struct {
	Width, Height float64

	still, live []byte
	liveOnly    bool
}

// A Style says how a shape is painted. An empty color paints nothing.
type Style struct {
	Fill, Stroke Color
	Opacity      float64 // This applies to the fill, and 0 means opaque.
	Width        float64 // This is the width of the stroke.
	Dash         []float64
	Round        bool // The stroke's ends and corners are round.
}

func (s Style) attributes() string {
	text := ` fill="none"`
	if s.Fill != "" {
		text = fmt.Sprintf(` fill="%s"`, s.Fill)
	}
	if s.Opacity > 0 {
		text += fmt.Sprintf(` fill-opacity="%.2f"`, s.Opacity)
	}
	if s.Stroke != "" {
		text += fmt.Sprintf(` stroke="%s" stroke-width="%s"`, s.Stroke, numbers(s.Width))
	}
	if len(s.Dash) > 0 {
		text += fmt.Sprintf(` stroke-dasharray="%s"`, numbers(s.Dash...))
	}
	if s.Round {
		text += ` stroke-linecap="round" stroke-linejoin="round"`
	}
	return text
}

// numbers writes lengths to a tenth of a pixel.
func numbers(values ...float64) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = strconv.FormatFloat(math.Round(v*10)/10+0, 'f', -1, 64) // Adding 0 turns -0 into 0.
	}
	return strings.Join(parts, " ")
}

func (d *Drawing) printf(format string, args ...any) {
	start := len(d.live)
	d.live = fmt.Appendf(d.live, format, args...)
	if !d.liveOnly {
		d.still = append(d.still, d.live[start:]...)
	}
}

// A Path is an outline. The zero value is empty.
type Path []byte

// Add appends an SVG path command, such as 'M' or 'h'.
func (p *Path) Add(command byte, args ...float64) *Path {
	*p = append(append(*p, command), numbers(args...)...)
	return p
}

// Line appends a straight line.
func (p *Path) Line(x0, y0, x1, y1 float64) *Path { return p.Add('M', x0, y0).Add('L', x1, y1) }

// Box appends a rectangle.
func (p *Path) Box(x, y, w, h float64) *Path {
	return p.Add('M', x, y).Add('h', w).Add('v', h).Add('h', -w).Add('z')
}

// Dot appends a circle.
func (p *Path) Dot(x, y, r float64) *Path {
	r = math.Round(r*10) / 10 // Otherwise the rounded arcs would not meet.
	return p.Add('M', x-r, y).Add('a', r, r, 0, 1, 0, 2*r, 0).Add('a', r, r, 0, 1, 0, -2*r, 0)
}

// Cross appends the two strokes of an x.
func (p *Path) Cross(x, y, r float64) *Path {
	return p.Line(x-r, y-r, x+r, y+r).Line(x-r, y+r, x+r, y-r)
}

// Triangle appends a triangle that points up, or down if r is negative.
func (p *Path) Triangle(x, y, r float64) *Path {
	return p.Add('M', x, y-r).Add('l', r*1.1, r*1.8).Add('h', -r*2.2).Add('z')
}

// Path draws p, unless it is empty.
func (d *Drawing) Path(p *Path, s Style) {
	if len(*p) > 0 {
		d.printf("<path d=\"%s\"%s/>\n", *p, s.attributes())
	}
}

// Pill draws a rectangle around a centre, with corners of radius r.
func (d *Drawing) Pill(x, y, w, h, r float64, s Style) {
	d.printf("<rect x=\"%s\" y=\"%s\" width=\"%s\" height=\"%s\" rx=\"%s\"%s/>\n",
		numbers(x-w/2), numbers(y-h/2), numbers(w), numbers(h), numbers(r), s.attributes())
}

// Place draws other with its top left corner at x, y.
func (d *Drawing) Place(x, y float64, other *Drawing) {
	d.printf("<g transform=\"translate(%s)\">\n", numbers(x, y))
	d.still, d.live = append(d.still, other.still...), append(d.live, other.live...)
	d.printf("</g>\n")
}

// Live keeps what draw draws out of the still form.
func (d *Drawing) Live(draw func()) {
	was := d.liveOnly
	d.liveOnly = true
	draw()
	d.liveOnly = was
}

// Group calls draw. In the live form, it wraps what is drawn in an element with the
// given attributes, which must hold no text of the user's.
func (d *Drawing) Group(attributes string, draw func()) {
	d.Live(func() { d.printf("<g %s>", attributes) })
	draw()
	d.Live(func() { d.printf("</g>") })
}

// Tip calls draw. In the live form, what is drawn shows text under the pointer.
func (d *Drawing) Tip(text string, draw func()) {
	d.Live(func() { d.printf("<g><title>%s</title>", escape(text)) })
	draw()
	d.Live(func() { d.printf("</g>") })
}

func (d *Drawing) root() string {
	w, h := math.Ceil(d.Width), math.Ceil(d.Height)
	return fmt.Sprintf(`width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" font-family="%s"`, w, h, fontFamily)
}

// Inline returns the live form, as an element for an HTML page.
func (d *Drawing) Inline() string { return fmt.Sprintf("<svg %s>\n%s</svg>", d.root(), d.live) }

// File returns the still form, as a document. Its white ground keeps it legible
// wherever it is shown.
func (d *Drawing) File(title string) string {
	return fmt.Sprintf("<svg xmlns=\"http://www.w3.org/2000/svg\" %s role=\"img\">\n<title>%s</title>\n"+
		"<rect width=\"100%%\" height=\"100%%\" rx=\"6\" fill=\"%s\"/>\n%s</svg>\n", d.root(), escape(title), Paper, d.still)
}

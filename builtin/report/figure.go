package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
)

// A Figure is a finished picture, for a page or an SVG file.
type Figure struct {
	// Title is the caption. It may be empty.
	Title string

	kind    string // This says what the figure shows, for those who cannot see it.
	panels  []*svg.Drawing
	columns int // A row holds at most this many panels.
	legend  []key
	notes   []string // These say what the figure leaves out, and how to read it.
	bare    bool     // The points of its diagram have no labels.
	blank   bool     // It has only one map, which is of one color.
	history *history // This is set if the figure can be replayed.
}

// A key explains one symbol of a figure.
type key struct {
	swatch *svg.Drawing
	text   string
}

const (
	swatchHeight = 20
	panelGap     = 16
)

var (
	labelFont = svg.Font{Size: 11, Color: svg.Muted}
	plainFont = svg.Font{Size: 12}
	titleFont = svg.Font{Size: 14, Bold: true}
)

// newKey returns a key whose symbol is drawn around a centre.
func newKey(text string, width float64, draw func(d *svg.Drawing, x, y float64)) key {
	d := &svg.Drawing{Width: width, Height: swatchHeight}
	draw(d, width/2, swatchHeight/2)
	return key{d, text}
}

func (k key) drawing() *svg.Drawing {
	d := &svg.Drawing{Width: k.swatch.Width + 5 + plainFont.Width(k.text), Height: swatchHeight}
	d.Place(0, 0, k.swatch)
	d.Text(k.swatch.Width+5, 14, k.text, plainFont)
	return d
}

// rowWidth returns the width of the figure's panels, with full rows.
func (f *Figure) rowWidth() float64 {
	widest := 0.0
	for row := range slices.Chunk(f.panels, max(f.columns, 1)) {
		width := -float64(panelGap)
		for _, d := range row {
			width += math.Ceil(d.Width) + panelGap
		}
		widest = max(widest, width)
	}
	return widest
}

// drawing sets the whole figure under a title, as a file shows it.
func (f *Figure) drawing(title string) *svg.Drawing {
	panels := svg.Flow(f.panels, f.rowWidth(), panelGap, panelGap)
	width := max(panels.Width, 220)
	keys := make([]*svg.Drawing, len(f.legend))
	for i, k := range f.legend {
		keys[i] = k.drawing()
	}
	return svg.Stack(10, svg.Paragraph(title, width, titleFont), panels, svg.Flow(keys, width, 14, 2),
		svg.Paragraph(strings.Join(f.notes, " "), width, labelFont))
}

// svgFile sets figures side by side, and letters them if there are several.
func svgFile(title string, figures []*Figure) string {
	const maxWidth = 1400
	drawings, names := make([]*svg.Drawing, len(figures)), make([]string, len(figures))
	for i, f := range figures {
		caption := clip(f.Title, maxText)
		if names[i] = cmp.Or(caption, f.kind); len(figures) > 1 {
			caption = "(" + letter(i) + ") " + caption
		}
		drawings[i] = f.drawing(caption)
	}
	all := svg.Flow(drawings, maxWidth, 36, 28)
	all = svg.Stack(14, svg.Paragraph(title, max(all.Width, 220), svg.Font{Size: 16, Bold: true}), all)
	return svg.Pad(all, 16, 14).File(cmp.Or(title, strings.Join(names, "; ")))
}

// letter counts a, b, … z, aa, ab.
func letter(i int) string {
	if i < 26 {
		return string(rune('a' + i))
	}
	return letter(i/26-1) + letter(i%26)
}

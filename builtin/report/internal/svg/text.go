package svg

import (
	"cmp"
	"fmt"
	"html"
	"strings"
	"unicode"

	"golang.org/x/text/width"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
)

// These faces have the same widths, so text fits whichever the reader has.
const fontFamily = "Helvetica, Arial, 'Liberation Sans', sans-serif"

// An Anchor is the part of a text that stands at its x.
type Anchor string

// The zero Anchor is the start of the text, and these are the others.
const (
	Middle Anchor = "middle"
	End    Anchor = "end"
)

// A Font says how text is set. The default color is Ink.
type Font struct {
	Size   float64
	Color  Color
	Anchor Anchor
	Bold   bool
	Turn   float64 // This is in degrees, anticlockwise.
}

// Face returns the font for gonum/plot.
func (f Font) Face() font.Font {
	return font.Font{Typeface: plot.DefaultFont.Typeface, Variant: "Sans", Size: font.Length(f.Size)}
}

// Width returns about how wide text is.
func (f Font) Width(text string) float64 {
	face := font.DefaultCache.Lookup(f.Face(), font.Length(f.Size))
	w := face.Width(Clean(text)).Points()
	for _, r := range text {
		if width.LookupRune(r).Kind() == width.EastAsianWide { // The face has measured the narrower box of a missing glyph.
			w += 0.4 * f.Size
		}
	}
	if f.Bold {
		w *= 1.08
	}
	return w
}

// Widest returns the width of the widest of the texts.
func (f Font) Widest(texts []string) (w float64) {
	for _, text := range texts {
		w = max(w, f.Width(text))
	}
	return w
}

// Text draws one line, with its baseline at y.
func (d *Drawing) Text(x, y float64, text string, f Font) {
	if text == "" {
		return
	}
	attributes := fmt.Sprintf(`x="%s" y="%s" font-size="%s" fill="%s"`, numbers(x), numbers(y), numbers(f.Size), cmp.Or(f.Color, Ink))
	if f.Anchor != "" {
		attributes += fmt.Sprintf(` text-anchor="%s"`, f.Anchor)
	}
	if f.Bold {
		attributes += ` font-weight="bold"`
	}
	if f.Turn != 0 {
		attributes += fmt.Sprintf(` transform="rotate(%s)"`, numbers(-f.Turn, x, y))
	}
	d.printf("<text %s>%s</text>\n", attributes, escape(text))
}

// Lines breaks text at spaces, into lines no wider than most where its words allow.
func (f Font) Lines(text string, most float64) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && f.Width(lines[last]+" "+word) <= most {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// Paragraph returns a drawing of text, broken into lines no wider than most.
func Paragraph(text string, most float64, f Font) *Drawing {
	d := new(Drawing)
	for _, line := range f.Lines(text, most) {
		d.Text(0, d.Height+f.Size, line, f)
		d.Width, d.Height = max(d.Width, f.Width(line)), d.Height+1.35*f.Size
	}
	return d
}

// Clean replaces what XML forbids, and what would break a line or reorder the
// text around it.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n', r == '\r', r == '\t':
			return ' '
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control), r == 0xFFFE, r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func escape(text string) string { return html.EscapeString(Clean(text)) }

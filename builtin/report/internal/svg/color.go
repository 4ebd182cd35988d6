package svg

import (
	"fmt"
	"strconv"
	"strings"
)

// A Color is one of the palette, as it is on white paper.
type Color string

// These colors make up the palette. Yes is dark and No is light, so that they differ in grey too.
const (
	Paper  Color = "#ffffff"
	Ink    Color = "#1c2330"
	Muted  Color = "#5d6778"
	Faint  Color = "#c3c9d3"
	Rule   Color = "#e6e9ee"
	Yes    Color = "#2b66b1"
	No     Color = "#fcebd5"
	NoLine Color = "#b4530a"
)

// Series are colors for the lines of a chart, and for cubes and chains.
var Series = []Color{"#0b6fb8", "#d1560f", "#0c8a62", "#a23fa0", "#9a7400", "#c22f4e", "#1590a8", "#6a56c9"}

var palette = []struct {
	name        string
	light, dark Color
}{
	{"paper", Paper, "#171b23"}, {"ink", Ink, "#e8ebf1"}, {"muted", Muted, "#9ba5b5"}, {"faint", Faint, "#485162"}, {"rule", Rule, "#2a303c"},
	{"yes", Yes, "#6ca6ee"}, {"no", No, "#3f3225"}, {"no-line", NoLine, "#f2a762"},
	{"yes-earlier", "#7d9fcb", "#4f719e"}, {"no-latest", "#f6b974", "#85541f"}, // The replay uses these two.
	{"series0", Series[0], "#5cb0f2"}, {"series1", Series[1], "#f7924f"}, {"series2", Series[2], "#40c79b"}, {"series3", Series[3], "#dc8ada"},
	{"series4", Series[4], "#dcba45"}, {"series5", Series[5], "#f47b92"}, {"series6", Series[6], "#54cde2"}, {"series7", Series[7], "#a99af5"},
}

// StyleSheet returns CSS that paints every drawing of a page through variables,
// such as --paper, which follow the reader's choice of light or dark.
func StyleSheet() string {
	var light, dark, rules strings.Builder
	for _, c := range palette {
		fmt.Fprintf(&light, "--%s:%s;", c.name, c.light)
		fmt.Fprintf(&dark, "--%s:%s;", c.name, c.dark)
		fmt.Fprintf(&rules, "[fill=%q]{fill:var(--%s)}[stroke=%[1]q]{stroke:var(--%[2]s)}\n", c.light, c.name)
	}
	return fmt.Sprintf(":root{color-scheme:light dark;%s}\n@media screen and (prefers-color-scheme:dark){:root{%s}}\n%s", &light, &dark, &rules)
}

// RGBA implements color.Color.
func (c Color) RGBA() (r, g, b, a uint32) {
	n, _ := strconv.ParseUint(strings.TrimPrefix(string(c), "#"), 16, 24) // The palette is well formed.
	return uint32(n>>16) * 0x101, uint32(n>>8&0xff) * 0x101, uint32(n&0xff) * 0x101, 0xffff
}

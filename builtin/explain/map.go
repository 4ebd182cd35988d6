package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A map fits a terminal. Longer axes are sampled.
const (
	mapColumns    = 32
	mapRows       = 20
	mapWidth      = 2 * mapColumns
	mapLabelWidth = 14
)

// Map draws r in characters, with its first axis across and its second upwards. It
// returns "" unless the grid has just two axes, and they are not items.
func Map(r *framework.Result) string {
	yes, no := "yes", "no"
	if words := answer.WordsFor(r); framework.Named(r.Grid()) {
		yes, no = words.Yes.Does, words.No.Does
	}
	legend := []key{
		{'#', yes, true}, {'.', no, true}, {'?', "unknown", true},
		{'U', answer.SideName(r, framework.Unit), true}, {'Z', answer.SideName(r, framework.Zero), true},
		{'u', "provisional U", false}, {'z', "provisional Z", false}, {'s', "skipped", false},
	}
	return drawMap(r.Grid(), legend, func(p framework.Point) rune {
		value := r.Value(p)
		switch _, skipped := slices.BinarySearchFunc(r.Skipped, p, slices.Compare); {
		case skipped:
			return 's'
		case !answer.OnBorder(r.Knowledge, p):
			return rune("?.#"[value])
		case r.Proven(p):
			return rune("?ZU"[value])
		}
		return rune("?zu"[value])
	})
}

// ContourMap is [Map] for all the thresholds at once. Each point shows the hardest that it meets.
func ContourMap(c *framework.Contours) string {
	const marks = ".123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	if len(c.Results) >= len(marks) {
		return ""
	}
	var legend []key
	for met, name := range answer.BandNames(c) {
		legend = append(legend, key{rune(marks[met]), name, true})
	}
	legend = append(legend, key{'?', "not settled", false})
	return drawMap(c.Grid(), legend, func(p framework.Point) rune {
		if least, most := c.Met(p); least == most {
			return rune(marks[least])
		}
		return '?'
	})
}

// A key explains a mark of a map, always or only where the map has it.
type key struct {
	mark   rune
	text   string
	always bool
}

func drawMap(g framework.Grid, legend []key, mark func(framework.Point) rune) string {
	if len(g.Maxima()) != 2 || framework.IsSubsets(g) {
		return ""
	}
	across, up, used := g.Axis(0), g.Axis(1), map[rune]bool{}
	xs, xLabels := sampleAxis(across, mapColumns)
	ys, yLabels := sampleAxis(up, mapRows)
	margin, cell := widest(yLabels), 1+widest(xLabels)
	labelAll := cell*len(xs) <= mapWidth
	if !labelAll {
		cell = mapWidth / len(xs)
	}

	var b strings.Builder
	b.WriteString("  " + notation.Printable(up.Name()) + "\n")
	for row := len(ys) - 1; row >= 0; row-- {
		b.WriteString("  " + runewidth.FillLeft(yLabels[row], margin) + " |")
		for _, x := range xs {
			m := mark(framework.Point{x, ys[row]})
			used[m] = true
			fmt.Fprintf(&b, "%*c", cell, m)
		}
		b.WriteByte('\n')
	}
	fmt.Fprintf(&b, "  %*s +%s\n  %*s  ", margin, "", strings.Repeat("-", cell*len(xs)), margin, "")
	if labelAll {
		for _, label := range xLabels {
			b.WriteString(runewidth.FillLeft(label, cell))
		}
	} else {
		first := strings.Repeat(" ", cell-1) + xLabels[0] + " "
		b.WriteString(first + runewidth.FillLeft(xLabels[len(xs)-1], cell*len(xs)-runewidth.StringWidth(first)))
	}
	b.WriteString("  " + notation.Printable(across.Name()) + "\n")
	for _, k := range legend {
		if k.always || used[k.mark] {
			fmt.Fprintf(&b, "  %c %s", k.mark, k.text)
		}
	}
	if len(xs) <= across.Max() || len(ys) <= up.Max() {
		fmt.Fprintf(&b, "\n  The map shows %d by %d of the %d by %d levels.", len(xs), len(ys), across.Max()+1, up.Max()+1)
	}
	return b.String()
}

// sampleAxis returns up to n evenly spread level indices, with their labels.
func sampleAxis(axis framework.Axis, n int) (indices []int, labels []string) {
	n = min(n, axis.Max()+1)
	for i := range n {
		at := int(int64(i) * int64(axis.Max()) / int64(max(n-1, 1)))
		indices = append(indices, at)
		labels = append(labels, runewidth.Truncate(notation.Printable(axis.Text(at)), mapLabelWidth, "~"))
	}
	return indices, labels
}

func widest(texts []string) (width int) {
	for _, text := range texts {
		width = max(width, runewidth.StringWidth(text))
	}
	return width
}

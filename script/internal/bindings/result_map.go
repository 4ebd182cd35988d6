package bindings

import (
	"fmt"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A map fits a terminal. Longer axes are sampled.
const (
	mapColumns    = 32
	mapRows       = 20
	mapWidth      = 2 * mapColumns
	mapLabelWidth = 14
)

// planeMap draws a function of two axes, the first across and the second upwards.
func planeMap(k *framework.Knowledge) string {
	across, up := k.Grid().Axis(0), k.Grid().Axis(1)
	xs, xLabels := sampleAxis(across, mapColumns)
	ys, yLabels := sampleAxis(up, mapRows)
	margin, cell := widest(yLabels), 1+widest(xLabels)
	labelAll := cell*len(xs) <= mapWidth
	if !labelAll {
		cell = mapWidth / len(xs)
	}

	var b strings.Builder
	b.WriteString("  " + printable(up.Name()) + "\n")
	for row := len(ys) - 1; row >= 0; row-- {
		b.WriteString("  " + runewidth.FillLeft(yLabels[row], margin) + " |")
		for _, x := range xs {
			fmt.Fprintf(&b, "%*c", cell, mapMark(k, framework.Point{x, ys[row]}))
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
	b.WriteString("  " + printable(across.Name()) + "\n  # yes  . no  ? unknown  U lower unit  Z upper zero\n")
	if len(xs) <= across.Max() || len(ys) <= up.Max() {
		fmt.Fprintf(&b, "  The map shows %d by %d of the %d by %d levels.\n", len(xs), len(ys), across.Max()+1, up.Max()+1)
	}
	return b.String()
}

// sampleAxis returns up to n evenly spread level indices, with their labels.
func sampleAxis(axis framework.Axis, n int) (indices []int, labels []string) {
	n = min(n, axis.Max()+1)
	for i := range n {
		at := int(int64(i) * int64(axis.Max()) / int64(max(n-1, 1)))
		indices = append(indices, at)
		labels = append(labels, runewidth.Truncate(printable(axis.Text(at)), mapLabelWidth, "~"))
	}
	return indices, labels
}

func mapMark(k *framework.Knowledge, p framework.Point) rune {
	value := k.Value(p)
	inside, border, outwards := '#', 'U', -1
	switch value {
	case framework.Unknown:
		return '?'
	case framework.Zero:
		inside, border, outwards = '.', 'Z', 1
	}
	for _, q := range []framework.Point{{p[0] + outwards, p[1]}, {p[0], p[1] + outwards}} {
		if framework.CheckPoint(k.Grid(), q) == nil && k.Value(q) == value {
			return inside
		}
	}
	return border
}

func widest(texts []string) (width int) {
	for _, text := range texts {
		width = max(width, runewidth.StringWidth(text))
	}
	return width
}

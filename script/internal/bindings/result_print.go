package bindings

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// The limits that keep a printed result readable.
const (
	printedRows    = 20 // of each border
	printedColumns = 16 // a grid with more axes is printed as item lists
	printedItems   = 24 // in one list
	itemListWidth  = 100
	tableWidth     = 160
)

// formatResult is what print shows. It has no times, so a run can be repeated
// to the letter.
func formatResult(r *framework.Result) string {
	var b strings.Builder
	if r.Name != "" {
		b.WriteString(printable(r.Name) + ": ")
	}
	units, zeros := r.BorderSize()
	fmt.Fprintf(&b, "%s, %s", outcome(r), spending(r))
	if r.Strategy != "" {
		b.WriteString(" by " + r.Strategy)
	}
	if r.Complete {
		fmt.Fprintf(&b, " (the floor is %s)\n", notation.Count(units+zeros))
	} else {
		fmt.Fprintf(&b, "; %s, so these are the borders of what is known\n", settledShare(r))
	}
	g := r.Grid()
	heads := [2][]framework.Point{r.BorderHead(framework.Unit, printedRows), r.BorderHead(framework.Zero, printedRows)}
	rows := tableOf(g, slices.Concat(heads[0], heads[1]))
	titles := [2]string{notation.Plural(units, "lower unit") + " (minimal yes)", notation.Plural(zeros, "upper zero") + " (maximal no)"}
	for side, total := range []int{units, zeros} {
		b.WriteString("\n" + titles[side] + "\n")
		for i, p := range heads[side] {
			if rows == nil {
				b.WriteString("  " + itemList(g, p) + "\n")
				continue
			}
			if i == 0 {
				b.WriteString(rows[0] + "\n")
			}
			b.WriteString(rows[1+side*len(heads[0])+i] + "\n")
		}
		if more := total - len(heads[side]); more > 0 {
			fmt.Fprintf(&b, "  ... and %s more\n", notation.Count(more))
		}
	}
	if rows == nil && !countsItems(g) {
		b.WriteString("\nAn axis that is not listed is at its first level.\n")
	}
	if len(g.Maxima()) == 2 {
		b.WriteString("\n" + planeMap(r.Knowledge))
	}
	return strings.TrimSuffix(b.String(), "\n")
}

// tableOf returns a header and a row for each point, or nil if the grid is too
// wide for a table.
func tableOf(g framework.Grid, points []framework.Point) []string {
	if len(g.Maxima()) > printedColumns {
		return nil
	}
	rows := make([]string, 1+len(points))
	for i := range g.Maxima() {
		axis := g.Axis(i)
		cells := []string{printable(axis.Name())}
		for _, p := range points {
			cells = append(cells, printable(axis.Text(p[i])))
		}
		_, text := axis.Level(0).(string)
		for row, cell := range notation.Align(cells, !text) {
			rows[row] += "  " + cell
		}
	}
	total := runewidth.StringWidth(rows[0])
	if total > tableWidth || total > itemListWidth && countsItems(g) {
		return nil
	}
	for i, row := range rows {
		rows[i] = strings.TrimRight(row, " ")
	}
	return rows
}

// countsItems reports whether every axis starts at 0, so that its first level
// reads as absence.
func countsItems(g framework.Grid) bool {
	for i := range g.Maxima() {
		if g.Axis(i).Level(0) != int64(0) {
			return false
		}
	}
	return true
}

// itemList names the axes on which p is above the first level.
func itemList(g framework.Grid, p framework.Point) string {
	var items []string
	present, binary := 0, slices.Max(g.Maxima()) == 1
	for i, level := range p {
		if level == 0 {
			continue
		}
		if present++; present > printedItems {
			continue
		}
		axis := g.Axis(i)
		item := printable(axis.Name())
		if strings.ContainsAny(item, ",={}") && item[0] != '"' {
			item = strconv.Quote(item)
		}
		if !binary || axis.Level(1) != int64(1) {
			item += "=" + printable(axis.Text(level))
		}
		items = append(items, item)
	}
	if present > printedItems {
		items = append(items, fmt.Sprintf("... and %s more", notation.Count(present-printedItems)))
	}
	return "{" + strings.Join(items, ", ") + "}"
}

// printable quotes a user's text if it would be invisible, or would move the cursor.
func printable(text string) string {
	if text == "" || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
		return strconv.Quote(text)
	}
	return text
}

package experiment

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A column is part of the table that people read, as text, Markdown or LaTeX.
type column struct {
	figures bool     // aligned to the right
	cells   []string // the heading, then one for each row
}

// table returns the columns, with their text passed through escape.
func (c *Comparison) table(escape func(string) string) (columns []column) {
	for _, f := range c.shown() {
		cells := []string{f.heading}
		for _, r := range c.Rows {
			cells = append(cells, escape(oneLine(f.cell(r))))
		}
		columns = append(columns, column{f.decimals != asText, cells})
	}
	return columns
}

func (f field) cell(r Row) string {
	switch value := f.value(r).(type) {
	case nil:
		return "-"
	case float64:
		return strconv.FormatFloat(value, 'f', f.decimals, 64)
	case []framework.Point:
		return listPoints(r.Grid, value, shownBytes)
	default:
		return fmt.Sprint(value)
	}
}

// notes explains each row with failures.
func (c *Comparison) notes() (notes []string) {
	for _, r := range c.Rows {
		if r.Failed > 0 {
			notes = append(notes, oneLine(fmt.Sprintf("%s failed on %d of %d functions (%s), first on %s",
				r.Strategy, r.Failed, r.Completed+r.Failed, strings.TrimPrefix(r.Name+", "+shape(r.Grid), ", "), r.Failure)))
		}
	}
	return notes
}

// lines pads the cells of each column to one width, and joins them.
func lines(columns []column, separator string) []string {
	lines := make([]string, len(columns[0].cells))
	for i, col := range columns {
		for row, cell := range notation.Align(col.cells, col.figures) {
			if i > 0 {
				lines[row] += separator
			}
			lines[row] += cell
		}
	}
	return lines
}

// Table returns the cells that [Comparison.String] lays out, with the headings
// as the first row, and its notes.
func (c *Comparison) Table() (rows [][]string, notes []string) {
	rows = make([][]string, 1+len(c.Rows))
	for _, col := range c.table(func(s string) string { return s }) {
		for i, cell := range col.cells {
			rows[i] = append(rows[i], cell)
		}
	}
	return rows, c.notes()
}

// String returns the table, with a note for each strategy that failed.
func (c *Comparison) String() string {
	text := lines(c.table(func(s string) string { return s }), "  ")
	for i := range text {
		text[i] = strings.TrimRight(text[i], " ")
	}
	return strings.Join(append(text, c.notes()...), "\n")
}

var breaks = regexp.MustCompile(`[\p{Cc}\p{Zl}\p{Zp}][ \p{Cc}]*`)

// oneLine keeps text from breaking its row or driving the terminal.
func oneLine(text string) string { return breaks.ReplaceAllString(text, " ") }

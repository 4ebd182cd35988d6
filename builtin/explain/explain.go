// Package explain says what a run found in plain sentences, such as "Passes when
// semver is 5.7.0 or later. ms makes no difference."
//
// The text is for people, and its wording may change from one release to the next.
// It leaves out the result's warnings, which a caller should show as well.
package explain

import (
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// mostRows is where a table is cut short. It then says how to get the rest.
const mostRows = 100

// Result returns the answer of r: a rule where the border is short, a table where it
// is longer, or the cheapest point. It goes on to say what is still open, and how
// sure the answer is.
func Result(r *framework.Result) string { return text(answer.Of(r, mostRows)) }

// Contours is [Result] for each threshold, from the easiest to the hardest.
func Contours(c *framework.Contours) string { return text(answer.OfContours(c, mostRows)) }

func text(a answer.Answer) string {
	var lines []string
	for _, s := range a.Statements {
		lines = slices.Concat(lines, []string{s.Text}, tableLines(s.Table), []string{s.After})
	}
	lines = slices.Concat(lines, a.Caveats, []string{a.Confidence})
	return strings.Join(slices.DeleteFunc(lines, func(line string) bool { return line == "" }), "\n")
}

// tableLines indents a table, and aligns its numbers to the right.
func tableLines(t answer.Table) []string {
	if len(t.Rows) == 0 {
		return nil
	}
	rows := t.Rows
	if t.Head != nil {
		rows = slices.Concat([][]string{t.Head}, rows)
	}
	lines := make([]string, len(rows))
	for column := range rows[0] {
		cells := make([]string, len(rows))
		for i, row := range rows {
			cells[i] = row[column]
		}
		numbers := t.Head != nil && !slices.ContainsFunc(cells[1:], func(cell string) bool {
			_, err := strconv.ParseFloat(cell, 64)
			return err != nil && cell != "-"
		})
		for i, cell := range notation.Align(cells, numbers) {
			lines[i] += "  " + cell
		}
	}
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return lines
}

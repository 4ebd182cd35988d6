// Package explain says what a run found in plain sentences, such as "Passes when
// semver is 5.7.0 or later. ms makes no difference."
//
// The text is for people, and its wording may change from one release to the next.
// It leaves out the result's warnings, which a caller should show as well.
package explain

import (
	"slices"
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

// Outcome says in a few words how a run ended, such as "stopped by the budget".
func Outcome(stop framework.Stop) string { return answer.Outcome(stop) }

// Borders returns both borders of r as tables of up to 20 rows, with the measured values and
// with which points are proven. Before them stand the cheapest point, what could not be
// tested and the confidence.
func Borders(r *framework.Result) string {
	const mostRows = 20
	borders, note := answer.Borders(r, mostRows)
	// The two tables share their columns.
	both := answer.Table{Head: borders[0].Head, Rows: slices.Concat(borders[0].Rows, borders[1].Rows)}
	rows, head := tableLines(both), []string(nil)
	if both.Head != nil && len(rows) > 0 {
		head, rows = rows[:1], rows[1:]
	}
	paragraphs := []string{strings.Join(answer.Asides(r), "\n")}
	for _, b := range borders {
		lines := []string{b.Title}
		if len(b.Rows) > 0 {
			lines, rows = slices.Concat(lines, head, rows[:len(b.Rows)]), rows[len(b.Rows):]
		}
		if more := b.Total - len(b.Rows); more > 0 {
			lines = append(lines, "  ... and "+notation.Count(more)+" more")
		}
		paragraphs = append(paragraphs, strings.Join(lines, "\n"))
	}
	return join(append(paragraphs, note), "\n\n")
}

// join leaves out the parts that are empty.
func join(parts []string, separator string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

func text(a answer.Answer) string {
	var lines []string
	for _, s := range a.Statements {
		lines = slices.Concat(lines, []string{s.Text}, tableLines(s.Table), []string{s.After})
	}
	return join(slices.Concat(lines, a.Caveats, []string{a.Confidence}), "\n")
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
		for i, cell := range notation.Align(cells, t.Head != nil && t.HasNumbers(column)) {
			lines[i] += "  " + cell
		}
	}
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return lines
}

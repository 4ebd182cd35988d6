package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	maxRows           = 200
	maxComparisonRows = 500
	maxListedLevels   = 12
)

// A table is text in rows.
type table struct {
	Title   string
	Head    []string // This is nil for a plain list.
	Rows    [][]string
	Figures []bool // This tells for each column whether it is aligned to the right.
	Wide    bool   // The table is too wide for a phone, so there each row names its columns.
	Grouped bool   // Rows with the same first cell stand together.
	Notes   []string
}

// StartsGroup reports whether a rule goes above a row.
func (t table) StartsGroup(row int) bool {
	return t.Grouped && row > 0 && t.Rows[row][0] != t.Rows[row-1][0]
}

// answerTable clips the cells of t, which it takes over.
func answerTable(t answer.Table) table {
	const phoneWidth = 52 // A phone shows this many characters in a line.
	out, width := table{Head: t.Head, Rows: t.Rows, Grouped: t.Grouped}, 0
	for i, head := range t.Head {
		t.Head[i] = clip(head, maxText)
	}
	for column := 0; len(t.Rows) > 0 && column < len(t.Rows[0]); column++ {
		out.Figures = append(out.Figures, t.Head != nil && t.HasNumbers(column))
		most, widest := maxText, 0
		if column == len(t.Rows[0])-1 { // The last column may hold a list of items.
			most = 3 * maxText
		}
		if t.Head != nil {
			widest = longestWord(t.Head[column])
		}
		for _, row := range t.Rows {
			row[column] = clip(row[column], most)
			widest = max(widest, longestWord(row[column]))
		}
		width += widest + 2
	}
	out.Wide = t.Head != nil && width > phoneWidth
	return out
}

func longestWord(text string) (n int) {
	for word := range strings.FieldsSeq(text) {
		n = max(n, runewidth.StringWidth(word))
	}
	return n
}

// newTable returns the table of some of total rows, and says how to get the rest.
func newTable(title string, t answer.Table, total int, rest string) table {
	out := answerTable(t)
	if out.Title = title; len(t.Rows) < total {
		out.Notes = append(out.Notes, fmt.Sprintf("These are the first %s of %s rows. %s", notation.Count(len(t.Rows)), notation.Count(total), rest))
	}
	return out
}

// headed takes the first row for the headings.
func headed(rows [][]string) answer.Table { return answer.Table{Head: rows[0], Rows: rows[1:]} }

const saveCSV = "Save it as a .csv file to get them all."

// borderTables returns both sides of r, with a suffix on their titles.
func borderTables(r *framework.Result, mostRows int, suffix string) (tables []table) {
	borders, note := answer.Borders(r, mostRows)
	for _, b := range borders {
		t := newTable(b.Title+clip(suffix, maxText), b.Table, b.Total, saveCSV)
		if note != "" && b.Total > 0 {
			t.Notes = append(t.Notes, note)
		}
		tables = append(tables, t)
	}
	return tables
}

func axisTable(g framework.Grid) table {
	rows := [][]string{{"axis", "levels", "from the least favourable to the most"}}
	for i, m := range g.Maxima()[:min(len(g.Maxima()), maxRows)] {
		var levels []string
		for level := 0; level <= m; level++ {
			if level == maxListedLevels-2 && m >= maxListedLevels {
				levels, level = append(levels, "…"), m
			}
			levels = append(levels, clip(g.Axis(i).Text(level), maxLabel))
		}
		rows = append(rows, []string{clip(g.Axis(i).Name(), maxText), notation.Count(m + 1), strings.Join(levels, " · ")})
	}
	return newTable("Axes", headed(rows), len(g.Maxima()), "")
}

func stageTable(stages []framework.Stage) table {
	rows := [][]string{{"stage", "questions"}}
	for _, s := range stages[:min(len(stages), maxRows)] {
		rows = append(rows, []string{clip(s.Name, maxText), notation.Count(s.Queries)})
	}
	return newTable("Stages", headed(rows), len(stages), "")
}

func comparisonTable(c *experiment.Comparison) table {
	head := *c
	head.Rows = c.Rows[:min(len(c.Rows), maxComparisonRows)]
	rows, notes := head.Table()
	t := newTable("", headed(rows), len(c.Rows), saveCSV)
	for _, note := range notes {
		t.Notes = append(t.Notes, clip(note, 3*maxText))
	}
	var seeds []string
	for _, r := range head.Rows {
		if seed := strconv.FormatInt(r.Seed, 10); !slices.Contains(seeds, seed) {
			seeds = append(seeds, seed)
		}
	}
	t.Notes = append(t.Notes, "Best, mean and worst count questions, and the ratio is to the floor: the size of the border. "+
		"A bound is for the worst of all functions, which may not be among these. Seed: "+
		clip(strings.Join(seeds, ", "), maxText)+".")
	return t
}

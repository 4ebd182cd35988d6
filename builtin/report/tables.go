package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	maxRows           = 200
	maxComparisonRows = 500
	maxListedLevels   = 12
)

// A table is text in rows, with the headings first.
type table struct {
	Title   string
	Rows    [][]string
	Figures []bool // for each column, whether it is aligned to the right
	Notes   []string
}

// newTable returns the table of some of total rows, and says how to get the rest.
func newTable(title string, rows [][]string, total int, rest string) table {
	t := table{Title: title, Rows: rows}
	for column := range rows[0] {
		t.Figures = append(t.Figures, !slices.ContainsFunc(rows[1:], func(row []string) bool {
			_, err := strconv.ParseFloat(strings.ReplaceAll(row[column], ",", ""), 64)
			return err != nil && row[column] != "-"
		}))
	}
	if shown := len(rows) - 1; shown < total {
		t.Notes = append(t.Notes, fmt.Sprintf("These are the first %s of %s rows. %s", notation.Count(shown), notation.Count(total), rest))
	}
	return t
}

const saveCSV = "Save it as a .csv file to get them all."

func borderTable(r *framework.Result, side framework.Value) table {
	g := r.Grid()
	total, zeros := r.BorderSize()
	meaning := " (minimal yes)"
	if side == framework.Zero {
		total, meaning = zeros, " (maximal no)"
	}
	row := func(cell func(axis int) string) (cells []string) {
		for axis := range g.Maxima() {
			cells = append(cells, clip(cell(axis), maxText))
		}
		return cells
	}
	wide := len(g.Maxima()) > maxSpelledAxes
	rows := [][]string{{"point"}}
	if !wide {
		rows[0] = row(func(axis int) string { return g.Axis(axis).Name() })
	}
	for _, p := range r.BorderHead(side, maxRows) {
		if wide {
			rows = append(rows, []string{pointText(g, p)})
		} else {
			rows = append(rows, row(func(axis int) string { return g.Axis(axis).Text(p[axis]) }))
		}
	}
	return newTable(notation.Plural(total, valueName(side, true))+meaning, rows, total, saveCSV)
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
	return newTable("Axes", rows, len(g.Maxima()), "")
}

func stageTable(stages []framework.Stage) table {
	rows := [][]string{{"stage", "questions"}}
	for _, s := range stages[:min(len(stages), maxRows)] {
		rows = append(rows, []string{clip(s.Name, maxText), notation.Count(s.Queries)})
	}
	return newTable("Stages", rows, len(stages), "")
}

func comparisonTable(c *experiment.Comparison) table {
	head := *c
	head.Rows = c.Rows[:min(len(c.Rows), maxComparisonRows)]
	rows, notes := head.Table()
	for _, row := range rows {
		for i, cell := range row {
			row[i] = clip(cell, maxText)
		}
	}
	t := newTable("", rows, len(c.Rows), saveCSV)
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

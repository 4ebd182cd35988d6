package framework

import (
	"io"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/internal/sheet"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A csvRow is a border point, or a skipped one.
type csvRow struct {
	point Point
	side  Value // It is Unknown for a skipped point.
	first bool
}

// A csvColumn gives a row's cell, which is nil if it is empty.
type csvColumn struct {
	name string
	cell func(csvRow) any
}

func (r *Result) writeCSV(w io.Writer) error {
	out, columns := sheet.NewWriter(w), r.csvColumns()
	cells := make([]any, len(columns))
	for i, c := range columns {
		cells[i] = c.name
	}
	out.Row(cells...)
	for _, row := range r.csvRows() {
		for i, c := range columns {
			cells[i] = c.cell(row)
		}
		out.Row(cells...)
	}
	return out.Flush()
}

func (r *Result) csvRows() []csvRow {
	var rows []csvRow
	add := func(points []Point, side Value) {
		for _, p := range points {
			rows = append(rows, csvRow{p, side, len(rows) == 0})
		}
	}
	add(r.LowerUnits(), Unit)
	add(r.UpperZeros(), Zero)
	add(r.Skipped, Unknown)
	return rows
}

// csvColumns returns the point, its border, and those further columns for which the result has something to say.
func (r *Result) csvColumns() []csvColumn {
	columns := pointColumns(r.grid)
	add := func(name string, cell func(csvRow) any) {
		for slices.ContainsFunc(columns, func(c csvColumn) bool { return c.name == name }) {
			name += "_"
		}
		columns = append(columns, csvColumn{name, cell})
	}
	// What holds for the whole result stands in the first row alone.
	addOnce := func(name string, value any) {
		add(name, func(row csvRow) any { return cellIf(row.first, levelText(value)) })
	}
	add("border", func(row csvRow) any {
		return [...]string{Unknown: "skipped", Zero: "upper_zero", Unit: "lower_unit"}[row.side]
	})
	if !r.Complete {
		add("proven", func(row csvRow) any { return cellIf(row.side != Unknown, row.side != Unknown && r.Proven(row.point)) })
	}
	if r.Threshold != nil {
		measured := r.MeasuredValues()
		add("value", func(row csvRow) any {
			seen, ok := measured(row.point)
			if seen.Outcome == Graded {
				return seen.Grade
			}
			return cellIf(ok, seen.String())
		})
	}
	if s := r.Standing; s != nil {
		add("best", func(row csvRow) any { return slices.Equal(row.point, s.Best) })
		add("cost", func(row csvRow) any { return cellIf(slices.Equal(row.point, s.Best), levelText(s.Cost)) })
		addOnce("bound", strings.TrimPrefix(levelText(s.Bound), "+"))
	}
	if r.Goal != "" {
		addOnce("goal", r.Goal)
	}
	if r.Threshold != nil {
		addOnce("threshold", r.Threshold)
	}
	if r.Noise != nil {
		addOnce("false_no", r.Noise.FalseNo)
		addOnce("false_yes", r.Noise.FalseYes)
		addOnce("confidence", r.Confidence)
	}
	if len(r.GivenUp) > 0 {
		var levels []string
		for _, l := range r.GivenUp {
			levels = append(levels, r.grid.Axis(l.Axis).Name()+"="+r.grid.Axis(l.Axis).Text(l.Level))
		}
		addOnce("given_up", strings.Join(levels, "\n"))
	}
	if len(r.Warnings) > 0 {
		addOnce("warnings", strings.Join(r.Warnings, "\n"))
	}
	if r.Oracle.Inverted {
		addOnce("inverted", true)
	}
	return columns
}

// pointColumns returns a column for each axis. A set has two instead, of which
// one holds a JSON array, since a spreadsheet has no room for a column for each item.
func pointColumns(g Grid) []csvColumn {
	if IsSubsets(g) {
		items := func(wantLeftOut bool) func(csvRow) any {
			return func(row csvRow) any {
				axes, leftOut := listedItems(row.point, row.side)
				names := make([]string, len(axes))
				for i, axis := range axes {
					names[i] = g.Axis(axis).Name()
				}
				return cellIf(leftOut == wantLeftOut, notation.JSON(names))
			}
		}
		return []csvColumn{{"items", items(false)}, {"left_out", items(true)}}
	}
	columns := make([]csvColumn, len(g.Maxima()))
	for i := range columns {
		a := g.Axis(i)
		columns[i] = csvColumn{a.Name(), func(row csvRow) any { return a.Text(row.point[i]) }}
	}
	return columns
}

func cellIf(filled bool, cell any) any {
	if filled {
		return cell
	}
	return nil
}

// writeCSV has every column that any of the results has.
func (c *Contours) writeCSV(w io.Writer) error {
	var names []any
	columns := make([][]csvColumn, len(c.Results))
	for i, r := range c.Results {
		columns[i] = r.csvColumns()
		for _, column := range columns[i] {
			if !slices.Contains(names, any(column.name)) {
				names = append(names, column.name)
			}
		}
	}
	// The column's name gives way to an axis of the same name.
	threshold := "threshold"
	for slices.ContainsFunc(pointColumns(c.Grid()), func(axis csvColumn) bool { return axis.name == threshold }) {
		threshold += "_"
	}
	out := sheet.NewWriter(w)
	out.Row(names...)
	for i, r := range c.Results {
		for _, row := range r.csvRows() {
			cells := make([]any, len(names))
			for _, column := range columns[i] {
				cells[slices.Index(names, any(column.name))] = column.cell(row)
			}
			cells[slices.Index(names, any(threshold))] = r.Threshold.String()
			out.Row(cells...)
		}
	}
	return out.Flush()
}

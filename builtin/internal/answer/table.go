package answer

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// extras returns the columns that follow the levels.
func (t *teller) extras(side framework.Value, points []framework.Point) (columns []column) {
	// A grade is worth showing only where it is better than was asked.
	telling := func(p framework.Point) bool {
		value, grades := t.measured(p), t.Threshold.Grades
		return value != "" && (grades == nil || value != notation.Printable(grades[int(t.Threshold.Value)]))
	}
	if t.Threshold != nil && slices.ContainsFunc(points, telling) {
		columns = append(columns, measuredColumn(t.measured))
	}
	if side == framework.Unit && hasProofs(t.Result) {
		columns = append(columns, statusColumn(t.Result))
	}
	return columns
}

// table has a row for each of several yes points. What they all ask for comes before it.
func (t *teller) table(points []framework.Point, extras []column, lead string) Statement {
	var shared, varied []int
	for _, axis := range Demanded(t.grid, framework.Unit, points) {
		if t.sets || slices.ContainsFunc(points, func(p framework.Point) bool { return p[axis] != points[0][axis] }) {
			varied = append(varied, axis)
		} else {
			shared = append(shared, axis)
		}
	}
	rows := "any one of these " + notation.Count(len(points))
	s := Statement{Text: lead + " when " + list(append(t.conditions(framework.Unit, points[0], shared), rows+" rows holds:"), "and")}
	points = slices.Clone(points)
	if t.sets {
		s.Text = lead + " with " + rows + " sets:"
	}
	lists := t.sets || len(varied) > mostColumns
	if lists {
		points = t.fillLists(&s, points, varied)
	} else {
		points = t.fillColumns(&s, points, varied)
	}
	s.Table.addColumns(points, extras, lists)
	if hasProofs(t.Result) && slices.ContainsFunc(points[:len(s.Table.Rows)], func(p framework.Point) bool { return !t.Proven(p) }) {
		s.add("Where a row is provisional, less may be enough.")
	}
	s.noteCut(len(points))
	return s
}

// fillLists gives each point one cell, the simplest first. It returns the points in that order.
func (t *teller) fillLists(s *Statement, points []framework.Point, axes []int) []framework.Point {
	type row struct {
		point   framework.Point
		demands []int
	}
	rows := make([]row, len(points))
	for i, p := range points {
		rows[len(rows)-1-i] = row{p, slices.DeleteFunc(slices.Clone(axes), func(axis int) bool { return p[axis] == 0 })}
	}
	slices.SortStableFunc(rows, func(a, b row) int { return len(a.demands) - len(b.demands) })
	s.Table.Head = []string{map[bool]string{true: "items", false: "needs"}[t.sets]}
	for i, r := range rows {
		points[i] = r.point
		switch {
		case i >= t.mostRows:
		case t.sets:
			s.Table.Rows = append(s.Table.Rows, []string{itemSet(t.grid, r.demands, t.mostRows)})
		default:
			s.Table.Rows = append(s.Table.Rows, []string{list(t.conditions(framework.Unit, r.point, r.demands), "and")})
		}
	}
	// If there are too many rows as well, the note on that says how to get the rest.
	if len(rows) <= t.mostRows && len(rows[len(rows)-1].demands) > t.mostRows {
		s.add("Long rows are cut short. " + theRest)
	}
	return points
}

// fillColumns gives each axis a column, and groups the rows by the first. It returns
// the points in that order.
func (t *teller) fillColumns(s *Statement, points []framework.Point, axes []int) []framework.Point {
	at := t.naturalAxis(axes)
	axes = slices.Concat(axes[at:at+1], axes[:at], axes[at+1:])
	slices.SortStableFunc(points, func(p, q framework.Point) int {
		if t.order(axes[0]).falls() { // the lightest load comes first
			return q[axes[0]] - p[axes[0]]
		}
		return p[axes[0]] - q[axes[0]]
	})
	for _, axis := range axes {
		head := AxisName(t.grid.Axis(axis))
		if word := t.order(axis).on; word != "" && !isSwitch(t.grid.Axis(axis)) {
			head += " (or " + word + ")"
		}
		s.Table.Head = append(s.Table.Head, head)
	}
	for _, p := range points[:min(len(points), t.mostRows)] {
		row := make([]string, len(axes))
		for i, axis := range axes {
			switch a := t.grid.Axis(axis); {
			case t.order(axis).on != "" && !isSwitch(a):
				row[i] = LevelText(a, p[axis])
			case p[axis] == 0:
				row[i] = "any"
			default:
				row[i] = t.reach(axis, p[axis], framework.Unit)
			}
		}
		if n := len(s.Table.Rows); n > 0 && s.Table.Rows[n-1][0] == row[0] {
			s.Table.Grouped = true
		}
		s.Table.Rows = append(s.Table.Rows, row)
	}
	return points
}

// naturalAxis returns the place in axes of the one to group by. That is a load, for
// which the others are what it takes, or else the axis that makes the fewest groups.
func (t *teller) naturalAxis(axes []int) (best int) {
	fewest := 0
	for i, axis := range axes {
		levels := map[int]bool{}
		for _, p := range t.grouped {
			levels[p[axis]] = true
		}
		groups := len(levels)
		if !t.order(axis).falls() {
			groups += len(t.grouped)
		}
		if i == 0 || groups < fewest {
			best, fewest = i, groups
		}
	}
	return best
}

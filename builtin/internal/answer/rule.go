package answer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	// A rule has at most so many alternatives, and so many conditions in all.
	mostAlternatives = 3
	mostConditions   = 6
	// mostColumns is the most axes that each get a column of a table.
	mostColumns = 8
	// mostNamed is the most idle axes that are named and not counted.
	mostNamed = 8
)

// theRest follows whatever was cut short.
const theRest = "For all of it, save the result, or give find the flag --json."

// Demands returns the axes on which p asks for anything: those off the first level
// for a yes point, and those off the last for a no point.
func Demands(g framework.Grid, side framework.Value, p framework.Point) (axes []int) {
	for axis, most := range g.Maxima() {
		if side == framework.Unit && p[axis] > 0 || side == framework.Zero && p[axis] < most {
			axes = append(axes, axis)
		}
	}
	return axes
}

// Demanded returns the axes on which any of the points asks for anything.
func Demanded(g framework.Grid, side framework.Value, points []framework.Point) []int {
	loosest := make(framework.Point, len(g.Maxima()))
	if side == framework.Zero {
		copy(loosest, g.Maxima())
	}
	tightest := slices.Clone(loosest)
	for _, p := range points {
		for axis, level := range p {
			if level != loosest[axis] {
				tightest[axis] = level
			}
		}
	}
	return Demands(g, side, tightest)
}

// idleAxes returns those that are proven to make no difference.
func (t *teller) idleAxes() []int { return idleForAll([]*teller{t}) }

// idleAmong returns nothing for a constant result, which has words of its own.
func idleAmong(g framework.Grid, units []framework.Point) (idle []int) {
	needed := Demanded(g, framework.Unit, units)
	for axis, most := range g.Maxima() {
		if _, found := slices.BinarySearch(needed, axis); !found && most > 0 && len(needed) > 0 {
			idle = append(idle, axis)
		}
	}
	return idle
}

func (t *teller) idleSentence(idle []int) string {
	if len(idle) == 0 {
		return ""
	}
	subject := "The other " + notation.Count(len(idle)) + " axes"
	switch {
	case t.sets:
		subject = "The other " + oneOrMany(len(idle), "item", notation.Plural(len(idle), "item"))
	case len(idle) <= mostNamed:
		subject = list(abridge(len(idle), mostNamed, func(i int) string { return AxisName(t.grid.Axis(idle[i])) }), "and")
	}
	sentence := subject + oneOrMany(len(idle), " makes", " make") + " no difference"
	if !t.Complete {
		sentence += " wherever the test can run"
	}
	return sentence + "."
}

// isShort reports whether the points fit in one sentence.
func (t *teller) isShort(side framework.Value, points []framework.Point) bool {
	if len(points) > mostAlternatives {
		return false
	}
	conditions := 0
	for _, p := range points {
		conditions += len(Demands(t.grid, side, p))
	}
	return 0 < conditions && conditions <= mostConditions
}

// side says where the test has one value, from some border points of that side.
// The statement begins with lead, such as "Passes".
func (t *teller) side(side framework.Value, points []framework.Point, lead string) Statement {
	extras := t.extras(side, points)
	var s Statement
	switch {
	case side == framework.Zero || t.isShort(side, points) && (len(points) == 1 || len(extras) == 0 && !t.sets):
		s.Text = lead + " " + t.rule(side, points) + "."
	case len(points) == 1:
		s = t.longRule(points[0], lead)
	default:
		return t.table(points, extras, lead)
	}
	if value := t.measured(points[0]); value != "" && len(points) == 1 {
		s.add("At that limit the test gave " + value + ".")
	}
	if side == framework.Unit && hasProofs(t.Result) {
		s.add(t.proofSentence(points[0]))
	}
	return s
}

// rule words the points as alternatives: "when a is 2 or more, or when b is 1 or more".
func (t *teller) rule(side framework.Value, points []framework.Point) string {
	var alternatives []string
	for _, p := range slices.Backward(points) { // so that the first axis comes first
		if t.sets {
			alternatives = append(alternatives, t.setRule(side, p))
		} else {
			alternatives = append(alternatives, "when "+list(t.conditions(side, p, Demands(t.grid, side, p)), "and"))
		}
	}
	return strings.Join(alternatives, ", or ")
}

func (t *teller) conditions(side framework.Value, p framework.Point, axes []int) []string {
	return abridge(len(axes), t.mostRows, func(i int) string {
		return AxisName(t.grid.Axis(axes[i])) + " is " + t.reach(axes[i], p[axes[i]], side)
	})
}

// longRule lists the demands of one yes point, each on a line.
func (t *teller) longRule(p framework.Point, lead string) Statement {
	axes := Demands(t.grid, framework.Unit, p)
	s := Statement{Text: fmt.Sprintf("%s when all %s of these hold:", lead, notation.Count(len(axes)))}
	lines := t.conditions(framework.Unit, p, axes[:min(len(axes), t.mostRows)])
	if t.sets {
		s.Text = fmt.Sprintf("%s with these %s together:", lead, notation.Plural(len(axes), "item"))
		for i := range lines {
			lines[i] = notation.Printable(Item(t.grid.Axis(axes[i])))
		}
	}
	for _, line := range lines {
		s.Table.Rows = append(s.Table.Rows, []string{line})
	}
	s.noteCut(len(axes))
	return s
}

func (s *Statement) noteCut(total int) {
	if shown := len(s.Table.Rows); shown < total {
		s.add(fmt.Sprintf("These are the first %s of %s. %s", notation.Count(shown), notation.Count(total), theRest))
	}
}

func (t *teller) proofSentence(p framework.Point) string {
	switch {
	case !t.Proven(p):
		return "That is provisional: less may be enough."
	case t.hasGaps():
		return "Nothing less that can be tested " + t.Yes.Does + "."
	case t.sets:
		return "No item can be left out."
	}
	return "Nothing less " + t.Yes.Does + "."
}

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
		if i == min(len(rows), t.mostRows)-1 && len(r.demands) > t.mostRows && len(rows) <= t.mostRows {
			s.add("Long rows are cut short. " + theRest)
		}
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

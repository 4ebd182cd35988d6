package answer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	// A rule has at most so many conditions, or else so many alternatives with fewer in all.
	mostConditions   = 6
	mostAlternatives = 3
	mostAmongSeveral = 4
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
		conditions += len(t.named(side, p, points))
	}
	return 0 < conditions && (conditions <= mostAmongSeveral || len(points) == 1 && conditions <= mostConditions)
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
			alternatives = append(alternatives, "when "+list(t.conditions(side, p, t.named(side, p, points)), "and"))
		}
	}
	return strings.Join(alternatives, ", or ")
}

// named returns the axes that the rule for p, one of several alternatives, speaks of. A load
// that matters is among them even at its first level, or a reader would take it for unlimited.
func (t *teller) named(side framework.Value, p framework.Point, alternatives []framework.Point) []int {
	if side == framework.Zero {
		return Demands(t.grid, side, p)
	}
	return slices.DeleteFunc(Demanded(t.grid, side, alternatives), func(axis int) bool { return p[axis] == 0 && !t.order(axis).falls() })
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

// restsOnGaps reports whether a point just under p is unknown. If p is proven all the
// same, that point cannot be tested.
func (t *teller) restsOnGaps(p framework.Point) bool {
	return slices.ContainsFunc(Demands(t.grid, framework.Unit, p), func(axis int) bool {
		under := slices.Clone(p)
		under[axis]--
		return t.isUnknown(under)
	})
}

func (t *teller) proofSentence(p framework.Point) string {
	switch {
	case !t.Proven(p):
		return "That is provisional: less may be enough."
	case t.restsOnGaps(p):
		return "Nothing less that can be tested " + t.Yes.Does + "."
	case t.sets:
		return "No item can be left out."
	}
	return "Nothing less " + t.Yes.Does + "."
}

package answer

import (
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// AreSets reports whether the points of g read best as sets of items. So do those
// of more named switches than would fit a table.
func AreSets(g framework.Grid) bool {
	return framework.IsSubsets(g) || len(g.Maxima()) > mostColumns && AllSwitches(g)
}

// AllSwitches reports whether every axis of g runs from off to on.
func AllSwitches(g framework.Grid) bool {
	for axis := range g.Maxima() {
		if !isSwitch(g.Axis(axis)) {
			return false
		}
	}
	return true
}

// isSwitch reports whether an axis runs from off to on.
func isSwitch(a framework.Axis) bool {
	return a.Max() == 1 && (a.Level(0) == int64(0) && a.Level(1) == int64(1) || a.Level(0) == false && a.Level(1) == true)
}

// Item returns what an axis of a grid of sets stands for, as it was given.
func Item(a framework.Axis) string {
	if item, ok := a.Item(); ok {
		return framework.Levels("", item).Text(0)
	}
	return a.Name()
}

// listed quotes a text that has one of the separators of its list.
func listed(text, separators string) string {
	if strings.ContainsAny(text, separators) || strings.TrimSpace(text) != text {
		return strconv.Quote(text)
	}
	return notation.Printable(text)
}

// itemSet writes the items of some axes as {a, b, c}.
func itemSet(g framework.Grid, axes []int, most int) string {
	return braced(len(axes), most, func(i int) string { return listed(Item(g.Axis(axes[i])), `,{}"`) })
}

// setText writes the items of p, or those that it lacks if they are the fewer. A minimal
// yes is about what it has, and keeps to that while the list is whole.
func setText(g framework.Grid, side framework.Value, p framework.Point, most int) string {
	has, lacks := Demands(g, framework.Unit, p), Demands(g, framework.Zero, p)
	switch {
	case len(has) <= len(lacks), side != framework.Zero && len(has) <= most:
		return itemSet(g, has, most)
	case len(lacks) == 0:
		return "all " + notation.Plural(len(has), "item")
	}
	return "all but " + itemSet(g, lacks, most)
}

// setRule words a set by the few items that it needs, or a no by the few that it lacks.
func (t *teller) setRule(side framework.Value, p framework.Point) string {
	axes := Demands(t.grid, side, p)
	items := list(abridge(len(axes), mostConditions, func(i int) string { return listed(Item(t.grid.Axis(axes[i])), ", ") }), "and")
	if side == framework.Zero {
		return "when " + items + oneOrMany(len(axes), " is", " are") + " left out"
	}
	return "with " + items + oneOrMany(len(axes), "", " together")
}

// PointText words a point of some value by its levels, or by its items. It spells out at most so many.
func PointText(g framework.Grid, side framework.Value, p framework.Point, most int) string {
	if AreSets(g) {
		return setText(g, side, p, most)
	}
	axes, end := Demands(g, framework.Unit, p), "first"
	if under := Demands(g, framework.Zero, p); len(axes) > most && len(under) < len(axes) {
		axes, end = under, "last"
	}
	rest := ""
	if len(p) <= mostColumns {
		axes = make([]int, len(p))
		for axis := range p {
			axes[axis] = axis
		}
	} else if len(axes) < len(p) {
		rest = oneOrMany(len(axes)+1, "each axis at its "+end+" level", ", and the rest at their "+end+" levels")
	}
	return "(" + strings.Join(abridge(len(axes), max(most, mostColumns), func(i int) string {
		a := g.Axis(axes[i])
		return AxisName(a) + "=" + LevelText(a, p[axes[i]])
	}), ", ") + rest + ")"
}

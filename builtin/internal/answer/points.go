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

// PointText words a point of some value by its levels, or by its items. It spells out
// at most so many, or all the levels if each axis would get a column of a table.
func PointText(g framework.Grid, side framework.Value, p framework.Point, most int) string {
	if AreSets(g) {
		return setText(g, side, p, most)
	}
	axes, end := notableAxes(g, p, most)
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

// levelList is the short form of [PointText] for a cell of a table. A note under the
// table says that the axes which it leaves out are at their first levels.
func levelList(g framework.Grid, side framework.Value, p framework.Point) string {
	if AllSwitches(g) {
		return setText(g, side, p, listedItems)
	}
	axes, end := notableAxes(g, p, listedItems)
	levels := braced(len(axes), listedItems, func(i int) string {
		a := g.Axis(axes[i])
		return listed(a.Name(), ",={}") + "=" + LevelText(a, p[axes[i]])
	})
	switch {
	case end == "first":
		return levels
	case len(axes) == 0:
		return "all at their last levels"
	}
	return "all at their last levels but " + levels
}

// notableAxes returns the axes on which p is above the first level. If those are more than
// most, and fewer are under the last level, it returns the latter. The end says where all
// the other axes are: "first" or "last".
func notableAxes(g framework.Grid, p framework.Point, most int) (axes []int, end string) {
	axes = Demands(g, framework.Unit, p)
	if under := Demands(g, framework.Zero, p); len(axes) > most && len(under) < len(axes) {
		return under, "last"
	}
	return axes, "first"
}

// braced writes {a, b, c}, and counts the parts past the most.
func braced(total, most int, part func(i int) string) string {
	parts := abridge(total, most, part)
	if total > most {
		parts[most] = "... and " + parts[most]
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

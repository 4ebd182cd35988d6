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
	if framework.IsSubsets(g) {
		return true
	}
	for axis := range g.Maxima() {
		if !isSwitch(g.Axis(axis)) {
			return false
		}
	}
	return len(g.Maxima()) > mostColumns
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

// itemsOf quotes an item that would not read as one in a list.
func itemsOf(g framework.Grid, axes []int, most int) []string {
	return abridge(len(axes), most, func(i int) string {
		item := Item(g.Axis(axes[i]))
		if strings.ContainsAny(item, ", {}") {
			return strconv.Quote(item)
		}
		return notation.Printable(item)
	})
}

// ItemSet writes the items of some axes as {a, b, c}, and counts those past the most.
func ItemSet(g framework.Grid, axes []int, most int) string {
	items := itemsOf(g, axes, most)
	if len(axes) > most {
		items[most] = "... and " + items[most]
	}
	return "{" + strings.Join(items, ", ") + "}"
}

// setRule words a set by the few items that it needs, or a no by the few that it lacks.
func (t *teller) setRule(side framework.Value, p framework.Point) string {
	axes := Demands(t.grid, side, p)
	items := list(itemsOf(t.grid, axes, mostConditions), "and")
	if side == framework.Zero {
		return "when " + items + oneOrMany(len(axes), " is", " are") + " left out"
	}
	return "with " + items + oneOrMany(len(axes), "", " together")
}

// PointText words a point by its levels, or by its items. It spells out at most so many.
func PointText(g framework.Grid, p framework.Point, most int) string {
	axes := Demands(g, framework.Unit, p)
	if AreSets(g) {
		if lacks := Demands(g, framework.Zero, p); len(lacks) < len(axes) && len(axes) > mostConditions {
			return oneOrMany(len(lacks)+1, "all the items", "all but "+ItemSet(g, lacks, most))
		}
		return ItemSet(g, axes, most)
	}
	rest := ""
	if len(p) <= mostColumns {
		axes = make([]int, len(p))
		for axis := range p {
			axes[axis] = axis
		}
	} else if len(axes) < len(p) {
		rest = oneOrMany(len(axes)+1, "each axis at its first level", ", and the rest at their first levels")
	}
	return "(" + strings.Join(abridge(len(axes), max(most, mostColumns), func(i int) string {
		a := g.Axis(axes[i])
		return AxisName(a) + "=" + LevelText(a, p[axes[i]])
	}), ", ") + rest + ")"
}

package table

import (
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const repairCure = `Otherwise repair="fewest" overrules as few rows as it can, ` +
	`repair="up" lets the better row win each conflict, and repair="down" the worse.`

// check returns the error for a table that needs a repair, or more rows.
func (t *table) check(v *misfit) error {
	first := map[int32]row{}
	for _, r := range v.conflicting {
		earlier, seen := first[r.place]
		if !seen {
			first[r.place] = r
		} else if v.bandOf(r) != v.bandOf(earlier) {
			return t.file.Errorf(int(r.line), "the rows conflict: %s is %s here, but %s on %s %d\n"+
				"In all, %s.\nRemove the wrong rows, or add the axis in which they differ. %s",
				t.format(r), v.say(r), v.say(earlier), t.file.RowNoun(), earlier.line, t.countConflicts(v), repairCure)
		}
	}
	w, isWhole := t.domain.(*whole)
	if isWhole && w.absent(t.rows) > 0 {
		return t.file.Errorf(0, "%s; add the rows, or %s", w.missing(t.rows), partialCure)
	}
	if len(v.conflicting) == 0 {
		return nil
	}
	var report string
	if isWhole {
		report = t.brokenPairs(w, v)
	} else {
		report = t.firstPair(v)
	}
	return t.file.Errorf(0, "the table is not monotone: %s\nIn all, %s.\n"+
		"List levels from least to most favourable to yes, or correct the rows. %s", report, t.countConflicts(v), repairCure)
}

func (s *ranking) bandOf(r row) int32 { return s.band(s.ofLabel[r.label]) }

func (t *table) countConflicts(v *misfit) string {
	return fmt.Sprintf("%s of the %s rows conflict with another", notation.Count(len(v.conflicting)), notation.Count(len(t.rows)))
}

func (t *table) format(r row) string { return framework.Format(t.grid, t.domain.point(r.place)) }

func (t *table) firstPair(v *misfit) string {
	low := v.conflicting[slices.IndexFunc(v.conflicting, func(r row) bool { return v.bandOf(r) > v.band(v.down[r.place]) })]
	high := v.conflicting[slices.IndexFunc(v.conflicting, func(r row) bool {
		return v.bandOf(r) < v.bandOf(low) && t.domain.point(low.place).Leq(t.domain.point(r.place))
	})]
	return t.pair(v, low, high)
}

// pair describes a row that lies below a worse one.
func (t *table) pair(v *misfit, low, high row) string {
	noun := t.file.RowNoun()
	return fmt.Sprintf("%s %d says %s at %s, but %s %d says %s at %s, which lies above it",
		noun, low.line, v.say(low), t.format(low), noun, high.line, v.say(high), t.format(high))
}

// covered tells for each place whether it has a row.
func (w *whole) covered(rows []row) []bool {
	has := make([]bool, w.size)
	for _, r := range rows {
		has[r.place] = true
	}
	return has
}

// absent counts the points that have no row.
func (w *whole) absent(rows []row) (n int) {
	for _, has := range w.covered(rows) {
		if !has {
			n++
		}
	}
	return n
}

// missing describes the points that have no row.
func (w *whole) missing(rows []row) string {
	first := w.point(int32(slices.Index(w.covered(rows), false)))
	text := fmt.Sprintf("the table is missing %s of the grid's %s points, such as %s",
		notation.Count(w.absent(rows)), notation.Count(w.size), framework.Format(w.grid, first))
	for axis, level := range first {
		if !slices.ContainsFunc(rows, func(r row) bool { return w.level(int(r.place), axis) == level }) {
			return text + "; no row has " + w.setting(axis, level)
		}
	}
	return text
}

func (w *whole) setting(axis, level int) string {
	return w.grid.Axis(axis).Name() + "=" + w.grid.Axis(axis).Text(level)
}

package report

import (
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/framework"
)

// A sliceMap is what the map of one slice shows.
type sliceMap struct {
	cells [][]cell        // These go by row from the bottom, and then by column.
	marks map[[2]int]mark // The key is a column and a row.
	last  int             // This is the history's last step.
	live  bool            // The map can be replayed.
}

type cell struct {
	value     framework.Value
	settledAt int
}

// A mark stands on a point that was asked, or is on the border.
type mark struct {
	symbol
	step int
}

// mapOf finds what the map of one slice shows.
func (s *slicing) mapOf(v view, across, up ruler) *sliceMap {
	m := &sliceMap{cells: make([][]cell, up.cells), marks: map[[2]int]mark{}, last: s.last, live: s.markAsked}
	var clues []clue // These bear on the slice, and keep only the levels on its two axes.
	for _, c := range s.clues() {
		if x, y := s.levels(c.Point); settles(framework.Answer{Point: s.flat(c.Point), Unit: c.Unit}, s.in(v.base, x, y)) {
			c.Point = framework.Point{x, y}
			clues = append(clues, c)
		}
	}
	p := slices.Clone(v.base)
	for row := range m.cells {
		m.cells[row] = make([]cell, across.cells)
		for column := range m.cells[row] {
			x, y, c := across.level(column), up.level(row), &m.cells[row][column]
			if c.value = s.Value(s.move(p, x, y)); c.value != framework.Unknown {
				c.settledAt = s.settledAt(clues, framework.Point{x, y})
			}
		}
	}
	// put gives a mark the value of its cell, so that it stands out from it.
	put := func(p framework.Point, kind markKind, step int) {
		x, y := s.levels(p)
		column, row := across.cell(x, s.Value(p)), up.cell(y, s.Value(p))
		m.marks[[2]int{column, row}] = mark{symbol{m.cells[row][column].value, kind}, step}
	}
	for i, a := range slices.Backward(s.answers) {
		if s.markAsked && s.shows(v, a.Point) {
			put(a.Point, asked, s.askedAt(i))
		}
	}
	for _, p := range s.Skipped {
		if s.shows(v, p) {
			put(p, skipped, s.last)
		}
	}
	// In a run of equal slices, the least yeses lie in the first and the greatest noes in the last.
	for side, base := range map[framework.Value]framework.Point{framework.Unit: v.base, framework.Zero: v.last} {
		for column := range across.cells {
			if p, ok := s.corner(base, side, across, column); ok {
				x, y := s.levels(p)
				put(p, map[bool]markKind{true: proven, false: provisional}[s.Proven(p)], s.settledAt(clues, framework.Point{x, y}))
			}
		}
	}
	if s.Standing != nil && s.Standing.Best != nil && s.shows(v, s.Standing.Best) {
		x, y := s.levels(s.Standing.Best)
		put(s.Standing.Best, cheapest, s.settledAt(clues, framework.Point{x, y}))
	}
	return m
}

// flat returns p with its idle axes at their first level.
func (s *slicing) flat(p framework.Point) framework.Point {
	p = slices.Clone(p)
	for axis := range s.idle {
		p[axis] = 0
	}
	return p
}

// shows reports whether p lies in the slice of v, or in one of those that repeat it.
func (s *slicing) shows(v view, p framework.Point) bool {
	base := s.move(s.flat(p), 0, 0)
	return v.base.Leq(base) && base.Leq(v.last) || slices.Equal(base, v.base) || slices.Equal(base, v.last)
}

// corner finds a border point of one side whose mark belongs in a column, which may
// stand for many levels.
func (s *slicing) corner(base framework.Point, side framework.Value, across ruler, column int) (framework.Point, bool) {
	_, topY := s.levels(s.Grid().Maxima())
	p, at := slices.Clone(base), across.level(column)
	is := func(x, y int) bool { return s.Value(s.move(p, x, y)) == side }
	var x, y int
	if side == framework.Unit {
		y = sort.Search(topY+1, func(y int) bool { return is(at, y) })
		if y > topY {
			return nil, false
		}
		x = sort.Search(at, func(x int) bool { return is(x, y) })
	} else {
		y = sort.Search(topY+1, func(y int) bool { return !is(at, y) }) - 1
		if y < 0 {
			return nil, false
		}
		x = at + sort.Search(across.levels-1-at, func(dx int) bool { return !is(at+dx+1, y) })
		for axis := range s.idle {
			p[axis] = s.Grid().Maxima()[axis]
		}
	}
	return p, across.cell(x, side) == column && answer.OnBorder(s.Knowledge, s.move(p, x, y))
}

package report

import (
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A sliceMap is what the map of one slice shows.
type sliceMap struct {
	cells [][]cell        // by row from the bottom, and by column
	marks map[[2]int]mark // by column and row
	last  int             // the history's last step
	live  bool            // whether it can be replayed
}

type cell struct {
	value     framework.Value
	settledAt int
}

// A mark stands on a point that was asked, or is on the border.
type mark struct {
	border framework.Value // Unknown if it is on neither
	step   int
}

// survey finds what the map of one slice shows.
func (s *slicing) survey(base framework.Point, across, up ruler) *sliceMap {
	m := &sliceMap{cells: make([][]cell, up.cells), marks: map[[2]int]mark{}, last: s.last, live: s.markAsked}
	var clues []clue // those that bear on the slice, on its two axes alone
	p := slices.Clone(base)
	for _, c := range s.clues() {
		if x, y := s.levels(c.Point); settles(c.Answer, s.move(p, x, y)) {
			c.Point = framework.Point{x, y}
			clues = append(clues, c)
		}
	}
	for row := range m.cells {
		m.cells[row] = make([]cell, across.cells)
		for column := range m.cells[row] {
			x, y, c := column*across.stride, row*up.stride, &m.cells[row][column]
			if c.value = s.Value(s.move(p, x, y)); c.value != framework.Unknown {
				c.settledAt = s.settledAt(clues, framework.Point{x, y})
			}
		}
	}
	for i, a := range slices.Backward(s.answers) {
		if x, y := s.levels(a.Point); s.markAsked && slices.Equal(a.Point, s.move(p, x, y)) {
			m.marks[[2]int{x / across.stride, y / up.stride}] = mark{step: s.askedAt(i)}
		}
	}
	for _, side := range []framework.Value{framework.Zero, framework.Unit} {
		for column := range across.cells {
			if x, y, ok := s.corner(p, side, across, column); ok {
				m.marks[[2]int{column, y / up.stride}] = mark{side, s.settledAt(clues, framework.Point{x, y})}
			}
		}
	}
	return m
}

// corner finds a border point of one side within a column, which may stand for
// many levels. It changes p within its slice.
func (s *slicing) corner(p framework.Point, side framework.Value, across ruler, column int) (x, y int, ok bool) {
	topX, topY := s.levels(s.Grid().Maxima())
	first, last := column*across.stride, min(topX, (column+1)*across.stride-1)
	is := func(x, y int) bool { return s.Value(s.move(p, x, y)) == side }
	if side == framework.Unit {
		if y = sort.Search(topY+1, func(y int) bool { return is(last, y) }); y > topY {
			return 0, 0, false
		}
		x = first + sort.Search(last-first, func(dx int) bool { return is(first+dx, y) })
	} else {
		if y = sort.Search(topY+1, func(y int) bool { return !is(first, y) }) - 1; y < 0 {
			return 0, 0, false
		}
		x = last - sort.Search(last-first, func(dx int) bool { return is(last-dx, y) })
	}
	return x, y, s.onBorder(s.move(p, x, y))
}

package store

import (
	"math/bits"
	"slices"
	"sort"
)

// slide is Store.Slide by look-ups alone.
func slide(s source, maxima, p, axes []int, up bool) {
	for _, axis := range axes {
		end := 0
		if up {
			end = maxima[axis]
		}
		moveWhile(p, axis, end, func() bool { return !s.implies(p, up) })
	}
}

// moveWhile moves p along an axis towards end, as far as ok holds.
func moveWhile(p []int, axis, end int, ok func() bool) {
	from, step := p[axis], 1
	if end < from {
		step = -1
	}
	if end == from {
		return
	}
	p[axis] += step
	if !ok() {
		p[axis] = from
		return
	}
	from += step
	p[axis] = from + step*sort.Search((end-from)*step, func(i int) bool {
		p[axis] = from + step*(i+1)
		return !ok()
	})
}

// A slider is Store.Slide on an antichain, in two passes over it however many
// axes there are. A point of the antichain can stop only one axis: the last to
// move of those on which it exceeds the sliding point. The first pass finds that
// axis, and the second moves the axes.
//
// A slider holds only scratch, and is for one goroutine.
type slider struct {
	moves   []move
	moving  []bool  // This tells for each axis whether it moves.
	fixed   []probe // These axes are below their maximum, and do not move.
	stops   []stop
	rested  []probe    // Axes have stopped at these levels, short of their maximum.
	cleared []clearing // There is one for each block.
}

// A clearing is the points of a block that can stop nothing any more, since they
// exceed the sliding point on an axis that has rested. It covers only the first
// seen of those axes, and takes in more when they are needed.
type clearing struct {
	points uint64
	seen   int
}

// A move is an axis with room to rise, and the first of its stops.
type move struct {
	from        probe
	axis, first int32
}

// A stop is the points of one block that may stop one axis. Each axis has a
// list of them, which ends at -1.
type stop struct {
	points      uint64
	block, next int32
}

// slide moves p towards the points of a, and returns about how many words it read.
func (s *slider) slide(a antichain, p, axes []int) (work int) {
	s.prepare(a, p, axes)
	work, free := s.findStops(a)
	if !free {
		return work
	}
	s.rested = s.rested[:0]
	for _, m := range s.moves {
		axis := int(m.axis)
		level, spent := s.reach(a.index, m)
		a.setLevel(p, axis, level)
		if level < a.maxima[axis] {
			s.rested = append(s.rested, a.probe(axis, level))
		}
		work += spent
	}
	return work + 6*len(p) + 2*len(s.stops)
}

func (s *slider) prepare(a antichain, p, axes []int) {
	s.moves, s.fixed, s.moving = s.moves[:0], s.fixed[:0], slices.Grow(s.moving[:0], len(p))[:len(p)]
	clear(s.moving)
	for _, axis := range axes {
		if level := a.level(p, axis); level < a.maxima[axis] && !s.moving[axis] {
			s.moves, s.moving[axis] = append(s.moves, move{a.probe(axis, level), int32(axis), -1}), true
		}
	}
	for axis, m := range a.maxima {
		if level := a.level(p, axis); level < m && !s.moving[axis] {
			s.fixed = append(s.fixed, a.probe(axis, level))
		}
	}
}

// findStops lists the stops of each move. It reports false if a point of a is
// at or below the sliding point already.
func (s *slider) findStops(a antichain) (work int, free bool) {
	const all = ^uint64(0)
	stops, moves := s.stops[:0], s.moves
	s.cleared = s.cleared[:0]
	for b, live := range a.live {
		block, seen := a.block(b), ^live
		for i := 0; i < len(s.fixed) && seen != all; i++ {
			seen |= a.over(block, b, s.fixed[i])
			work++
		}
		for i := len(moves) - 1; i >= 0 && seen != all; i-- {
			m := &moves[i]
			if last := a.over(block, b, m.from) &^ seen; last != 0 {
				stops = append(stops, stop{last, int32(b), m.first})
				m.first, seen = int32(len(stops)-1), seen|last
			}
			work++
		}
		if seen != all {
			return work, false
		}
		s.cleared = append(s.cleared, clearing{})
	}
	s.stops = stops
	return work, true
}

// reach returns the level to which an axis can rise.
func (s *slider) reach(x *index, m move) (level, work int) {
	level = x.maxima[m.axis]
	for i := m.first; i >= 0 && level > m.from.level; i = s.stops[i].next {
		b := int(s.stops[i].block)
		block, c := x.block(b), &s.cleared[b]
		left := s.stops[i].points &^ c.points
		for ; left != 0 && c.seen < len(s.rested); c.seen++ {
			c.points |= x.over(block, b, s.rested[c.seen])
			left &^= c.points
			work++
		}
		for ; left != 0 && level > m.from.level; left &= left - 1 {
			level = min(level, x.levelAt(b<<6|bits.TrailingZeros64(left), int(m.axis))-1)
		}
	}
	return level, work
}

package measured

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A patch is fitted up to mostFits times, until the question lies within centredRadii
// of its centre. One that predicted the latest answer is used again within reusedRadii.
const mostFits, centredRadii, reusedRadii = 4, 0.1, 0.6

// A question is an unknown point, with what was expected of it.
type question struct {
	at    point
	yes   bool   // The patch predicts this answer.
	patch *patch // There is no patch if the point only halves a gap.

	// The rest is set only while the search narrows gaps.
	target   point // The question is meant to settle this point.
	gap      int   // The target's gap has this many points.
	down, up int   // The gap of the question's own point reaches this far below and above it.
}

func (q question) At() point { return q.at }

// along returns p moved along the diagonal of the grid, by the given levels of the
// longest axis. It stops at the ends of each axis, and writes the point over to.
func (s *search) along(to, p point, levels int) point {
	for axis, top := range s.top {
		moved := float64(p[axis]) + math.Round(float64(levels)*float64(top)/float64(s.longest))
		to[axis] = int(min(max(moved, 0), float64(top)))
	}
	return to
}

// furthest returns the greatest n up to most for which holds(n), given holds(0).
// It looks near 0 first.
func furthest(most int, holds func(n int) bool) int {
	good, bad := 0, most+1
	for step := 1; good+step < bad; step *= 2 {
		if !holds(good + step) {
			bad = good + step
			break
		}
		good += step
	}
	for bad-good > 1 {
		if middle := good + (bad-good)/2; holds(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	return good
}

// stretch returns how far the diagonal through p is unknown, down and up, until
// it leaves the grid.
func (s *search) stretch(p point) (down, up int) {
	q := make(point, len(p))
	extent := func(sign int) int {
		most := s.longest
		for _, axis := range s.axes {
			room := p[axis]
			if sign > 0 {
				room = s.top[axis] - room
			}
			most = min(most, int((float64(room)+0.5)*float64(s.longest)/float64(s.top[axis])))
		}
		return furthest(most, func(n int) bool { return s.run.Known(s.along(q, p, sign*n)) == framework.Unknown })
	}
	return extent(-1), extent(1)
}

// width returns the number of points in the gap of p.
func (s *search) width(p point) int {
	down, up := s.stretch(p)
	return down + up + 1
}

// halve returns the question in the middle of the gap of p.
func (s *search) halve(p point) question {
	down, up := s.stretch(p)
	return question{at: s.along(slices.Clone(p), p, (up-down)/2)}
}

// aim returns the predicted border point that would settle the unknown point p.
func (s *search) aim(p point) question {
	q := question{at: slices.Clone(p)}
	if s.lastRight != nil && s.lastRight.distance(p) < reusedRadii {
		q.patch = s.lastRight
		s.slide(&q)
		if q.patch.distance(q.at) < reusedRadii {
			return q
		}
	}
	for range mostFits {
		if q.patch != nil && q.patch.distance(q.at) < centredRadii {
			break
		}
		q.patch = s.model.best.fit(q.at, s.model.values)
		if q.patch == nil {
			return s.halve(p)
		}
		s.slide(&q)
	}
	return q
}

// slide moves a question to the edge of the side that its patch puts it on: along
// the diagonal first, to stay close, and then along each axis.
func (s *search) slide(q *question) {
	// A value that is exactly the threshold is yes, whatever the rounding.
	tie := -1e-6 * s.model.step(q.patch, q.at)
	q.yes = q.patch.above(q.at, 0) >= tie
	sign := outwards(q.yes)
	alike := func(p point) bool {
		return s.run.Known(p) == framework.Unknown && (q.patch.above(p, 0) >= tie) == q.yes
	}
	p := make(point, len(q.at))
	s.along(q.at, q.at, sign*furthest(s.longest, func(n int) bool { return alike(s.along(p, q.at, sign*n)) }))
	for _, axis := range s.axes {
		copy(p, q.at)
		room := s.top[axis] - p[axis]
		if q.yes {
			room = p[axis]
		}
		q.at[axis] += sign * furthest(room, func(n int) bool {
			p[axis] = q.at[axis] + sign*n
			return alike(p)
		})
	}
}

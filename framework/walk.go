package framework

import (
	"iter"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A walk offers the unknown points below an untestable one, or above it, that
// may be testable: the nearest first, with leaps to get out of a broken region.
type walk struct {
	*inquiry
	known   func(Point) Value
	from    Point
	up      bool
	next    func() (Point, bool)
	stop    func()
	waiting Point // offered, and not yet asked

	calls, answers int
	skips, free    int // since the last answer: calls that skipped, and points passed over with no call
	leapt          bool
}

// An untestable region may be far too large to go through. After a fair search
// it is taken to hold no testable point, with a warning.
const (
	fairSkips, vastToAsk   = 40, 2000
	fairLooks, vastToCheck = 4096, 1 << 22
)

func (q *inquiry) newWalk(from Point, up bool) *walk {
	w := &walk{inquiry: q, known: q.root.Known, from: from, up: up}
	w.next, w.stop = iter.Pull(w.inOrder)
	return w
}

// peek returns the point to ask next, or nil if there is none.
func (w *walk) peek() (Point, error) {
	for w.waiting == nil || w.known(w.waiting) != Unknown {
		if err := w.gate.Err(w.ctx); err != nil {
			return nil, err
		}
		w.waiting = nil
		var p Point
		w.leapt = !w.leapt && (w.skips >= 2 || w.free%64 == 63 && w.free > fairLooks/2)
		if w.leapt {
			corner, size := w.farCorner()
			// Every next neighbour gets its turn first, since each may be the only way out.
			n := len(w.from)
			if w.skips >= fairSkips+2*n && size > vastToAsk || w.free >= fairLooks+n && size > vastToCheck || w.free > 2*vastToCheck {
				w.gaps.noteGuess(w.from, w.up)
				return nil, nil
			}
			p = w.leap(corner)
		} else {
			var more bool
			p, more = w.next()
			if !more {
				return nil, nil
			}
		}
		untestable, err := w.knownUntestable(w.ctx, p)
		switch {
		case err != nil:
			return nil, err
		case !untestable:
			w.waiting = slices.Clone(p)
		case !w.leapt:
			w.free++
		}
	}
	return w.waiting, nil
}

// step asks the point that peek has offered.
func (w *walk) step() error {
	value, err := w.test(w.waiting)
	w.waiting = nil
	w.calls++
	w.skips++
	if value != Unknown {
		w.answers++
		w.skips = 0
	}
	return err
}

// move takes p to the next level of an axis that is not given up, and reports
// whether that point is unknown.
func (w *walk) move(p Point, axis int) bool {
	level, ok := w.gaps.nextLevel(axis, p[axis], w.up)
	p[axis] = level
	return ok && w.known(p) == Unknown
}

// inOrder yields the next neighbours, and then every unknown point on the walk's
// side, each before those beyond it. It reuses the point.
func (w *walk) inOrder(yield func(Point) bool) {
	p := slices.Clone(w.from)
	for _, axis := range w.axesToLeave(w.from) {
		if w.move(p, axis) && !yield(p) {
			return
		}
		p[axis] = w.from[axis]
	}
	var visit func(first int) bool
	visit = func(first int) bool {
		for axis := len(p) - 1; axis >= first; axis-- {
			for w.move(p, axis) {
				if !yield(p) || !visit(axis+1) {
					return false
				}
			}
			p[axis] = w.from[axis]
		}
		return true
	}
	visit(0)
}

// farCorner returns a point as far from the start as stays unknown, and the
// number of points between the two, all of which are unknown.
func (w *walk) farCorner() (corner Point, size float64) {
	corner, size = slices.Clone(w.from), 1
	axes := w.gaps.shuffledAxes()
	w.root.mu.Lock()
	if w.root.known.Value(corner) == store.Unknown {
		w.root.known.Slide(corner, axes, w.up)
	}
	w.root.mu.Unlock()
	for axis, level := range corner {
		size *= math.Abs(float64(level-w.from[axis])) + 1
	}
	return corner, size
}

// leap returns a random point towards the corner. Its reach doubles with each skip.
func (w *walk) leap(corner Point) Point {
	reach := math.MaxInt32
	if w.skips >= 2 {
		reach = 2 << min(w.skips, 29)
	}
	p := slices.Clone(w.from)
	for axis, level := range corner {
		if w.up {
			p[axis] += w.gaps.intN(min(level-p[axis], reach) + 1)
		} else {
			p[axis] -= w.gaps.intN(min(p[axis]-level, reach) + 1)
		}
	}
	return p
}

// axesToLeave orders the axes by how likely a step along each is to reach a
// testable point: first those whose level at p has skipped the most.
func (q *inquiry) axesToLeave(p Point) []int {
	skipped, _ := q.evidence.untestablePoints()
	blame := make([]int, len(p))
	for axis, level := range p {
		for _, s := range skipped[max(0, len(skipped)-64):] {
			if s[axis] == level {
				blame[axis]++
			}
		}
		if !q.evidence.hasAnswered(AxisLevel{axis, level}) {
			blame[axis] += 64
		}
	}
	axes := q.gaps.shuffledAxes()
	slices.SortStableFunc(axes, func(a, b int) int { return blame[b] - blame[a] })
	return axes
}

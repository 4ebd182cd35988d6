package reading

import (
	"iter"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A walk offers the unknown points below an untestable one, or above it, that may
// be testable. It offers the nearest first, and leaps to get out of a broken region.
type walk struct {
	inquiry *Inquiry
	known   func([]int) store.Value
	from    []int
	up      bool
	next    func() ([]int, bool)
	stop    func()
	offered []int // This point has not been asked yet.
	leapt   bool

	calls, answers, skipsInARow int
	// looks counts the points that were known to be untestable, and so took no call.
	looks int
}

// A region may be far too large to go through. It is taken to hold no testable
// point after enoughSkips skips in a row if it has over mostPointsToCall points,
// and after enoughLooks looks if it has over mostPointsToLookAt.
const (
	enoughSkips, mostPointsToCall   = 40, 2000
	enoughLooks, mostPointsToLookAt = 4096, 1 << 22
)

func (q *Inquiry) newWalk(from []int, up bool) *walk {
	w := &walk{inquiry: q, known: q.knowledge.Shown, from: from, up: up}
	w.next, w.stop = iter.Pull(w.inOrder)
	return w
}

// peek returns the point to ask next, or nil if there is none.
func (w *walk) peek() ([]int, error) {
	q := w.inquiry
	for w.offered == nil || w.known(w.offered) != store.Unknown {
		if err := q.config.Test.Err(q.ctx); err != nil {
			return nil, err
		}
		w.offered = nil
		p, more := w.candidate()
		if !more {
			return nil, nil
		}
		untestable, err := q.Untestable(p)
		switch {
		case err != nil:
			return nil, err
		case !untestable:
			w.offered = slices.Clone(p)
		case !w.leapt:
			w.looks++
		}
	}
	return w.offered, nil
}

// candidate returns the next point in order, or every other time a leap if those
// lead nowhere.
func (w *walk) candidate() ([]int, bool) {
	w.leapt = !w.leapt && (w.skipsInARow >= 2 || w.looks%64 == 63 && w.looks > enoughLooks/2)
	if !w.leapt {
		return w.next()
	}
	corner, size := w.farCorner()
	// Every next neighbour gets its turn first, since each may be the only way out.
	n := len(w.from)
	if w.skipsInARow >= enoughSkips+2*n && size > mostPointsToCall ||
		w.looks >= enoughLooks+n && size > mostPointsToLookAt || w.looks > 2*mostPointsToLookAt {
		if !w.up { // Only the walk down decides a value by ending.
			w.inquiry.sampler.noteSampled(w.from)
		}
		return nil, false
	}
	return w.leap(corner), true
}

// step asks the point that peek has offered.
func (w *walk) step() error {
	value, err := w.inquiry.test(w.offered, gate.Probe)
	w.offered = nil
	w.calls++
	w.skipsInARow++
	if value != store.Unknown {
		w.answers++
		w.skipsInARow = 0
	}
	return err
}

// move takes p to the next level of an axis that is not given up, and reports
// whether that point is unknown.
func (w *walk) move(p []int, axis int) bool {
	level, ok := w.inquiry.givenUp.nextLevel(axis, p[axis], w.up)
	p[axis] = level
	return ok && w.known(p) == store.Unknown
}

// inOrder yields the next neighbours, and then every unknown point on the walk's
// side, each before those beyond it. It reuses the point.
func (w *walk) inOrder(yield func([]int) bool) {
	p := slices.Clone(w.from)
	for _, axis := range w.inquiry.axesToLeave(w.from) {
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
func (w *walk) farCorner() (corner []int, size float64) {
	corner, size = slices.Clone(w.from), 1
	w.inquiry.knowledge.Slide(corner, w.inquiry.sampler.shuffledAxes(), w.up)
	for axis, level := range corner {
		size *= math.Abs(float64(level-w.from[axis])) + 1
	}
	return corner, size
}

// leap returns a random point towards the corner. Its reach doubles with each skip.
func (w *walk) leap(corner []int) []int {
	reach := math.MaxInt32
	if w.skipsInARow >= 2 {
		reach = 2 << min(w.skipsInARow, 29)
	}
	p := slices.Clone(w.from)
	for axis, level := range corner {
		if w.up {
			p[axis] += w.inquiry.sampler.intN(min(level-p[axis], reach) + 1)
		} else {
			p[axis] -= w.inquiry.sampler.intN(min(p[axis]-level, reach) + 1)
		}
	}
	return p
}

// axesToLeave orders the axes by how likely a step along each is to reach a
// testable point. Those whose level at p has never answered come first, and then
// those whose level has skipped the most.
func (r *Reader) axesToLeave(p []int) []int {
	const latestSkips = 64
	skipped := r.Skipped()
	blame := make([]int, len(p))
	for axis, level := range p {
		for _, s := range skipped[max(0, len(skipped)-latestSkips):] {
			if s[axis] == level {
				blame[axis]++
			}
		}
		if !r.evidence.hasAnswered(coords.Level{Axis: axis, Level: level}) {
			blame[axis] += latestSkips
		}
	}
	axes := r.sampler.shuffledAxes()
	slices.SortStableFunc(axes, func(a, b int) int { return blame[b] - blame[a] })
	return axes
}

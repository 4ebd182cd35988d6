package store

import (
	"context"
	"errors"
	"slices"
)

// ErrMemory tells that the search for an unknown point passed the memory limit.
var ErrMemory = errors.New("the memory limit is reached")

// A source is the store whose frontiers are sought.
type source interface {
	Store
	// implies reports whether p is known to have the given value.
	implies(p []int, unit bool) bool
	// toBorder moves p, which has the given value, to a border point that implies it.
	toBorder(p []int, unit bool)
}

// frontiers finds the maximal and the minimal unknown points of a store. Either
// kind running out proves the store complete, and one can take exponentially
// longer than the other, so a long search on one side is shared with the other.
//
// What it has found holds only while the store forgets nothing. It is for one goroutine.
type frontiers struct {
	maxima       []int
	memoryLimit  int64
	upper, lower *dualizer // Each is nil until it is needed.
	race         *race     // This is nil if the dualizers search alone.
}

// These two constants and the work that a dualizer reports decide the fixed order
// of Store.FirstOfFrontier, and so must never change.
const (
	// soloWork is the work, in words read, that a call spends on its own side alone.
	soloWork = 1 << 18
	// ownWorkRatio is how many words its own side reads after that, for each word
	// that the other side reads.
	ownWorkRatio = 7
)

func (f *frontiers) bytes() int64 { return f.upper.bytes() + f.lower.bytes() + f.race.bytes() }

func (f *frontiers) side(upper bool) *dualizer {
	d := &f.lower
	if upper {
		d = &f.upper
	}
	if *d == nil {
		*d = newDualizer(f.maxima, upper)
	}
	return *d
}

// find is Store.Frontier. If ordered, only the dualizers give points, and the
// race can do no more than prove that there are none.
func (f *frontiers) find(ctx context.Context, s source, upper bool, n int, ordered bool) ([][]int, error) {
	if f.upper.exhausted() || f.lower.exhausted() || f.race.proved() {
		return nil, nil
	}
	w := walk{frontiers: f, store: s, own: f.side(upper), ahead: -soloWork, ratio: ownWorkRatio}
	if !ordered { // A side gets less work if the other has answered its latest calls.
		w.ahead, w.ratio = w.ahead>>w.own.overtakenCalls, max(ownWorkRatio>>w.own.overtakenCalls, 1)
	}
	w.own.reopen(s)
	f.race.begin(upper, n, ordered)
	for steps := 0; !w.done(n); steps++ {
		if f.race.done() {
			return f.race.points(), nil
		}
		if steps%16 == 15 {
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			if s.Bytes() > f.memoryLimit {
				return nil, ErrMemory
			}
		}
		if e := f.race.next(); e != nil && len(w.own.open) == 0 {
			err := f.race.run(ctx, e, f.memoryLimit-s.Bytes())
			if err != nil {
				return nil, err
			}
			continue
		}
		work, leaf := w.step()
		f.race.walked(work, leaf, leaf && w.anyOpen())
	}
	return w.points(), nil
}

// A walk shares the work of one call between the two dualizers.
type walk struct {
	*frontiers
	store      source
	own, other *dualizer // The second is nil until it has a turn.
	ahead      int       // The first has done this much more work than its share.
	ratio      int       // The first gets this many times the work of the second.
}

func (w *walk) done(n int) bool {
	switch {
	case w.other != nil && (w.other.exhausted() || len(w.other.open) > 0):
		return true
	case len(w.own.open) > 0 && w.ahead > 0:
		return true
	}
	return len(w.own.open) >= n || len(w.own.pending) == 0
}

func (w *walk) anyOpen() bool { return len(w.own.open) > 0 || w.other != nil && len(w.other.open) > 0 }

// step is [dualizer.step] on the side whose turn it is.
func (w *walk) step() (work int, leaf bool) {
	switch {
	case w.ahead <= 0:
		work, leaf = w.own.step(w.store)
		w.ahead += work
	case w.other == nil:
		w.other = w.side(!w.own.upper)
		w.other.reopen(w.store)
	default:
		work, leaf = w.other.step(w.store)
		w.ahead -= w.ratio * work
	}
	return work, leaf
}

// points returns what a walk that is done has found.
func (w *walk) points() [][]int {
	if w.other == nil || len(w.other.open) == 0 {
		w.own.overtakenCalls = max(w.own.overtakenCalls-1, 0)
		return w.own.points()
	}
	const maxOvertakenCalls = 2
	w.own.overtakenCalls = min(w.own.overtakenCalls+1, maxOvertakenCalls)
	points := w.other.points()
	w.store.Slide(points[0], upTo(len(w.maxima)), w.own.upper)
	return points
}

// upTo returns the numbers from 0 to n-1.
func upTo(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

// points returns copies of the open points, the right way up.
func (d *dualizer) points() [][]int {
	points := make([][]int, len(d.open))
	for i, p := range d.open {
		points[i] = slices.Clone(p)
		if !d.upper {
			mirror(points[i], d.list.maxima)
		}
	}
	return points
}

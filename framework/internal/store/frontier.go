package store

import (
	"context"
	"errors"
	"slices"
	"sort"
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
type frontiers struct {
	maxima       []int
	memoryLimit  int64
	upper, lower *dualizer // nil until needed
}

const (
	// patience is the work, in words read, that a call spends on its own side alone.
	patience = 1 << 18
	// favour is how much more work its own side gets after that.
	favour = 7
)

func (f *frontiers) fresh() frontiers { return frontiers{maxima: f.maxima, memoryLimit: f.memoryLimit} }

func (f *frontiers) bytes() int64 { return f.upper.bytes() + f.lower.bytes() }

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

func (f *frontiers) find(ctx context.Context, s source, upper bool, n int) ([][]int, error) {
	if f.upper.exhausted() || f.lower.exhausted() {
		return nil, nil
	}
	own := f.side(upper)
	own.reopen(s)
	var other *dualizer
	for steps, ahead := 0, -patience; len(own.open) < n && len(own.pending) > 0; steps++ {
		if steps%16 == 15 {
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			if s.Bytes() > f.memoryLimit {
				return nil, ErrMemory
			}
		}
		if ahead <= 0 {
			ahead += own.step(s)
			continue
		}
		if len(own.open) > 0 {
			break
		}
		if other == nil {
			other = f.side(!upper)
			if other.reopen(s); other.exhausted() {
				return nil, nil
			}
		}
		if ahead -= favour * other.step(s); other.exhausted() {
			return nil, nil
		}
		if len(other.open) > 0 {
			points, axes := other.points(), make([]int, len(f.maxima))
			for axis := range axes {
				axes[axis] = axis
			}
			s.Slide(points[0], axes, upper)
			return points, nil
		}
	}
	return own.points(), nil
}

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
	if p[axis] += step; !ok() {
		p[axis] = from
		return
	}
	from += step
	p[axis] = from + step*sort.Search((end-from)*step, func(i int) bool {
		p[axis] = from + step*(i+1)
		return !ok()
	})
}

// points returns copies of the open points, the right way up.
func (d *dualizer) points() [][]int {
	points := make([][]int, len(d.open))
	for i, p := range d.open {
		if points[i] = slices.Clone(p); !d.upper {
			mirror(points[i], d.list.maxima)
		}
	}
	return points
}

package border

import (
	"context"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/flight"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// A line is a rising chain of points, parallel to the grid's diagonal, that
// bends along the faces. Its place 0 is its origin, and in steps places it
// rises by the whole length of every axis.
type line struct {
	top    point
	origin []float64
	steps  int
}

func newLine(top point) line {
	l := line{top: top, origin: make([]float64, len(top)), steps: max(len(top), 1)}
	for _, m := range top {
		l.steps = max(l.steps, m+1)
	}
	return l
}

// at writes the point at a place over p.
func (l line) at(p point, place int) point {
	for axis, m := range l.top {
		level := l.origin[axis] + float64(place)*(float64(m+1)/float64(l.steps))
		p[axis] = int(min(max(level, 0), float64(m)))
	}
	return p
}

// first returns the first place in [from, to) at which a rising test holds. If there is none, it returns to.
func (l line) first(from, to int, test func(point) bool) int {
	p := make(point, len(l.top))
	return from + sort.Search(to-from, func(i int) bool { return test(l.at(p, from+i)) })
}

// unknown narrows the places in [from, to) to those whose points are unknown.
func (l line) unknown(run *framework.Run, from, to int) (int, int) {
	from = l.first(from, to, func(p point) bool { return run.Known(p) != framework.Zero })
	return from, l.first(from, to, func(p point) bool { return run.Known(p) == framework.Unit })
}

// randomLine returns the line through a random point, and its unknown places.
func (a *policy) randomLine() (l line, from, to int) {
	l = newLine(a.top)
	for axis, m := range a.top {
		l.origin[axis] = a.random.Float64() * float64(m+1)
	}
	from, to = l.unknown(a.run, -l.steps, l.steps+1)
	return l, from, to
}

// randomUnknown returns an unknown point, most likely of a large unknown region, or nil if it finds none soon.
func (a *policy) randomUnknown() point {
	for range tuning.RandomTries {
		if l, from, to := a.randomLine(); from < to {
			return l.at(make(point, len(a.top)), min(max(from, 0), to-1))
		}
	}
	return nil
}

// bisect narrows the unknown places of a line, from 0 up to end, to at most
// gap, and returns the place after them. Each round makes a cut for each worker.
func (a *policy) bisect(ctx context.Context, l line, end, gap int) (int, error) {
	from, to := l.unknown(a.run, 0, end)
	for to-from > gap {
		var cuts []point
		for i, parts := 1, min(a.run.Workers(), to-from, tuning.MostFlying)+1; i < parts; i++ {
			cuts = append(cuts, l.at(make(point, len(a.top)), from-1+(to-from+1)*i/parts))
		}
		if err := a.askAll(ctx, cuts...); err != nil {
			return 0, err
		}
		from, to = l.unknown(a.run, from, to)
	}
	return to, nil
}

// askAll asks the points that are unknown, all at once, and learns from the answers.
func (a *policy) askAll(ctx context.Context, points ...point) error {
	points = slices.DeleteFunc(points, func(p point) bool { return a.run.Known(p) != framework.Unknown })
	a.allowance.asked += min(len(points), 1)
	return flight.AskAll(ctx, a.run, points, func(p point, unit bool) { a.learn(p, unit, true) })
}

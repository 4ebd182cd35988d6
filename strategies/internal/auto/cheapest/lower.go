package cheapest

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/shrink"
)

// A lowerer lowers the cheapest unproven yes to a lower unit, each time that
// enough other questions have been a yes. If the unit explains more of them than
// its own, units seem to be few, and the next turn comes sooner. Otherwise it comes later.
type lowerer struct {
	run            *framework.Run
	prior          *shrink.Prior
	yeses          int // This many answers were a yes since the last search.
	yesesPerSearch int // This many yeses start the next search.
	proven         []point

	search  *shrink.Search // This is nil between searches.
	before  []point        // These were the minimal known units when the search began.
	waiting int            // This many of the search's questions are in flight.
}

const (
	// On a few axes, the first search starts after firstYeses yeses. On many, a yes says
	// little until it is lowered, so it starts after at most manyAxes divided by their number.
	firstYeses, manyAxes = 8, 256
	// After a search that explained no other yes, the next waits for backOffFactor times as many.
	backOffFactor = 3
)

func newLowerer(run *framework.Run) lowerer {
	n := len(run.Grid().Maxima())
	return lowerer{run: run, prior: shrink.NewPrior(n), yesesPerSearch: min(max(manyAxes/max(n, 1), 1), firstYeses)}
}

// next returns up to n points to ask, given the minimal known units.
func (l *lowerer) next(ctx context.Context, units []point, n int) ([]point, error) {
	if l.search == nil && l.yeses >= l.yesesPerSearch {
		if err := l.start(ctx, units); err != nil {
			return nil, err
		}
	}
	if l.search == nil || l.waiting > 0 {
		return nil, nil
	}
	if unit := l.search.Advance(l.run); unit != nil {
		l.finish(unit)
		return nil, nil
	}
	points := l.search.Points(n)
	l.waiting = len(points)
	return points, nil
}

func (l *lowerer) answered(own, unit bool) {
	if own {
		l.waiting--
	} else if unit {
		l.yeses++
	}
}

func (l *lowerer) start(ctx context.Context, units []point) (err error) {
	var (
		top   point
		least float64
	)
	for _, u := range units {
		if slices.ContainsFunc(l.proven, func(proven point) bool { return proven.Leq(u) }) {
			continue
		}
		cost, err := l.run.Cost(ctx, u)
		if err != nil {
			return err
		}
		if top == nil || cost < least {
			top, least = u, cost
		}
	}
	if top == nil {
		return nil
	}
	// The dearest axes are dropped first, unless there are too many to price.
	p := slices.Clone(top)
	l.search, l.before = shrink.New(top, l.prior, func(axis int) (cost float64) {
		if err == nil && len(p) <= 8*manyAxes {
			p[axis] = 0
			cost, err = l.run.Cost(ctx, p)
			p[axis] = top[axis]
		}
		return cost
	}), slices.Clone(units)
	return err
}

func (l *lowerer) finish(unit point) {
	explained := 0
	for _, u := range l.before {
		if unit.Leq(u) {
			explained++
		}
	}
	if explained > 1 || len(l.before) == 1 {
		l.yesesPerSearch = max(l.yesesPerSearch/2, 1)
	} else {
		l.yesesPerSearch *= backOffFactor
	}
	l.prior.Learn(unit)
	l.proven, l.search, l.before, l.yeses = append(l.proven, unit), nil, nil, 0
}

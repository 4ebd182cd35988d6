package auto

import (
	"context"
)

// probe returns a point on the side's frontier, if there is one that the work
// in flight is unlikely to settle.
func (a *player) probe(ctx context.Context, s *side) (question, error) {
	if p := a.start(); p != nil {
		if err := a.run.Slide(p, s.yes(), a.random.Perm(len(p))); err != nil || a.overlap(s, p, tolerance) < tolerance {
			return question{point: p, side: s}, err
		}
	}
	if len(a.flying) > 0 {
		return a.probeApart(ctx, s, tolerance)
	}
	open, err := a.run.Frontier(ctx, s.yes(), 1)
	if len(open) == 0 {
		return question{}, err
	}
	return question{point: open[0], side: s}, nil
}

// earlySearches is for how long workers need random starts to keep apart.
const earlySearches = 32

// start returns a random unknown point to probe from, or nil. So the large
// unknown regions come first, which matters if the run will be cut short, and
// workers start far apart. Otherwise the frontier's own order is the cheaper.
func (a *player) start() point {
	early := len(a.flying) > 0 && a.down.record.count[miss]+a.up.record.count[miss] < earlySearches
	if a.luck < 0.05 || !early && !a.hurried() {
		return nil
	}
	a.luck -= a.luck / 8
	if darts := a.darts(1, 16); len(darts) > 0 {
		a.luck += 1.0 / 8
		return darts[0]
	}
	return nil
}

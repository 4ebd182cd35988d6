package auto

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework"
)

// probe returns a point on the side's frontier, if there is one that the work
// in flight is unlikely to settle.
func (a *player) probe(ctx context.Context, s *side) (question, error) {
	if p := a.dart(); p != nil {
		if err := a.run.Slide(p, s.yes(), a.random.Perm(len(p))); err != nil || a.overlap(s, p) < tolerance {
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

const (
	darts = 16
	// earlySearches is for how long workers need darts to keep apart.
	earlySearches = 32
)

// dart returns a random unknown point, if a few tries find one. So the large
// unknown regions come first, which matters if the run may be cut short, and
// workers start far apart. Otherwise the frontier's own order is the cheaper.
func (a *player) dart() point {
	early := len(a.flying) > 0 && a.down.record.count[miss]+a.up.record.count[miss] < earlySearches
	if a.luck < 0.05 || !early && !a.run.Bounded() {
		return nil
	}
	p := make(point, len(a.top))
	for range darts {
		for axis, m := range a.top {
			p[axis] = int(a.random.Uint64N(uint64(m) + 1))
		}
		if a.run.Known(p) == framework.Unknown {
			a.luck += (1 - a.luck) / 8
			return p
		}
	}
	a.luck -= a.luck / 8
	return nil
}

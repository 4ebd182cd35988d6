package auto

import (
	"context"
	"math"

	"github.com/mrec-lab/mrec-lab/framework"
)

// The weights of the signs that a side has the fewer border points to find.
const (
	leanDown   = 0.5
	leanCost   = 4.0
	leanHits   = 1.5
	leanVolume = 1.5
)

// shareDown is the share of the searches that should go down. Either side can
// finish alone, and gets the other's border points free, so the one with fewer
// of its own is the cheaper. That is the side whose probes hit more often, whose
// searches take longer, each having more to tell, and whose part of the grid is
// the smaller.
func (a *player) shareDown() float64 {
	usual := float64(a.down.spent+a.up.spent+1) / float64(a.down.searches+a.up.searches+1)
	signs := func(s *side) float64 {
		cost := (float64(s.spent) + usual) / float64(s.searches+1)
		return leanCost*math.Log(cost) + leanHits*math.Log(float64(s.hits+2)/float64(s.searches+2))
	}
	return 1 / (1 + math.Exp(signs(a.up)-signs(a.down)-leanDown+leanVolume*a.aimer.model.volume()))
}

func (a *player) chooseSide() *side { return a.sideOf(a.turn+a.shareDown() >= 0.5) }

// probe returns a point on the side's frontier, if there is one that the work
// in flight is unlikely to settle.
func (a *player) probe(ctx context.Context, s *side) (question, error) {
	if p := a.dart(); p != nil {
		if err := a.run.Slide(p, s.yes(), a.random.Perm(len(p))); err != nil || a.overlap(s, p) < tolerance {
			return question{point: p, side: s}, err
		}
	}
	if len(a.flying) > 0 {
		return a.probeApart(ctx, s)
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
	earlySearches = 32.0
)

// dart returns a random unknown point, if a few tries find one. So the large
// unknown regions come first, which matters if the run may be cut short.
func (a *player) dart() point {
	early := len(a.flying) > 0 && a.down.searches+a.up.searches < int(earlySearches)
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

package auto

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// findLeastLevels opens a run on a few short axes. It finds the least level of
// each axis that gives a yes with all the others at their tops. The no below
// that is an upper zero, and narrows every later search, and the yes starts a
// search. It stops once a few axes have turned out to need no level at all.
func (a *policy) findLeastLevels(ctx context.Context) error {
	if len(a.top) > tuning.OpeningAxes || a.heard > 0 || a.run.Workers() > 1 {
		return nil
	}
	needless := 0
	for _, axis := range a.random.Perm(len(a.top)) {
		m := a.top[axis]
		if needless >= min(a.tuning.NeedlessAxes, a.spareQuestions()) {
			break
		}
		if m == 0 || m > tuning.OpeningLevels {
			continue
		}
		p, low, high := slices.Clone(a.top), 0, m
		for low < high {
			p[axis] = low + (high-low)/2
			if !a.evenness.refuted {
				p[axis] = low // a random function needs no level, and one question shows that
			}
			if err := a.askAll(ctx, slices.Clone(p)); err != nil {
				return err
			}
			if a.run.Known(p) == framework.Unit {
				high = p[axis]
			} else {
				low = p[axis] + 1
			}
		}
		if low == 0 {
			needless++
		}
		if low < m {
			p[axis] = low
			a.takeUp(a.down, p)
		}
	}
	return nil
}

package border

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
	// The longest axes come first: they are the likeliest to need a level, and a level there says the most.
	axes := a.random.Perm(len(a.top))
	slices.SortStableFunc(axes, func(i, j int) int { return a.top[j] - a.top[i] })
	for _, axis := range axes {
		if needless >= min(a.tuning.NeedlessAxes, a.openingQuestions()) {
			break
		}
		needed, err := a.findLeastLevel(ctx, axis)
		if err != nil {
			return err
		}
		if !needed {
			needless++
		}
	}
	return nil
}

// findLeastLevel bisects one axis, and reports whether it met a no. If the function may
// be a uniformly random one, it begins with a question to which such a one would say yes.
func (a *policy) findLeastLevel(ctx context.Context, axis int) (needed bool, err error) {
	p, low, high := slices.Clone(a.top), 0, a.top[axis]
	testing := !a.evenness.refuted && !a.evenness.unlikely
	if high == 0 || high > tuning.OpeningLevels && !testing {
		return true, nil
	}
	for low < high {
		p[axis] = low + (high-low)/2
		if testing && len(p) == 2 {
			p[axis] = (high + 2) / 3
		} else if testing {
			p[axis] = 0
		}
		if err := a.askAll(ctx, slices.Clone(p)); err != nil {
			return false, err
		}
		if a.run.Known(p) == framework.Zero {
			low = p[axis] + 1
		} else {
			high = p[axis]
		}
		if testing && low == 0 {
			break
		}
		testing = false
	}
	if high < a.top[axis] {
		p[axis] = high
		a.takeUp(a.down, p)
	}
	return low > 0, nil
}

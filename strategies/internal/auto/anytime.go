package auto

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// hurried reports whether the end of a budget is in sight. One that is only
// there for safety changes no question.
func (a *player) hurried() bool {
	return a.run.QueriesLeft()/inSight < a.ledger.asked+a.ledger.perUnit
}

// darts returns up to count random unknown points, from that many tries at most.
func (a *player) darts(count, tries int) (found []point) {
	p := make(point, len(a.top))
	for ; tries > 0 && len(found) < count; tries-- {
		for axis, m := range a.top {
			p[axis] = int(a.random.Uint64N(uint64(m) + 1))
		}
		if a.run.Known(p) == framework.Unknown {
			found = append(found, slices.Clone(p))
		}
	}
	return found
}

const (
	inSight = 16
	// endgame is how many searches' worth of a budget are too few to spend on the border.
	endgame = 2
	sample  = 512
	// worthAWord is the least part of the sample that a last word must settle.
	worthAWord = 6
)

// lastWord returns the point that is expected to settle the most of a sample of
// the grid, if the budget is nearly spent and that is a fair part.
func (a *player) lastWord() (best point) {
	if a.silent || a.run.QueriesLeft() > endgame*a.ledger.perUnit {
		return nil
	}
	// On many axes, hardly any two random points are in order.
	if a.silent = len(a.top) > 20; a.silent {
		return nil
	}
	darts, most := a.darts(sample, sample), float64(worthAWord)
	for i, p := range darts {
		// Slid along some of the axes, a point settles more if the answer is the expected one.
		p = slices.Clone(p)
		if a.run.Slide(p, a.sideOf(i%2 == 0).yes(), a.random.Perm(len(p))[:a.random.IntN(len(p)+1)]) != nil {
			break
		}
		above, below := 0.0, 0.0
		for _, q := range darts {
			if p.Leq(q) {
				above++
			} else if q.Leq(p) {
				below++
			}
		}
		yes := a.aimer.model.chance(p)
		if settled := yes*above + (1-yes)*below; settled > most && !a.entangled(p) {
			best, most = p, settled
		}
	}
	a.silent = best == nil
	return best
}

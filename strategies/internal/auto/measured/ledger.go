package measured

import (
	"math"
	"slices"
)

// A ledger decides whether the values help. A question is wasted once a later
// answer implies its own, since it is then no border point. The search may waste
// a few while it learns, and then about as many for each border point as a search
// by yes and no does. The credit rises only with questions that stand, so what
// the search can lose is in proportion to the border.
type ledger struct {
	start  float64 // the waste allowed at first
	rate   float64 // the waste allowed for each border point
	credit float64
	asked  int

	standing []entry // the latest questions that are not known to be wasted
}

// An entry is an answered question.
type entry struct {
	at  point
	yes bool
	off float64 // how far the value is from the threshold; NaN if the test gave none
}

// The allowances, in questions.
const (
	startBase, startPerAxis  = 4.0, 8.0
	rateBase, ratePerHalving = 0.3, 0.2
	savings                  = 0.1 // the share of the questions that may be kept as credit
	blind                    = 8.0 // see cost
)

// audited is how many questions each new one is compared with.
const audited = 1024

// newLedger takes the axes that have several levels, the longest first.
func newLedger(top point, axes []int) *ledger {
	// Where one axis is much the longest, yes and no must bisect for each border point.
	bisection := math.Log2(float64(top[axes[0]]) / float64(top[axes[1]]))
	start := startBase + startPerAxis*float64(len(axes)) + bisection
	return &ledger{start: start, rate: rateBase + ratePerHalving*bisection, credit: start}
}

func (l *ledger) solvent() bool { return l.credit >= 0 }

func (l *ledger) enter(e entry) {
	l.asked++
	l.credit += l.rate
	l.standing = slices.DeleteFunc(l.standing, func(old entry) bool {
		implied := e.yes && e.at.Leq(old.at) || !e.yes && old.at.Leq(e.at)
		if implied {
			l.credit -= l.rate + cost(old, e)
		}
		return implied
	})
	l.standing = append(l.standing[max(len(l.standing)-audited, 0):], e)
	// Savings on an easy part of the border are not there to be spent on a hard one.
	l.credit = min(l.credit, 2*l.start+savings*float64(l.asked))
}

// cost returns the charge for a wasted question. A miss on a curve teaches the
// model something. It learns nothing where a point nearer to the border has no
// nearer value: on a plateau, in noise, or where the test gives none.
func cost(wasted, by entry) float64 {
	if by.off >= wasted.off || math.IsNaN(wasted.off) && math.IsNaN(by.off) {
		return blind
	}
	return 1
}

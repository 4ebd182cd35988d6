package measured

import (
	"math"
	"slices"
)

// An allowance counts how many more questions the search may waste. A question is
// wasted once a later answer implies its own, since it is then no border point. The
// search may waste a few while it learns, and then about as many for each border
// point as a search by yes and no does. Only questions that are not wasted raise
// the allowance, so the waste stays in proportion to the border.
type allowance struct {
	atFirst  float64 // This many questions may be wasted from the start.
	perPoint float64 // This many more may be wasted for each border point.
	left     float64
	asked    int

	standing []answer // These are the latest answers that no later one implies.
}

// An answer is a point that was asked, with what the test gave there.
type answer struct {
	at  point
	yes bool
	off float64 // The value is this far from the threshold. It is NaN if the test gave none.
}

const (
	// The waste that is allowed at first has a fixed part, and a part for each axis.
	firstWaste, firstWastePerAxis = 4.0, 8.0
	// The waste for each border point has a fixed part, and a part for each halving
	// that it takes to bring the longest axis down to the second longest.
	pointWaste, pointWastePerHalving = 0.3, 0.2
	// What is left is at most twice the first allowance, plus keptShare of the questions asked.
	keptShare = 0.1
	// A wasted question that taught the model nothing counts as uninformativeWaste questions.
	uninformativeWaste = 8.0
	// Each new answer is compared with the latest comparedAnswers standing ones.
	comparedAnswers = 1024
)

// newAllowance takes the axes that have several levels, the longest first.
func newAllowance(top point, axes []int) *allowance {
	// Where one axis is much the longest, yes and no must bisect for each border point.
	halvings := math.Log2(float64(top[axes[0]]) / float64(top[axes[1]]))
	atFirst := firstWaste + firstWastePerAxis*float64(len(axes)) + halvings
	return &allowance{atFirst: atFirst, perPoint: pointWaste + pointWastePerHalving*halvings, left: atFirst}
}

func (a *allowance) usedUp() bool { return a.left < 0 }

// count takes a new answer for a border point, and counts the earlier ones that it implies as wasted.
func (a *allowance) count(latest answer) {
	a.asked++
	a.left += a.perPoint
	a.standing = slices.DeleteFunc(a.standing, func(old answer) bool {
		implied := latest.yes && latest.at.Leq(old.at) || !latest.yes && old.at.Leq(latest.at)
		if implied {
			a.left -= a.perPoint + waste(old, latest)
		}
		return implied
	})
	a.standing = append(a.standing[max(len(a.standing)-comparedAnswers, 0):], latest)
	// Without this cap, an easy part of the border would allow much waste on a hard one.
	a.left = min(a.left, 2*a.atFirst+keptShare*float64(a.asked))
}

// waste returns how many questions an implied answer counts as. A wrong prediction on
// a curve teaches the model something. It learns nothing where a point nearer to the
// border has no nearer value: on a plateau, in noise, or where the test gives none.
func waste(implied, by answer) float64 {
	if by.off >= implied.off || math.IsNaN(implied.off) && math.IsNaN(by.off) {
		return uninformativeWaste
	}
	return 1
}

package auto

import (
	"math/bits"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A ledger bounds the cost of bad guesses. Each point that is proved to be on
// the border earns what plain descent might have paid for it. Guesswork may go
// on only while the questions are fewer than twice the earnings, and plain
// descent, which takes over then, never costs more than it earns.
type ledger struct {
	run           *framework.Run
	asked, earned int
	perUnit       int                // a probe, and a bisection of each axis
	claims        []framework.Answer // the latest points that are only taken to be on the border
}

func newLedger(run *framework.Run) ledger {
	l := ledger{run: run, perUnit: 1}
	for _, m := range run.Grid().Maxima() {
		l.perUnit += bits.Len(uint(m))
	}
	l.earned = 2 * l.perUnit // to start with
	return l
}

// prove enters a new lower unit or upper zero.
func (l *ledger) prove(unit bool) {
	if unit {
		l.earned += l.perUnit
	} else {
		l.earned++
	}
}

// claim notes a new point that later answers may prove.
func (l *ledger) claim(p point, unit bool) {
	l.claims = append(latest(l.claims, min(room(len(p)), 256)), framework.Answer{Point: p, Unit: unit})
}

func (l *ledger) overdrawn() bool {
	if l.asked < 2*l.earned {
		return false
	}
	l.claims = slices.DeleteFunc(l.claims, l.settle)
	return l.asked >= 2*l.earned
}

// settle reports whether a claim is proved or refuted by now.
func (l *ledger) settle(claim framework.Answer) bool {
	p, top, inward, own := slices.Clone(claim.Point), l.run.Grid().Maxima(), 1, framework.Zero
	if claim.Unit {
		inward, own = -1, framework.Unit
	}
	for axis, level := range claim.Point {
		if p[axis] += inward; p[axis] >= 0 && p[axis] <= top[axis] {
			if value := l.run.Known(p); value == own || value == framework.Unknown {
				return value == own
			}
		}
		p[axis] = level
	}
	l.prove(claim.Unit)
	return true
}

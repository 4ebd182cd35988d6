package border

import (
	"math/bits"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border/guess"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// A ledger bounds the cost of bad guesses, at twice the worst case of plain
// descent. Each border point that is proved to exist allows as many questions
// as descent might pay for it, and each that is found allows as many again.
// Past that allowance the policy plays plain descent, which finds a border point
// for no more than it adds. docs/strategies.md has the proof.
type ledger struct {
	run     *framework.Run
	perUnit int // the most that descent pays for a lower unit: a probe, and a bisection of each axis
	asked   int

	units, zeros int                // that are found, and proved to be on the border
	leastUnits   int                // a proved bound on the number of lower units
	claims       []framework.Answer // the latest answers that may be on or near the border
	nextAudit    int                // the count of questions before which another audit is not worth its time
}

func newLedger(run *framework.Run) ledger {
	l := ledger{run: run, perUnit: 1}
	for _, m := range run.Grid().Maxima() {
		l.perUnit += bits.Len(uint(m))
	}
	return l
}

// prove enters a new lower unit or upper zero.
func (l *ledger) prove(unit bool) {
	if unit {
		l.units++
	} else {
		l.zeros++
	}
}

// claim notes a new answer that later ones may prove to be on the border.
func (l *ledger) claim(p point, unit bool) {
	l.claims = append(guess.Latest(l.claims, tuning.Room(len(p))), framework.Answer{Point: p, Unit: unit})
}

// allowance starts with four units' worth, so that there is something to learn
// from. Each further worker adds one, for the search that it has under way.
func (l *ledger) allowance() int {
	return 2*l.zeros + l.perUnit*(3+min(l.run.Workers(), tuning.MostFlying)+l.units+max(l.units, l.leastUnits))
}

// allows reports whether so many more questions may be guesswork.
func (l *ledger) allows(questions int) bool {
	if l.asked+questions > l.allowance() {
		l.audit()
	}
	return l.asked+questions <= l.allowance()
}

func (l *ledger) overdrawn() bool { return !l.allows(1) }

// audit enters what the answers have proved about the claims, unless it has lately done so.
func (l *ledger) audit() {
	if l.asked >= l.nextAudit {
		l.leastUnits = max(l.leastUnits, l.separateUnits())
		l.claims = slices.DeleteFunc(l.claims, l.settle)
		l.nextAudit = l.asked + 1 + l.asked/tuning.StaleShare
	}
}

// settle reports whether a claim is proved or refuted by now, and enters it if proved.
func (l *ledger) settle(claim framework.Answer) bool {
	value := inward(l.run, claim.Point, claim.Unit)
	if value != framework.Unknown && (value == framework.Unit) != claim.Unit {
		l.prove(claim.Unit)
	}
	return value != framework.Unknown
}

// inward looks at the points one step under a unit, or one step over a zero. It
// returns the opposite value if they all have that, so that p is on the border,
// and otherwise the value of the first that has not.
func inward(run *framework.Run, p point, unit bool) framework.Value {
	q, top, step, opposite := slices.Clone(p), run.Grid().Maxima(), 1, framework.Unit
	if unit {
		step, opposite = -1, framework.Zero
	}
	for axis, level := range p {
		q[axis] += step
		if q[axis] >= 0 && q[axis] <= top[axis] {
			if value := run.Known(q); value != opposite {
				return value
			}
		}
		q[axis] = level
	}
	return opposite
}

// separateUnits counts claimed units of which no two can lie above the same
// lower unit, since the highest point under both is a known zero.
func (l *ledger) separateUnits() int {
	var separate []point
	meet := make(point, len(l.run.Grid().Maxima()))
	for _, claim := range slices.Backward(l.claims) {
		mayShare := func(other point) bool {
			for axis, level := range claim.Point {
				meet[axis] = min(level, other[axis])
			}
			return l.run.Known(meet) != framework.Zero
		}
		if claim.Unit && !slices.ContainsFunc(separate, mayShare) {
			separate = append(separate, claim.Point)
		}
	}
	return len(separate)
}

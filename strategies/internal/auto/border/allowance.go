package border

import (
	"math/bits"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border/guess"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// An allowance bounds the cost of bad guesses, at twice the worst case of plain
// descent. Each border point that is proved to exist allows as many questions
// as descent might ask for it, and each that is found allows as many again.
// Past that limit the policy plays plain descent, which finds a border point in no
// more questions than the point adds to the limit. docs/strategies.md has the proof.
type allowance struct {
	run     *framework.Run
	perUnit int // Descent asks at most this many for a lower unit: a probe, and a bisection of each axis.
	asked   int

	units, zeros int                // These count the points that are found, and proved to be on the border.
	leastUnits   int                // The answers prove that there are at least this many lower units.
	candidates   []framework.Answer // These latest answers may be on or near the border.
	nextRecount  int                // A recount takes time, so none is made before this many questions.
}

func newAllowance(run *framework.Run) allowance {
	a := allowance{run: run, perUnit: 1}
	for _, m := range run.Grid().Maxima() {
		a.perUnit += bits.Len(uint(m))
	}
	return a
}

// prove counts a new lower unit or upper zero.
func (a *allowance) prove(unit bool) {
	if unit {
		a.units++
	} else {
		a.zeros++
	}
}

// addCandidate notes a new answer that later ones may prove to be on the border.
func (a *allowance) addCandidate(p point, unit bool) {
	a.candidates = append(guess.Latest(a.candidates, tuning.KeptPoints(len(p))), framework.Answer{Point: p, Unit: unit})
}

// limit starts with the questions for four units, so that there is something to learn
// from. Each further worker adds those for one more, since it has a search under way.
func (a *allowance) limit() int {
	return 2*a.zeros + a.perUnit*(3+min(a.run.Workers(), tuning.MostFlying)+a.units+max(a.units, a.leastUnits))
}

// allows reports whether that many more questions may be guesswork.
func (a *allowance) allows(questions int) bool {
	if a.asked+questions > a.limit() {
		a.recount()
	}
	return a.asked+questions <= a.limit()
}

// usedUp reports whether the next question must be one of plain descent.
func (a *allowance) usedUp() bool { return !a.allows(1) }

// recount counts what the answers have proved about the candidates, unless it has lately done so.
func (a *allowance) recount() {
	if a.asked >= a.nextRecount {
		a.leastUnits = max(a.leastUnits, a.separateUnits())
		a.candidates = slices.DeleteFunc(a.candidates, a.resolve)
		a.nextRecount = a.asked + 1 + a.asked/tuning.StaleParts
	}
}

// resolve reports whether a candidate is proved or refuted by now, and counts it if it is proved.
func (a *allowance) resolve(c framework.Answer) bool {
	value := inward(a.run, c.Point, c.Unit)
	if value != framework.Unknown && (value == framework.Unit) != c.Unit {
		a.prove(c.Unit)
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

// separateUnits counts candidate units of which no two can lie above the same
// lower unit, since the highest point under both is a known zero.
func (a *allowance) separateUnits() int {
	var separate []point
	meet := make(point, len(a.run.Grid().Maxima()))
	for _, c := range slices.Backward(a.candidates) {
		mayShare := func(other point) bool {
			for axis, level := range c.Point {
				meet[axis] = min(level, other[axis])
			}
			return a.run.Known(meet) != framework.Zero
		}
		if c.Unit && !slices.ContainsFunc(separate, mayShare) {
			separate = append(separate, c.Point)
		}
	}
	return len(separate)
}

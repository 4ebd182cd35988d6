package minimal

import (
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// An analogy is the difference between two lower units. What led from one to
// the other often leads from a third to a new one: where two parts of a fault
// tree stand in for each other, they do so in many cut sets.
type analogy struct {
	changes []change
	next    int // This indexes the first unit that the analogy has not been applied to.
	successRate
}

type change struct{ axis, by int }

// analogies holds the lower units found so far, and guesses more.
type analogies struct {
	run             *framework.Run
	units           []point
	seen            map[string]bool // This holds a key for each unit and each analogy.
	all             []*analogy
	first           successRate // This is how often the first guess by an analogy was right.
	callsSinceGuess int
}

const (
	// A new unit is compared with the latest comparedUnits, and gives analogies with the nearestUnits of those.
	comparedUnits, nearestUnits = 1024, 3
	// leastGuessChance is the least chance for which a guess takes fewer questions than a search.
	leastGuessChance = 0.15
)

func newAnalogies(run *framework.Run) *analogies {
	return &analogies{run: run, seen: map[string]bool{}}
}

// difference returns the changes that lead from p to q.
func difference(p, q point) (changes []change) {
	for axis, level := range p {
		if q[axis] != level {
			changes = append(changes, change{axis, q[axis] - level})
		}
	}
	return changes
}

func (a *analogies) isNew(kind string, changes []change) bool {
	key := fmt.Sprint(kind, changes)
	seen := a.seen[key]
	a.seen[key] = true
	return !seen
}

// add records a lower unit, and reports whether it is new. A surprise, which no analogy guessed, gives new analogies.
func (a *analogies) add(unit point, surprise bool) bool {
	if !a.isNew("unit", difference(make(point, len(unit)), unit)) {
		return false
	}
	if surprise {
		a.compare(unit)
	}
	a.units = append(a.units, unit)
	return true
}

func (a *analogies) compare(unit point) {
	type neighbour struct {
		point    point
		distance int
	}
	var near []neighbour
	for _, other := range slices.Backward(a.units[max(len(a.units)-comparedUnits, 0):]) {
		distance := 0
		for axis, level := range unit {
			distance += max(level-other[axis], other[axis]-level)
		}
		near = append(near, neighbour{other, distance})
	}
	slices.SortStableFunc(near, func(p, q neighbour) int { return p.distance - q.distance })
	for _, other := range near[:min(nearestUnits, len(near))] {
		for _, changes := range [][]change{difference(other.point, unit), difference(unit, other.point)} {
			if a.isNew("analogy", changes) {
				a.all = append(a.all, &analogy{changes: changes})
			}
		}
	}
}

// chance returns the chance that an analogy's next guess is a lower unit.
func (a *analogies) chance(by *analogy) float64 {
	return (by.successes + a.first.rate()) / (by.tries + 1)
}

// guess returns an unknown point that is likely to be a lower unit and is not taken, or nil.
func (a *analogies) guess(taken func(point) bool) (point, *analogy) {
	a.callsSinceGuess++
	for {
		var best *analogy
		// The least chance falls while no guess is made, so that a few early failures do not end guessing for good.
		most := leastGuessChance / (1 + float64(a.callsSinceGuess)/8)
		for _, by := range a.all {
			if chance := a.chance(by); by.next < len(a.units) && chance > most {
				best, most = by, chance
			}
		}
		if best == nil {
			return nil, nil
		}
		for best.next < len(a.units) {
			p := a.apply(best, a.units[best.next])
			best.next++
			if p != nil && a.run.Known(p) == framework.Unknown && !taken(p) {
				a.callsSinceGuess = 0
				return p, best
			}
		}
	}
}

// apply returns the unit with an analogy's changes, or nil if they lead out of the grid.
func (a *analogies) apply(by *analogy, unit point) point {
	maxima := a.run.Grid().Maxima()
	for _, c := range by.changes {
		if level := unit[c.axis] + c.by; level < 0 || level > maxima[c.axis] {
			return nil
		}
	}
	p := slices.Clone(unit)
	for _, c := range by.changes {
		p[c.axis] += c.by
	}
	return p
}

func (a *analogies) judge(by *analogy, right bool) {
	if by.tries == 0 {
		a.first.add(right)
	}
	by.add(right)
}

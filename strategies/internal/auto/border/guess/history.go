// Package guess searches for one lower unit under a point that is a unit, and
// learns from each search where the next lower unit may lie.
//
// A [Search] keeps the box in which its lower unit can still be (box.go). For
// each question it draws guesses in that box (draw.go) from a few kinds of hunch
// (hunch.go), and asks a point that lies above half of them (split.go). A guess is
// a candidate for the lower unit, and a hunch is a distribution of guesses. The
// hunches come from a [History] of the earlier lower units (habits.go,
// spread.go). A box with too many axes for guesses is first narrowed without
// them (wide.go).
//
// Guesses only choose questions. The box is narrowed by answers alone, so a bad
// guess costs a question and never gives a wrong lower unit.
package guess

import (
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

type point = framework.Point

// A History is what the searches on one grid have learnt. Its size is bounded,
// whatever the border's. No point that it is given may change afterwards.
// Neither it nor its searches are safe for concurrent use.
type History struct {
	tuning *tuning.Values
	top    point
	drawer drawer

	units     []point // These are the latest points that are, or are taken to be, lower units.
	unitCount int     // This also counts the units that are no longer kept.
	zeros     []point // These are the latest points that got a no.
	zeroCount int

	studied int // This was unitCount when habits and moves were last brought up to date.
	habits  habits
	moves   []move // These lead between units that lie close together.
	// For each kind of hunch, trust is its prior weight, and usage is its share of the latest guesses' weight.
	trust, usage [kinds]float64
}

// A move changes a few axes of a point.
type move []change

type change struct{ axis, by int }

// NewHistory returns an empty history for the grid with the given top.
func NewHistory(top point, source *rand.PCG, t *tuning.Values) *History {
	h := &History{tuning: t, top: top, drawer: newDrawer(len(top), source)}
	for kind := range kinds {
		h.trust[kind], h.usage[kind] = 1, 1.0/kinds
	}
	return h
}

// Latest returns the last n items of a list, or all if there are fewer.
func Latest[T any](list []T, n int) []T { return list[max(len(list)-n, 0):] }

// AddZero records an answer of no.
func (h *History) AddZero(p point) {
	h.zeros = append(Latest(h.zeros, tuning.KeptPoints(len(p))), p)
	h.zeroCount++
}

// AddUnit records a point that is, or is taken to be, a lower unit.
func (h *History) AddUnit(p point) {
	h.units = append(Latest(h.units, min(tuning.KeptPoints(len(p)), tuning.RememberedUnits)), p)
	h.unitCount++
}

// Units returns the latest points of [History.AddUnit]. The caller must not change them.
func (h *History) Units() []framework.Point { return h.units }

// study learns from the units that were added since the last call. It is left
// until a search needs it, since many histories never have a search.
func (h *History) study() {
	news := slices.Clone(Latest(h.units, min(h.unitCount-h.studied, tuning.StudiedUnits)))
	h.units, h.studied = h.units[:len(h.units)-len(news)], h.unitCount
	for _, p := range news {
		h.units = slices.DeleteFunc(h.units, p.Leq)
		var near []move
		for _, u := range slices.Backward(h.units) {
			if m := moveBetween(u, p); m != nil {
				near = append(near, m)
			}
		}
		slices.SortStableFunc(near, func(a, b move) int { return len(a) - len(b) })
		for _, m := range near[:min(len(near), tuning.MovesPerUnit)] {
			h.moves = append(Latest(h.moves, 2*tuning.RememberedUnits), m, m.reversed())
		}
		h.units = append(h.units, p)
	}
	// One more unit among many changes the habits too little to be worth the time to make them anew.
	if old := h.habits.unitCount; h.habits.spreads == nil || h.unitCount > old+min(old/tuning.StaleParts, tuning.RememberedUnits/2) {
		h.habits = newHabits(h)
	}
}

// moveBetween returns the move from one point to another, or nil if they differ on too many axes.
func moveBetween(from, to point) move {
	var buffer [tuning.MoveAxes]change
	m := buffer[:0]
	for axis, level := range from {
		if level != to[axis] {
			if len(m) == tuning.MoveAxes {
				return nil
			}
			m = append(m, change{axis, to[axis] - level})
		}
	}
	return append(move(nil), m...)
}

func (m move) reversed() move {
	back := slices.Clone(m)
	for i := range back {
		back[i].by = -back[i].by
	}
	return back
}

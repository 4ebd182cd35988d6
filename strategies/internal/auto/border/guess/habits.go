package guess

import (
	"math"

	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// habits sum up where the lower units have lain.
type habits struct {
	unitCount int // There had been this many units when the habits were made.
	spreads   []*spread
	// A unit's height is the sum of its levels. These are its mean, its variance,
	// and the variance that it would have if the axes were independent.
	height, variance, independentVariance float64
}

// newSpreads returns the distribution of each axis's level among some lower units.
func newSpreads(top point, units []point, t *tuning.Values) []*spread {
	spreads := make([]*spread, len(top))
	// Axes of one length tend to be alike, so each also counts the levels seen on the others.
	own, pools := make([][]atom, len(top)), map[int][]atom{}
	for axis, m := range top {
		sample := units
		if m >= shortAxisLevels {
			sample = Latest(units, shortAxisLevels)
		}
		for _, u := range sample {
			own[axis] = addAtom(own[axis], atom{u[axis], 1})
		}
		pool := pools[m]
		for _, a := range own[axis] {
			pool = addAtom(pool, a)
		}
		pools[m] = Latest(pool, shortAxisLevels)
	}
	// Where axes are many, most have had one level in every unit, and share a spread.
	type constant struct{ top, level int }
	shared := map[constant]*spread{}
	for axis, m := range top {
		key := constant{m, -1}
		if len(own[axis]) == 1 {
			key.level = own[axis][0].level
		}
		s := shared[key]
		if s == nil || len(own[axis]) > 1 {
			total := 0.0
			for _, a := range pools[m] {
				total += a.weight
			}
			for _, a := range pools[m] {
				own[axis] = addAtom(own[axis], atom{a.level, a.weight * min(t.PooledLevels/total, 1)})
			}
			s = newSpread(m, own[axis], min(tuning.EvenAxes*float64(len(units)+1)/(total+1), 1), t.Smoothing)
			shared[key] = s
		}
		spreads[axis] = s
	}
	return spreads
}

func newHabits(history *History) habits {
	h := habits{unitCount: history.unitCount, spreads: newSpreads(history.top, history.units, history.tuning)}
	for _, s := range h.spreads {
		h.independentVariance += s.scale * s.scale
	}
	units := Latest(history.units, tuning.HeightUnits)
	count, squares := max(float64(len(units)), 1), 0.0
	for _, u := range units {
		h.height += height(u) / count
	}
	for _, u := range units {
		d := height(u) - h.height
		squares += d * d
	}
	h.variance = (squares + h.independentVariance/count) / max(count-1, 1)
	return h
}

func addAtom(atoms []atom, a atom) []atom {
	for i := range atoms {
		if atoms[i].level == a.level {
			atoms[i].weight += a.weight
			return atoms
		}
	}
	return append(atoms, a)
}

func height(levels []int) (sum float64) {
	for _, level := range levels {
		sum += float64(level)
	}
	return sum
}

// favourHeight prefers the guesses whose levels add up as those of earlier
// units did, which hunches of independent axes cannot express.
func (h *habits) favourHeight(b *box, guesses []guess, oddWeight float64) {
	if oddWeight == 0 || h.unitCount < 3 || h.variance >= h.independentVariance {
		return
	}
	fixed, boxVariance := height(b.low), 0.0
	for _, axis := range b.free {
		deviation := min(float64(b.high[axis]-b.low[axis])/3, h.spreads[axis].scale)
		fixed, boxVariance = fixed-float64(b.low[axis]), boxVariance+deviation*deviation
	}
	// A finer peak than this would slip between the guesses.
	variance := max(h.variance, boxVariance*tuning.LeastHeightShare, tuning.LeastHeightVariance)
	sharpness := max(1/variance-1/h.independentVariance, 0) / 2
	leastFactor := oddWeight / min(float64(h.unitCount), tuning.RememberedUnits) * math.Sqrt(variance/h.independentVariance)
	for i := range guesses {
		d := fixed + height(guesses[i].levels) - h.height
		guesses[i].weight *= math.Exp(-d*d*sharpness) + leastFactor
	}
}

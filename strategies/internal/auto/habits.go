package auto

import "math"

// habits sum up where a side's lower units have lain.
type habits struct {
	found   int // how many there had been
	spreads []spread
	// The mean and variance of a unit's sum of levels, and what the variance
	// would be if the axes were independent.
	height, variance, loose float64
}

// lent is how many observations an axis borrows from others of its length.
const lent = 8.0

func newHabits(top point, units []point, found int) habits {
	h := habits{found: found, spreads: make([]spread, len(top))}
	own, pooled := make([][]atom, len(top)), map[int][]atom{}
	for axis, m := range top {
		sample := latest(units, 96)
		if m >= shortAxis {
			sample = latest(units, shortAxis)
		}
		for _, u := range sample {
			own[axis] = addAtom(own[axis], atom{u[axis], 1})
		}
		pool := pooled[m]
		for _, a := range own[axis] {
			pool = addAtom(pool, a)
		}
		pooled[m] = latest(pool, shortAxis)
	}
	for axis, m := range top {
		total := 0.0
		for _, a := range pooled[m] {
			total += a.weight
		}
		for _, a := range pooled[m] {
			own[axis] = addAtom(own[axis], atom{a.level, a.weight * min(lent/total, 1)})
		}
		h.spreads[axis] = newSpread(m, own[axis])
		h.loose += h.spreads[axis].scale * h.spreads[axis].scale
	}
	units = latest(units, 48)
	count, squares := max(float64(len(units)), 1), 0.0
	for _, u := range units {
		h.height += height(u) / count
	}
	for _, u := range units {
		d := height(u) - h.height
		squares += d * d
	}
	h.variance = (squares + h.loose/count) / max(count-1, 1)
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
func (h *habits) favourHeight(b *box, guesses []guess) {
	if h.found < 3 || h.variance >= h.loose {
		return
	}
	fixed, play := height(b.low), 0.0
	for _, axis := range b.free {
		deviation := min(float64(b.high[axis]-b.low[axis])/3, h.spreads[axis].scale)
		fixed, play = fixed-float64(b.low[axis]), play+deviation*deviation
	}
	// A finer peak than this would slip between the guesses.
	variance := max(h.variance, play/100, 0.02)
	sharpness, anyway := max(1/variance-1/h.loose, 0)/2, 0.3/float64(min(h.found, maxUnits))*math.Sqrt(variance/h.loose)
	for i := range guesses {
		d := fixed + height(guesses[i].levels) - h.height
		guesses[i].weight *= math.Exp(-d*d*sharpness) + anyway
	}
}

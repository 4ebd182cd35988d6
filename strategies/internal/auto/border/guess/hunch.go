package guess

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// Each kind of hunch says where the next lower unit lies.
const (
	nearCorner = iota // It is close to the bottom or the top of the grid.
	typical           // Each of its levels is distributed as among the earlier units.
	nearUnit          // It is a few steps from an earlier unit.
	analogous         // It is an earlier unit, moved as another was.
	kinds
)

// A hunch is a distribution of points with independent axes.
type hunch struct {
	centre point
	shape  int
	mass   float64 // Up to a factor, this is the chance of the box under this hunch and those before it.
}

// collect lists the hunches of one kind, from at most that many earlier units.
// It returns how many there would be if none were left out for missing the box.
func (h *History) collect(b *box, kind, most int) int {
	d := &h.drawer
	d.hunches = d.hunches[:0]
	units := Latest(h.units, most)
	switch kind {
	case nearCorner:
		for i := cornerShape; i == cornerShape || i < shapes && shapeOf[i].stray*float64(len(h.top)) > 1; i++ {
			d.hunches = append(d.hunches, hunch{centre: d.bottom, shape: i}, hunch{centre: h.top, shape: i})
		}
		// These are for the start, when there is nothing else to go by.
		return len(d.hunches) * (1 + len(h.units))
	case typical:
		d.hunches = append(d.hunches, hunch{centre: d.bottom, shape: typicalShape})
	case nearUnit:
		shape := nearShape
		if h.unitCount > tuning.ManyUnits {
			shape = closeShape
		}
		for _, u := range units {
			d.hunches = append(d.hunches, hunch{centre: u, shape: shape})
		}
	case analogous:
		moves := Latest(h.moves, 2*most)
		d.collectAnalogies(b, units, moves, most)
		return len(units) * len(moves)
	}
	return len(d.hunches)
}

// collectAnalogies lists the units that a move brings under the top of the box.
func (d *drawer) collectAnalogies(b *box, units []point, moves []move, most int) {
	d.centres = d.centres[:0]
	for _, u := range slices.Backward(units) {
		over := 0
		for axis, level := range u {
			if level > b.high[axis] {
				over++
			}
		}
		for i := 0; i < len(moves) && over <= tuning.MoveAxes/2 && len(d.hunches) < most; i++ {
			if m := moves[len(moves)-1-i]; m.bringsUnder(u, b.high) == over {
				d.centres = append(d.centres, u...)
				centre := Latest(d.centres, len(u))
				for _, c := range m {
					centre[c.axis] += c.by
				}
				d.hunches = append(d.hunches, hunch{centre: centre, shape: analogousShape})
			}
		}
	}
}

// bringsUnder counts the axes on which m brings u down to high or below. It is -1 if
// m leads out of the grid, or above high.
func (m move) bringsUnder(u, high point) (count int) {
	for _, c := range m {
		if to := u[c.axis] + c.by; to < 0 || to > high[c.axis] {
			return -1
		}
		if u[c.axis] > high[c.axis] {
			count++
		}
	}
	return count
}

// weigh sets the hunches' masses, and returns the log of their true total.
func (d *drawer) weigh(spreads []*spread, b *box) float64 {
	most := math.Inf(-1)
	for i := range d.hunches {
		h, product := &d.hunches[i], 1.0
		for _, axis := range d.narrowed {
			product *= spreads[axis].within(h.shape, h.centre[axis], b.low[axis], b.high[axis])
			if product < 1e-200 { // It is about to underflow.
				h.mass, product = h.mass+math.Log(product), 1
			}
		}
		h.mass += math.Log(product)
		most = max(most, h.mass)
	}
	total := 0.0
	for i := range d.hunches {
		total += math.Exp(d.hunches[i].mass - most)
		d.hunches[i].mass = total
	}
	return most + math.Log(total)
}

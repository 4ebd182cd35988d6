package guess

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// The kinds of hunch about where the next lower unit lies.
const (
	nearCorner = iota // close to the bottom or the top of the grid
	typical           // each axis as among the earlier units
	nearUnit          // an earlier unit, but for a few steps
	analogous         // an earlier unit, moved as another was
	kinds
)

// A hunch is a distribution of points with independent axes.
type hunch struct {
	centre point
	shape  int
	mass   float64 // the chance of the box under this hunch and those before it, to some scale
}

// A shape tells how a level is drawn: by a step from the centre of about width
// times the axis's scale, or with the chance stray, as a typical level.
type shape struct{ width, stray float64 }

const (
	typicalShape = iota
	nearShape
	analogousShape
	cornerShape // the first of several, each tighter than the last
	shapes      = cornerShape + 7
)

var shapeOf = func() (all [shapes]shape) {
	all[typicalShape] = shape{1, 1}
	all[nearShape] = shape{tuning.NearWidth, tuning.NearStray}
	all[analogousShape] = shape{tuning.AnalogyWidth, tuning.AnalogyStray}
	for i, stray := cornerShape, 0.5; i < shapes; i, stray = i+1, stray/2.5 {
		all[i] = shape{stray / 2, stray}
	}
	return all
}()

// chanceUnder returns the chance that a level drawn from a centre is below the given one.
func (s *spread) chanceUnder(shape, centre, level int) float64 {
	switch sh := shapeOf[shape]; {
	case level == 0:
		return 0
	case level > s.top:
		return 1
	default:
		return (1-sh.stray)*tail(level-centre, sh.width*s.scale) + sh.stray*s.under(level)
	}
}

// table returns chanceUnder for each level of a short axis, and one more.
func (s *spread) table(shape, centre int) []float64 {
	if s.tables[shape] == nil {
		s.tabulate(shape)
	}
	return s.tables[shape][centre*(s.top+2):]
}

func (s *spread) tabulate(shape int) {
	s.tables[shape] = make([]float64, (s.top+1)*(s.top+2))
	for i := range s.tables[shape] {
		s.tables[shape][i] = s.chanceUnder(shape, i/(s.top+2), i%(s.top+2))
	}
}

// within returns the chance of a level from low to high.
func (s *spread) within(shape, centre, low, high int) float64 {
	if s.knots == nil {
		table := s.table(shape, centre)
		return table[high+1] - table[low]
	}
	return max(s.chanceUnder(shape, centre, high+1)-s.chanceUnder(shape, centre, low), 1e-18)
}

// pick turns a uniform number into a level from low to high.
func (s *spread) pick(shape, centre, low, high int, u float64) int {
	if s.knots == nil {
		table := s.table(shape, centre)
		for u = table[low] + u*(table[high+1]-table[low]); low < high && table[low+1] <= u; {
			low++
		}
		return low
	}
	sh, from, to := shapeOf[shape], 0.0, 1.0
	if low > 0 {
		from = tail(low-centre, sh.width*s.scale)
	}
	if high < s.top {
		to = tail(high+1-centre, sh.width*s.scale)
	}
	under := s.under(low)
	near, far := (1-sh.stray)*(to-from), sh.stray*(s.under(high+1)-under)
	if u *= near + far; u < near {
		d := stride(from+u/(1-sh.stray), sh.width*s.scale)
		return min(max(centre+int(min(max(d, float64(low-centre)), float64(high-centre))), low), high)
	}
	return min(max(s.quantile(under+(u-near)/sh.stray), low), high)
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
		for _, u := range units {
			d.hunches = append(d.hunches, hunch{centre: u, shape: nearShape})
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
			if m := moves[len(moves)-1-i]; m.mends(u, b.high) == over {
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

// mends counts the axes on which m brings u down to high or below. It is -1 if
// m leads out of the grid, or above high.
func (m move) mends(u, high point) (count int) {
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
			if product *= spreads[axis].within(h.shape, h.centre[axis], b.low[axis], b.high[axis]); product < 1e-200 {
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

package guess

import (
	"math"
	"slices"
	"sort"
)

// A spread is the distribution of one axis's level among lower units.
type spread struct {
	knots []int     // These levels rise from 0 to one past the last. The slice is nil if every level is a knot.
	below []float64 // This holds the chance of a level under each knot.
	scale float64   // Two levels tend to be this far apart.
	top   int
	// On a short axis, the tables keep the results of [spread.chanceUnder] for each shape and centre.
	tables [shapes][]float64
}

// shortAxisLevels is the most levels for which a spread has a knot at each.
const shortAxisLevels = 32

// An atom is a level that was seen, and how much that counts.
type atom struct {
	level  int
	weight float64
}

// newSpread smooths the atoms over the levels 0 to top, and shares the weight even
// equally among all levels. An atom spreads at first by smoothing times the scale.
func newSpread(top int, atoms []atom, even, smoothing float64) *spread {
	levels := float64(top) + 1
	total, sum, squares := 0.0, 0.0, 0.0
	for _, a := range atoms {
		l := float64(a.level)
		total, sum, squares = total+a.weight, sum+a.weight*l, squares+a.weight*l*l
	}
	s := &spread{top: top, scale: float64(top) / 3}
	if total > 0 {
		s.scale = math.Sqrt(max(squares-sum*sum/total, 0)/total) + s.scale/(1+total*total)
	}
	count := top + 2
	if top >= shortAxisLevels {
		s.knots = []int{0, top + 1}
		for _, a := range atoms {
			s.knots = append(s.knots, a.level, a.level+1)
		}
		for step := s.scale / 2; total > 0 && step < levels; step = 2*step + 1 {
			s.knots = append(s.knots, int(max(sum/total-step, 0)), int(min(sum/total+step, float64(top))))
		}
		slices.Sort(s.knots)
		s.knots = slices.Compact(s.knots)
		count = len(s.knots)
	}
	s.below = make([]float64, count)
	width := smoothing * s.scale / math.Sqrt(1+total/8)
	if top == 1 {
		width = 1e-9
	}
	for k := 1; k < count-1; k++ {
		level := s.knot(k)
		mass := even * float64(level) / levels
		for _, a := range atoms {
			mass += a.weight * tail(level-a.level, width)
		}
		s.below[k] = mass / (total + even)
	}
	s.below[count-1] = 1
	return s
}

func (s *spread) knot(k int) int {
	if s.knots == nil {
		return k
	}
	return s.knots[k]
}

// under returns the chance of a level below the given one.
func (s *spread) under(level int) float64 {
	if s.knots == nil {
		return s.below[level]
	}
	k, exact := slices.BinarySearch(s.knots, level)
	if exact {
		return s.below[k]
	}
	return s.below[k-1] + (s.below[k]-s.below[k-1])*float64(level-s.knots[k-1])/float64(s.knots[k]-s.knots[k-1])
}

// quantile is the inverse of under.
func (s *spread) quantile(chance float64) int {
	k := sort.Search(len(s.below)-2, func(k int) bool { return s.below[k+1] > chance })
	if s.knots == nil {
		return k
	}
	return s.knots[k] + int(float64(s.knots[k+1]-s.knots[k])*(chance-s.below[k])/(s.below[k+1]-s.below[k]))
}

// tail returns the chance that a step is less than d. Most steps are within
// the width, but the tails are heavy, so that no level is ever ruled out.
func tail(d int, width float64) float64 {
	x := float64(d) - 0.5
	return 0.5 + 0.5*x/(math.Abs(x)+width)
}

// stride is the inverse of tail.
func stride(chance, width float64) float64 {
	y := 2*chance - 1
	return math.Round(width * y / (1 - math.Abs(y) + 1e-18))
}

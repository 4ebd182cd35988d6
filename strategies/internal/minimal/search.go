package minimal

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A search lowers a yes point, top, to a lower unit.
//
// It works on a chain, which starts at base and raises the axes to their levels
// in top, one axis after another and one level at a time. The first yes on the
// chain shows the last axis that is needed, and its level. That goes into base,
// the axes after it are dropped, and a shorter chain is searched, until base
// itself is a yes. The no just before each first yes proves the level to be the
// least, since all later points lie under that no on the other axes.
//
// A search reads its answers from the run, so it gains from any other's too.
type search struct {
	top, base point
	axes      []int     // of the chain, in order
	starts    []int     // the position from which each of them rises, and then the end
	shares    []float64 // the sum of the prior's shares before each of them, and then of all
	densities []density // given the axes in base

	confirmed bool // that top is a yes
	no, yes   int  // the last position known to be a no, or -1, and the first known to be a yes

	analogy *analogy // that top was guessed by, if any
	trusted bool     // top is still thought to be a lower unit
	lifted  bool     // the last question was lifted in vain
	flying  int
}

func newSearch(top point, p *prior, random *rand.Rand) *search {
	s := &search{top: top, base: make(point, len(top)), axes: p.order(top, random), starts: []int{0}, shares: []float64{0}, densities: p.densities(), no: -1}
	for i, axis := range s.axes {
		s.starts, s.shares = append(s.starts, s.starts[i]+top[axis]), append(s.shares, s.shares[i]+p.share(axis))
	}
	s.yes = s.starts[len(s.axes)]
	return s
}

// locate returns the index of the axis that rises to reach a position, and its level there.
func (s *search) locate(position int) (index, level int) {
	index = max(sort.SearchInts(s.starts, position)-1, 0)
	return index, position - s.starts[index]
}

func (s *search) at(position int) point {
	p := slices.Clone(s.base)
	if position > 0 {
		index, level := s.locate(position)
		for _, axis := range s.axes[:index] {
			p[axis] = s.top[axis]
		}
		p[s.axes[index]] = level
	}
	return p
}

// advance goes as far as the known answers allow. When the search is over it
// returns the lower unit, or nil if top is a no.
func (s *search) advance(run *framework.Run) (unit point, over bool) {
	if !s.confirmed {
		if value := run.Known(s.top); value != framework.Unit {
			return nil, value == framework.Zero
		}
		s.confirmed = true
	}
	for {
		if yes := s.first(run, func(v framework.Value) bool { return v == framework.Unit }); yes < s.yes {
			s.yes, s.trusted = yes, false
		}
		s.no = s.first(run, func(v framework.Value) bool { return v != framework.Zero }) - 1
		if s.yes == 0 {
			return s.base, true
		}
		if s.no < s.yes-1 {
			return nil, false
		}
		index, level := s.locate(s.yes)
		s.base[s.axes[index]], s.no, s.yes = level, -1, s.starts[index]
		for i := range s.densities {
			d := &s.densities[i]
			d.logWeight += math.Log(-math.Expm1(-d.value*(s.shares[index+1]-s.shares[index]))) + d.value*(s.shares[index+1]-s.shares[index])
		}
	}
}

// first returns the first position after no whose value is wanted, or else yes.
// Mostly nothing is known in between, so it looks at both ends first.
func (s *search) first(run *framework.Run, wanted func(framework.Value) bool) int {
	from := s.no + 1
	ok := func(i int) bool { return wanted(run.Known(s.at(from + i))) }
	if from == s.yes || !ok(s.yes-1-from) {
		return s.yes
	}
	if ok(0) {
		return from
	}
	return from + sort.Search(s.yes-from, ok)
}

// chance returns a function that gives the chance of a yes at a position, up to a factor.
func (s *search) chance() func(position int) float64 {
	all := s.shares[len(s.axes)]
	last, _ := s.locate(s.yes)
	// Each density is weighted so that the greatest term at the first yes is about 1.
	scale := math.Inf(-1)
	for _, d := range s.densities {
		scale = max(scale, d.logWeight-d.value*(all-s.shares[last+1]))
	}
	return func(position int) (sum float64) {
		if position < 0 {
			return 0
		}
		index, level := s.locate(position)
		part := float64(level) / float64(s.top[s.axes[index]])
		for _, d := range s.densities {
			// No later axis is needed, and this one either not at all or at most up to the level.
			sum += (1-part)*math.Exp(d.logWeight-scale-d.value*(all-s.shares[index])) + part*math.Exp(d.logWeight-scale-d.value*(all-s.shares[index+1]))
		}
		return sum
	}
}

// points returns from 1 to n points to ask at once. They cut what is left of the
// chain into parts that are about equally likely to hold its first yes. Until top
// is confirmed they are asked with it only if it is likely to be a yes.
func (s *search) points(n int, likely bool) (points []point) {
	if !s.confirmed {
		if points, n = append(points, slices.Clone(s.top)), n-1; !likely || s.yes == 0 {
			return points
		}
	}
	if s.trusted {
		return append(points, s.at(s.yes-1))
	}
	chance := s.chance()
	end := chance(s.yes)
	// Cuts are made from the top down: the start of the chain may hold the chance of many parts.
	for last := s.yes; n > 0 && last > s.no+1; n-- {
		from := s.no + 1
		target := end - (end-chance(s.no))/float64(n+1)
		cut := from + sort.Search(last-1-from, func(i int) bool { return chance(from+i) >= target })
		if cut > from && target-chance(cut-1) < chance(cut)-target {
			cut--
		}
		points, last, end = append(points, s.at(cut)), cut, chance(cut)
	}
	return points
}

// Package shrink lowers a yes point to a lower unit, by questions that halve the
// chance of where the unit lies. For k needed axes among n, with k unknown, that
// takes a few more than log2 C(n, k).
package shrink

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Search lowers a yes point, top, to a lower unit.
//
// It works on a chain, which starts at base and raises the axes to their levels
// in top, one axis after another and one level at a time. The first yes on the
// chain shows the last axis that is needed, and its level. That goes into base,
// the axes after it are dropped, and a shorter chain is searched, until base
// itself is a yes. The no just before each first yes proves the level to be the
// least, since all later points lie under that no on the other axes.
//
// A search reads its answers from the run, so it also gains from the answers to other searches.
type Search struct {
	top, base framework.Point
	axes      []int     // The chain raises these axes, in this order.
	starts    []int     // Each axis rises from its position here. The last entry is the end of the chain.
	shares    []float64 // Each entry sums the prior's shares of the axes before it. The last sums them all.
	densities []density // Their weights take account of the axes in base.

	no, yes int // These are the last position known to be a no, or -1, and the first known to be a yes.
	lowered bool
}

// New returns the search from top. The axes with the least keep are the first to be dropped.
func New(top framework.Point, p *Prior, keep func(axis int) float64) *Search {
	s := &Search{top: top, base: make(framework.Point, len(top)), starts: []int{0}, shares: []float64{0}, densities: p.densities(), no: -1}
	keys := make([]float64, len(top))
	for axis, level := range top {
		if level > 0 {
			s.axes, keys[axis] = append(s.axes, axis), keep(axis)
		}
	}
	slices.SortStableFunc(s.axes, func(a, b int) int { return cmp.Compare(keys[b], keys[a]) })
	for i, axis := range s.axes {
		s.starts, s.shares = append(s.starts, s.starts[i]+top[axis]), append(s.shares, s.shares[i]+p.Share(axis))
	}
	s.yes = s.starts[len(s.axes)]
	return s
}

// locate returns the index of the axis that rises to reach a position, and its level there.
func (s *Search) locate(position int) (index, level int) {
	index = max(sort.SearchInts(s.starts, position)-1, 0)
	return index, position - s.starts[index]
}

func (s *Search) at(position int) framework.Point {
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

// Advance goes as far as the known answers allow, once top is known to be a yes.
// It returns the lower unit if that ends the search, and otherwise nil.
func (s *Search) Advance(run *framework.Run) framework.Point {
	for {
		if yes := s.first(run, func(v framework.Value) bool { return v == framework.Unit }); yes < s.yes {
			s.yes, s.lowered = yes, true
		}
		s.no = s.first(run, func(v framework.Value) bool { return v != framework.Zero }) - 1
		if s.yes == 0 {
			return s.base
		}
		if s.no < s.yes-1 {
			return nil
		}
		index, level := s.locate(s.yes)
		s.base[s.axes[index]], s.no, s.yes = level, -1, s.starts[index]
		for i, d := range s.densities {
			// Each weight is multiplied by the odds that the axis is needed, since chance counts it as not needed.
			odds := d.value * (s.shares[index+1] - s.shares[index])
			s.densities[i].logWeight += odds + math.Log(-math.Expm1(-odds))
		}
	}
}

// first returns the first position after no whose value is wanted, or else yes.
// Mostly nothing is known in between, so it looks at both ends first.
func (s *Search) first(run *framework.Run, wanted func(framework.Value) bool) int {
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
func (s *Search) chance() func(position int) float64 {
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

// Lowered reports whether a yes has been found under top.
func (s *Search) Lowered() bool { return s.lowered }

// Last returns the last point of the chain that is not known to be a yes. If top
// is a lower unit, asking these is the quickest way to prove it.
func (s *Search) Last() framework.Point { return s.at(s.yes - 1) }

// Points returns up to n points to ask at once. They cut what is left of the
// chain into parts that are about equally likely to hold its first yes.
func (s *Search) Points(n int) (points []framework.Point) {
	if s.yes == 0 {
		return nil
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

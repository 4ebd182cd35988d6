package cheapest

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
)

// errSpent ends a search that has done all the work that it was allowed.
var errSpent = errors.New("the search has used up its allowance")

// unlimited is an allowance that is never used up.
const unlimited = math.MaxInt

// A limit admits the points that cost less. Of those that cost the same, it
// admits the ones before tie in lexicographic order, or none if that is nil.
type limit struct {
	cost float64
	tie  []int
}

func (l limit) admits(p []int, cost float64) bool {
	return cost < l.cost || cost == l.cost && l.tie != nil && slices.Compare(p, l.tie) < 0
}

// A zero is a known zero, with the axes on which a point can exceed it.
type zero struct {
	point []int
	open  []int32
}

// A search looks for an admitted point under none of the zeros, depth first.
//
// A node is the box from low to high. If some zero is at or above low, the node
// has a child for each axis on which to exceed that zero, and each child leaves
// out the points of those before it. Otherwise low is the point sought.
type search struct {
	*Costs
	ctx       context.Context
	limit     limit
	tolerance float64    // It is what Costs.rounding returns.
	random    *rand.Rand // If it is set, children are tried in a random order.
	work      int        // About this many more levels may be compared.
	nodes     int

	low, high []int
	spent     []float64 // The bound has counted this much of each axis's price.
	hits      []int32   // It counts, for each axis, the node's zeros that the axis can exceed.
	above     []*zero   // It is a stack of the zeros above each node on the path.
	moves     []move    // It is a stack of the children of those nodes.
}

// A move raises one axis just past a zero.
type move struct {
	axis, high int // The axis had this highest level before the move.
	cost, rank float64
}

// find returns an admitted point at or below high that is under none of the
// zeros, with its cost, or nil if there is none.
func (s *search) find(zeros []*zero, high []int) ([]int, float64, error) {
	n := len(s.Maxima)
	if s.spent == nil {
		s.spent, s.hits, s.high = make([]float64, n), make([]int32, n), make([]int, n)
	}
	s.low, s.above, s.moves = make([]int, n), append(s.above[:0], zeros...), s.moves[:0]
	copy(s.high, high)
	cost, err := s.Of(s.ctx, s.low)
	if err != nil {
		return nil, 0, err
	}
	found, err := s.visit(s.above, cost)
	if !found || err != nil {
		return nil, 0, err
	}
	cost, err = s.Of(s.ctx, s.low)
	return s.low, cost, err
}

// visit searches the current node, given the zeros above it and its least cost.
// If it succeeds, it leaves the point in low.
func (s *search) visit(zeros []*zero, cost float64) (bool, error) {
	if !s.limit.admits(s.low, cost) {
		return false, nil
	}
	if len(zeros) == 0 {
		return true, nil
	}
	if s.work < 0 {
		return false, errSpent
	}
	if s.nodes++; s.nodes%64 == 0 && s.ctx.Err() != nil {
		return false, context.Cause(s.ctx)
	}
	z := s.tightest(zeros, cost)
	if z == nil {
		return false, nil
	}
	firstMove, firstZero := len(s.moves), len(s.above)
	if err := s.pushMoves(z, cost); err != nil {
		return false, err
	}
	moves := s.moves[firstMove:]
	for _, m := range moves {
		from, level := s.low[m.axis], z.point[m.axis]+1
		for _, other := range zeros {
			if other.point[m.axis] >= level {
				s.above = append(s.above, other)
			}
		}
		s.low[m.axis] = level
		s.work -= len(zeros) + len(s.low)
		if s.Curves != nil { // The move's own figure may be off by rounding.
			m.cost, _ = s.Of(s.ctx, s.low)
		}
		if found, err := s.visit(s.above[firstZero:], m.cost); found || err != nil {
			return found, err
		}
		s.low[m.axis], s.high[m.axis], s.above = from, level-1, s.above[:firstZero]
	}
	for _, m := range moves {
		s.high[m.axis] = m.high
	}
	s.moves = s.moves[:firstMove]
	return false, nil
}

// extra returns what it costs to exceed z on an axis, or 0 if the costs are no sum.
func (s *search) extra(z *zero, axis int32) float64 {
	if s.Curves == nil {
		return 0
	}
	curve := &s.Curves[axis]
	return curve.Price(z.point[axis]+1) - curve.Price(s.low[axis])
}

// tightest returns the zero with the fewest ways to exceed it, or nil if the
// node has no admitted point outside the zeros.
//
// The bound is a feasible solution of the dual linear program. Each zero in turn
// claims the least that is still unclaimed of the price of any way to exceed it.
// No price is claimed twice, so every solution pays at least the sum.
func (s *search) tightest(zeros []*zero, cost float64) (best *zero) {
	clear(s.spent)
	clear(s.hits)
	slack, bound, fewest := s.limit.cost-cost+s.tolerance, 0.0, math.MaxInt
	for _, z := range zeros {
		s.work -= 2 * len(z.open)
		ways, claim := 0, math.Inf(1)
		for _, axis := range z.open {
			if z.point[axis] >= s.high[axis] {
				continue
			}
			if extra := s.extra(z, axis); extra <= slack {
				ways++
				s.hits[axis]++
				if left := extra - s.spent[axis]; left < claim {
					claim = left
				}
			}
		}
		if ways == 0 {
			return nil
		}
		if ways < fewest {
			best, fewest = z, ways
		}
		if claim <= 0 {
			continue
		}
		if bound += claim; bound > slack {
			return nil
		}
		for _, axis := range z.open {
			if z.point[axis] < s.high[axis] {
				s.spent[axis] += claim
			}
		}
	}
	if s.Curves != nil && s.tolerance == 0 && !s.limit.admits(s.low, cost+bound) {
		return nil
	}
	return best
}

// pushMoves adds the affordable ways to exceed z, the most promising first.
func (s *search) pushMoves(z *zero, cost float64) error {
	first := len(s.moves)
	for _, axis := range z.open {
		if z.point[axis] >= s.high[axis] {
			continue
		}
		m := move{axis: int(axis), high: s.high[axis], cost: cost + s.extra(z, axis)}
		if s.Curves == nil {
			var err error
			if m.cost, err = s.Raised(s.ctx, s.low, cost, m.axis, z.point[axis]+1); err != nil {
				return err
			}
			s.work -= funcWork + len(s.low)
		}
		if m.cost > s.limit.cost+s.tolerance {
			continue
		}
		if m.rank = (m.cost - cost) / float64(max(s.hits[axis], 1)); s.random != nil {
			m.rank = s.random.Float64()
		}
		s.moves = append(s.moves, m)
	}
	slices.SortStableFunc(s.moves[first:], func(a, b move) int { return cmp.Compare(a.rank, b.rank) })
	return nil
}

// funcWork is about what a call of a user's cost function takes, in levels compared.
const funcWork = 200

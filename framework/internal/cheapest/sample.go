package cheapest

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sort"
)

// sampleWork is the work allowed for finding each random rival. Where they are
// too rare for that, those already found serve again.
const sampleWork = 1 << 14

// Rivals returns n random boxes of rivals, each from lows[i] to highs[i], or
// none if there is no rival. The boxes reach about as low and as high as they can.
func (f *Proof) Rivals(ctx context.Context, random *rand.Rand, n int) (lows, highs [][]int, err error) {
	if proved, err := f.Proved(ctx); proved || err != nil {
		return nil, nil, err
	}
	s, found := f.newSearch(ctx, f.limit(), 0), [][]int{f.rival}
	s.random = random
	for range n {
		s.work = sampleWork + 16*len(f.rival)
		low, _, err := s.find(f.zeros, f.costs.Maxima)
		switch {
		case errors.Is(err, errSpent) || err == nil && low == nil:
			low = slices.Clone(found[random.IntN(len(found))])
		case err != nil:
			return nil, nil, err
		default:
			found = append(found, low)
		}
		high, err := s.raise(low)
		if err != nil {
			return nil, nil, err
		}
		lows, highs = append(lows, low), append(highs, high)
	}
	return lows, highs, nil
}

// raise returns a random admitted point above low that can rise no further.
func (s *search) raise(low []int) ([]int, error) {
	p := slices.Clone(low)
	cost, err := s.Of(s.ctx, p)
	// admits returns the cost of p with an axis raised, and whether that is admitted.
	admits := func(axis, level int) (raised float64, ok bool) {
		if s.Curves != nil {
			raised = cost + s.Curves[axis].Price(level) - s.Curves[axis].Price(p[axis])
			if margin := 2 * s.tolerance; raised < s.limit.cost-margin || raised > s.limit.cost+margin {
				return raised, raised < s.limit.cost
			}
		}
		if err != nil {
			return 0, false
		}
		if s.Curves == nil || s.tolerance > 0 {
			raised, err = s.Raised(s.ctx, p, cost, axis, level)
		}
		from := p[axis]
		p[axis] = level
		ok = err == nil && s.limit.admits(p, raised)
		p[axis] = from
		return raised, ok
	}
	// The first pass takes random steps, so that the first axis does not get all that there is to spend.
	for _, partly := range []bool{true, false} {
		for _, axis := range s.random.Perm(len(p)) {
			room := sort.Search(s.Maxima[axis]-p[axis], func(step int) bool {
				_, ok := admits(axis, p[axis]+step+1)
				return !ok
			})
			if partly {
				room = s.random.IntN(room + 1)
			}
			if room > 0 {
				cost, _ = admits(axis, p[axis]+room)
				p[axis] += room
			}
		}
	}
	return p, err
}

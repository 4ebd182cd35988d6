// Package isotonic fits a monotone function to ratings of scattered points,
// which may repeat and conflict.
//
// [Up], [Down] and [Fewest] are the three fits. None lists the pairs of
// comparable points, of which 100,000 rows have billions: index.go finds them as
// they are needed, and cut.go runs a maximum flow on top of that. Memory is
// therefore linear in the ratings, whatever the size of the grid.
package isotonic

import (
	"cmp"
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Rating gives a rank to one of a list of distinct points. A higher rank is
// better: no is 0 and yes is 1. Every point of the list needs a rating.
type Rating struct{ Point, Rank int32 }

// Up returns for each point the highest rank at or below it.
func Up(ctx context.Context, points []framework.Point, ratings []Rating) ([]int32, error) {
	return spread(ctx, newSpace(points, false), ratings, func(a, b Rating) int { return cmp.Compare(b.Rank, a.Rank) })
}

// Down returns for each point the lowest rank at or above it.
func Down(ctx context.Context, points []framework.Point, ratings []Rating) ([]int32, error) {
	return spread(ctx, newSpace(points, true), ratings, func(a, b Rating) int { return cmp.Compare(a.Rank, b.Rank) })
}

// spread gives each point the rank of the first rating, in the given order, that
// lies at or below it.
func spread(ctx context.Context, s *space, ratings []Rating, order func(a, b Rating) int) ([]int32, error) {
	ranks, left := make([]int32, len(s.order)), s.index(s.order)
	for _, r := range slices.SortedFunc(slices.Values(ratings), order) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		left.takeAbove(r.Point, func(q int32) { ranks[q] = r.Rank })
	}
	return ranks, nil
}

// Fewest returns monotone ranks such that, for every k at once, "rank k or
// better" disagrees with as few ratings as any monotone function can. Of all
// such ranks it returns the lowest.
//
// One k is a minimum cut. The smallest optimal sets are nested, so the cut at the
// middle rank splits the points into two problems with half of the ranks each.
func Fewest(ctx context.Context, points []framework.Point, ratings []Rating) ([]int32, error) {
	s := newSpace(points, false)
	given, highest := make([][]int32, len(points)), int32(0)
	for _, r := range ratings {
		given[r.Point], highest = append(given[r.Point], r.Rank), max(highest, r.Rank)
	}
	ranks, n := make([]int32, len(points)), newNetwork(s)
	var fit func(part []int32, low, high int32) error
	fit = func(part []int32, low, high int32) error {
		for _, p := range part {
			ranks[p] = low
		}
		if low == high || len(part) == 0 {
			return nil
		}
		middle := high - (high-low)/2
		below, above, err := n.cut(ctx, part, func(p int32) (votes int32) {
			for _, rank := range given[p] {
				if rank >= middle {
					votes++
				} else {
					votes--
				}
			}
			return votes
		})
		if err != nil {
			return err
		}
		if err := fit(below, low, middle-1); err != nil {
			return err
		}
		return fit(above, middle, high)
	}
	return ranks, fit(s.order, 0, highest)
}

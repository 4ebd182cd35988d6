package experiment

import (
	"fmt"
	"iter"
	"math/big"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// maxListedPoints is far past the grids whose functions can all be visited.
const maxListedPoints = 4096

// AllFunctions yields every monotone function on g, from the one that is always
// no to the one that is always yes, in an order that never changes. It holds
// one at a time, and can be read more than once. It refuses over 4,096 points.
func AllFunctions(g framework.Grid) (iter.Seq[*Function], error) {
	if !hasAtMost(g, maxListedPoints) {
		return nil, fmt.Errorf("the grid has more than %d points, far too many to list its functions; sample them with %s", maxListedPoints, otherFamilies)
	}
	c := newColumns(g)
	return func(yield func(*Function) bool) {
		for s := c.flat(c.levels); yield(&Function{grid: g, form: surface{c, slices.Clone(s.zeros)}}) && s.advance(); {
			continue
		}
	}, nil
}

// CountFunctions returns the number of [AllFunctions], or false if they are
// refused or more than limit. It counts them one by one, some tens of millions a second.
func CountFunctions(g framework.Grid, limit int) (int, bool) {
	if !hasAtMost(g, maxListedPoints) {
		return 0, false
	}
	c := newColumns(g)
	for s, count := c.flat(c.levels), 1; count <= limit; count++ {
		if !s.advance() {
			return count, true
		}
	}
	return 0, false
}

// advance moves s to the next function, as an odometer that counts down.
func (s surface) advance() bool {
	for i := len(s.zeros) - 1; i >= 0; i-- {
		if s.zeros[i] > 0 {
			s.zeros[i]--
			for i++; i < len(s.zeros); i++ {
				s.zeros[i] = s.most(i)
			}
			return true
		}
	}
	return false
}

func hasAtMost(g framework.Grid, points int) bool {
	return framework.Size(g).Cmp(big.NewInt(int64(points))) <= 0
}

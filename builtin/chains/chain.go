// Package chains divides a grid into symmetric chains, and settles a function
// along them ([Search]). On binary axes these are Hansel's chains.
//
// No chain is stored. A chain times one more axis is a rectangle, which is
// peeled into hooks: hook j runs along the old chain at level j, and then up
// the axis. So the hook taken on each axis names a chain, and its points, the
// chain of a point ([Of]) and the next chain ([All]) all follow by arithmetic.
package chains

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Chain is a sequence of points, each one level above the last on one axis,
// that lies symmetrically about the middle layer of its grid.
type Chain struct {
	maxima framework.Point
	hooks  []int // also its least point
	steps  int
}

// Len returns the number of points.
func (c Chain) Len() int { return c.steps + 1 }

// At returns point i, counted from the least.
func (c Chain) At(i int) framework.Point { return c.at(nil, i) }

// at writes over p.
func (c Chain) at(p framework.Point, i int) framework.Point {
	p = append(p[:0], c.hooks...)
	for axis, steps := len(p)-1, c.steps; axis >= 0; axis-- {
		steps += 2*c.hooks[axis] - c.maxima[axis]
		if corner := steps - c.hooks[axis]; i > corner {
			p[axis] += i - corner
			i = corner
		}
	}
	return p
}

// Points returns the points from least to greatest.
func (c Chain) Points() []framework.Point {
	points := make([]framework.Point, c.Len())
	for i := range points {
		points[i] = c.At(i)
	}
	return points
}

// Of returns the chain that holds p, and the place of p in it.
func Of(g framework.Grid, p framework.Point) (c Chain, place int) {
	c = Chain{maxima: g.Maxima(), hooks: make([]int, len(p))}
	for axis, level := range p {
		hook := min(level, c.steps-place)
		c.hooks[axis] = hook
		place += level - hook
		c.steps += c.maxima[axis] - 2*hook
	}
	return c, place
}

// All yields the chains of g, shortest first.
func All(g framework.Grid) iter.Seq[Chain] {
	maxima := g.Maxima()
	n := len(maxima)
	sum, longest := make([]int, n+1), make([]int, n+1) // over the axes from i on
	for i := n - 1; i >= 0; i-- {
		sum[i], longest[i] = sum[i+1]+maxima[i], max(longest[i+1], maxima[i])
	}
	return func(yield func(Chain) bool) {
		hooks := make([]int, n)
		var extend func(axis, steps, goal int) bool
		extend = func(axis, steps, goal int) bool {
			if axis == n {
				return yield(Chain{maxima, slices.Clone(hooks), steps})
			}
			// The steps so far, the later axes and the goal must be able to
			// close a polygon: none may exceed the sum of the others.
			most := sum[axis+1] + goal
			least := max(0, 2*max(longest[axis+1], goal)-most)
			full := steps + maxima[axis]
			for hook := max(0, (full-most)/2); hook <= min(steps, maxima[axis]) && full-2*hook >= least; hook++ {
				if hooks[axis] = hook; !extend(axis+1, full-2*hook, goal) {
					return false
				}
			}
			return true
		}
		for goal := max(sum[0]%2, 2*longest[0]-sum[0]); goal <= sum[0] && extend(0, 0, goal); {
			goal += 2
		}
	}
}

// Estimate returns about how many chains g has, within a factor of two. That is
// the size of its middle layer, taken from the normal approximation.
func Estimate(g framework.Grid) *big.Float {
	variance := 0.0
	for _, m := range g.Maxima() {
		variance += float64(m) * float64(m+2) / 12
	}
	size := new(big.Float).SetPrec(53).SetInt(framework.Size(g))
	return size.Quo(size, big.NewFloat(max(1, math.Sqrt(2*math.Pi*variance))))
}

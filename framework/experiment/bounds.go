package experiment

import (
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// maxBoundsAxes keeps the count of cubes, quadratic in the axes, to seconds.
const maxBoundsAxes = 2000

// Bounds are exact figures that follow from the shape of a grid.
type Bounds struct {
	// Size is the number of points.
	Size *big.Int
	// M and N are the sizes of the two middle layers: the points whose level
	// indices add up to half of the top's, rounded down, and to one more.
	M, N *big.Int
	// Lower is M + N. Every strategy asks at least that on [MiddleLayer].
	Lower *big.Int
	// Alekseev is M + floor(log2 k)·N, with k the most levels of an axis.
	// Alekseev's algorithm never asks more.
	Alekseev *big.Int
	// Hansel is the worst case of Hansel's algorithm on the largest cube of the
	// split. That cube is the whole grid only if no axis has over two levels.
	Hansel *big.Int
	// Area is the size of the upper area Ĥ, and so the number of cubes.
	Area *big.Int
	// Cubes[d] is the number of cubes of dimension d, from 0 to the number of axes.
	Cubes []*big.Int
	// Algorithm1 adds up Hansel's worst case over the cubes. It is an upper
	// bound, since one function may not be the worst for all cubes at once.
	Algorithm1 *big.Int
	// Algorithm2 is Alekseev's bound on Ĥ, plus Hansel's worst case for each cube
	// whose top is known to be a unit. It is an upper bound too.
	Algorithm2 *big.Int
}

// BoundsOf returns the bounds for g. It refuses more than 2,000 axes, and a
// grid with so many long axes of different lengths that its layers cannot be counted.
func BoundsOf(g framework.Grid) (*Bounds, error) {
	maxima := g.Maxima()
	if len(maxima) > maxBoundsAxes {
		return nil, fmt.Errorf("the grid has %d axes, and bounds are computed for at most %d", len(maxima), maxBoundsAxes)
	}
	b := &Bounds{Size: framework.Size(g), Area: new(big.Int), Cubes: cubesByDimension(maxima), Algorithm1: new(big.Int)}
	var err error
	if b.M, b.N, err = middleLayers(maxima); err != nil {
		return nil, err
	}
	b.Lower, b.Alekseev = new(big.Int).Add(b.M, b.N), alekseev(maxima, b.M, b.N)

	area := slices.Clone(maxima)
	for i := range area {
		area[i] /= 2
	}
	m, n, err := middleLayers(area)
	if err != nil {
		return nil, err
	}
	b.Algorithm2 = alekseev(area, m, n)
	for d, count := range b.Cubes {
		if count.Sign() == 0 {
			continue
		}
		// C(d, d/2) + C(d, d/2+1), by Pascal's rule.
		b.Hansel = new(big.Int).Binomial(int64(d+1), int64(d/2+1))
		cost := new(big.Int).Mul(count, b.Hansel)
		b.Area.Add(b.Area, count)
		b.Algorithm1.Add(b.Algorithm1, cost)
		// From two axes on, there is a worst function whose border misses the top.
		if d < 2 {
			cost.Sub(cost, count)
		}
		b.Algorithm2.Add(b.Algorithm2, cost)
	}
	return b, nil
}

func alekseev(maxima framework.Point, m, n *big.Int) *big.Int {
	levels := 1
	for _, most := range maxima {
		levels = max(levels, most+1)
	}
	bound := big.NewInt(int64(bits.Len(uint(levels)) - 1))
	return bound.Add(bound.Mul(bound, n), m)
}

// cubesByDimension multiplies out, over the axes, middles + pairs·x: a cube
// takes from each axis a pair of complementary levels or the middle one.
func cubesByDimension(maxima framework.Point) []*big.Int {
	cubes := make([]*big.Int, len(maxima)+1)
	for d := range cubes {
		cubes[d] = new(big.Int)
	}
	cubes[0].SetInt64(1)
	term := new(big.Int)
	for axis, m := range maxima {
		pairs := big.NewInt(int64(m+1) / 2)
		for d := axis; d >= 0; d-- {
			cubes[d+1].Add(cubes[d+1], term.Mul(cubes[d], pairs))
			if m%2 == 1 {
				cubes[d].SetInt64(0)
			}
		}
	}
	return cubes
}

package experiment

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Middle asks [ScatteredUnits] for the middle layer M, the largest.
const Middle = -1

// ScatteredUnits returns a function with exactly count lower units, drawn close
// to uniformly from one layer: the points whose level indices add up to layer.
// The count is at most 100,000, and 2,000,000 divided by the number of axes.
func ScatteredUnits(g framework.Grid, count int, layer, seed int64) (*Function, error) {
	maxima, name := g.Maxima(), fmt.Sprintf("scattered_units(count=%d, seed=%d", count, seed)
	if err := checkCount(g, count); err != nil {
		return nil, err
	}
	switch top := height(maxima); {
	case layer == Middle:
		layer = top / 2
	case layer < 0 || layer > top:
		return nil, fmt.Errorf("the layer is %d; on this grid give one from 0 to %d", layer, top)
	default:
		name += fmt.Sprintf(", layer=%d", layer)
	}
	// A walk would seldom meet the last free points of a small layer, so list that.
	var units []framework.Point
	random := newRandom(seed, 0)
	_ = fromLayer(maxima, layer).border(context.Background(), true, func(p framework.Point) bool { // it cannot fail
		units = append(units, p)
		return len(units) <= 2*count
	})
	if len(units) > 2*count {
		units = wander(maxima, units[2*count], count, random)
	}
	if len(units) < count {
		return nil, fmt.Errorf("the count is %d, but layer %d has only %d points; give a smaller count, or a larger grid or layer", count, layer, len(units))
	}
	random.Shuffle(len(units), func(i, j int) { units[i], units[j] = units[j], units[i] })
	return &Function{g, name + ")", newAntichain(maxima, true, units[:count])}, nil
}

// wander returns different points of the layer of p. Each step shares out anew
// the levels of two axes, which in the long run makes all points equally likely.
func wander(maxima, p framework.Point, count int, random *rand.Rand) (points []framework.Point) {
	axes, seen := longAxes(maxima), map[string]bool{}
	n := len(axes)
	for rounds := 16; len(points) < count; rounds = 2 { // the start is far from typical
		for range rounds * n * bits.Len(uint(n)) {
			a, b := axes[random.IntN(n)], axes[random.IntN(n)]
			if a != b {
				down, up := min(p[a], maxima[b]-p[b]), min(maxima[a]-p[a], p[b])
				move := random.IntN(down+up+1) - down
				p[a], p[b] = p[a]+move, p[b]-move
			}
		}
		if key := keyOf(p); !seen[key] {
			seen[key], points = true, append(points, slices.Clone(p))
		}
	}
	return points
}

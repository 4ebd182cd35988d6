package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// MiddleLayer returns the function that forces the lower bound: its upper
// zeros are the layer M, and its lower units the layer N. See [Bounds].
func MiddleLayer(g framework.Grid) *Function {
	return &Function{g, "middle_layer()", fromLayer(g.Maxima(), height(g.Maxima())/2+1)}
}

// RandomThreshold returns a function that is yes where a weighted sum of the
// level indices reaches its value at a random point. The weights are drawn
// from 1 to 1,000.
func RandomThreshold(g framework.Grid, seed int64) *Function {
	random, t := newRandom(seed, 0), threshold{maxima: g.Maxima()}
	for _, m := range t.maxima {
		weight := 1 + random.Int64N(1000)
		t.weights = append(t.weights, weight)
		t.atLeast += weight * random.Int64N(int64(m)+1)
	}
	return &Function{g, fmt.Sprintf("random_threshold(seed=%d)", seed), t}
}

// A threshold is yes where the sum of the level indices, with positive weights,
// is at least some number.
type threshold struct {
	maxima  framework.Point
	weights []int64
	atLeast int64
}

// fromLayer returns the function whose lower units are one layer.
func fromLayer(maxima framework.Point, layer int64) threshold {
	return threshold{maxima, slices.Repeat([]int64{1}, len(maxima)), layer}
}

func (t threshold) sum(p framework.Point) (sum int64) {
	for axis, weight := range t.weights {
		sum += weight * int64(p[axis])
	}
	return sum
}

func (t threshold) eval(p framework.Point) bool { return t.sum(p) >= t.atLeast }

// border fills the axes from the heaviest on and stops as soon as the sum is
// reached. No level can then be lowered, and no branch is a dead end.
func (t threshold) border(_ context.Context, unit bool, yield func(framework.Point) bool) error {
	axes := longAxes(t.maxima)
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(t.weights[b], t.weights[a]) })
	p := make(framework.Point, len(t.maxima))
	var fill func(axes []int, need, room int64) bool
	fill = func(axes []int, need, room int64) bool {
		switch {
		case need > room:
			return true
		case need <= 0 && unit:
			return yield(slices.Clone(p))
		case need <= 0:
			return yield(complement(t.maxima, slices.Clone(p)))
		}
		axis := axes[0]
		weight, most := t.weights[axis], int64(t.maxima[axis])
		room -= weight * most
		for level := max(0, (need-room)/weight); level <= most && (level-1)*weight < need; level++ {
			if p[axis] = int(level); !fill(axes[1:], need-level*weight, room) {
				return false
			}
		}
		p[axis] = 0
		return true
	}
	if total := t.sum(t.maxima); unit {
		fill(axes, t.atLeast, total)
	} else { // the upper zeros mirror the lower units of the dual
		fill(axes, total-t.atLeast+1, total)
	}
	return nil
}

package experiment

import (
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// maxLayerWork bounds the products of big numbers in one count of layers.
// Counting a layer is as hard as counting subset sums, so some limit must stand.
const maxLayerWork = 4_000_000

var errLayers = errors.New("the grid has too many long axes of different lengths to count its middle layers; use fewer axes, shorter ones, or equal lengths")

// height returns the layer of a point: the sum of its level indices.
func height(p framework.Point) (sum int64) {
	for _, level := range p {
		sum += int64(level)
	}
	return sum
}

// middleLayers counts the two middle layers by inclusion and exclusion, whose
// cost does not grow with the length of equal axes. Layer t is the coefficient
// of x^t in the product of (1 - x^levels) over the n axes, divided by (1-x)^n.
func middleLayers(maxima framework.Point) (m, n *big.Int, err error) {
	middle := height(maxima) / 2
	axes, r := map[int64]int64{}, int64(-1) // axes by their levels, and n-1
	for _, most := range maxima {
		if most > 0 {
			axes[int64(most)+1]++
			r++
		}
	}
	if r < 0 {
		return big.NewInt(1), new(big.Int), nil
	}
	terms, err := numerator(axes, middle+1)
	if err != nil {
		return nil, nil, err
	}
	powers := slices.Sorted(maps.Keys(terms))
	var work int64
	for i := 1; i < len(powers); i++ {
		work += min(powers[i]-powers[i-1], r)
	}
	if work > maxLayerWork {
		return nil, nil, errLayers
	}
	layer := func(t int64) *big.Int {
		sum, ways, term := new(big.Int), big.NewInt(1), new(big.Int)
		at := int64(0) // ways is C(at+r, r)
		for _, power := range slices.Backward(powers) {
			rest := t - power
			if rest < 0 {
				continue
			}
			if rest-at < r {
				ways.Mul(ways, term.MulRange(at+r+1, rest+r)).Quo(ways, term.MulRange(at+1, rest))
			} else {
				ways.MulRange(rest+1, rest+r).Quo(ways, term.MulRange(1, r))
			}
			at = rest
			sum.Add(sum, term.Mul(ways, terms[power]))
		}
		return sum
	}
	return layer(middle), layer(middle + 1), nil
}

// numerator returns the coefficients, by power up to most, of the product of
// (1 - x^levels)^count.
func numerator(axes map[int64]int64, most int64) (map[int64]*big.Int, error) {
	terms, work, product := map[int64]*big.Int{0: big.NewInt(1)}, int64(0), new(big.Int)
	for _, levels := range slices.Sorted(maps.Keys(axes)) {
		count := axes[levels]
		if work += int64(len(terms)) * (count + 1); work > maxLayerWork || len(terms) > maxLayerWork/16 {
			return nil, errLayers
		}
		next, factor := make(map[int64]*big.Int, len(terms)), big.NewInt(1)
		for j := int64(0); j <= count; j++ {
			for power, c := range terms {
				if power += j * levels; power <= most {
					if next[power] == nil {
						next[power] = new(big.Int)
					}
					next[power].Add(next[power], product.Mul(c, factor))
				}
			}
			factor.Mul(factor, big.NewInt(j-count)).Quo(factor, big.NewInt(j+1))
		}
		terms = next
	}
	return terms, nil
}

package chains_test

import (
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/chains"
	"github.com/mrec-lab/mrec-lab/framework"
)

func layer(p framework.Point) (sum int) {
	for _, level := range p {
		sum += level
	}
	return sum
}

func TestChainsAreASymmetricPartition(t *testing.T) {
	for _, maxima := range [][]int{{}, {0}, {6}, {1, 1, 1, 1, 1, 1, 1}, {4, 4, 4}, {1, 9}, {9, 1}, {2, 0, 11, 3}, {3, 1, 4, 1, 5}} {
		g, _ := framework.Box(maxima...)
		seen, count, length := map[string]bool{}, 0, 0
		for c := range chains.All(g) {
			points := c.Points()
			if count++; c.Len() < length || layer(points[0])+layer(points[c.Len()-1]) != layer(maxima) {
				t.Fatalf("%v: %v is out of order or not symmetric", maxima, points)
			}
			length = c.Len()
			for i, p := range points {
				own, place := chains.Of(g, p)
				if seen[p.String()] || framework.CheckPoint(g, p) != nil || i > 0 && (!points[i-1].Leq(p) || layer(p) != layer(points[0])+i) {
					t.Fatalf("%v: %v is out of place in %v", maxima, p, points)
				}
				if seen[p.String()] = true; place != i || !slices.EqualFunc(own.Points(), points, slices.Equal) {
					t.Fatalf("%v: Of(%v) is place %d of %v", maxima, p, place, own.Points())
				}
			}
		}
		estimate, _ := chains.Estimate(g).Float64()
		if int64(len(seen)) != framework.Size(g).Int64() || estimate > 2*float64(count) || 2*estimate < float64(count) {
			t.Errorf("%v: %d points in %d chains, estimated at %v", maxima, len(seen), count, estimate)
		}
	}
}

package experiment

import (
	"math/bits"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// symmetries are the moves of a set of points that keep its cost: sliding it,
// exchanging axes of one length, and turning the grid upside down. A set has a
// bit for each point, in lexicographic order.
type symmetries struct {
	floors []floor
	maps   [][maxOptimumPoints]uint8 // each sends a point to its image
}

// A floor is the points at the first level of an axis.
type floor struct {
	points uint64
	stride int
}

func newSymmetries(maxima framework.Point, points []framework.Point) *symmetries {
	s, axes := new(symmetries), longAxes(maxima)
	rank := func(p framework.Point) uint8 {
		i, _ := slices.BinarySearchFunc(points, p, slices.Compare)
		return uint8(i)
	}
	stride := len(points)
	for _, axis := range axes {
		stride /= maxima[axis] + 1
		f := floor{stride: stride}
		for i, p := range points {
			if p[axis] == 0 {
				f.points |= 1 << i
			}
		}
		s.floors = append(s.floors, f)
	}
	var arrange func(order []int)
	arrange = func(order []int) {
		if len(order) < len(axes) {
			for _, axis := range axes {
				if maxima[axis] == maxima[axes[len(order)]] && !slices.Contains(order, axis) {
					arrange(append(order, axis))
				}
			}
			return
		}
		var upright, turned [maxOptimumPoints]uint8
		for i, p := range points {
			image := slices.Clone(p)
			for place, axis := range order {
				image[axes[place]] = p[axis]
			}
			upright[i], turned[i] = rank(image), rank(complement(maxima, image))
		}
		s.maps = append(s.maps, upright, turned)
	}
	arrange(nil)
	return s
}

// lowered slides a set that is not empty as far down as it goes.
func (s *symmetries) lowered(set uint64) uint64 {
	for _, f := range s.floors {
		for set&f.points == 0 {
			set >>= f.stride
		}
	}
	return set
}

// least returns the one set that stands for all images of a lowered set.
func (s *symmetries) least(set uint64) uint64 {
	least := set
	for i := range s.maps {
		var image uint64
		for rest := set; rest != 0; rest &= rest - 1 {
			image |= 1 << s.maps[i][bits.TrailingZeros64(rest)]
		}
		least = min(least, s.lowered(image))
	}
	return least
}

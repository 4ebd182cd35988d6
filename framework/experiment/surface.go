package experiment

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// columns see a small grid as columns that stand along its longest axis.
type columns struct {
	upright      int   // that axis, or -1 if the grid is one point
	levels       int   // of a column
	strides      []int // from a point to its column; 0 for the upright axis
	feet         []framework.Point
	below, above [][]int // each column's neighbours
}

func newColumns(g framework.Grid) *columns {
	floor := slices.Clone(g.Maxima())
	c := &columns{upright: -1, levels: 1, strides: make([]int, len(floor))}
	for axis, m := range floor {
		if m+1 > c.levels {
			c.upright, c.levels = axis, m+1
		}
	}
	if c.upright >= 0 {
		floor[c.upright] = 0
	}
	axes, count := longAxes(floor), 1
	for _, axis := range slices.Backward(axes) {
		c.strides[axis], count = count, count*(floor[axis]+1)
	}
	c.feet, c.below, c.above = make([]framework.Point, count), make([][]int, count), make([][]int, count)
	for i := range count {
		c.feet[i] = make(framework.Point, len(floor))
		for _, axis := range axes {
			if c.feet[i][axis] = i / c.strides[axis] % (floor[axis] + 1); c.feet[i][axis] > 0 {
				j := i - c.strides[axis]
				c.below[i], c.above[j] = append(c.below[i], j), append(c.above[j], i)
			}
		}
	}
	return c
}

// A surface holds a function as the number of zeros in each column. It is
// monotone if no column has more than one below it.
type surface struct {
	*columns
	zeros []int
}

// flat returns the surface with that many zeros in every column.
func (c *columns) flat(zeros int) surface {
	return surface{c, slices.Repeat([]int{zeros}, len(c.feet))}
}

// most returns the most zeros that the neighbours allow in a column.
func (s surface) most(column int) int {
	most := s.levels
	for _, i := range s.below[column] {
		most = min(most, s.zeros[i])
	}
	return most
}

// least returns the fewest zeros that the neighbours allow in a column.
func (s surface) least(column int) (least int) {
	for _, i := range s.above[column] {
		least = max(least, s.zeros[i])
	}
	return least
}

func (s surface) eval(p framework.Point) bool {
	column, level := 0, 0
	for axis, stride := range s.strides {
		column += p[axis] * stride
	}
	if s.upright >= 0 {
		level = p[s.upright]
	}
	return level >= s.zeros[column]
}

func (s surface) border(_ context.Context, unit bool, yield func(framework.Point) bool) error {
	for column, level := range s.zeros {
		if unit && level == s.most(column) || !unit && level == s.least(column) {
			continue
		}
		if !unit {
			level--
		}
		p := slices.Clone(s.feet[column])
		if s.upright >= 0 {
			p[s.upright] = level
		}
		if !yield(p) {
			break
		}
	}
	return nil
}

package framework

import (
	"context"
	"fmt"
	"iter"
	"math/big"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
)

// A Splitter divides a grid into cubes that cover each point once.
type Splitter interface {
	// Split returns the cubes of g in lexicographic order of vertex. The
	// sequence can be read more than once.
	Split(ctx context.Context, g Grid) (iter.Seq[Cube], error)
}

// A Cube is the part of a grid that takes each coordinate from one of two
// corners. Its axes are those on which the corners differ, and its points are
// induced onto a binary cube: bit j is 1 where axis j has the vertex's level.
type Cube struct {
	vertex, opposite Point
	reflected        bool
}

// NewCube returns the cube between two corners, with top as its vertex. It
// keeps both slices. Whoever runs the cube checks the corners.
func NewCube(bottom, top Point) Cube { return Cube{vertex: top, opposite: bottom} }

// Reflect returns the cube of the same points with the other corner as its
// vertex. Its recognizer sees the complement of the function.
func (c Cube) Reflect() Cube { return Cube{c.opposite, c.vertex, !c.reflected} }

// Reflected reports whether the vertex is the bottom corner.
func (c Cube) Reflected() bool { return c.reflected }

// Vertex returns the origin of the bits that are all 1. The caller must not
// change it.
func (c Cube) Vertex() Point { return c.vertex }

// Corners returns the least and the greatest point. The caller must not change them.
func (c Cube) Corners() (bottom, top Point) {
	if c.reflected {
		return c.vertex, c.opposite
	}
	return c.opposite, c.vertex
}

// Axes returns the axes of the grid along which the cube extends.
func (c Cube) Axes() []int { return c.mapping().axes }

// Dim returns the number of axes.
func (c Cube) Dim() (dim int) {
	for axis := range min(len(c.vertex), len(c.opposite)) {
		if c.vertex[axis] != c.opposite[axis] {
			dim++
		}
	}
	return dim
}

// Origin is the paper's reverse mapping, from a 0 or 1 for each of the cube's
// axes to a point of the grid.
func (c Cube) Origin(bits Point) Point { return c.mapping().origin(nil, bits) }

// Induced is the paper's forward mapping, the inverse of Origin. It reports
// whether the cube has the point.
func (c Cube) Induced(origin Point) (Point, bool) { return c.mapping().induced(origin) }

// Points yields the points of the cube in lexicographic order.
func (c Cube) Points() iter.Seq[Point] {
	return func(yield func(Point) bool) {
		v := &View{mapping: *NewCube(c.Corners()).mapping()}
		for bits := range Points(v) {
			if !yield(v.Origin(bits)) {
				return
			}
		}
	}
}

func (c Cube) mapping() *mapping {
	m := new(mapping)
	m.setCube(c)
	return m
}

// setCube reuses the memory of m.
func (m *mapping) setCube(c Cube) {
	n := len(c.vertex)
	m.base, m.reflected = c.opposite, c.reflected
	m.axes, m.steps, m.maxima = slices.Grow(m.axes[:0], n), slices.Grow(m.steps[:0], n), slices.Grow(m.maxima[:0], n)
	for axis, level := range c.vertex {
		if step := level - c.opposite[axis]; step != 0 {
			m.axes, m.steps, m.maxima = append(m.axes, axis), append(m.steps, step), append(m.maxima, 1)
		}
	}
}

// maxCheckedPoints bounds the bitset of CheckSplit, at 32 MB.
const maxCheckedPoints = 1 << 28

// CheckSplit returns an error unless the cubes cover each point of g exactly once.
func CheckSplit(ctx context.Context, g Grid, cubes iter.Seq[Cube]) error {
	for c := range cubes {
		if err := c.check(g); err != nil {
			return err
		}
	}
	if coords.SizeAtMost(g.Maxima(), maxCheckedPoints) {
		return checkByPoints(ctx, g, cubes)
	}
	return checkByPairs(ctx, g, cubes)
}

func (c Cube) check(g Grid) error {
	bottom, top := c.Corners()
	if err := checkCorners(g, bottom, top); err != nil {
		return fmt.Errorf("bad cube: %w", err)
	}
	return nil
}

func (c Cube) describe(g Grid) string {
	bottom, top := c.Corners()
	return "the cube from " + Format(g, bottom) + " to " + Format(g, top)
}

func overlapError(g Grid, a, b Cube, p Point) error {
	return fmt.Errorf("the cubes overlap: %s and %s both hold %s; each point must be in exactly one cube",
		a.describe(g), b.describe(g), Format(g, p))
}

// common returns a point of both cubes, if there is one.
func (c Cube) common(d Cube) (p Point, ok bool) {
	for i, level := range c.vertex {
		if level != d.vertex[i] && level != d.opposite[i] {
			level = c.opposite[i]
			if level != d.vertex[i] && level != d.opposite[i] {
				return nil, false
			}
		}
		p = append(p, level)
	}
	return p, true
}

func checkByPoints(ctx context.Context, g Grid, cubes iter.Seq[Cube]) error {
	maxima, size := g.Maxima(), int(Size(g).Int64())
	covered, count := make([]uint64, size/64+1), 0
	place := func(p Point) (*uint64, uint64) {
		rank := 0
		for i, level := range p {
			rank = rank*(maxima[i]+1) + level
		}
		return &covered[rank/64], 1 << (rank % 64)
	}
	var m mapping
	var p Point
	for c := range cubes {
		m.setCube(c)
		for bits, more := make(Point, len(m.axes)), true; more; more = coords.Advance(bits, m.maxima) {
			if count++; count%4096 == 0 && ctx.Err() != nil {
				return context.Cause(ctx)
			}
			p = m.origin(p, bits)
			word, bit := place(p)
			if *word&bit != 0 {
				for first := range cubes {
					if _, ok := first.Induced(p); ok {
						return overlapError(g, first, c, p)
					}
				}
			}
			*word |= bit
		}
	}
	for p, more := make(Point, len(maxima)), count < size; more; more = coords.Advance(p, maxima) {
		if word, bit := place(p); *word&bit == 0 {
			return fmt.Errorf("the cubes leave a gap: none holds %s, and they cover %d of %d points; each point must be in exactly one cube",
				Format(g, p), count, size)
		}
	}
	return nil
}

func checkByPairs(ctx context.Context, g Grid, cubes iter.Seq[Cube]) error {
	var seen []Cube
	count := new(big.Int)
	for c := range cubes {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		for _, earlier := range seen {
			if p, ok := c.common(earlier); ok {
				return overlapError(g, earlier, c, p)
			}
		}
		seen = append(seen, c)
		count.Add(count, new(big.Int).Lsh(big.NewInt(1), uint(c.Dim())))
	}
	if size := Size(g); count.Cmp(size) != 0 {
		return fmt.Errorf("the cubes leave a gap: they cover %v of %v points; each point must be in exactly one cube", count, size)
	}
	return nil
}

package framework

import (
	"context"
	"iter"
	"slices"
)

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

// A Splitter divides a grid into cubes that cover each point once.
type Splitter interface {
	// Split returns the cubes of g in lexicographic order of vertex. The
	// sequence can be read more than once.
	Split(ctx context.Context, g Grid) (iter.Seq[Cube], error)
}

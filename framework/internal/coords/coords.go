// Package coords has the operations on points that the engine's packages share.
// A point is a []int with a level index for each axis, and a grid is its top
// point, which is called its maxima.
package coords

import (
	"encoding/binary"
	"math/big"
	"slices"
)

// A Level is one level of one axis, both by index.
type Level struct{ Axis, Level int }

// Leq reports whether p is at or below q on every axis.
func Leq(p, q []int) bool {
	q = q[:len(p)]
	for axis, level := range p {
		if level > q[axis] {
			return false
		}
	}
	return true
}

// With returns a copy of p that has the given level on one axis.
func With(p []int, axis, level int) []int {
	p = slices.Clone(p)
	p[axis] = level
	return p
}

// Advance moves p to the next point in lexicographic order, if there is one.
func Advance(p, maxima []int) bool {
	for axis := len(p) - 1; axis >= 0; axis-- {
		p[axis]++
		if p[axis] <= maxima[axis] {
			return true
		}
		p[axis] = 0
	}
	return false
}

// Size returns the number of points of a grid.
func Size(maxima []int) *big.Int {
	size, levels := big.NewInt(1), new(big.Int)
	for _, m := range maxima {
		size.Mul(size, levels.SetInt64(int64(m)+1))
	}
	return size
}

// SizeAtMost reports whether a grid has at most limit points.
func SizeAtMost(maxima []int, limit int) bool {
	for _, m := range maxima {
		limit /= m + 1
	}
	return limit >= 1
}

// Key returns p as a short string, for use in maps.
func Key(p []int) string {
	key := make([]byte, 0, len(p))
	for _, level := range p {
		key = binary.AppendUvarint(key, uint64(level))
	}
	return string(key)
}

// A Set is a set of points.
type Set map[string]struct{}

// Add reports whether p is new.
func (s Set) Add(p []int) bool {
	before := len(s)
	s[Key(p)] = struct{}{}
	return len(s) > before
}

// Has reports whether p is in the set.
func (s Set) Has(p []int) bool {
	_, ok := s[Key(p)]
	return ok
}

package store

import (
	"context"
	"iter"
	"slices"
)

// Sparse is a Store of two antichains.
type Sparse struct {
	maxima       []int
	units, zeros [][]int
	open         []box // every unknown point lies in one of these
}

type box struct{ bottom, top []int }

// NewSparse returns an empty Sparse.
func NewSparse(maxima []int) *Sparse {
	maxima = slices.Clone(maxima)
	return &Sparse{maxima: maxima, open: []box{{make([]int, len(maxima)), maxima}}}
}

func leq(a, b []int) bool {
	for i, level := range a {
		if level > b[i] {
			return false
		}
	}
	return true
}

// Value implements Store.
func (s *Sparse) Value(p []int) Value {
	if slices.ContainsFunc(s.units, func(u []int) bool { return leq(u, p) }) {
		return Unit
	}
	if slices.ContainsFunc(s.zeros, func(z []int) bool { return leq(p, z) }) {
		return Zero
	}
	return Unknown
}

// Add implements Store.
func (s *Sparse) Add(p []int, unit bool) {
	if unit {
		s.units = append(slices.DeleteFunc(s.units, func(u []int) bool { return leq(p, u) }), slices.Clone(p))
	} else {
		s.zeros = append(slices.DeleteFunc(s.zeros, func(z []int) bool { return leq(z, p) }), slices.Clone(p))
	}
}

func (s *Sparse) side(unit bool) [][]int {
	if unit {
		return s.units
	}
	return s.zeros
}

// Border implements Store.
func (s *Sparse) Border(unit bool) iter.Seq[[]int] { return slices.Values(s.side(unit)) }

// BorderSize implements Store.
func (s *Sparse) BorderSize(unit bool) int { return len(s.side(unit)) }

// ScanCost implements Store.
func (s *Sparse) ScanCost() int { return len(s.units) + len(s.zeros) }

// Unknown implements Store. It cuts known units out of the open boxes until
// the top of one is unknown.
func (s *Sparse) Unknown(ctx context.Context) ([]int, bool, error) {
	for len(s.open) > 0 {
		if ctx.Err() != nil {
			return nil, false, context.Cause(ctx)
		}
		b := s.open[len(s.open)-1]
		value := s.Value(b.top)
		if value == Unknown {
			return slices.Clone(b.top), true, nil
		}
		s.open = s.open[:len(s.open)-1]
		if value == Unit {
			s.cut(b)
		}
	}
	return nil, false, nil
}

// cut opens the parts of b outside the unit that leaves the fewest parts.
func (s *Sparse) cut(b box) {
	var best []int
	fewest := len(s.maxima) + 1
	for _, u := range s.units {
		if !leq(u, b.top) {
			continue
		}
		parts := 0
		for i, level := range u {
			if level > b.bottom[i] {
				parts++
			}
		}
		if parts < fewest {
			best, fewest = u, parts
		}
	}
	bottom := slices.Clone(b.bottom)
	for i, level := range best {
		if level > bottom[i] {
			part := box{slices.Clone(bottom), slices.Clone(b.top)}
			part.top[i], bottom[i] = level-1, level
			s.open = append(s.open, part)
		}
	}
}

// Bytes implements Store.
func (s *Sparse) Bytes() int64 {
	return int64(s.ScanCost()+2*len(s.open)) * int64(24+8*len(s.maxima))
}

// Clone implements Store.
func (s *Sparse) Clone() Store {
	return &Sparse{s.maxima, slices.Clone(s.units), slices.Clone(s.zeros), slices.Clone(s.open)}
}

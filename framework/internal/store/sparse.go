package store

import (
	"context"
	"iter"
	"slices"
)

// Sparse is a Store of two indexed antichains.
type Sparse struct {
	units, zeros antichain
	frontiers    frontiers
}

// NewSparse returns an empty Sparse.
func NewSparse(maxima []int, memoryLimit int64) *Sparse {
	maxima = slices.Clone(maxima)
	return &Sparse{
		units:     antichain{newIndex(maxima, nil), false},
		zeros:     antichain{newIndex(maxima, nil), true},
		frontiers: frontiers{maxima: maxima, memoryLimit: memoryLimit},
	}
}

func (s *Sparse) side(unit bool) antichain {
	if unit {
		return s.units
	}
	return s.zeros
}

// Value implements Store.
func (s *Sparse) Value(p []int) Value {
	smaller := s.units.alive <= s.zeros.alive
	if s.implies(p, smaller) {
		return ValueOf(smaller)
	}
	if s.implies(p, !smaller) {
		return ValueOf(!smaller)
	}
	return Unknown
}

func (s *Sparse) implies(p []int, unit bool) bool { return s.side(unit).find(p) >= 0 }

func (s *Sparse) toBorder(p []int, unit bool) { s.side(unit).get(p, s.side(unit).find(p)) }

// Add implements Store.
func (s *Sparse) Add(p []int, unit bool) { s.side(unit).insert(p) }

// Border implements Store.
func (s *Sparse) Border(unit bool) iter.Seq[[]int] { return s.side(unit).all() }

// BorderSize implements Store.
func (s *Sparse) BorderSize(unit bool) int { return s.side(unit).alive }

// ScanCost implements Store.
func (s *Sparse) ScanCost() int { return s.units.alive + s.zeros.alive }

// Unknown implements Store. The smaller border is mostly the quicker to dualize.
func (s *Sparse) Unknown(ctx context.Context) ([]int, bool, error) {
	points, err := s.Frontier(ctx, s.units.alive <= s.zeros.alive, 1)
	if len(points) == 0 {
		return nil, false, err
	}
	return points[0], true, nil
}

// Frontier implements Store.
func (s *Sparse) Frontier(ctx context.Context, upper bool, n int) ([][]int, error) {
	return s.frontiers.find(ctx, s, upper, n)
}

// Slide implements Store.
func (s *Sparse) Slide(p, axes []int, up bool) { slide(s, s.units.maxima, p, axes, up) }

// Bytes implements Store.
func (s *Sparse) Bytes() int64 { return s.units.bytes() + s.zeros.bytes() + s.frontiers.bytes() }

// Clone implements Store.
func (s *Sparse) Clone() Store {
	return &Sparse{antichain{s.units.clone(), false}, antichain{s.zeros.clone(), true}, s.frontiers.fresh()}
}

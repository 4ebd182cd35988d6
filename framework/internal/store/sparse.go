package store

import (
	"context"
	"iter"
	"slices"
)

// Sparse is a Store of two indexed antichains. No unit is at or below a zero.
type Sparse struct {
	units, zeros antichain
	frontiers    frontiers
	slider       slider
}

// NewSparse returns an empty Sparse.
func NewSparse(maxima []int, memoryLimit int64) *Sparse {
	maxima = slices.Clone(maxima)
	return sparseOf(newIndex(maxima, nil), newIndex(maxima, nil), memoryLimit)
}

func sparseOf(units, zeros *index, memoryLimit int64) *Sparse {
	s := &Sparse{units: antichain{units, false}, zeros: antichain{zeros, true}}
	s.frontiers = frontiers{maxima: units.maxima, memoryLimit: memoryLimit, race: &race{store: s}}
	return s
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

func (s *Sparse) toBorder(p []int, unit bool) {
	a := s.side(unit)
	if a.mayReorder {
		a.get(p, a.simplestBelow(p))
		return
	}
	a.get(p, a.find(p))
}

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
	p, err := first(s.frontiers.find(ctx, s, s.units.alive <= s.zeros.alive, 1, false))
	return p, p != nil, err
}

// Frontier implements Store. The fixed order of FirstOfFrontier rests on the order
// of the borders, and a call of Frontier upsets that order anyway. So from then on
// the indexes may reorder their points.
func (s *Sparse) Frontier(ctx context.Context, upper bool, n int) ([][]int, error) {
	s.units.mayReorder, s.zeros.mayReorder = true, true
	return s.frontiers.find(ctx, s, upper, n, false)
}

// FirstOfFrontier implements Store.
func (s *Sparse) FirstOfFrontier(ctx context.Context, upper bool) ([]int, error) {
	return first(s.frontiers.find(ctx, s, upper, 1, true))
}

// Slide implements Store.
func (s *Sparse) Slide(p, axes []int, up bool) { s.slider.slide(s.side(up), p, axes) }

// Bytes implements Store.
func (s *Sparse) Bytes() int64 { return s.units.bytes() + s.zeros.bytes() + s.frontiers.bytes() }

// Clone implements Store.
func (s *Sparse) Clone() Store {
	return sparseOf(s.units.clone(), s.zeros.clone(), s.frontiers.memoryLimit)
}

package store

import (
	"context"
	"iter"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
)

// Opposite returns Zero for Unit, and Unit for Zero.
func (v Value) Opposite() Value { return Unit + Zero - v }

// A Conflict is a unit at or below a zero, which no monotone function has.
type Conflict struct{ Unit, Zero []int }

func (*Conflict) Error() string { return "a yes lies at or below a no" }

// Learn adds an answer that may be known already. If s knows the opposite, it
// stays as it is, and Learn returns the conflict.
func Learn(s Store, p []int, unit bool) *Conflict {
	switch s.Value(p) {
	case Unknown:
		s.Add(p, unit)
		return nil
	case ValueOf(unit):
		return nil
	}
	return nearestConflict(s, slices.Clone(p), unit)
}

// nearestConflict pairs p with the nearest opposing answer, since that one says
// the most about which axis is to blame.
func nearestConflict(s Store, p []int, unit bool) *Conflict {
	var nearest *Conflict
	least := 0
	for q := range s.Border(!unit) {
		below, above := p, q
		if !unit {
			below, above = above, below
		}
		distance := 0
		for axis := range below {
			distance += above[axis] - below[axis]
		}
		if coords.Leq(below, above) && (nearest == nil || distance < least) {
			nearest, least = &Conflict{slices.Clone(below), slices.Clone(above)}, distance
		}
	}
	return nearest
}

// SortedBorder returns a copy of one side's border, in lexicographic order.
func SortedBorder(s Store, unit bool) [][]int {
	var points [][]int
	for p := range s.Border(unit) {
		points = append(points, slices.Clone(p))
	}
	slices.SortFunc(points, slices.Compare)
	return points
}

// WholeBorder returns the lower units and then the upper zeros.
func WholeBorder(s Store) [][]int { return append(SortedBorder(s, true), SortedBorder(s, false)...) }

// Upset yields the border of one side as the minimal points of an upset. For the
// zeros, that turns the grid upside down. The slice is reused.
func Upset(s Store, maxima []int, unit bool) iter.Seq[[]int] {
	if unit {
		return s.Border(true)
	}
	return func(yield func([]int) bool) {
		q := make([]int, len(maxima))
		for p := range s.Border(false) {
			for axis, m := range maxima {
				q[axis] = m - p[axis]
			}
			if !yield(q) {
				return
			}
		}
	}
}

// An OpenPoint remembers an unknown point as the evidence that a store is not
// complete. The zero value is ready for use.
type OpenPoint struct{ point []int }

// Complete reports whether s knows every point. It searches only if s has come
// to know the remembered one.
func (o *OpenPoint) Complete(ctx context.Context, s Store) (bool, error) {
	if o.point != nil && s.Value(o.point) == Unknown {
		return false, nil
	}
	p, open, err := s.Unknown(ctx)
	o.point = p
	return !open && err == nil, err
}

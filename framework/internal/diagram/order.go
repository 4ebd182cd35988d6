package diagram

import (
	"context"
	"errors"
	"iter"
	"slices"
)

// Smallest returns the diagram of whichever upset it can finish first, and that
// upset's index. Each is given by its minimal points, and tried with the axes
// in their own order and in a linked one. No attempt takes more than the given
// steps; if none succeeds, the error is [ErrTooLarge].
func Smallest(ctx context.Context, maxima []int, steps int, upsets ...iter.Seq[[]int]) (*Diagram, int, error) {
	natural := make([]int, len(maxima))
	for i := range natural {
		natural[i] = i
	}
	// Cheap attempts at every choice come before a dear one at any.
	for _, allowed := range []int{steps >> 8, steps >> 4, steps} {
		for which, minimal := range upsets {
			terms, ok := toTerms(minimal, 4*allowed)
			if !ok {
				continue
			}
			d, err := build(ctx, maxima, natural, terms, allowed)
			if errors.Is(err, ErrTooLarge) {
				if linked := linkedOrder(len(maxima), terms); !slices.IsSorted(linked) {
					d, err = build(ctx, maxima, linked, terms, allowed)
				}
			}
			if !errors.Is(err, ErrTooLarge) {
				return d, which, err
			}
		}
	}
	return nil, 0, ErrTooLarge
}

// toTerms keeps each point's levels above 0, unless there are more than most.
func toTerms(points iter.Seq[[]int], most int) (terms [][]literal, ok bool) {
	var term []literal
	for p := range points {
		term = term[:0]
		for axis, level := range p {
			if level > 0 {
				term = append(term, newLiteral(axis, level))
			}
		}
		if most -= len(term); most < 0 {
			return nil, false
		}
		terms = append(terms, slices.Clone(term))
	}
	return terms, true
}

// linkedOrder puts axes that share a term close together, breadth first, which
// keeps the diagram of independent parts and of chains narrow.
func linkedOrder(n int, terms [][]literal) []int {
	termsOf := make([][]int32, n)
	for i, term := range terms {
		for _, l := range term {
			termsOf[l.rank()] = append(termsOf[l.rank()], int32(i))
		}
	}
	order, placed, seen := make([]int, 0, n), make([]bool, n), make([]bool, len(terms))
	place := func(axis int) {
		if !placed[axis] {
			order, placed[axis] = append(order, axis), true
		}
	}
	next := 0
	for start := range n {
		for place(start); next < len(order); next++ {
			for _, i := range termsOf[order[next]] {
				if !seen[i] {
					seen[i] = true
					for _, l := range terms[i] {
						place(int(l.rank()))
					}
				}
			}
		}
	}
	return order
}

package diagram

import (
	"context"
	"errors"
	"iter"
	"slices"
)

// PatientSteps is the most steps for a diagram that somebody waits for. They take
// a few seconds and a few hundred megabytes.
const PatientSteps = 1 << 24

// Smallest returns the diagram of whichever upset it can finish first, and that
// upset's index. Each is given by its minimal points, and tried in several
// orders of the axes. No attempt takes more than the given steps; if none
// succeeds, the error is [ErrTooLarge].
func Smallest(ctx context.Context, maxima []int, steps int, upsets ...iter.Seq[[]int]) (*Diagram, int, error) {
	// Cheap attempts at every choice come before a dear one at any.
	for _, allowed := range []int{steps >> 8, steps >> 4, steps} {
		for which, minimal := range upsets {
			terms, ok := toTerms(minimal, 4*allowed)
			if !ok {
				continue
			}
			d, _, err := inSomeOrder(ctx, maxima, terms, allowed, allowed)
			if !errors.Is(err, ErrTooLarge) {
				return d, which, err
			}
		}
	}
	return nil, 0, ErrTooLarge
}

// inSomeOrder builds the diagram in the first order of the axes that takes few
// enough steps. The first is mostly the best, so the others may be given fewer.
func inSomeOrder(ctx context.Context, maxima []int, terms [][]literal, steps, later int) (d *Diagram, spent int, err error) {
	clustered, spent := clusteredOrder(len(maxima), terms, steps)
	var tried [][]int
	for _, choose := range []func() []int{
		func() []int { return clustered },
		func() []int { return ownOrder(len(maxima)) },
		func() []int { return linkedOrder(len(maxima), terms) },
	} {
		order := choose()
		if len(order) < len(maxima) || slices.ContainsFunc(tried, func(o []int) bool { return slices.Equal(o, order) }) {
			continue
		}
		d, took, err := build(ctx, maxima, order, terms, steps)
		spent += took
		if !errors.Is(err, ErrTooLarge) {
			return d, spent, err
		}
		tried, steps = append(tried, order), later
	}
	return nil, spent, ErrTooLarge
}

func ownOrder(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	return order
}

// toTerms makes a term of each point, unless that takes more than most literals.
func toTerms(points iter.Seq[[]int], most int) (terms [][]literal, ok bool) {
	var term []literal
	for p := range points {
		term = appendTerm(term[:0], p)
		most -= len(term)
		if most < 0 {
			return nil, false
		}
		terms = append(terms, slices.Clone(term))
	}
	return terms, true
}

// appendTerm appends a literal for each level of p above 0.
func appendTerm(term []literal, p []int) []literal {
	for axis, level := range p {
		if level > 0 {
			term = append(term, newLiteral(axis, level))
		}
	}
	return term
}

func countLiterals(terms [][]literal) (count int) {
	for _, term := range terms {
		count += len(term)
	}
	return count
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
		place(start)
		for ; next < len(order); next++ {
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

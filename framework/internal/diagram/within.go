package diagram

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"slices"
)

// A weighted term has the logarithm of the chance that a point meets it.
type weighted struct {
	term []literal
	log  float64
}

// Within returns the diagram of the points at or above some minimal points. If
// that takes more than the given steps, it leaves out the least likely of them,
// given the chance that an axis has at least some level. It returns the sum of
// their chances too, which bounds the chance of all that the diagram lacks.
// Only the context can make it fail.
func Within(ctx context.Context, maxima []int, steps int, minimal iter.Seq[[]int], chance func(axis, level int) float64) (d *Diagram, lacks float64, err error) {
	var kept []weighted
	// keep drops all but the likeliest terms, up to that many literals.
	keep := func(most int) (literals int) {
		slices.SortStableFunc(kept, func(a, b weighted) int { return cmp.Compare(b.log, a.log) })
		n := 0
		for ; n < len(kept) && literals+len(kept[n].term) <= most; n++ {
			literals += len(kept[n].term)
		}
		for _, w := range kept[n:] {
			lacks += math.Exp(w.log)
		}
		kept = slices.Delete(kept, n, len(kept))
		return literals
	}
	literals := 0
	for p := range minimal {
		w := weighted{term: slices.Clip(appendTerm(nil, p))}
		for _, l := range w.term {
			w.log += math.Log(chance(int(l.rank()), int(l.level())))
		}
		kept, literals = append(kept, w), literals+len(w.term)
		if literals > steps+steps/2 {
			literals = keep(steps)
		}
	}
	// With no literals left there is nothing to build, so this ends.
	for ; ; literals = keep(literals / 2) {
		terms := make([][]literal, len(kept))
		for i, w := range kept {
			terms[i] = w.term
		}
		d, _, err = inSomeOrder(ctx, maxima, terms, steps, steps/4)
		if !errors.Is(err, ErrTooLarge) {
			return d, lacks, err
		}
	}
}

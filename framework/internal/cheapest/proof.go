package cheapest

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
)

// A Proof holds the best unit and the zeros, and a rival for as long as there is
// one. It only ever learns more, and is not safe for concurrent use.
type Proof struct {
	costs     *Costs
	gap       float64
	tolerance float64

	zeros    []*zero // Only the maximal ones are kept, those with the fewest open axes first.
	unpriced [][]int // These units have yet to be compared with best.
	best     []int
	bestCost float64

	rival     []int
	rivalCost float64
	proved    bool

	// Every point that costs less than bound is a known zero. If least is set,
	// it costs just that and is not one, so that the bound is the best there is.
	bound float64
	least []int
}

// NewProof returns the proof that knows nothing yet.
func NewProof(ctx context.Context, costs *Costs, gap float64) (*Proof, error) {
	bottom := make([]int, len(costs.Maxima))
	bound, err := costs.Of(ctx, bottom)
	return &Proof{costs: costs, gap: gap, tolerance: costs.rounding(), bestCost: math.Inf(1), bound: bound, least: bottom}, err
}

// Learn adds an answer, and does not keep p.
func (f *Proof) Learn(p []int, unit bool) {
	if unit {
		f.unpriced = append(f.unpriced, append([]int{}, p...))
		return
	}
	if slices.ContainsFunc(f.zeros, func(z *zero) bool { return coords.Leq(p, z.point) }) {
		return
	}
	z := &zero{point: slices.Clone(p)}
	for axis, level := range p {
		if level < f.costs.Maxima[axis] {
			z.open = append(z.open, int32(axis))
		}
	}
	f.zeros = slices.DeleteFunc(f.zeros, func(old *zero) bool { return coords.Leq(old.point, p) })
	at, _ := slices.BinarySearchFunc(f.zeros, len(z.open), func(old *zero, open int) int { return len(old.open) - open })
	f.zeros = slices.Insert(f.zeros, at, z)
	if f.rival != nil && coords.Leq(f.rival, p) {
		f.rival = nil
	}
	if f.least != nil && coords.Leq(f.least, p) {
		f.least = nil
	}
}

// price brings best up to date.
func (f *Proof) price(ctx context.Context) error {
	for i, p := range slices.Backward(f.unpriced) {
		cost, err := f.costs.Of(ctx, p)
		if err != nil {
			return err
		}
		if (limit{f.bestCost, f.best}).admits(p, cost) {
			f.best, f.bestCost = p, cost
		}
		f.unpriced = f.unpriced[:i]
	}
	return nil
}

// limit admits the points that would be rivals if no zero were known.
func (f *Proof) limit() limit {
	switch {
	case f.gap == 0:
		return limit{f.bestCost, f.best}
	case f.bestCost > 0:
		return limit{cost: f.bestCost / (1 + f.gap)}
	}
	return limit{cost: f.bestCost * (1 + f.gap)}
}

func (f *Proof) newSearch(ctx context.Context, l limit, work int) *search {
	return &search{Costs: f.costs, ctx: ctx, limit: l, tolerance: f.tolerance, work: work}
}

// The work allowed for what is not needed for the proof itself: a few tens of
// microseconds after an answer, and some tens of milliseconds for a report.
const (
	answerWork = 1 << 15
	reportWork = 1 << 23
)

// Proved reports whether there is no rival. It searches only if the last one is gone.
func (f *Proof) Proved(ctx context.Context) (bool, error) {
	if err := f.price(ctx); err != nil {
		return false, err
	}
	l := f.limit()
	if !f.proved && (f.rival == nil || !l.admits(f.rival, f.rivalCost)) {
		var err error
		if f.rival, f.rivalCost, err = f.newSearch(ctx, l, unlimited).find(f.zeros, f.costs.Maxima); err != nil {
			return false, err
		}
		if f.proved = f.rival == nil; f.proved && l.cost > f.bound {
			f.bound, f.least = l.cost, nil
		}
	}
	if f.costs.Curves != nil || f.least != nil {
		return f.proved, nil
	}
	// Standing may not call the user's function, so the bound is kept up here.
	var err error
	f.bound, f.least, err = f.tighten(ctx, answerWork)
	return f.proved, err
}

// Standing returns the best unit, or nil, its cost, and a cost that no unit is
// under. It takes a bounded time, and never calls Costs.Func.
func (f *Proof) Standing() (best []int, cost, bound float64) {
	bound = f.bound
	if f.costs.Curves != nil { // With curves, pricing cannot fail.
		_ = f.price(context.Background())
		if f.least == nil {
			// The outcome is not kept, or results would depend on when progress was shown.
			bound, _, _ = f.tighten(context.Background(), reportWork)
		}
	}
	return slices.Clone(f.best), f.bestCost, min(bound, f.bestCost)
}

// tighten returns a better bound, and a point that meets it if the work allows.
// It bisects between the bound and the cheapest point found outside the zeros.
func (f *Proof) tighten(ctx context.Context, work int) (bound float64, least []int, err error) {
	const attempts = 8
	bound, least = f.bound, f.best
	leastCost, reach := f.bestCost, f.bestCost
	for failed := 0; bound < leastCost; {
		if failed == attempts || work < 0 {
			return bound, nil, nil
		}
		allowed := work / 2
		s := f.newSearch(ctx, limit{cost: reach}, allowed)
		p, cost, err := s.find(f.zeros, f.costs.Maxima)
		work -= allowed - s.work + len(s.low)
		switch {
		case errors.Is(err, errSpent):
			failed++
			reach = (bound + reach) / 2
		case err != nil:
			return bound, nil, err
		case p != nil:
			least, leastCost, reach = p, cost, cost
		default:
			bound, reach = reach, (reach+leastCost)/2
		}
	}
	return bound, least, nil
}

// Support returns the best unit, if any, and zeros enough to prove it the
// cheapest, or all the zeros if it is not proved. The caller must not change them.
func (f *Proof) Support(ctx context.Context) (points [][]int, err error) {
	if _, err := f.Proved(ctx); err != nil {
		return nil, err
	}
	needed := slices.Clone(f.zeros)
	s := f.newSearch(ctx, f.limit(), 0)
	for i, work := len(needed)-1, 8*reportWork; f.proved && i >= 0 && work > 0; i-- {
		// A zero is needless if the others leave no rival under it.
		others := slices.Delete(slices.Clone(needed), i, i+1)
		s.work = reportWork
		rival, _, err := s.find(others, needed[i].point)
		if err != nil && !errors.Is(err, errSpent) {
			return nil, err
		}
		if work -= reportWork - s.work; rival == nil && err == nil {
			needed = others
		}
	}
	if f.best != nil {
		points = append(points, f.best)
	}
	for _, z := range needed {
		points = append(points, z.point)
	}
	return points, nil
}

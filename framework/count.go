package framework

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/big"

	"github.com/mrec-lab/mrec-lab/framework/internal/diagram"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// cheapDiagramSteps bounds a decision diagram for Settled to milliseconds.
const cheapDiagramSteps = 1 << 17

// Count returns the exact number of points that are known to be of one side,
// [Unit] or [Zero], without listing them. It fails if the border is too
// irregular for a decision diagram of bounded size.
func (k *Knowledge) Count(ctx context.Context, side Value) (*big.Int, error) {
	return k.count(ctx, side, false, diagram.PatientSteps)
}

// Count is [Knowledge.Count]. A complete result can use either border, so it
// succeeds more often.
func (r *Result) Count(ctx context.Context, side Value) (*big.Int, error) {
	return r.count(ctx, side, r.Complete, diagram.PatientSteps)
}

// Probability returns the chance that a random point is known to be of one
// side, [Unit] or [Zero], where axis i has level j with chance dists[i][j],
// independently of the others. It is exact but for rounding, and fails where
// [Knowledge.Count] does.
func (k *Knowledge) Probability(ctx context.Context, side Value, dists [][]float64) (float64, error) {
	return k.probability(ctx, side, false, dists, diagram.PatientSteps)
}

// Probability is [Knowledge.Probability]. A complete result can use either
// border, so it succeeds more often.
func (r *Result) Probability(ctx context.Context, side Value, dists [][]float64) (float64, error) {
	return r.probability(ctx, side, r.Complete, dists, diagram.PatientSteps)
}

func (k *Knowledge) count(ctx context.Context, side Value, complete bool, steps int) (*big.Int, error) {
	if dense, ok := k.store.(*store.Dense); ok && side != Unknown {
		units, zeros, _ := dense.Count()
		if side == Zero {
			return big.NewInt(int64(zeros)), nil
		}
		return big.NewInt(int64(units)), nil
	}
	d, of, err := k.diagram(ctx, side, complete, steps)
	if err != nil {
		return nil, err
	}
	n := d.Count()
	if of != side {
		n.Sub(Size(k.grid), n)
	}
	return n, nil
}

func (k *Knowledge) probability(ctx context.Context, side Value, complete bool, dists [][]float64, steps int) (float64, error) {
	axes, err := newDistributions(k.grid, dists)
	if err != nil {
		return 0, err
	}
	d, of, err := k.diagram(ctx, side, complete, steps)
	if err != nil {
		return 0, err
	}
	return min(1, d.Probability(of == side, axes.seenFrom(of))), nil
}

func (k *Knowledge) upset(side Value) iter.Seq[[]int] {
	return store.Upset(k.store, k.grid.Maxima(), side == Unit)
}

// diagram returns the diagram of one side, and which: if the knowledge is
// complete, the other side serves as well. That of the zeros is reflected.
func (k *Knowledge) diagram(ctx context.Context, side Value, complete bool, steps int) (*diagram.Diagram, Value, error) {
	if side != Unit && side != Zero {
		return nil, side, errors.New("the side must be Unit or Zero")
	}
	maxima := k.grid.Maxima()
	sides, upsets := []Value{Unit, Zero}, []iter.Seq[[]int]{k.upset(Unit), k.upset(Zero)}
	if !complete && side == Unit {
		upsets = upsets[:1]
	} else if !complete {
		sides, upsets = sides[1:], upsets[1:]
	}
	d, which, err := diagram.Smallest(ctx, maxima, steps, upsets...)
	if errors.Is(err, diagram.ErrTooLarge) {
		units, zeros := k.BorderSize()
		err = fmt.Errorf("no exact figure: for %d lower units and %d upper zeros on %d axes %w (over %d steps); "+
			"ask for bounds, which can always be given, or list related axes next to each other", units, zeros, len(maxima), err, steps)
	}
	return d, sides[which], err
}

// cheapShare returns the share of the grid that is settled, if a diagram gives
// it in milliseconds. An exact one is below 1 while any point is unknown.
func (k *Knowledge) cheapShare() (share float64, exact, ok bool) {
	const mostCoordinates, mostCountedAxes = 1 << 20, 2000
	if _, dense := k.store.(*store.Dense); dense {
		return 0, false, false // Such a store keeps a count of its own.
	}
	n := len(k.grid.Maxima())
	if units, zeros := k.BorderSize(); (units+zeros)*n > mostCoordinates {
		return 0, false, false
	}
	if n > mostCountedAxes { // Every node would hold a number of thousands of digits.
		share, ok = k.roundedShare()
		return share, false, ok
	}
	share, ok = k.countedShare()
	return share, ok, ok
}

func (k *Knowledge) roundedShare() (share float64, ok bool) {
	maxima := k.grid.Maxima()
	for _, side := range []Value{Unit, Zero} {
		d, _, err := k.diagram(context.Background(), side, false, cheapDiagramSteps)
		if err != nil {
			return 0, false
		}
		share += d.Probability(true, func(axis, from, to int) float64 { return float64(to-from) / float64(maxima[axis]+1) })
	}
	return min(share, 1), true
}

func (k *Knowledge) countedShare() (share float64, ok bool) {
	known, size := new(big.Int), Size(k.grid)
	for _, side := range []Value{Unit, Zero} {
		count, err := k.count(context.Background(), side, false, cheapDiagramSteps)
		if err != nil {
			return 0, false
		}
		known.Add(known, count)
	}
	share, _ = new(big.Rat).SetFrac(known, size).Float64()
	if known.Cmp(size) < 0 {
		share = min(share, math.Nextafter(1, 0))
	}
	return share, true
}

// distributions has one for each axis of a grid. It never changes.
type distributions []distribution

func newDistributions(g Grid, dists [][]float64) (distributions, error) {
	maxima := g.Maxima()
	if len(dists) != len(maxima) {
		return nil, fmt.Errorf("got %d distributions for %d axes; give one for each axis", len(dists), len(maxima))
	}
	axes := make(distributions, len(dists))
	for i, chances := range dists {
		d, err := newDistribution(chances, maxima[i]+1)
		if err != nil {
			return nil, fmt.Errorf("axis %s: %w", g.Axis(i).Name(), err)
		}
		axes[i] = d
	}
	return axes, nil
}

// seenFrom returns the chance of a level in [from, to), in the coordinates of that side's upset.
func (d distributions) seenFrom(side Value) func(axis, from, to int) float64 {
	return func(axis, from, to int) float64 {
		if levels := len(d[axis].chances); side == Zero {
			from, to = levels-to, levels-from
		}
		return d[axis].between(from, to)
	}
}

// A distribution holds the chances of one axis's levels, summed from each end.
type distribution struct{ chances, below, from []float64 }

func newDistribution(chances []float64, levels int) (distribution, error) {
	if len(chances) != levels {
		return distribution{}, fmt.Errorf("got %d probabilities for %d levels; give one for each level", len(chances), levels)
	}
	d := distribution{chances, make([]float64, levels+1), make([]float64, levels+1)}
	for i, c := range chances {
		if !(c >= 0 && c <= 1) {
			return d, fmt.Errorf("%v is not a probability; give a number from 0 to 1", c)
		}
		d.below[i+1] = d.below[i] + c
		d.from[levels-1-i] = d.from[levels-i] + chances[levels-1-i]
	}
	if sum := d.from[0]; math.Abs(sum-1) > 1e-6 {
		return d, fmt.Errorf("the probabilities add up to %.9g, not 1", sum)
	}
	return d, nil
}

// between returns the chance of a level in [from, to). It subtracts the smaller
// sums, so that a rare range keeps its digits.
func (d distribution) between(from, to int) float64 {
	switch {
	case to == from+1:
		return d.chances[from]
	case d.below[to] < d.from[from]:
		return d.below[to] - d.below[from]
	}
	return d.from[from] - d.from[to]
}

// boundSteps is what one attempt at a diagram for bounds may take: a fraction
// of a second, and some tens of megabytes.
const boundSteps = 1 << 20

// CountBounds returns the least and the most units that there can be. Where a
// border is too irregular to count, it leaves some of its points out, which
// widens the bounds. So only the context can make it fail.
func (r *Result) CountBounds(ctx context.Context) (least, most *big.Int, err error) {
	// Each node of a diagram holds a count, which may be as long as the grid's size.
	return r.countBounds(ctx, boundSteps/(1+Size(r.grid).BitLen()/512))
}

// ProbabilityBounds returns the least and the most that the chance of a unit
// can be, for the distributions of [Knowledge.Probability]. It widens the bounds
// as [Result.CountBounds] does.
func (r *Result) ProbabilityBounds(ctx context.Context, dists [][]float64) (least, most float64, err error) {
	return r.probabilityBounds(ctx, dists, boundSteps)
}

func (r *Result) countBounds(ctx context.Context, steps int) (least, most *big.Int, err error) {
	if r.Complete {
		exact, err := r.count(ctx, Unit, true, steps)
		if err == nil {
			return exact, new(big.Int).Set(exact), nil
		}
		if !errors.Is(err, diagram.ErrTooLarge) {
			return nil, nil, err
		}
	}
	least, err = r.countAtLeast(ctx, Unit, steps)
	if err != nil {
		return nil, nil, err
	}
	zeros, err := r.countAtLeast(ctx, Zero, steps)
	if err != nil {
		return nil, nil, err
	}
	return least, zeros.Sub(Size(r.grid), zeros), nil
}

// countAtLeast counts the points known to be of one side, or as many as it can.
func (k *Knowledge) countAtLeast(ctx context.Context, side Value, steps int) (*big.Int, error) {
	if _, dense := k.store.(*store.Dense); dense {
		return k.Count(ctx, side)
	}
	maxima := k.grid.Maxima()
	d, _, err := diagram.Within(ctx, maxima, steps, k.upset(side), func(axis, level int) float64 {
		return 1 - float64(level)/float64(maxima[axis]+1)
	})
	if err != nil {
		return nil, err
	}
	return d.Count(), nil
}

func (r *Result) probabilityBounds(ctx context.Context, dists [][]float64, steps int) (least, most float64, err error) {
	axes, err := newDistributions(r.grid, dists)
	if err != nil {
		return 0, 0, err
	}
	if r.Complete {
		exact, err := r.probability(ctx, Unit, true, dists, steps)
		if !errors.Is(err, diagram.ErrTooLarge) {
			return exact, exact, err
		}
	}
	least, lessUnits, err := r.chanceOfPart(ctx, Unit, axes, steps)
	if err != nil {
		return 0, 0, err
	}
	most, lessZeros, err := r.chanceOfPart(ctx, Zero, axes, steps)
	if err != nil {
		return 0, 0, err
	}
	if r.Complete { // Each figure differs from the truth only by the points that were left out.
		least, most = max(least, most-lessZeros), min(most, least+lessUnits)
	}
	return min(least, most), max(least, most), nil // Rounding may have crossed them.
}

// chanceOfPart takes as much of one side as a diagram can hold. It returns the
// chance of a unit if all else were of the other side, and a bound on the chance
// of what it left out.
func (k *Knowledge) chanceOfPart(ctx context.Context, side Value, axes distributions, steps int) (unit, leftOut float64, err error) {
	maxima, chance := k.grid.Maxima(), axes.seenFrom(side)
	d, leftOut, err := diagram.Within(ctx, maxima, steps, k.upset(side), func(axis, level int) float64 {
		return chance(axis, level, maxima[axis]+1)
	})
	if err != nil {
		return 0, 0, err
	}
	return min(1, d.Probability(side == Unit, chance)), leftOut, nil
}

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

// The steps that one attempt at a decision diagram may take: a few seconds and
// a few hundred megabytes when asked for, and milliseconds for Settled.
const (
	diagramSteps      = 1 << 24
	cheapDiagramSteps = 1 << 17
)

// Count returns the exact number of points that are known to be of one side,
// [Unit] or [Zero], without listing them. It fails if the border is too
// irregular for a decision diagram of bounded size.
func (k *Knowledge) Count(ctx context.Context, side Value) (*big.Int, error) {
	return k.count(ctx, side, false, diagramSteps)
}

// Count is [Knowledge.Count]. A complete result can use either border, so it
// succeeds more often.
func (r *Result) Count(ctx context.Context, side Value) (*big.Int, error) {
	return r.count(ctx, side, r.Complete, diagramSteps)
}

// Probability returns the chance that a random point is known to be of one
// side, [Unit] or [Zero], where axis i has level j with chance dists[i][j],
// independently of the others. It is exact but for rounding, and fails where
// [Knowledge.Count] does.
func (k *Knowledge) Probability(ctx context.Context, side Value, dists [][]float64) (float64, error) {
	return k.probability(ctx, side, false, dists, diagramSteps)
}

// Probability is [Knowledge.Probability]. A complete result can use either
// border, so it succeeds more often.
func (r *Result) Probability(ctx context.Context, side Value, dists [][]float64) (float64, error) {
	return r.probability(ctx, side, r.Complete, dists, diagramSteps)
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

// upset yields the border of one side as the minimal points of an upset, which
// for the zeros means upside down. The slice is reused.
func (k *Knowledge) upset(side Value) iter.Seq[[]int] {
	if side == Unit {
		return k.store.Border(true)
	}
	return func(yield func([]int) bool) {
		maxima := k.grid.Maxima()
		q := make([]int, len(maxima))
		for p := range k.store.Border(false) {
			for i, m := range maxima {
				q[i] = m - p[i]
			}
			if !yield(q) {
				return
			}
		}
	}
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
		return 0, false, false // it keeps a count of its own
	}
	n := len(k.grid.Maxima())
	if units, zeros := k.BorderSize(); (units+zeros)*n > mostCoordinates {
		return 0, false, false
	}
	if n > mostCountedAxes { // every node would hold a number of thousands of digits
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

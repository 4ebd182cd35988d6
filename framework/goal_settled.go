package framework

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/mrec-lab/mrec-lab/framework/internal/diagram"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Settled is the goal of knowing at least that Share of the grid's points. It
// rests on an exact count. On a grid too large to list, that is taken only now
// and then, so the run may go on a little longer than it had to, and where
// [Knowledge.Count] fails it goes on until the border is complete.
type Settled struct{ Share float64 }

func (s *Settled) String() string { return percent(s.Share) + " of the grid settled" }

func (s *Settled) newProver(_ context.Context, g Grid) (prover, error) {
	if !(s.Share > 0 && s.Share <= 1) {
		return nil, fmt.Errorf("the share to settle is %v; give a fraction above 0 and at most 1, such as 0.95", s.Share)
	}
	p := &settledProver{share: s.Share, grid: g}
	if s.Share < 1 {
		for i := range settledSamples {
			p.unknown = append(p.unknown, sample(i))
		}
	}
	return p, nil
}

const (
	settledSamples = 4096
	// After a count that falls short, the border grows by this part of itself before the next.
	recountAfter = 128
)

// A settledProver counts exactly only when a sample says that it may be time to.
type settledProver struct {
	primer
	share float64
	grid  Grid
	open  openPoint

	unknown []sample
	counted float64 // the share at the last count
	since   int     // samples settled after that
	wait    int     // answers until the next count is allowed
}

// A sample is a random point whose levels are worked out when needed, since
// there may be a great many axes.
type sample uint64

func (s sample) level(axis, maximum int) int {
	x := (uint64(s)<<32 | uint64(axis) + 1) * 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return int((x >> 32) * uint64(maximum+1) >> 32)
}

func (s *settledProver) learn(p Point, unit bool) {
	if !s.primed {
		return
	}
	s.wait--
	var axes []int // those on which a point can escape the answer
	maxima := s.grid.Maxima()
	for axis, level := range p {
		if unit && level > 0 || !unit && level < maxima[axis] {
			axes = append(axes, axis)
		}
	}
	unknown := s.unknown[:0]
	for _, x := range s.unknown {
		for _, axis := range axes {
			if level := x.level(axis, maxima[axis]); unit && level < p[axis] || !unit && level > p[axis] {
				unknown = append(unknown, x)
				break
			}
		}
	}
	s.since += len(s.unknown) - len(unknown)
	s.unknown = unknown
}

func (s *settledProver) met(ctx context.Context, known store.Store) (bool, error) {
	if dense, ok := known.(*store.Dense); ok { // never primed, since it keeps a count
		units, zeros, size := dense.Count()
		return float64(units+zeros)/float64(size) >= s.share, nil
	}
	s.prime(known, s)
	// The sample is wrong by this much less than once in a thousand times, which only delays the count.
	since := float64(s.since)
	if s.share < 1 && s.wait <= 0 && s.counted+(since+3*math.Sqrt(since)+7)/settledSamples >= s.share {
		if err := s.count(ctx, known); err != nil {
			return false, err
		}
	}
	if s.counted >= s.share {
		return true, nil
	}
	if len(s.unknown) > 0 {
		return false, nil
	}
	return s.open.complete(ctx, known)
}

func (s *settledProver) count(ctx context.Context, known store.Store) error {
	k, sum := &Knowledge{s.grid, known}, new(big.Int)
	border := known.BorderSize(true) + known.BorderSize(false)
	for _, side := range []Value{Unit, Zero} {
		count, err := k.count(ctx, side, false, diagramSteps)
		if errors.Is(err, diagram.ErrTooLarge) {
			s.wait = border // such a count takes seconds
			return nil
		}
		if err != nil {
			return err
		}
		sum.Add(sum, count)
	}
	s.counted, _ = new(big.Rat).SetFrac(sum, Size(s.grid)).Float64()
	s.since, s.wait = 0, border/recountAfter
	return nil
}

func (*settledProver) support(_ context.Context, known store.Store) ([]Point, error) {
	return wholeBorder(known), nil
}

func (*settledProver) standing(context.Context, store.Store) *Standing { return nil }

package goal

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/diagram"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

const (
	// sampleSize is how many random points tell when it is time for an exact count.
	sampleSize = 4096
	// After a count that falls short, the next waits for as many answers as the
	// border has points, divided by recountDivisor.
	recountDivisor = 128
)

// Settled returns the prover that at least that share of a grid's points is known.
func Settled(maxima []int, share float64) Prover {
	s := &settled{share: share, maxima: maxima}
	if share < 1 {
		for i := range sampleSize {
			s.unknown = append(s.unknown, sample(i))
		}
	}
	return s
}

type settled struct {
	primer
	share  float64
	maxima []int
	open   store.OpenPoint

	unknown []sample
	counted float64 // This share was known at the last count.
	since   int     // So many samples have been settled since.
	wait    int     // So many answers must come before the next count.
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

func (s *settled) Learn(p []int, unit bool) {
	if !s.primed {
		return
	}
	s.wait--
	var axes []int // Only on these can a point lie beyond what the answer settles.
	for axis, level := range p {
		if unit && level > 0 || !unit && level < s.maxima[axis] {
			axes = append(axes, axis)
		}
	}
	unknown := s.unknown[:0]
	for _, x := range s.unknown {
		for _, axis := range axes {
			if level := x.level(axis, s.maxima[axis]); unit && level < p[axis] || !unit && level > p[axis] {
				unknown = append(unknown, x)
				break
			}
		}
	}
	s.since += len(s.unknown) - len(unknown)
	s.unknown = unknown
}

func (s *settled) Met(ctx context.Context, known store.Store) (bool, error) {
	if dense, ok := known.(*store.Dense); ok { // It keeps an exact count, so no sample is needed.
		units, zeros, size := dense.Count()
		return float64(units+zeros)/float64(size) >= s.share, nil
	}
	s.prime(known, s)
	// The sample is wrong by this much less than once in a thousand times, which only delays the count.
	since := float64(s.since)
	if s.share < 1 && s.wait <= 0 && s.counted+(since+3*math.Sqrt(since)+7)/sampleSize >= s.share {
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
	return s.open.Complete(ctx, known)
}

func (s *settled) count(ctx context.Context, known store.Store) error {
	sum := new(big.Int)
	border := known.BorderSize(true) + known.BorderSize(false)
	for _, unit := range []bool{true, false} {
		d, _, err := diagram.Smallest(ctx, s.maxima, diagram.PatientSteps, store.Upset(known, s.maxima, unit))
		if errors.Is(err, diagram.ErrTooLarge) {
			s.wait = border // Such an attempt takes seconds, so the next one waits long.
			return nil
		}
		if err != nil {
			return err
		}
		sum.Add(sum, d.Count())
	}
	s.counted, _ = new(big.Rat).SetFrac(sum, coords.Size(s.maxima)).Float64()
	s.since, s.wait = 0, border/recountDivisor
	return nil
}

func (*settled) Support(_ context.Context, known store.Store) ([][]int, error) {
	return store.WholeBorder(known), nil
}

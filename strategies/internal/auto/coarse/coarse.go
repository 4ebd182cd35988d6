// Package coarse settles much of a grid in few questions, with no regard for where
// exactly the border lies. It is a stage of the default strategy for
// [framework.Settled].
//
// It keeps a random sample of the unknown points, and asks the one that settles
// the most of the others whichever way the answer goes. That works while a fair
// part of the sample is in order, which is to say on few axes, and early on. After
// that it returns, and its caller settles the rest.
package coarse

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/flight"
)

const (
	// A question is the best of candidatePoints points, drawn from a sample of samplePoints.
	candidatePoints, samplePoints = 96, 2048
	// The stage ends when the best question settles no more than leastSettled points of
	// the sample, or when it takes over mostTriesPerPoint random points to find an unknown one.
	leastSettled, mostTriesPerPoint = 3, 10_000
)

// A sampler chooses the questions of one run, on one goroutine.
type sampler struct {
	run    *framework.Run
	random *rand.Rand
	sample []framework.Point // No answer to the sampler's own questions has settled these points.
	flying flight.List[question]
	done   bool
}

type question struct{ framework.Point }

func (q question) At() framework.Point { return q.Point }

// Settle asks for as long as one question settles a fair part of what is unknown.
func Settle(ctx context.Context, run *framework.Run) error {
	s := &sampler{run: run, random: rand.New(rand.NewPCG(uint64(run.Seed()), 0))}
	return s.flying.Ask(ctx, run, s.next, s.answered)
}

func (s *sampler) next(context.Context) ([]question, error) {
	if s.done = s.done || !s.refill(); s.done {
		return nil, nil
	}
	// What a question in flight may settle is left to it.
	free := slices.DeleteFunc(slices.Clone(s.sample), s.flying.MaySettle)
	var best framework.Point
	most := float64(leastSettled)
	for i := 0; i < candidatePoints && len(free) > 0; i++ {
		p := free[s.random.IntN(len(free))]
		above, below := 0.0, 0.0
		for _, q := range free {
			if p.Leq(q) {
				above++
			}
			if q.Leq(p) {
				below++
			}
		}
		// Of the two answers, the one that would settle more is the less likely.
		if settled := 2 * above * below / (above + below); settled > most {
			best, most = p, settled
		}
	}
	if best == nil {
		s.done = s.flying.Len() == 0
		return nil, nil
	}
	return []question{{best}}, nil
}

// refill fills the sample, and reports whether unknown points are common enough for that.
func (s *sampler) refill() bool {
	maxima := s.run.Grid().Maxima()
	p := make(framework.Point, len(maxima))
	for tries := mostTriesPerPoint * 8; len(s.sample) < samplePoints; tries-- {
		if tries == 0 {
			return false
		}
		for axis, top := range maxima {
			p[axis] = s.random.IntN(top + 1)
		}
		if s.run.Known(p) == framework.Unknown {
			s.sample, tries = append(s.sample, slices.Clone(p)), min(tries+mostTriesPerPoint, mostTriesPerPoint*8)
		}
	}
	return true
}

func (s *sampler) answered(q question, unit bool) {
	s.sample = slices.DeleteFunc(s.sample, func(p framework.Point) bool { return unit && q.Leq(p) || !unit && p.Leq(q.Point) })
}

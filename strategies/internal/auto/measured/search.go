package measured

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/flight"
)

const (
	// On more than mostAxes axes, or if none has longAxisLevels levels, a model takes
	// about as many questions to learn as it saves.
	mostAxes, longAxisLevels = 8, 6
	// A gap is wide if it spans wideGapLevels levels of the second longest axis. If an
	// answer settles under leastSettledShare of a wide gap, the next question halves it.
	wideGapLevels, leastSettledShare = 32, 1.0 / 16
)

// Search asks the questions that the run's measurements suggest, for as long as
// they help. It may return with points unsettled, and asks nothing unless the
// run measures numbers. On one worker its questions depend on the seed alone.
func Search(ctx context.Context, run *framework.Run) error {
	threshold, top := run.Threshold(), run.Grid().Maxima()
	if threshold == nil || threshold.Grades != nil {
		return nil
	}
	var axes []int
	for axis, m := range top {
		if m > 0 {
			axes = append(axes, axis)
		}
	}
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(top[b], top[a]) })
	switch {
	case len(axes) == 1:
		return searchLine(ctx, run, newValues(threshold), axes[0])
	case len(axes) == 0 || len(axes) > mostAxes || top[axes[0]]+1 < longAxisLevels:
		return nil
	}
	s := &search{
		run: run, top: top, axes: axes, longest: top[axes[0]], narrowing: true,
		random:    rand.New(rand.NewPCG(uint64(run.Seed()), 1)),
		model:     newModel(run.Grid(), axes, newValues(threshold)),
		allowance: newAllowance(top, axes),
	}
	s.model.learn(run)
	return s.flying.Ask(ctx, run, s.next, s.answered)
}

// A search chooses the questions on a grid with several axes. It runs on one goroutine.
type search struct {
	run       *framework.Run
	top       point
	axes      []int // These are the axes with several levels, the longest first.
	longest   int   // This is the top level of the longest axis.
	random    *rand.Rand
	model     *model
	allowance *allowance

	narrowing bool    // Some gaps are not yet narrow.
	pool      []point // These are random unknown points, among which wide gaps are sought.
	ahead     []point // These are the coming targets, of which the last is taken first.
	lastRight *patch  // If set, this patch predicted the latest answer, and may serve again.
	toHalve   point   // If set, the next question halves the gap of this point.

	flying flight.List[question]
}

func (s *search) next(ctx context.Context) ([]question, error) {
	// Questions in flight cannot learn from each other, so their number grows with the run.
	if s.allowance.usedUp() || s.flying.Len() > 4*len(s.axes)+s.allowance.asked/2 {
		return nil, nil
	}
	const tries = 8
	for range tries {
		q, err := s.choose(ctx)
		if q.at == nil {
			return nil, err
		}
		if !s.flying.MaySettle(q.at) {
			return []question{q}, nil
		}
	}
	return nil, nil
}

// choose returns the next question. That has no point if there is no target.
func (s *search) choose(ctx context.Context) (question, error) {
	p := s.toHalve
	s.toHalve = nil
	if p != nil && s.run.Known(p) == framework.Unknown {
		return s.halve(p), nil
	}
	p, err := s.target(ctx)
	switch {
	case p == nil:
		return question{}, err
	case len(s.model.values.samples) <= len(s.axes):
		return s.halve(p), nil
	}
	q := s.aim(p)
	if s.narrowing {
		q.target, q.gap = p, s.width(p)
		q.down, q.up = s.stretch(q.at)
	}
	return q, nil
}

func (s *search) answered(q question, yes bool) {
	p := q.at
	s.model.learn(s.run)
	value := s.model.values.at(p)
	s.allowance.count(answer{p, yes, math.Abs(value - s.model.values.threshold.Value)})
	s.lastRight = nil
	if !s.narrowing {
		s.walkOn(p, yes)
		if yes == q.yes {
			s.lastRight = q.patch
		}
	}
	settled := q.down + 1
	if yes {
		settled = q.up + 1
	}
	levels := float64(q.gap) * float64(s.top[s.axes[1]]) / float64(s.longest)
	if math.IsNaN(value) || levels >= wideGapLevels && float64(settled) < leastSettledShare*float64(q.gap) {
		s.toHalve = q.target
	}
}

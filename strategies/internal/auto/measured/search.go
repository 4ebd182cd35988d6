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
	// On more axes than maxAxes, or if none has longAxis levels, a model takes
	// about as many questions to learn as it saves.
	maxAxes, longAxis = 8, 6
	// A gap is wide if it spans so many levels of the second longest axis.
	wide = 32
	// A question is feeble if it settles less than this share of its gap's diagonal.
	feeble = 1.0 / 16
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
	case len(axes) == 0 || len(axes) > maxAxes || top[axes[0]]+1 < longAxis:
		return nil
	}
	s := &search{
		run: run, top: top, axes: axes, longest: top[axes[0]], coarse: true,
		random: rand.New(rand.NewPCG(uint64(run.Seed()), 1)),
		model:  newModel(run.Grid(), axes, newValues(threshold)),
		ledger: newLedger(top, axes),
	}
	s.model.learn(run)
	return s.flying.Ask(ctx, run, s.next, s.answered)
}

// A search is the guided search of a grid with several axes. It runs on one goroutine.
type search struct {
	run     *framework.Run
	top     point
	axes    []int // those with several levels, the longest first
	longest int   // the greatest index on any axis
	random  *rand.Rand
	model   *model
	ledger  *ledger

	coarse bool // some gaps are not yet narrow
	darts  []point
	ahead  []point // the coming targets, last first
	proven *patch  // was right about the latest answer, and may serve again
	missed point   // in a gap to halve next, since a prediction there was feeble or gave no value

	flying flight.List[question]
}

func (s *search) next(ctx context.Context) ([]question, error) {
	// Questions in flight cannot learn from each other, so their number grows with the run.
	if !s.ledger.solvent() || s.flying.Len() > 4*len(s.axes)+s.ledger.asked/2 {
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

// choose returns a question with no point if it finds no target.
func (s *search) choose(ctx context.Context) (question, error) {
	p := s.missed
	s.missed = nil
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
	if s.coarse {
		q.target, q.gap = p, s.width(p)
		q.down, q.up = s.stretch(q.at)
	}
	return q, nil
}

func (s *search) answered(q question, yes bool) {
	p := q.at
	s.model.learn(s.run)
	value := s.model.values.at(p)
	s.ledger.enter(entry{p, yes, math.Abs(value - s.model.values.threshold.Value)})
	s.proven = nil
	if !s.coarse {
		s.walkOn(p, yes)
		if yes == q.yes {
			s.proven = q.patch
		}
	}
	settled := q.down + 1
	if yes {
		settled = q.up + 1
	}
	levels := float64(q.gap) * float64(s.top[s.axes[1]]) / float64(s.longest)
	if math.IsNaN(value) || levels >= wide && float64(settled) < feeble*float64(q.gap) {
		s.missed = q.target
	}
}

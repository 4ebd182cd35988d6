// Package cheapest finds the cheapest yes point and proves it so. It is the default
// strategy for [framework.Cheapest].
//
// A rival is an unknown point that would beat the best yes so far, and the goal
// is met when there is none. A no rules out the rivals below it, and a yes those
// that cost more. So each question is chosen (choose.go) to rule out as many of
// a sample of rivals as can be expected, by a model of the chance of a yes
// (model.go). Such a point is often dearer than the best: one no there covers
// many cheap points.
//
// A yes that is dearer than the best rules out nothing, and says only that some
// lower unit is in the way. Where lower units are few, finding one exactly
// saves questions, so now and then a yes is lowered (lower.go).
//
// All of this only chooses questions, and each is unknown when it is chosen.
// The proof is the engine's.
package cheapest

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/flight"
)

type point = framework.Point

// scaled reduces a count on a grid of over 256 axes, so that a question stays quick to choose.
func scaled(most, axes int) int { return max(min(most, most*256/max(axes, 1)), most/16, 1) }

// The sample has rivalCount rivals. One in rivalsPerJudge is kept from the drafts of a question, to judge them by.
const rivalCount, rivalsPerJudge = 96, 3

// A rival stands for a part of what is left to rule out.
type rival struct {
	point point
	cost  float64
	// Half of the sample cost as much as a rival can, since a no that covers those
	// covers all. The others are inner, and show how much cheaper a yes may be.
	inner bool
	// weight is its chance to outlast the questions in flight.
	weight float64
}

// beatenBy reports whether a yes at p, of the given cost, would rule the rival out.
func (r *rival) beatenBy(p point, cost float64) bool {
	return cost < r.cost || cost == r.cost && slices.Compare(p, r.point) <= 0
}

// A question is a point with what was thought of it when it was chosen.
type question struct {
	point    point
	lowering bool // The question lowers a yes, and the fields below are not set.
	cost     float64
	clues    clues
	yes      float64 // This is the chance of a yes.
	worth    float64 // The function worth gives this. It is negative if the point is not to be asked.
}

func (q question) At() point { return q.point }

// A seeker chooses the questions of one run, on one goroutine.
type seeker struct {
	run     *framework.Run
	random  *rand.Rand
	model   *model
	lowerer lowerer
	rivals  []rival // The sample is nil if an answer has come since it was drawn.
	flying  flight.List[question]
}

// Find asks until the run's goal, which must be [*framework.Cheapest], is met.
func Find(ctx context.Context, run *framework.Run) error {
	random := rand.New(rand.NewPCG(uint64(run.Seed()), 0))
	s := &seeker{run: run, random: random, model: newModel(run, random), lowerer: newLowerer(run)}
	return s.flying.Ask(ctx, run, s.next, s.answered)
}

func (s *seeker) next(ctx context.Context) (questions []question, err error) {
	points, err := s.lowerer.next(ctx, s.model.units, max(s.run.Workers()/2, 1))
	for _, p := range points {
		questions = append(questions, question{point: p, lowering: true})
	}
	if len(questions) > 0 || err != nil {
		return questions, err
	}
	if s.rivals == nil {
		if err := s.drawRivals(ctx); err != nil || s.rivals == nil {
			return nil, err
		}
	}
	q, err := s.choose(ctx)
	if err != nil || q.point == nil {
		return nil, err
	}
	s.discount(q)
	return []question{q}, nil
}

func (s *seeker) answered(q question, unit bool) {
	s.rivals = nil
	s.lowerer.answered(q.lowering, unit)
	if !q.lowering {
		s.model.calibrate(q.clues, unit)
	}
	s.model.learn(q.point, unit)
}

func (s *seeker) drawRivals(ctx context.Context) error {
	lows, highs, err := s.run.Rivals(ctx, s.random, scaled(rivalCount, len(s.model.top)))
	if err != nil {
		return err
	}
	for i, p := range highs {
		r := rival{point: p, inner: i%2 == 1, weight: 1}
		if r.inner {
			part := s.random.Float64()
			for axis, low := range lows[i] {
				if room := p[axis] - low; room > 0 {
					p[axis] = low + min(int(part*float64(room)+s.random.Float64()), room)
				}
			}
		}
		if r.cost, err = s.run.Cost(ctx, p); err != nil {
			return err
		}
		s.rivals = append(s.rivals, r)
	}
	for _, q := range s.flying.Questions() {
		s.discount(q)
	}
	return nil
}

// discount weights each rival by its chance to outlast the answer to q, which
// sends the next worker after other rivals.
func (s *seeker) discount(q question) {
	if q.lowering {
		return
	}
	for i := range s.rivals {
		r, chance := &s.rivals[i], 1.0
		if r.point.Leq(q.point) {
			chance = q.yes
		}
		if r.beatenBy(q.point, q.cost) {
			chance -= q.yes
		}
		r.weight *= chance
	}
}

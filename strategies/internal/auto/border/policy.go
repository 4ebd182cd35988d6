package border

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border/guess"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/flight"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/model"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

type point = framework.Point

// Recognize settles the run's grid.
func Recognize(ctx context.Context, run *framework.Run) error {
	return Tuned(tuning.Default())(ctx, run)
}

// Tuned returns [Recognize] with other constants, to measure what each is worth.
func Tuned(t tuning.Values) framework.StrategyFunc {
	return func(ctx context.Context, run *framework.Run) error { return newPolicy(run, &t).settle(ctx) }
}

// A policy chooses the questions of one run, on one goroutine. What is known it
// always looks up in the run, which may also learn answers from elsewhere.
type policy struct {
	run       *framework.Run
	top       point
	tuning    *tuning.Values
	random    *rand.Rand
	allowance allowance
	heard     int // This counts the answers, with those recalled at the start.

	down, up    *side
	downLogOdds float64   // These are the log-odds of a search down, before the costs are known.
	lagDown     float64   // The searches down are this many behind their share.
	ready       []*search // These searches wait for no answer.
	flying      flight.List[question]

	model    *model.Model // There is no model on a grid of too many axes.
	merit    float64      // The model has lately beaten a coin by this many bits.
	evenness evenness
	slope    slope
}

// A question is a point that is put to the oracle, and why. One with no point stands for none.
type question struct {
	point
	search *search // If set, the question is a step of this search.
	side   *side   // If set, the point lies on this side's frontier.
	single bool    // No search is to follow the answer.
}

func (q question) At() point { return q.point }

func newPolicy(run *framework.Run, t *tuning.Values) *policy {
	top, source := run.Grid().Maxima(), rand.NewPCG(uint64(run.Seed()), 1)
	a := &policy{
		run: run, top: top, tuning: t, random: rand.New(source), allowance: newAllowance(run),
		down:    &side{top: top, history: guess.NewHistory(top, source, t)},
		up:      &side{top: top, history: guess.NewHistory(top, source, t), mirrored: true},
		lagDown: t.FirstSearchesDown, downLogOdds: t.DownLogOdds,
		model:    model.New(top, t.Curves),
		evenness: newEvenness(top, t),
	}
	a.recall()
	return a
}

// learn passes an answer to all the parts. An informative answer is one that was hard to predict.
func (a *policy) learn(p point, unit, informative bool) {
	a.train(p, unit, informative)
	a.note(p, unit)
}

// note passes an answer to all the parts but the model.
func (a *policy) note(p point, unit bool) {
	a.heard++
	s := a.sideOf(!unit)
	s.history.AddZero(s.orient(p))
	a.weighEvenness(p, unit)
}

// effort scales the work that goes into choosing a question. It falls from 1 towards 0 as the run grows long.
func (a *policy) effort() float64 {
	return min(a.tuning.FullEffortWork/(float64(a.heard+1)*float64(max(len(a.top), 1))), 1)
}

func (a *policy) settle(ctx context.Context) error {
	// With one axis there is nothing to learn, and nothing better than bisection.
	if axes := slices.DeleteFunc(slices.Clone(a.top), func(m int) bool { return m == 0 }); len(axes) == 1 {
		l := newLine(a.top)
		_, err := a.bisect(ctx, l, l.steps, 0)
		return err
	}
	if err := a.findLeastLevels(ctx); err != nil {
		return err
	}
	for {
		if err := a.testSlope(ctx); err != nil {
			return err
		}
		if paused, err := a.play(ctx); !paused || err != nil {
			return err
		}
	}
}

// play asks until the grid is settled, or it has paused for a test of the slope.
func (a *policy) play(ctx context.Context) (paused bool, err error) {
	err = a.flying.Ask(ctx, a.run, func(ctx context.Context) ([]question, error) {
		if paused = paused || a.slopeTestDue(); paused {
			return nil, nil
		}
		questions, err := a.next(ctx)
		// Questions that only keep workers from idling do not count against the allowance.
		a.allowance.asked += min(len(questions), 1)
		return questions, err
	}, a.answered)
	return paused, err
}

// next returns the questions to ask now, or none if they must wait for answers.
func (a *policy) next(ctx context.Context) ([]question, error) {
	if p := a.balancedPoint(); p != nil {
		return []question{{point: p, single: true}}, nil
	}
	if questions := a.continueSearch(); len(questions) > 0 || a.busy() {
		return questions, nil
	}
	if a.allowance.usedUp() {
		q, err := a.probe(ctx, a.down)
		return q.list(), err
	}
	if p := a.surveyPoint(); p != nil {
		return []question{{point: p, single: true}}, nil
	}
	return a.seekBorderPoint(ctx, a.chooseSide())
}

// seekBorderPoint aims at a border point, or else probes the side's frontier for one.
func (a *policy) seekBorderPoint(ctx context.Context, s *side) ([]question, error) {
	q, err := a.probe(ctx, s)
	if err != nil || q.point == nil && a.flying.Len() == 0 {
		return nil, err
	}
	if aimed, err := a.aim(ctx, s, q); aimed.point != nil || err != nil {
		return aimed.list(), err
	}
	if q.point == nil && a.flying.Len() < tuning.FewFlying {
		q, err = a.probeApart(ctx, s, a.tuning.MostIdleOverlap)
	}
	if q.point != nil && s.hitChance() < a.tuning.LeastProbeChance*a.effort() {
		if questions := a.presume(q); len(questions) > 0 {
			return questions, nil
		}
	}
	return q.list(), err
}

func (q question) list() []question {
	if q.point == nil {
		return nil
	}
	return []question{q}
}

func (a *policy) answered(q question, unit bool) {
	p, s := q.point, a.sideOf(unit)
	a.learn(p, unit, q.single || q.search != nil)
	switch {
	case q.search != nil:
		a.hear(q.search, p, unit)
	case q.side == a.opposite(s):
		q.side.countProbe(true)
		s.history.AddUnit(s.orient(p))
		a.allowance.prove(unit)
	case q.single:
		a.allowance.addCandidate(p, unit)
	default:
		a.countSearch(s)
		a.ready = append(a.ready, newSearch(s, p))
	}
}

// Package minimal finds lower units one after another, and settles no more of
// the grid than that takes. It is the default strategy for [framework.Minimal].
//
// A search (search.go) lowers a yes point to a lower unit, by questions that
// halve the chance of where the unit lies (prior.go). The first search starts at
// the top of the grid. Later ones start at a guess by analogy with the units
// found (analogy.go), or else at a maximal unknown point, which is an upper zero
// if it is a no. Every question but a guess thus belongs to a plain descent.
package minimal

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

type point = framework.Point

// A finder runs the searches of one run, on one goroutine.
type finder struct {
	run    *framework.Run
	random *rand.Rand
	count  int

	prior     *prior
	analogies *analogies // they hold the lower units found
	lifts     tally      // how often a lifted point was a no

	starts   []point // known units that no search has started from
	searches []*search
	flying   []question
}

// A question is a point in flight. If lifted, it stands in for a lower point.
type question struct {
	point  point
	search *search
	lifted bool
}

// Find asks until count lower units are proven, or all is known.
func Find(ctx context.Context, run *framework.Run, count int) error {
	f := &finder{
		run: run, count: count, random: rand.New(rand.NewPCG(uint64(run.Seed()), 0)),
		prior: newPrior(len(run.Grid().Maxima())), analogies: newAnalogies(run),
	}
	f.starts, _ = run.Border()
	slices.SortStableFunc(f.starts, func(p, q point) int { return len(raised(q)) - len(raised(p)) })
	var failure error
	err := run.AskEach(ctx, func() (points []point) {
		if failure == nil {
			points, failure = f.next(ctx)
		}
		return points
	}, f.answered)
	if err != nil {
		return err
	}
	return failure
}

// raised returns the axes on which p is above the bottom.
func raised(p point) (axes []int) {
	for axis, level := range p {
		if level > 0 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// next shares the free workers among the searches that are not waiting for an answer.
func (f *finder) next(ctx context.Context) ([]point, error) {
	f.searches = slices.DeleteFunc(f.searches, func(s *search) bool { return s.flying == 0 && f.finished(s) })
	if err := f.startSearches(ctx); err != nil {
		return nil, err
	}
	if len(f.analogies.units) >= f.count {
		return nil, nil
	}
	var points []point
	ready := slices.DeleteFunc(slices.Clone(f.searches), func(s *search) bool { return s.flying > 0 })
	for i, s := range ready {
		free := min(f.run.Workers()-len(f.flying), f.run.QueriesLeft()/budgetRounds)
		for _, q := range f.questions(s, max(free/(len(ready)-i), 1)) {
			s.flying++
			f.flying, points = append(f.flying, q), append(points, q.point)
		}
	}
	return points, nil
}

// budgetRounds is how many rounds a budget should last. Questions asked together
// tell less than the same number in turn, so fewer are asked as it runs out.
const budgetRounds = 32

// startSearches adds searches while there are workers and missing units for them.
func (f *finder) startSearches(ctx context.Context) error {
	for ctx.Err() == nil {
		// While few units are known, there may be few in all, and searches would race for the same one.
		found := len(f.analogies.units)
		if len(f.searches) >= min(f.run.Workers(), f.count-found, 1+found/2) {
			return nil
		}
		s, err := f.newSearch(ctx)
		if s == nil {
			return err
		}
		if !f.finished(s) {
			f.searches = append(f.searches, s)
		}
	}
	return context.Cause(ctx)
}

func (f *finder) newSearch(ctx context.Context) (*search, error) {
	taken := func(p point) bool {
		return slices.ContainsFunc(f.searches, func(s *search) bool { return slices.Equal(s.top, p) })
	}
	var random *rand.Rand
	if len(f.searches) > 0 {
		random = f.random
	}
	if last := len(f.starts) - 1; last >= 0 {
		start := f.starts[last]
		f.starts = f.starts[:last]
		return newSearch(start, f.prior, random), nil
	}
	if guess, by := f.analogies.guess(taken); guess != nil {
		s := newSearch(guess, f.prior, nil)
		s.analogy, s.trusted = by, true
		return s, nil
	}
	open, err := f.run.Frontier(ctx, framework.Unit, len(f.searches)+1)
	if open = slices.DeleteFunc(open, taken); len(open) == 0 {
		return nil, err
	}
	return newSearch(open[0], f.prior, random), nil
}

// finished brings a search up to date, and takes in its outcome if it has one.
func (f *finder) finished(s *search) bool {
	unit, over := s.advance(f.run)
	if !over {
		return false
	}
	if s.analogy != nil {
		f.analogies.judge(s.analogy, slices.Equal(unit, s.top))
	}
	if unit != nil && f.analogies.add(unit, !slices.Equal(unit, s.top) || s.analogy == nil) && s.analogy == nil {
		f.prior.learn(unit)
	}
	return true
}

// questions returns from 1 to n questions for a search.
func (f *finder) questions(s *search, n int) (questions []question) {
	for _, p := range s.points(n, len(f.analogies.units) == 0) {
		q := question{point: p, search: s}
		// A point that should be a no proves more if it is lifted as far as it stays unknown.
		if s.trusted && s.confirmed && !s.lifted && f.random.Float64() < f.liftChance() {
			q.lifted = f.run.Slide(p, framework.Unit, f.random.Perm(len(p))) == nil
		}
		s.lifted = false
		questions = append(questions, q)
	}
	return questions
}

// liftChance is high while lifts mostly succeed, and never so low that they are not tried again.
func (f *finder) liftChance() float64 {
	if rate := f.lifts.rate(); rate < 0.4 {
		return 0.1
	}
	return 1
}

func (f *finder) answered(p point, unit bool) {
	at := slices.IndexFunc(f.flying, func(q question) bool { return slices.Equal(q.point, p) })
	q := f.flying[at]
	f.flying = slices.Delete(f.flying, at, at+1)
	q.search.flying--
	if q.lifted {
		f.lifts.add(!unit)
		q.search.lifted = q.search.lifted || unit
	}
}

// A tally is a rate of success, in which the latest tries count the most.
type tally struct{ successes, tries float64 }

func (t *tally) add(success bool) {
	const memory = 0.95
	t.successes, t.tries = t.successes*memory, t.tries*memory+1
	if success {
		t.successes++
	}
}

func (t *tally) rate() float64 { return (t.successes + 0.5) / (t.tries + 1) }

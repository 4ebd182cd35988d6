// Package minimal finds lower units one after another, and settles no more of
// the grid than that takes. It is the default strategy for [framework.Minimal].
//
// A search lowers a yes point to a lower unit (package shrink). The first starts
// at the top of the grid. Later ones start at a guess by analogy with the units
// found (analogy.go), or at a minimal unknown point, for as long as either often
// succeeds. Otherwise they start at a maximal unknown point, which is an upper
// zero if it is a no.
//
// A guess is proved to be a lower unit by a no under it on each axis. Such a question
// may be lifted: raised as far as it stays unknown, so that its no settles more.
package minimal

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/flight"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/shrink"
)

type point = framework.Point

// A finder runs the searches of one run, on one goroutine.
type finder struct {
	run    *framework.Run
	random *rand.Rand
	count  int

	prior     *shrink.Prior
	analogies *analogies  // They also hold the lower units found.
	probes    successRate // A probe asks a minimal unknown point, and succeeds if that is a yes.
	lifts     successRate // A lifted question succeeds if it is a no.

	starts   []point // No search has started from these known units yet.
	searches []*search
	flying   flight.List[question]
}

// A search looks for a lower unit under top, which may turn out to be a no.
type search struct {
	*shrink.Search
	top        point
	analogy    *analogy // If set, this analogy guessed the top.
	probe      bool     // The top was a minimal unknown point.
	begun      bool     // The search has asked under the top.
	confirmed  bool     // The top is known to be a yes.
	liftFailed bool     // The last question was lifted, and was a yes.
	waiting    int      // This many of its questions are in flight.
}

// A question is a step of a search. If it is lifted, its point stands in for a lower point.
type question struct {
	point  point
	search *search
	lifted bool
}

func (q question) At() point { return q.point }

// Find asks until count lower units are proven, or all is known.
func Find(ctx context.Context, run *framework.Run, count int) error {
	f := &finder{
		run: run, count: count, random: rand.New(rand.NewPCG(uint64(run.Seed()), 0)),
		prior: shrink.NewPrior(len(run.Grid().Maxima())), analogies: newAnalogies(run),
	}
	f.starts, _ = run.Border()
	slices.SortStableFunc(f.starts, func(p, q point) int { return height(q) - height(p) })
	return f.flying.Ask(ctx, run, f.next, f.answered)
}

func height(p point) (sum int) {
	for _, level := range p {
		sum += level
	}
	return sum
}

// next shares the free workers among the searches that are not waiting for an answer.
func (f *finder) next(ctx context.Context) ([]question, error) {
	f.searches = slices.DeleteFunc(f.searches, func(s *search) bool { return s.waiting == 0 && f.finished(s) })
	if err := f.startSearches(ctx); err != nil {
		return nil, err
	}
	if len(f.analogies.units) >= f.count {
		return nil, nil
	}
	var ready []*search
	lowering := 0
	for _, s := range f.searches {
		if s.confirmed {
			lowering++
		}
		if s.waiting == 0 && (!s.confirmed || lowering <= f.mostLowering()) {
			s.begun, ready = s.confirmed, append(ready, s)
		}
	}
	var questions []question
	for i, s := range ready {
		free := f.workers() - f.flying.Len() - len(questions)
		own := f.questions(s, max(free/(len(ready)-i), 1))
		s.waiting, questions = len(own), append(questions, own...)
	}
	return questions, nil
}

const (
	// budgetRounds is how many rounds a budget should last. Questions asked together
	// tell less than the same number in turn, so fewer are asked as it runs out.
	budgetRounds = 32
	// Minimal unknown points are probed once unitsBeforeProbes are found, if leastProbeRate of
	// them are a yes. A search takes about as many questions for each unit.
	unitsBeforeProbes, leastProbeRate = 4, 0.15
	// leastLiftRate is how often a lift must succeed to save more questions than it wastes.
	leastLiftRate = 0.5
)

func (f *finder) workers() int { return max(min(f.run.Workers(), f.run.QueriesLeft()/budgetRounds), 1) }

// mostLowering returns how many searches may lower a yes at once. While few units
// are known there may be few in all, and searches would race for the same one.
func (f *finder) mostLowering() int {
	found := len(f.analogies.units)
	return min(f.count-found, 1+found/2)
}

// startSearches adds searches while there are workers and missing units for them.
func (f *finder) startSearches(ctx context.Context) error {
	for ctx.Err() == nil {
		lowering := 0
		for _, s := range f.searches {
			if s.confirmed {
				lowering++
			}
		}
		// Until a unit is found, the top is the only place to start from.
		if lowering >= f.mostLowering() || len(f.searches) >= min(f.workers(), 1+f.workers()*len(f.analogies.units)) {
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
	if last := len(f.starts) - 1; last >= 0 {
		start := f.starts[last]
		f.starts = f.starts[:last]
		return f.searchFrom(start, nil), nil
	}
	if guess, by := f.analogies.guess(taken); guess != nil {
		return f.searchFrom(guess, by), nil
	}
	open, err := f.run.Frontier(ctx, framework.Unit, len(f.searches)+1)
	if open = slices.DeleteFunc(open, taken); len(open) == 0 {
		return nil, err
	}
	// Where lower units abound, a minimal unknown point is often one, and needs no search.
	if len(f.analogies.units) >= unitsBeforeProbes && f.worthTrying(&f.probes, leastProbeRate) {
		p := slices.Clone(open[0])
		if err := f.run.Slide(p, framework.Zero, f.random.Perm(len(p))); err != nil {
			return nil, err
		}
		if !taken(p) {
			s := f.searchFrom(p, nil)
			s.probe = true
			return s, nil
		}
	}
	return f.searchFrom(open[0], nil), nil
}

func (f *finder) searchFrom(top point, by *analogy) *search {
	keep := f.prior.Share
	if len(f.searches) > 0 { // Random weights send two searches different ways.
		keep = func(axis int) float64 { return f.prior.Share(axis) * f.random.Float64() }
	}
	return &search{Search: shrink.New(top, f.prior, keep), top: top, analogy: by}
}

// finished brings a search up to date, and takes in its outcome if it has one.
func (f *finder) finished(s *search) bool {
	var unit point
	if !s.confirmed {
		value := f.run.Known(s.top)
		if value == framework.Unknown {
			return false
		}
		s.confirmed = value == framework.Unit
	}
	if s.confirmed {
		if unit = s.Advance(f.run); unit == nil {
			// A search that had to wait is dropped if a unit has been found under it meanwhile.
			return !s.begun && s.analogy == nil && slices.ContainsFunc(f.analogies.units, func(u point) bool { return u.Leq(s.top) })
		}
	}
	if s.probe {
		f.probes.add(s.confirmed)
	}
	guessed := s.analogy != nil && s.confirmed && !s.Lowered()
	if s.analogy != nil {
		f.analogies.judge(s.analogy, guessed)
	}
	if unit != nil && f.analogies.add(unit, !guessed) && s.analogy == nil {
		f.prior.Learn(unit)
	}
	return true
}

// questions returns from 1 to n questions for a search.
func (f *finder) questions(s *search, n int) (questions []question) {
	var points []point
	switch {
	case !s.confirmed && len(f.analogies.units) == 0: // The top is so likely a yes that the search does not wait for it.
		points = append(s.Points(n-1), s.top)
	case !s.confirmed:
		points = []point{s.top}
	case s.analogy == nil || s.Lowered():
		points = s.Points(n)
	default:
		// A point that should be a no proves more if it is lifted as far as it stays unknown.
		q := question{point: s.Last(), search: s}
		if !s.liftFailed && f.worthTrying(&f.lifts, leastLiftRate) {
			q.lifted = f.run.Slide(q.point, framework.Unit, f.random.Perm(len(q.point))) == nil
		}
		return []question{q}
	}
	for _, p := range points {
		questions = append(questions, question{point: p, search: s})
	}
	return questions
}

// worthTrying reports whether a move succeeds at the given rate. Now and then it
// also allows a move that does not, in case that has changed.
func (f *finder) worthTrying(move *successRate, rate float64) bool {
	return move.rate() >= rate || f.random.Float64() < move.rate()/rate/3
}

func (f *finder) answered(q question, unit bool) {
	q.search.waiting--
	q.search.liftFailed = q.lifted && unit
	if q.lifted {
		f.lifts.add(!unit)
	}
}

// A successRate is the share of some tries that succeeded, in which the latest tries count the most.
type successRate struct{ successes, tries float64 }

func (r *successRate) add(success bool) {
	const memory = 0.95
	r.successes, r.tries = r.successes*memory, r.tries*memory+1
	if success {
		r.successes++
	}
}

func (r *successRate) rate() float64 { return (r.successes + 0.5) / (r.tries + 1) }

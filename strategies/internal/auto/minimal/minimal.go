// Package minimal finds lower units one after another, and settles no more of
// the grid than that takes. It is the default strategy for [framework.Minimal].
//
// A search lowers a yes point to a lower unit (package shrink). The first starts
// at the top of the grid. Later ones start at a guess by analogy with the units
// found (analogy.go), or at a minimal unknown point, for as long as either often
// succeeds. Otherwise they start at a maximal unknown point, which is an upper
// zero if it is a no.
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
	analogies *analogies // they hold the lower units found
	probes    tally      // how often a minimal unknown point was a yes
	lifts     tally      // how often a lifted point was a no

	starts   []point // known units that no search has started from
	searches []*search
	flying   flight.List[question]
}

// A search looks for a lower unit under top, which may turn out to be a no.
type search struct {
	*shrink.Search
	top        point
	analogy    *analogy // that top was guessed by, if any
	probe      bool     // top was a minimal unknown point
	begun      bool     // it has asked under top
	confirmed  bool     // top is a yes
	liftFailed bool     // the last question was lifted, and was a yes
	flying     int
}

// A question is a point in flight. If lifted, it stands in for a lower point.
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
	f.searches = slices.DeleteFunc(f.searches, func(s *search) bool { return s.flying == 0 && f.finished(s) })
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
		if s.flying == 0 && (!s.confirmed || lowering <= f.mostLowering()) {
			s.begun, ready = s.confirmed, append(ready, s)
		}
	}
	var questions []question
	for i, s := range ready {
		free := f.workers() - f.flying.Len() - len(questions)
		own := f.questions(s, max(free/(len(ready)-i), 1))
		s.flying, questions = len(own), append(questions, own...)
	}
	return questions, nil
}

const (
	// budgetRounds is how many rounds a budget should last. Questions asked together
	// tell less than the same number in turn, so fewer are asked as it runs out.
	budgetRounds = 32
	// Minimal unknown points are probed once fewUnits are found, if probeRate of
	// them are a yes. A search takes about as many questions for each unit.
	fewUnits, probeRate = 4, 0.15
	// liftRate is how often a lift must succeed to save more questions than it wastes.
	liftRate = 0.5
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
	if len(f.analogies.units) >= fewUnits && f.worthTrying(&f.probes, probeRate) {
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
	if len(f.searches) > 0 { // so that two searches go different ways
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
			// One that had to wait is dropped if a unit has been found under it meanwhile.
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
	case !s.confirmed && len(f.analogies.units) == 0: // a yes is likely enough not to wait for it
		points = append(s.Points(n-1), s.top)
	case !s.confirmed:
		points = []point{s.top}
	case s.analogy == nil || s.Lowered():
		points = s.Points(n)
	default:
		// A point that should be a no proves more if it is lifted as far as it stays unknown.
		q := question{point: s.Last(), search: s}
		if !s.liftFailed && f.worthTrying(&f.lifts, liftRate) {
			q.lifted = f.run.Slide(q.point, framework.Unit, f.random.Perm(len(q.point))) == nil
		}
		return []question{q}
	}
	for _, p := range points {
		questions = append(questions, question{point: p, search: s})
	}
	return questions
}

// worthTrying reports whether a move succeeds at the given rate, and sometimes
// that it does when it does not, in case that has changed.
func (f *finder) worthTrying(move *tally, rate float64) bool {
	return move.rate() >= rate || f.random.Float64() < move.rate()/rate/3
}

func (f *finder) answered(q question, unit bool) {
	q.search.flying--
	q.search.liftFailed = q.lifted && unit
	if q.lifted {
		f.lifts.add(!unit)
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

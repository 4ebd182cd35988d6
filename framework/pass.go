package framework

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/goal"
	"github.com/mrec-lab/mrec-lab/framework/internal/reading"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A pass is one attempt at a result, from the answers that stand when it begins.
// It searches, proves what it can, confirms that under noise, and checks it.
//
// A pass is made whole by newPass, and none of its parts is ever replaced. Its
// stores only learn more. To take an answer back, the turn begins another pass.
type pass struct {
	engine *engine
	turn   *turn
	// root is the strategy's run, whose store holds what strategies are shown.
	root *Run
	// facts holds what follows from real answers, under root.mu. Without a reader
	// it is the root's own store.
	facts store.Store
	// reader is nil where no call skips or errs, so that each question is one call.
	reader *reading.Reader
	goal   *goal.Watch
	// goalCountsFacts is set for a goal to which an untestable point is unknown.
	goalCountsFacts bool

	unanswered  atomic.Int64    // It counts the questions on their way, if there are several workers.
	independent atomic.Int64    // It counts the calls of Run.Cubes under way whose cubes share nothing.
	stillOpen   store.OpenPoint // It is under root.mu.
}

// newPass makes a pass the last of its recognition, unless it fails. The reader
// and the facts are those of the pass before, and nil if there are none to keep.
func newPass(ctx context.Context, t *turn, reader *reading.Reader, facts store.Store) (_ *pass, err error) {
	e, rec := t.engine, t.rec
	var prover goal.Prover
	if facts == nil || e.options.noisy() { // Without noise, only an undo takes a fact back.
		if facts, err = rec.gatherFacts(ctx); err != nil {
			return nil, err
		}
	}
	if e.options.Goal != nil {
		if prover, err = e.options.Goal.newProver(ctx, e.grid); err != nil {
			return nil, err
		}
	}
	p := &pass{engine: e, turn: t, facts: facts}
	p.root = &Run{pass: p, grid: e.grid, toRoot: Whole(e.grid).mapping, known: facts, workers: e.workers, quota: t.quota, depth: rec.rounds}
	if e.options.noisy() || e.options.Exclude != nil || e.history.skips.Load() > 0 {
		if reader == nil {
			reader = t.newReader()
		}
		p.reader = reader.Next(p, facts)
		p.root.known = p.reader.Shown(facts)
	}
	if _, p.goalCountsFacts = e.options.Goal.(*Settled); p.goalCountsFacts {
		p.goal = goal.NewWatch(prover, facts)
	} else if prover != nil {
		p.goal = goal.NewWatch(prover, p.root.known)
	}
	rec.last = p
	rec.stages.rewind()
	return p, nil
}

// run makes the calls of the pass, under the context of the open gate. If back
// is set, its question comes first.
func (p *pass) run(ctx context.Context, back *retraction) (ending, error) {
	t := p.turn
	stop, err := t.classify(p.search(ctx, back))
	if stop != StopStrategy && stop != StopBudget {
		return p.cutShort(stop, err)
	}
	ctx = p.engine.gate.Open(t.limit) // A proof may have closed it.
	proved, complete, err := p.proof(ctx)
	if err == nil && proved != "" && p.reader != nil && p.engine.history.skips.Load() > 0 && p.facts.ScanCost() == 0 {
		err = p.engine.fail(reading.ErrNothingAnswered)
	}
	if err == nil && p.reader != nil {
		err = p.inquire(ctx, p.reader, (*reading.Inquiry).Confirm)
	}
	if err != nil {
		return p.cutShort(t.classify(err))
	}
	end := ending{stop: cmp.Or(proved, stop), complete: complete}
	if end.stop == StopBudget && p.engine.options.SelfCheck {
		return end, nil // Whoever set the budget expects no more calls.
	}
	if err := p.verify(ctx); err != nil {
		// A check that is cut short by anything but an error takes nothing from the result.
		if end.cause, err = t.classify(err); err != nil {
			return cutBy(end.cause), err
		}
	}
	if proved != "" && p.reader != nil && p.reader.RatesExceeded() {
		end.stop, end.complete = StopNoise, false
	}
	return end, nil
}

// search has the questions of the pass chosen and asked.
func (p *pass) search(ctx context.Context, back *retraction) error {
	t := p.turn
	if p.reader != nil && p.reader.Bisects() {
		return p.inquire(ctx, p.reader, (*reading.Inquiry).Prepare)
	}
	if err := p.askAgain(ctx, back); err != nil {
		return err
	}
	if p.reader != nil {
		if err := p.inquire(ctx, p.reader, (*reading.Inquiry).Prepare); err != nil {
			return err
		}
	}
	if met, err := p.goal.Met(t.limit); met || err != nil || t.tasks&search == 0 {
		return err
	}
	t.inStrategy.Store(true)
	defer t.inStrategy.Store(false)
	return p.engine.strategy.Recognize(ctx, p.root)
}

// askAgain puts the question of a retraction. If another member of a composed
// oracle answers it, the request to undo still stands, and is returned.
func (p *pass) askAgain(ctx context.Context, back *retraction) error {
	if back == nil || p.turn.rec.phaseOf(&back.record).IsCheck() {
		return nil
	}
	before := p.engine.gate.Queries()
	if _, err := p.root.Ask(ctx, back.point); err != nil {
		return err
	}
	var request interface{ Pending() bool }
	if p.engine.gate.Queries() > before && errors.As(back.request, &request) && request.Pending() {
		back.missed = true
		return back.request
	}
	return nil
}

// inquire has a reader make calls that no strategy has asked for.
func (p *pass) inquire(ctx context.Context, reader *reading.Reader, work func(*reading.Inquiry) error) error {
	q := reader.Inquire(ctx, p.turn.quota)
	err := p.heed(work(q))
	p.root.mu.Lock()
	defer p.root.mu.Unlock()
	p.root.depth += q.Rounds
	return err
}

// heed closes the gate if a reader's error calls for that, and returns the error that stands.
func (p *pass) heed(err error) error {
	if err == nil {
		return nil
	}
	switch c, conflicts := errors.AsType[*store.Conflict](err); {
	case conflicts:
		return p.engine.gate.Close(gate.Void, contradiction(p.engine.grid, c))
	case errors.Is(err, reading.ErrStartOver):
		return p.engine.gate.Close(gate.Again, err)
	case errors.Is(err, reading.ErrTooNoisy), errors.Is(err, reading.ErrNothingAnswered):
		return p.engine.fail(err)
	}
	return err
}

// cutShort ends a pass that something has stopped. Its answers may prove the
// result all the same, unless they have yet to be confirmed.
func (p *pass) cutShort(stop Stop, err error) (ending, error) {
	end := cutBy(stop)
	if rank, _ := p.engine.gate.Closed(); rank == gate.Void || p.engine.options.noisy() || startsOver(err) {
		return end, err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(p.turn.limit), lastLook)
	defer cancel()
	proved, complete, _ := p.proof(ctx) // What it cannot prove in time stays partial.
	if end.complete = complete; err == nil {
		end.stop = cmp.Or(proved, stop)
	}
	return end, err
}

func startsOver(err error) bool {
	return errors.Is(err, ErrUndo) || errors.Is(err, reading.ErrStartOver)
}

// proof returns what the answers prove, and whether every point is settled. The
// stop is empty if they prove nothing.
func (p *pass) proof(ctx context.Context) (stop Stop, complete bool, err error) {
	met, err := p.goal.Met(ctx)
	if err != nil {
		return "", false, err
	}
	if met {
		// Whether all is settled too is worth knowing, but not worth a long search.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, lastLook)
		defer cancel()
	}
	_, open, err := p.root.Unknown(ctx)
	undecided := open
	if err == nil && !open && p.reader != nil {
		p.root.mu.Lock()
		_, undecided, err = p.facts.Unknown(ctx)
		p.root.mu.Unlock()
	}
	switch {
	case met:
		return StopGoal, err == nil && !undecided, nil
	case err != nil || open:
		return "", false, err
	case undecided:
		return StopUntestable, false, nil
	}
	return StopComplete, true, nil
}

// Show implements [reading.Knowledge]. It tells the root and the goal the value
// of a point, and ends the pass if that proves the result.
func (p *pass) Show(ctx context.Context, at []int, unit bool, origin []int) error {
	t := p.turn
	p.root.mu.Lock()
	err := p.root.learn(at, unit)
	proved := err == nil && p.waitsForNothing(ctx)
	tellGoal := p.goal != nil
	if p.goalCountsFacts {
		at, tellGoal = origin, p.facts.Value(origin) == store.ValueOf(unit)
	}
	p.root.mu.Unlock()
	if err == nil && tellGoal {
		proved, err = p.goal.Learn(t.limit, at, unit)
		if err != nil && t.limit.Err() != nil {
			return nil // The answer stands, and the next question will see the end.
		} else if err != nil {
			return p.engine.fail(err)
		}
	}
	if proved && t.sharesCalls {
		_ = p.engine.gate.Close(gate.Done, errProved)
	} else if proved {
		p.engine.gate.Finish(errProved)
	}
	return err
}

// waitsForNothing reports whether calls are in flight although every point is
// settled. Independent cubes go on regardless, since their counts are the
// paper's. The caller holds root.mu.
func (p *pass) waitsForNothing(ctx context.Context) bool {
	if p.goal != nil || p.unanswered.Load() == 0 || p.independent.Load() > 0 {
		return false
	}
	complete, _ := p.stillOpen.Complete(ctx, p.root.known) // The strategy's own search will meet the error.
	return complete
}

// Shown implements [reading.Knowledge].
func (p *pass) Shown(at []int) store.Value { return store.Value(p.root.Known(at)) }

// Slide implements [reading.Knowledge].
func (p *pass) Slide(at, axes []int, up bool) {
	p.root.mu.Lock()
	defer p.root.mu.Unlock()
	if p.root.known.Value(at) == store.Unknown {
		p.root.known.Slide(at, axes, up)
	}
}

// Fact implements [reading.Knowledge].
func (p *pass) Fact(at []int) store.Value {
	p.root.mu.Lock()
	defer p.root.mu.Unlock()
	return p.facts.Value(at)
}

// AddFact implements [reading.Knowledge].
func (p *pass) AddFact(at []int, unit bool) *store.Conflict {
	p.root.mu.Lock()
	defer p.root.mu.Unlock()
	return store.Learn(p.facts, at, unit)
}

// Support implements [reading.Knowledge]. It is what the goal needs, or else the
// whole border. No call may be in flight.
func (p *pass) Support(ctx context.Context) ([][]int, error) {
	points, met, err := p.goal.Support(ctx)
	if !met {
		return store.WholeBorder(p.facts), nil
	}
	// A no at an untestable point was never given. It rests on the noes around it.
	if slices.ContainsFunc(points, func(at []int) bool { return p.facts.Value(at) == store.Unknown }) {
		points = slices.DeleteFunc(points, func(at []int) bool { return p.facts.Value(at) != store.Unit })
		points = append(points, store.SortedBorder(p.facts, false)...)
	}
	return points, err
}

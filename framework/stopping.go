package framework

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// announce tells the root and the goal the value of a point, and ends the pass
// if that proves the result. The value is a fact, or else it is only what
// strategies are shown for an untestable point. The caller holds no lock.
func (e *engine) announce(ctx context.Context, p Point, unit, fact bool) error {
	root, shown := e.root, p
	if e.gaps != nil {
		shown = e.gaps.extend(p, unit)
	}
	root.mu.Lock()
	err := root.learn(shown, unit)
	proved := err == nil && e.waitsForNothing(ctx)
	root.mu.Unlock()
	if err == nil && e.goal != nil && (fact || !e.goal.factsOnly) {
		if e.goal.factsOnly {
			shown = p
		}
		proved, err = e.goal.learn(e.limit, shown, unit)
		if err != nil && e.limit.Err() != nil {
			return nil // the answer stands, and the next question will see the end
		} else if err != nil {
			return e.fail(err)
		}
	}
	if proved {
		e.gate.Finish(errProved)
	}
	return err
}

// expectAnswer and gotAnswer bracket each question to the reading.
func (e *engine) expectAnswer() {
	if e.countsUnanswered() {
		e.unanswered.Add(1)
	}
}

func (e *engine) gotAnswer() {
	if e.countsUnanswered() {
		e.unanswered.Add(-1)
	}
}

func (e *engine) countsUnanswered() bool { return e.workers > 1 && e.inMemory == nil }

// waitsForNothing reports whether calls are in flight although every point is
// settled. Independent cubes go on regardless, since their counts are the
// paper's. The caller holds root.mu.
func (e *engine) waitsForNothing(ctx context.Context) bool {
	if e.goal != nil || e.unanswered.Load() == 0 || e.independent.Load() > 0 {
		return false
	}
	complete, _ := e.stillOpen.complete(ctx, e.root.known) // the strategy's own search will meet the error
	return complete
}

// A goalWatch proves a goal as the answers come. It has a copy of what the root
// knows, since a cost may be a script's function, which must not run under the
// root's lock. It is safe for concurrent use.
type goalWatch struct {
	mu     sync.Mutex
	prover prover
	known  store.Store
	met    bool
	// factsOnly is for a goal that counts points, to which an untestable one is unknown.
	factsOnly bool
}

// watchGoal returns nil if the run has no goal.
func (e *engine) watchGoal(known store.Store) (*goalWatch, error) {
	if e.options.Goal == nil {
		return nil, nil
	}
	p, err := e.options.Goal.newProver(e.caller, e.grid)
	if err != nil {
		return nil, err
	}
	_, factsOnly := e.options.Goal.(*Settled)
	if factsOnly {
		known = e.facts
	}
	return &goalWatch{prover: p, known: known.Clone(), factsOnly: factsOnly}, nil
}

// learn adds a value, and reports whether that is what meets the goal.
func (w *goalWatch) learn(ctx context.Context, p Point, unit bool) (bool, error) {
	w.mu.Lock()
	news := w.known.Value(p) == store.Unknown
	if news {
		w.known.Add(p, unit)
		w.prover.learn(p, unit)
	}
	met := w.met
	w.mu.Unlock()
	if !news || met {
		return false, nil
	}
	return w.isMet(ctx)
}

func (w *goalWatch) isMet(ctx context.Context) (met bool, err error) {
	if w == nil {
		return false, nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.met {
		w.met, err = w.prover.met(ctx, w.known)
	}
	return w.met, err
}

// standing also returns how long it held up the run.
func (w *goalWatch) standing(ctx context.Context) (*Standing, time.Duration) {
	if w == nil {
		return nil, 0
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	start := time.Now()
	return w.prover.standing(ctx, w.known), time.Since(start)
}

// lastLook is how long a run that was cut short may take to find that it had
// finished after all.
const lastLook = 500 * time.Millisecond

// proof returns what the answers prove, and whether every point is settled. The
// stop is empty if they prove nothing.
func (e *engine) proof(ctx context.Context) (stop Stop, complete bool, err error) {
	met, err := e.goal.isMet(ctx)
	if err != nil {
		return "", false, err
	}
	if met {
		// Whether all is settled too is worth knowing, but not worth a long search.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, lastLook)
		defer cancel()
	}
	_, open, err := e.root.Unknown(ctx)
	undecided := open
	if err == nil && !open && e.gaps != nil {
		e.root.mu.Lock()
		_, undecided, err = e.facts.Unknown(ctx)
		e.root.mu.Unlock()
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

// support returns the answers on which the result rests: what the goal needs,
// or else the whole border.
func (e *engine) support() ([]Point, error) {
	facts := Knowledge{e.grid, e.facts}
	if e.goal == nil || !e.goal.met {
		return wholeBorder(e.facts), nil
	}
	e.goal.mu.Lock()
	points, err := e.goal.prover.support(e.limit, e.goal.known)
	e.goal.mu.Unlock()
	if err != nil || e.gaps == nil {
		return points, err
	}
	// A no at an untestable point was never given. It rests on the noes around it.
	if slices.ContainsFunc(points, func(p Point) bool { return facts.Value(p) == Unknown }) {
		points = slices.DeleteFunc(points, func(p Point) bool { return facts.Value(p) != Unit })
		points = append(points, facts.UpperZeros()...)
	}
	return points, nil
}

// interrupted reports whether the caller has ended the run.
func (e *engine) interrupted() bool {
	return e.caller.Err() != nil
}

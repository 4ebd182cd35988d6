package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

var (
	errTimeLimit = errors.New("the time limit has passed")
	errMemory    = store.ErrMemory
	errTooNoisy  = errors.New("the test is wrong too often to estimate how often")
	errProved    = errors.New("the run is over")
	errAgain     = errors.New("the strategy must start over from what is now known")
)

// Recognize finds the function that oracle answers for on g, with the
// questions that strategy chooses.
//
// A limit that ends the run early is no error: the result is partial, and its
// Stop says why. If ctx ends or something fails, the error comes with the
// partial result. There is none only if the run never began, or if its answers
// contradict each other.
func Recognize(ctx context.Context, g Grid, oracle Oracle, strategy Strategy, options Options) (*Result, error) {
	if g == nil || oracle == nil || strategy == nil {
		return nil, errors.New("a run needs a grid, an oracle and a strategy")
	}
	if err := options.check(); err != nil {
		return nil, err
	}
	limit := ctx
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		limit, cancel = context.WithTimeoutCause(ctx, options.TimeLimit, errTimeLimit)
		defer cancel()
	}
	e, err := newEngine(ctx, limit, g, oracle, options)
	if err != nil {
		return nil, err
	}
	e.ctx = e.gate.Open()
	defer e.gate.Finish(errProved)

	end, err := e.passes(strategy)
	for _, answer := range e.unstored {
		err = fmt.Errorf("%w\n  also not stored: %s", err, answer)
	}
	if c, ok := errors.AsType[*ContradictionError](err); ok {
		e.diagnose(c, strategy)
		if c.Diagnosis != nil {
			return nil, c // a wrapper's text would lack the diagnosis
		}
		return nil, err
	}
	if errors.Is(err, errNothingAnswered) {
		err = e.blameTheTest()
	}
	if end.stop == "" {
		return nil, err
	}
	return e.result(strategy, end), err
}

// An ending is how a pass ended.
type ending struct {
	stop     Stop
	complete bool
}

// passes runs the strategy until a pass ends with no answer taken back. The
// ending is empty if a pass could not begin.
func (e *engine) passes(strategy Strategy) (ending, error) {
	var back *retraction
	for {
		if err := e.begin(); err != nil {
			return ending{}, err
		}
		stopWatching := e.watch()
		end, err := e.pass(strategy, back)
		stopWatching()
		switch {
		case errors.Is(err, ErrUndo):
			back, err = e.undo(err, back)
			if err != nil {
				return ending{stop: StopFailed}, err
			}
		case !errors.Is(err, errAgain):
			return end, err
		default:
			back = nil
		}
	}
}

// begin opens the gate, and makes a root run that knows every answer that stands.
func (e *engine) begin() (err error) {
	e.ctx = e.gate.Open()
	e.stagesDone, e.stillOpen = 0, openPoint{}
	// Without noise, only an undo takes a fact back, and it drops them all.
	if e.facts == nil || e.flaky != nil {
		e.facts, err = e.gatherFacts()
		if err != nil {
			return err
		}
	}
	known := e.facts
	if e.flaky != nil || e.options.Exclude != nil || e.history.skips.Load() > 0 {
		if e.gaps == nil {
			e.gaps, e.evidence = newGaps(e.grid, e.options.Seed), nil
			e.history.whole = true
		}
		e.needEvidence()
		e.addBeliefs()
		e.reviewLevels()
		known = e.gaps.fill(e.facts)
	}
	root := &Run{engine: e, grid: e.grid, toRoot: Whole(e.grid).mapping, known: known, workers: e.workers, quota: e.budget}
	if e.root != nil {
		root.depth = e.root.depth
	}
	e.root = root
	e.goal, err = e.watchGoal(known)
	return err
}

func (e *engine) needEvidence() {
	if e.evidence == nil {
		e.evidence = newEvidence(e.history.records, e.flaky)
	}
}

// pass searches, proves what it can, confirms that under noise, and verifies it.
func (e *engine) pass(strategy Strategy, back *retraction) (ending, error) {
	stop, err := e.classify(e.search(strategy, back))
	if stop != StopStrategy && stop != StopBudget {
		return e.cutShort(stop, err)
	}
	e.ctx, e.root.quota = e.gate.Open(), e.budget
	proved, complete, err := e.proof(e.ctx)
	if err == nil && proved != "" {
		err = e.failIfNothingAnswered()
	}
	if err == nil {
		err = e.confirm()
	}
	if err != nil {
		return e.cutShort(e.classify(err))
	}
	end := ending{cmp.Or(proved, stop), complete}
	if end.stop == StopBudget && e.options.SelfCheck {
		return end, nil // whoever set the budget expects no more calls
	}
	if err := e.verify(); err != nil {
		// A check that is cut short takes nothing from the result.
		if cut, err := e.classify(err); err != nil {
			return ending{stop: cut}, err
		}
	}
	if proved != "" && e.flaky != nil && e.evidence.excess {
		end = ending{stop: StopNoise}
	}
	return end, nil
}

// search has the questions of one pass chosen and asked.
func (e *engine) search(strategy Strategy, back *retraction) error {
	if err := e.askAgain(back); err != nil {
		return err
	}
	if e.bisectsUnderNoise() {
		return e.bisectUnderNoise()
	}
	if err := e.seekAnAnswer(); err != nil {
		return err
	}
	if err := e.settleConflicts(); err != nil {
		return err
	}
	if met, err := e.goal.isMet(e.limit); met || err != nil {
		return err
	}
	return strategy.Recognize(e.ctx, e.root)
}

// cutShort ends a pass that something has stopped. Its answers may prove the
// result all the same, unless they have yet to be confirmed.
func (e *engine) cutShort(stop Stop, err error) (ending, error) {
	switch rank, _ := e.gate.Closed(); {
	case rank == gate.Void, errors.Is(err, errAgain), errors.Is(err, ErrUndo):
		return ending{stop: stop}, err
	case e.flaky != nil && rank == gate.Again:
		// The result must not hold what was taken back.
		return ending{stop: stop}, cmp.Or(err, e.begin())
	case e.flaky != nil:
		return ending{stop: stop}, err
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(e.limit), lastLook)
	defer cancel()
	proved, complete, _ := e.proof(ctx) // what it cannot prove in time stays partial
	if err == nil {
		stop = cmp.Or(proved, stop)
	}
	return ending{stop, complete}, err
}

// classify finds the reason to stop. It trusts the gate's record over err,
// which a strategy may have dropped or reworded.
func (e *engine) classify(err error) (Stop, error) {
	switch rank, reason := e.gate.Closed(); {
	case rank >= gate.Failed:
		if !errors.Is(err, reason) {
			err = reason
		}
	case e.interrupted():
		return StopInterrupted, context.Cause(e.caller)
	case e.limit.Err() != nil:
		return StopTimeLimit, nil
	case rank == gate.Again:
		err = reason
	case rank == gate.Done:
		return StopStrategy, nil
	}
	switch {
	case errors.Is(err, ErrStop):
		return StopUser, nil
	case errors.Is(err, errTooNoisy):
		return StopNoise, nil
	case errors.Is(err, errMemory):
		return StopMemory, nil
	case e.budget.Stopped(err):
		return StopBudget, nil
	case err == nil:
		return StopStrategy, nil
	}
	return StopFailed, err
}

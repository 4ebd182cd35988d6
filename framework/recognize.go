package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

var (
	errTimeLimit = errors.New("the time limit has passed")
	errMemory    = store.ErrMemory
	errOver      = errors.New("the run is over")
)

// An engine is the state that all parts of one recognition share.
type engine struct {
	grid     Grid
	oracle   Oracle
	inMemory InMemory // the oracle, if it is one
	options  Options
	start    time.Time
	slots    chan struct{} // holds a token for each oracle call in flight
	onlySlot sync.Mutex    // stands in for a single slot
	budget   *quota

	// oracleCtx outlives a failure, so that the calls in flight are not lost.
	oracleCtx context.Context
	ctx       context.Context // ends when no more questions may be asked
	cancel    context.CancelCauseFunc
	root      *Run

	queries, verified atomic.Int64
	verifying         bool
	undone            int // answers of this run that were taken back
	replayed          []Answer
	trace             trace

	mu       sync.Mutex
	failure  error  // the first one
	unstored string // lines about later answers that the journal refused
	stages   []Stage
	inStage  bool
}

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
	e := newEngine(g, oracle, options)
	e.oracleCtx = ctx
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		e.oracleCtx, cancel = context.WithTimeoutCause(ctx, options.TimeLimit, errTimeLimit)
		defer cancel()
	}
	var back *retraction
	for {
		if err := e.begin(); err != nil {
			return nil, err
		}
		stopWatching := e.watch()
		stop, err := e.attempt(ctx, strategy, back)
		stopWatching()
		e.cancel(errOver)
		if errors.Is(err, ErrUndo) {
			if back, err = e.undo(err, back); err == nil {
				continue
			}
		}
		if err != nil && e.unstored != "" {
			err = fmt.Errorf("%w%s", err, e.unstored)
		}
		if c := new(ContradictionError); errors.As(err, &c) {
			return nil, err
		}
		return e.result(strategy, stop), err
	}
}

func newEngine(g Grid, oracle Oracle, options Options) *engine {
	options.MemoryLimit = cmp.Or(options.MemoryLimit, DefaultMemoryLimit)
	if Describe(oracle).Serial {
		options.Workers = 1
	}
	e := &engine{grid: g, oracle: oracle, options: options, start: time.Now()}
	e.slots = make(chan struct{}, max(1, options.Workers))
	e.inMemory, _ = oracle.(InMemory)
	e.trace.limit, e.trace.whole = min(10_000, 2_000_000/max(1, len(g.Maxima()))), options.Verify > 0
	if options.Budget != nil {
		e.budget = newQuota(*options.Budget, nil)
	}
	if options.Journal != nil {
		e.replayed = options.Journal.Answers()
	}
	return e
}

// begin makes a fresh root run that knows every answer that stands.
func (e *engine) begin() error {
	known := &Knowledge{e.grid, store.New(e.grid.Maxima(), e.options.MemoryLimit)}
	inJournal := "the journal's answers"
	if len(e.options.Known) > 0 {
		inJournal = "the known answers and the journal's"
	}
	for _, source := range []struct {
		name    string
		answers []Answer
	}{{"the known answers", e.options.Known}, {inJournal, e.replayed}, {"this run's answers", e.trace.answers}} {
		for _, a := range source.answers {
			if e.oracleCtx.Err() != nil && !errors.Is(context.Cause(e.oracleCtx), errTimeLimit) {
				return context.Cause(e.oracleCtx)
			}
			if err := known.Add(a.Point, a.Unit); err != nil {
				return fmt.Errorf("among %s: %w", source.name, err)
			}
		}
	}
	root := &Run{engine: e, grid: e.grid, toRoot: Whole(e.grid).mapping, known: known.store, workers: cap(e.slots), quota: e.budget}
	if e.root != nil {
		root.depth = e.root.depth
	}
	e.ctx, e.cancel = context.WithCancelCause(e.oracleCtx)
	e.root, e.failure, e.verifying = root, nil, false
	return nil
}

// attempt runs the strategy, the proof of completeness and the verification.
func (e *engine) attempt(ctx context.Context, strategy Strategy, back *retraction) (Stop, error) {
	err := e.askAgain(back)
	if err == nil {
		err = strategy.Recognize(e.ctx, e.root)
	}
	stop, err := e.classify(ctx, err)
	if stop != StopStrategy && stop != StopBudget {
		return stop, err
	}
	if _, open, err := e.root.Unknown(e.ctx); err != nil {
		return e.classify(ctx, err)
	} else if !open {
		stop = StopComplete
	}
	if err := e.verify(); err != nil {
		// A check that is cut short takes nothing from the result.
		if cut, err := e.classify(ctx, err); err != nil {
			return cut, err
		}
	}
	return stop, nil
}

// classify finds the reason to stop. It trusts the engine's own record over
// err, which a strategy may have dropped or reworded.
func (e *engine) classify(ctx context.Context, err error) (Stop, error) {
	if failure := e.failed(); failure != nil && !errors.Is(err, failure) {
		err = failure
	} else if failure == nil && e.oracleCtx.Err() != nil {
		if ctx.Err() != nil {
			return StopInterrupted, context.Cause(ctx)
		}
		return StopTimeLimit, nil
	}
	switch {
	case errors.Is(err, ErrStop):
		return StopUser, nil
	case errors.Is(err, errMemory):
		return StopMemory, nil
	case e.budget != nil && e.budget.ended(err):
		return StopBudget, nil
	case err == nil:
		return StopStrategy, nil
	}
	return StopFailed, err
}

// fail lets no further question through, and returns err.
func (e *engine) fail(err error) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	// A contradiction voids the result, so no milder reason may hide it.
	if c := new(ContradictionError); e.failure == nil || errors.As(err, &c) && !errors.As(e.failure, &c) {
		e.failure = err
	}
	e.cancel(err)
	return err
}

func (e *engine) failed() error {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.failure
}

// answeredAll reports whether each point has an answer of its own that stands.
func (e *engine) answeredAll(r *Result) bool {
	fresh := r.Queries + r.Verified - e.undone
	if !sizeAtMost(e.grid.Maxima(), fresh+len(r.Prior)) {
		return false
	}
	// The known answers may repeat each other, or the journal's.
	prior := map[string]bool{}
	for _, a := range r.Prior {
		prior[a.Point.String()] = true
	}
	return sizeAtMost(e.grid.Maxima(), fresh+len(prior))
}

func (e *engine) result(strategy Strategy, stop Stop) *Result {
	r := &Result{
		Knowledge: &Knowledge{e.grid, e.root.known},
		Name:      e.options.Name, Strategy: NameOf(strategy), Seed: e.options.Seed,
		Complete: stop == StopComplete, Stop: stop,
		Queries: int(e.queries.Load()), Replayed: len(e.replayed), Verified: int(e.verified.Load()),
		Rounds: e.root.depth, Stages: e.stages, Elapsed: time.Since(e.start),
		Trace: e.trace.answers[:min(len(e.trace.answers), e.trace.limit)],
		Prior: slices.Concat(e.options.Known, e.replayed),
	}
	r.Assumed = !e.answeredAll(r)
	rest := r.Queries
	for _, s := range r.Stages {
		rest -= s.Queries
	}
	if rest > 0 || len(r.Stages) == 0 {
		r.Stages = append(r.Stages, Stage{r.Strategy, rest})
	}
	return r
}

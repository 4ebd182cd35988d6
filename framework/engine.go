package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// An engine is the state that all parts of one recognition share.
//
// A recognition is one or more passes of the strategy. The history lasts through
// them all, and each pass starts from what it implies. The fields in the second
// group change only between passes, when nothing else is running.
type engine struct {
	grid     Grid
	oracle   Oracle
	observer Observer // the oracle, as one
	inMemory InMemory // the oracle, if it is one and says yes or no
	options  Options
	scale    Scale
	workers  int
	start    time.Time
	caller   context.Context // for work that the time limit must not cut short
	limit    context.Context // ends with caller, or with the time limit
	gate     *gate.Gate[Point, Observation]
	budget   *gate.Quota
	history  history
	flaky    *flakiness // nil without noise
	// plainOptions says that no option needs to see each call; see mayBypass.
	plainOptions bool

	ctx      context.Context // ends when the gate closes
	root     *Run
	goal     *goalWatch // nil without a goal
	evidence *evidence  // nil until something needs the calls point by point
	// facts is what follows from the answers alone. The root knows more once a
	// point is untestable, so it is then a store of its own, under root.mu.
	facts store.Store
	gaps  *gaps // nil unless points may be untestable or answers wrong

	unanswered  atomic.Int64 // questions on their way, counted if there are several workers
	independent atomic.Int64 // calls of Run.Cubes under way whose cubes share nothing
	stillOpen   openPoint    // under root.mu
	checkedAxes bool         // verification has looked for a reversed axis

	stages     []Stage
	stagesDone int // how many of them this pass has gone through
	inStage    bool

	excluding sync.Mutex // held during a call of Options.Exclude

	mu       sync.Mutex
	unstored []string // the answers that the journal refused
}

func newEngine(caller, limit context.Context, g Grid, oracle Oracle, options Options) (*engine, error) {
	options.MemoryLimit = cmp.Or(options.MemoryLimit, DefaultMemoryLimit)
	if Describe(oracle).Serial {
		options.Workers = 1
	}
	e := &engine{grid: g, oracle: oracle, options: options, workers: max(1, options.Workers), start: time.Now(), caller: caller, limit: limit}
	e.observer = asObserver(oracle)
	e.scale = options.Threshold.scale()
	e.flaky = newFlakiness(g, &options)
	e.plainOptions = options.leaveCallsAlone()
	slots := e.workers
	if quick, ok := oracle.(InMemory); ok && options.Threshold == nil {
		e.inMemory, slots = quick, math.MaxInt32
	}
	e.gate = gate.New(limit, slots, e.callOracle, e.keep)
	e.gate.Timed = options.Journal != nil
	if options.Budget != nil {
		e.budget = gate.NewQuota(*options.Budget, nil)
	}
	e.history.limit = min(10_000, 2_000_000/max(1, len(g.Maxima())))
	e.history.whole = options.verifies() || e.flaky != nil || options.Exclude != nil || options.Threshold != nil
	return e, e.replay()
}

// callOracle is the test behind the gate.
func (e *engine) callOracle(ctx context.Context, points []Point, seen []Observation) error {
	err := e.observer.Observe(ctx, e.scale, points, seen)
	for i := 0; i < len(points) && err == nil; i++ {
		if e.options.Threshold != nil || seen[i].Outcome > Yes { // a plain answer needs no look
			err = e.scale.admit(&seen[i])
		}
	}
	if err != nil {
		return &OracleError{e.grid, slices.Clone(points[0]), err}
	}
	return nil
}

// keep stores a call that has come through the gate, on disk first.
func (e *engine) keep(p Point, seen *Observation, purpose gate.Purpose, took time.Duration) error {
	answer := Answer{p, e.options.Threshold.reads(seen), purpose == gate.Check}
	var err error
	switch j := e.options.Journal.(type) {
	case nil:
	case CallJournal:
		err = j.RecordCall(Call{p, *seen, answer.Verify, took})
	default:
		if seen.Outcome != Skipped {
			err = j.Record(answer)
		}
	}
	if err != nil {
		return e.failToStore(p, *seen, err)
	}
	kept := e.history.add(answer, seen)
	if e.evidence == nil {
		return nil
	}
	hopeless := e.evidence.add(kept)
	if hopeless {
		return errTooNoisy
	}
	return nil
}

// failToStore ends the run with an error that shows the answer, which is paid
// for and kept nowhere else.
func (e *engine) failToStore(p Point, seen Observation, cause error) error {
	text := seen.String()
	if seen.Outcome == Yes || seen.Outcome == No {
		text = fmt.Sprint(seen.Outcome == Yes)
	}
	answer := fmt.Sprintf("the answer %s for %s", text, Format(e.grid, p))
	e.mu.Lock()
	defer e.mu.Unlock()
	err := e.fail(fmt.Errorf("%s could not be stored: %w", answer, cause))
	if _, reason := e.gate.Closed(); !errors.Is(reason, err) {
		e.unstored = append(e.unstored, answer)
	}
	return err
}

// mayBypass is the one place that decides whether the cubes of r may call the
// oracle themselves, and only hand in their counts. That is so when the gate and
// the reading would have nothing else to do.
// The first answers of a run take the gate all the same, to make its trace.
func (e *engine) mayBypass(r *Run) bool { return e.onlyCounts(r) && e.history.full.Load() }

func (e *engine) onlyCounts(r *Run) bool {
	return e.inMemory != nil && r.quota == nil && e.plainOptions
}

// fail lets no further question through, and returns err.
func (e *engine) fail(err error) error { return e.gate.Close(gate.Failed, err) }

// startOver ends the pass, so that the next can begin from what now stands.
func (e *engine) startOver() error { return e.gate.Close(gate.Again, errAgain) }

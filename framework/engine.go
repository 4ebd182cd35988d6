package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
)

var (
	errTimeLimit = errors.New("the time limit has passed")
	errProved    = errors.New("the run is over")
)

// An engine is the way to the oracle that all results of one run share: one gate,
// one budget and one history. None of its parts is ever replaced.
type engine struct {
	grid     Grid
	oracle   Oracle
	strategy Strategy
	options  Options
	scale    Scale
	workers  int
	start    time.Time
	// The context caller is the user's, and limit also ends with the time limit.
	caller, limit context.Context
	endLimit      context.CancelFunc

	observer Observer
	inMemory InMemory // It is nil unless the oracle is in memory and says yes or no.
	// onlyCounts says that the gate has nothing to do with a call but count it.
	onlyCounts bool

	gate      *gate.Gate[Point, Observation]
	history   history
	excluding sync.Mutex  // It is held during a call of Options.Exclude.
	reportDue *time.Timer // It times progress across passes, which may be very short.
}

func checkArguments(g Grid, oracle Oracle, strategy Strategy, options *Options) error {
	if g == nil || oracle == nil || strategy == nil {
		return errors.New("a run needs a grid, an oracle and a strategy")
	}
	return options.check()
}

// newEngine returns an engine whose history starts from the journal. Unless it
// fails, the caller must call endLimit.
func newEngine(ctx context.Context, g Grid, oracle Oracle, strategy Strategy, options Options, scale Scale) (*engine, error) {
	options.MemoryLimit = cmp.Or(options.MemoryLimit, DefaultMemoryLimit)
	if Describe(oracle).Serial {
		options.Workers = 1
	}
	e := &engine{
		grid: g, oracle: oracle, strategy: strategy, options: options, scale: scale, workers: max(1, options.Workers),
		start: time.Now(), caller: ctx, limit: ctx, endLimit: func() {}, observer: asObserver(oracle),
	}
	slots := e.workers
	if quick, ok := oracle.(InMemory); ok && !scale.measures() {
		e.inMemory, e.onlyCounts, slots = quick, options.leaveCallsAlone(), math.MaxInt32
	}
	e.history.journal, e.history.grid = options.Journal, g
	e.history.limit = min(10_000, 2_000_000/max(1, len(g.Maxima())))
	e.history.whole = options.verifies() || options.noisy() || options.Exclude != nil || scale.measures()
	e.gate = gate.New(slots, e.callOracle, e.history.keep)
	e.gate.Timed = options.Journal != nil
	if err := e.replay(); err != nil {
		return nil, err
	}
	if options.Progress != nil {
		e.reportDue = time.NewTimer(reportInterval)
	}
	if options.TimeLimit > 0 {
		e.limit, e.endLimit = context.WithDeadlineCause(ctx, e.start.Add(options.TimeLimit), errTimeLimit)
	}
	return e, nil
}

func (e *engine) replay() error {
	for _, c := range CallsOf(e.options.Journal) {
		if usable, err := e.usable("the journal's answers", c.Point); err != nil {
			return err
		} else if !usable {
			continue
		}
		// A yes from before the test measured still counts, with a warning.
		if err := e.scale.admit(&c.Observation); err != nil && c.Outcome != Yes {
			return fmt.Errorf("the journal holds a call at %s that this run cannot use: %w", Format(e.grid, c.Point), err)
		}
		e.history.replay(c)
	}
	return nil
}

// usable checks a point of which something was known before the run. What is
// known of an excluded point is left unused.
func (e *engine) usable(source string, p Point) (bool, error) {
	if err := CheckPoint(e.grid, p); err != nil {
		return false, fmt.Errorf("among %s: %w", source, err)
	}
	if e.options.Exclude == nil {
		return true, nil
	}
	excluded, err := e.excludes(e.caller, p)
	return !excluded, err
}

func (e *engine) excludes(ctx context.Context, p Point) (bool, error) {
	e.excluding.Lock()
	defer e.excluding.Unlock()
	excluded, err := e.options.Exclude(ctx, p)
	if err != nil {
		return false, fmt.Errorf("exclude failed at %s: %w", Format(e.grid, p), err)
	}
	return excluded, nil
}

// callOracle is the test behind the gate.
func (e *engine) callOracle(ctx context.Context, points []Point, seen []Observation) error {
	err := e.observer.Observe(ctx, e.scale, points, seen)
	for i := 0; i < len(points) && err == nil; i++ {
		if seen[i].Outcome > Yes || e.scale.measures() { // A plain answer on a plain scale is always right for it.
			err = e.scale.admit(&seen[i])
		}
	}
	if err != nil {
		return &OracleError{e.grid, slices.Clone(points[0]), err}
	}
	return nil
}

// fail lets no further call begin, and returns err.
func (e *engine) fail(err error) error { return e.gate.Close(gate.Failed, err) }

// lastLook is how long a run that was cut short may take to work out what its answers prove.
const lastLook = 500 * time.Millisecond

// withGrace returns a context that ends that much later than ctx.
func withGrace(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	later, end := context.WithCancelCause(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		select {
		case <-time.After(grace):
			end(context.Cause(ctx))
		case <-later.Done():
		}
	})
	return later, func() {
		stop()
		end(nil)
	}
}

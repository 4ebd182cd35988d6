package unreliable

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A mishap is something that goes wrong at one call of a run.
type mishap string

const (
	failingCall    mishap = "a failing call"
	cancellation   mishap = "a cancellation"
	usersStop      mishap = "a user's stop"
	failingJournal mishap = "a failing journal"
)

var (
	errTest     = errors.New("the test cannot connect")
	errDiskFull = errors.New("the disk is full")
)

// A setup is a test on a small grid, with the options to run it under.
type setup struct {
	grid     framework.Grid
	options  framework.Options
	targets  []framework.Target // If these are set, the run is for contours.
	measures bool
	skips    predicate
	// errsOnce is true where the first call is wrong. Any confirmation corrects it.
	errsOnce predicate
}

func (*setup) value(p point) float64 { return float64(2*p[0] + 3*p[len(p)-1]) }

const limit = 11

// The grid comes first, since the known answers depend on it.
var everyOption = []struct {
	name string
	set  func(*setup)
}{
	{"one axis", func(s *setup) { s.grid = box(12) }},
	{"budget", func(s *setup) { s.options.Budget = new(6) }},
	{"time limit", func(s *setup) { s.options.TimeLimit = 1900 * time.Millisecond }},
	{"known", func(s *setup) { s.options.Known = []framework.Answer{{Point: s.grid.Maxima(), Unit: true}} }},
	{"verify", func(s *setup) { s.options.Verify = 3 }},
	{"self-check", func(s *setup) { s.options.SelfCheck = true }},
	{"skips", func(s *setup) { s.skips = atRandom(0.25, 1) }},
	{"exclude", func(s *setup) { s.options.Exclude = excluding(func(p point) bool { return p[0] == 3 }) }},
	{"noise", func(s *setup) {
		s.options.Noise, s.options.Confidence, s.errsOnce = &framework.Noise{FalseNo: 0.02, FalseYes: 0.02}, 0.999, atRandom(0.15, 2)
	}},
	{"threshold", func(s *setup) { s.measures = true }},
	{"cheapest", func(s *setup) {
		s.options.Goal = &framework.Cheapest{Cost: func(ctx context.Context, _ framework.Grid, p point) (float64, error) {
			return float64(5*p[0] + 4*p[len(p)-1]), ctx.Err()
		}}
	}},
	{"minimal", func(s *setup) { s.options.Goal = &framework.Minimal{Count: 1} }},
	{"settled", func(s *setup) { s.options.Goal = &framework.Settled{Share: 0.7} }},
	{"progress", func(s *setup) { s.options.Progress = func(framework.Progress) {} }},
	{"contours", func(s *setup) {
		s.targets = []framework.Target{{Threshold: framework.Threshold{Value: limit}, Known: s.options.Known}, {Threshold: framework.Threshold{Value: 6}}}
		s.measures, s.options.Known = true, nil
	}},
}

// Each option alone, and mixes of them, meet each mishap at every call of the run.
func TestOptionsSurviveMishaps(t *testing.T) {
	const mixes = 25
	all, random := everyStrategy(), rand.New(rand.NewPCG(1, 2))
	for i := range len(everyOption) + mixes {
		s, strategy := &setup{grid: box(4, 3)}, all[i%len(all)]
		name := framework.NameOf(strategy)
		for at, option := range everyOption {
			if at == i || i >= len(everyOption) && random.IntN(3) == 0 {
				option.set(s)
				name += ", " + option.name
			}
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, workers := range []int{1, 3} {
				for _, m := range []mishap{failingCall, cancellation, usersStop, failingJournal} {
					for at, happened := 1, true; happened && !t.Failed(); at++ {
						r := &rehearsal{setup: s, strategy: strategy, workers: workers, mishap: m, at: at, called: map[string]bool{}}
						synctest.Test(t, r.test)
						happened = r.happened
					}
				}
			}
		})
	}
}

// A rehearsal is a run with a mishap, and then the run that resumes from its
// journal. It is the oracle and the journal of both.
type rehearsal struct {
	*setup
	journal
	strategy framework.Strategy
	workers  int
	mishap   mishap
	at       int // The mishap strikes the call of this number, counted from 1.
	cancel   func()

	counting                           sync.Mutex
	called                             map[string]bool
	begun, inFlight, answered, refused int
	happened                           bool
}

func (r *rehearsal) observe(ctx context.Context, _ framework.Scale, p point) (framework.Observation, error) {
	r.counting.Lock()
	r.begun, r.inFlight = r.begun+1, r.inFlight+1
	number := r.begun
	r.counting.Unlock()
	select { // The calls take different times, so that they overtake each other.
	case <-time.After(time.Duration(100+number*131%300) * time.Millisecond):
	case <-ctx.Done():
	}
	r.counting.Lock()
	defer r.counting.Unlock()
	r.inFlight--
	if ctx.Err() != nil {
		return framework.Observation{}, ctx.Err()
	}
	if number == r.at && r.mishap != failingJournal {
		r.happened = true
		if r.mishap == cancellation {
			r.cancel() // This call's answer still comes, and must be kept.
		} else {
			return framework.Observation{}, map[mishap]error{failingCall: errTest, usersStop: framework.ErrStop}[r.mishap]
		}
	}
	r.answered++
	return r.observation(p), nil
}

func (r *rehearsal) observation(p point) framework.Observation {
	value, first := r.value(p), !r.called[p.String()]
	r.called[p.String()] = true
	if first && r.errsOnce != nil && r.errsOnce(p) {
		value = 2*limit - 1 - value
	}
	switch {
	case r.skips != nil && r.skips(p):
		return framework.Observation{Outcome: framework.Skipped}
	case r.measures:
		return framework.Observation{Outcome: framework.Measured, Number: value}
	}
	return framework.Observed(value >= limit)
}

func (r *rehearsal) RecordCall(c framework.Call) error {
	r.counting.Lock()
	defer r.counting.Unlock()
	if r.mishap == failingJournal && len(r.calls)+1 >= r.at {
		r.happened, r.refused = true, r.refused+1
		return errDiskFull
	}
	return r.journal.RecordCall(c)
}

// run returns the results, and how many calls they claim to have made.
func (r *rehearsal) run(ctx context.Context, options framework.Options) ([]*framework.Result, int, error) {
	options.Workers, options.Journal = r.workers, r
	oracle := framework.ObserverFunc(r.observe)
	if r.targets != nil {
		c, err := framework.RecognizeContours(ctx, r.grid, oracle, r.strategy, r.targets, options)
		if c == nil {
			return nil, 0, err
		}
		return c.Results, c.Queries + c.Verified, err
	}
	if r.measures {
		options.Threshold = &framework.Threshold{Value: limit}
	}
	one, err := framework.Recognize(ctx, r.grid, oracle, r.strategy, options)
	if one == nil {
		return nil, 0, err
	}
	return []*framework.Result{one}, one.Queries + one.Verified, err
}

func (r *rehearsal) test(t *testing.T) {
	about := fmt.Sprintf("%s at call %d on %d workers", r.mishap, r.at, r.workers)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r.cancel = cancel
	results, calls, err := r.run(ctx, r.options)
	switch {
	case results == nil:
		t.Fatalf("%s: there is no result: %v", about, err)
	case r.inFlight > 0:
		t.Fatalf("%s: %d calls are still in flight", about, r.inFlight)
	case calls != r.answered || len(r.calls)+r.refused != r.answered:
		t.Fatalf("%s: of %d answers, %d were counted, %d stored and %d refused", about, r.answered, calls, len(r.calls), r.refused)
	}
	if err := errors.Join(r.checkEnding(results, err), r.checkTruth(results)); err != nil {
		t.Fatalf("%s: %v", about, err)
	}

	options := r.options
	options.Budget, options.TimeLimit, r.mishap, r.at = nil, 0, "", 0
	results, _, err = r.run(t.Context(), options)
	if err = errors.Join(err, r.checkTruth(results)); err != nil {
		t.Fatalf("%s, and then resumed: %v", about, err)
	}
	for _, result := range results {
		if !result.Finished() && result.Stop != framework.StopNoise {
			t.Fatalf("%s, and then resumed: the run ended with %q", about, result.Stop)
		}
	}
}

// checkEnding holds the error and the reasons to stop against the mishap.
func (r *rehearsal) checkEnding(results []*framework.Result, err error) error {
	if !r.happened {
		return err
	}
	want := map[mishap]struct {
		stop framework.Stop
		err  error
	}{
		failingCall:    {framework.StopFailed, errTest},
		cancellation:   {framework.StopInterrupted, context.Canceled},
		usersStop:      {framework.StopUser, nil},
		failingJournal: {framework.StopFailed, errDiskFull},
	}[r.mishap]
	// A cancellation comes too late if the run needs no further call.
	if !errors.Is(err, want.err) && (r.mishap != cancellation || err != nil) {
		return fmt.Errorf("got the error %w, want %w", err, want.err)
	}
	for _, result := range results {
		// The checks come after the budget is spent, and take nothing from the result.
		if !result.Finished() && !slices.Contains([]framework.Stop{want.stop, framework.StopBudget}, result.Stop) {
			return fmt.Errorf("the run ended with %q, want %q", result.Stop, want.stop)
		}
	}
	return nil
}

// checkTruth holds every value that a result claims against brute force.
func (r *rehearsal) checkTruth(results []*framework.Result) error {
	for _, result := range results {
		if r.errsOnce != nil && !result.HasWholeBorder() {
			continue // Its answers are not confirmed.
		}
		least := float64(limit)
		if result.Threshold != nil {
			least = result.Threshold.Value
		}
		for p := range framework.Points(r.grid) {
			switch value := result.Value(p); {
			case value == framework.Unknown && result.Complete:
				return fmt.Errorf("%v is unknown in a complete result", p)
			case value != framework.Unknown && (value == framework.Unit) != (r.value(p) >= least):
				return fmt.Errorf("%v is wrongly %v in a result that ended with %q", p, value, result.Stop)
			}
		}
	}
	return nil
}

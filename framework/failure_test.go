package framework_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

var errUnreachable = errors.New("the server cannot be reached")

// The test errs far more often than stated, so the reader often hands its bisection
// back to the strategy just as a call fails.
func TestAFailureOnANoisyAxisLeavesAResult(t *testing.T) {
	for seed := range 200 {
		var mu sync.Mutex
		random, calls := rand.New(rand.NewPCG(uint64(seed), 1)), 0
		oracle := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
			mu.Lock()
			defer mu.Unlock()
			if calls++; calls > 5+seed%50 {
				return false, errUnreachable
			}
			return p[0] > 400 != (random.Float64() < 0.3), nil
		})
		options := framework.Options{Workers: 8, Noise: &framework.Noise{FalseNo: 0.01, FalseYes: 0.01}}
		r, err := framework.Recognize(t.Context(), box(t, 1000), oracle, scan, options)
		if errors.As(err, new(*framework.ContradictionError)) {
			continue // At the stated rates, so many wrong calls at two points prove the test not monotone.
		}
		if r == nil || calls > 5+seed%50 && !errors.Is(err, errUnreachable) {
			t.Fatalf("seed %d: the result is %v, with the error %v", seed, r, err)
		}
	}
}

// whileAnAnswerFlips has a yes land under a no, so that the noisy run must start
// over. A third call then calls meanwhile, and stays in flight until ctx ends.
func whileAnAnswerFlips(ctx context.Context, t *testing.T, options framework.Options, meanwhile func()) (*framework.Result, error) {
	t.Helper()
	oracle := framework.OracleFunc(func(ctx context.Context, p framework.Point) (bool, error) {
		time.Sleep(time.Millisecond)
		if p[0] > 0 {
			return p[0] == 1, nil
		}
		time.Sleep(time.Millisecond)
		meanwhile()
		<-ctx.Done()
		return false, ctx.Err()
	})
	options.Workers, options.Noise = 3, &framework.Noise{FalseNo: 0.01, FalseYes: 0.01}
	return framework.Recognize(ctx, box(t, 5, 5), oracle, together(framework.Point{1, 1}, framework.Point{3, 3}, framework.Point{0, 5}), options)
}

func TestACancellationWhileAnAnswerFlipsLeavesAResult(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		known := framework.Point{5, 5}
		r, err := whileAnAnswerFlips(ctx, t, framework.Options{Known: []framework.Answer{{Point: known, Unit: true}}}, cancel)
		if !errors.Is(err, context.Canceled) || r == nil || r.Stop != framework.StopInterrupted || r.Queries != 2 || r.Value(known) != framework.Unit {
			t.Errorf("the result is %+v, with the error %v", r, err)
		}
	})
}

// The cost function is slow as the last pass begins, which the race detector
// would notice if progress were still watching the pass before.
func TestProgressNeverSeesAPassBegin(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var slow atomic.Bool
		goal := &framework.Cheapest{Cost: func(_ context.Context, _ framework.Grid, p framework.Point) (float64, error) {
			if slow.Load() {
				time.Sleep(10 * time.Millisecond)
			}
			return float64(p[0] + p[1]), nil
		}}
		reports := 0
		options := framework.Options{TimeLimit: 500 * time.Millisecond, Goal: goal, Progress: func(framework.Progress) { reports++ }}
		r, err := whileAnAnswerFlips(t.Context(), t, options, func() { slow.Store(true) })
		if err != nil || r.Stop != framework.StopTimeLimit || reports != 2 {
			t.Errorf("the result is %+v, with %d reports and the error %v", r, reports, err)
		}
	})
}

func TestAJournalsFailureAfterAStopIsReported(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		errFull := errors.New("the disk is full")
		oracle := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
			time.Sleep(time.Duration(1+p[0]) * time.Second)
			if p[0] == 0 {
				return false, framework.ErrStop
			}
			return true, nil
		})
		options := framework.Options{Workers: 2, Journal: &memoryJournal{err: errFull}}
		r, err := framework.Recognize(t.Context(), box(t, 5, 5), oracle, together(framework.Point{0, 5}, framework.Point{5, 0}), options)
		const want = "the answer true for (5, 0) could not be stored: the disk is full"
		if !errors.Is(err, errFull) || err.Error() != want || r.Stop != framework.StopFailed {
			t.Errorf("the run ended with %q and the error %v", r.Stop, err)
		}
	})
}

func TestADiagnosisThatFailsClaimsNoCause(t *testing.T) {
	cut := 0
	for answered := 1; ; answered++ {
		calls := 0
		oracle := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
			if calls++; calls > answered {
				return false, errUnreachable
			}
			return p[0] >= 2 && p[1] <= 3, nil
		})
		_, err := framework.Recognize(t.Context(), box(t, 5, 5), oracle, scan, framework.Options{SelfCheck: true})
		c, contradicts := errors.AsType[*framework.ContradictionError](err)
		if calls <= answered {
			if !contradicts || c.Diagnosis.Cause != framework.ReversedAxis || cut == 0 {
				t.Errorf("%d diagnoses were cut short, and the whole one gave %v", cut, err)
			}
			return
		}
		wantError(t, err, errUnreachable.Error())
		if contradicts {
			if cut++; c.Diagnosis.Cause != "" || !errors.Is(err, errUnreachable) || strings.Contains(err.Error(), "held") {
				t.Errorf("after %d answers: %v", answered, err)
			}
		}
	}
}

// A doubter measures the sum of the levels, and warns of itself.
type doubter struct{ framework.ObserverFunc }

func (doubter) Warnings() []string { return []string{"the test doubts itself"} }

func newDoubter() doubter {
	return doubter{func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		return framework.Observation{Outcome: framework.Measured, Number: float64(p[0] + p[1])}, nil
	}}
}

func atLeast(values ...float64) (targets []framework.Target) {
	for _, value := range values {
		targets = append(targets, framework.Target{Threshold: framework.Threshold{Value: value}})
	}
	return targets
}

func TestContoursKeepTheOraclesWarnings(t *testing.T) {
	oracle := newDoubter()
	c, err := framework.RecognizeContours(t.Context(), box(t, 3, 3), oracle, scan, atLeast(2, 4), framework.Options{})
	if err != nil || !slices.Equal(c.Warnings(), oracle.Warnings()) {
		t.Errorf("the warnings are %q, with the error %v", c.Warnings(), err)
	}
}

func TestContoursNeverCancelACostFunction(t *testing.T) {
	goal := &framework.Cheapest{Cost: func(ctx context.Context, _ framework.Grid, p framework.Point) (float64, error) {
		return float64(2*p[0] + 3*p[1]), ctx.Err()
	}}
	for budget := range 20 {
		c, err := framework.RecognizeContours(t.Context(), box(t, 7, 7), newDoubter(), scan, atLeast(3, 6, 9), framework.Options{Goal: goal, Budget: &budget})
		if err != nil || c.Stop != framework.StopBudget || c.Queries != budget {
			t.Fatalf("a budget of %d gave %+v, with the error %v", budget, c, err)
		}
	}
}

// The level 3 of the first axis is broken, which a check shows. A noisy run must
// repeat that check before it can tell, and here it may make no call to do so.
func TestACheckThatCannotBeRepeatedLeavesAWarning(t *testing.T) {
	oracle := framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		if p[0] == 3 {
			return framework.Observed(false), nil
		}
		return framework.Observation{Outcome: framework.Measured, Number: float64(p[0] + p[1])}, nil
	})
	g, options := box(t, 7, 7), framework.Options{Noise: &framework.Noise{FalseNo: 0.05, FalseYes: 0.05}, SelfCheck: true}
	c, err := framework.RecognizeContours(t.Context(), g, oracle, scanDown, atLeast(7), options)
	if err != nil {
		t.Fatal(err)
	}
	options.Threshold, options.Budget = c.Results[0].Threshold, &c.Queries
	alone, err := framework.Recognize(t.Context(), g, oracle, scanDown, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range []*framework.Result{c.Results[0], alone} {
		if len(r.Findings) != 1 || r.Findings[0].Kind != "check disagrees" {
			t.Errorf("the run ended with %q, and the warnings %q", r.Stop, r.Warnings)
		}
	}
	options.Budget = nil
	_, err = framework.Recognize(t.Context(), g, oracle, scanDown, options)
	wantError(t, err, "not monotone")
}

// scanDown asks the unknown points from the last to the first.
var scanDown = framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
	return run.Within(ctx, framework.Whole(run.Grid()).Reflect(), scan)
})

func TestABudgetThatEndsContoursLeavesOutTheSelfCheck(t *testing.T) {
	c, err := framework.RecognizeContours(t.Context(), box(t, 7, 7), newDoubter(), scan, atLeast(3, 9), framework.Options{SelfCheck: true, Budget: new(5)})
	if err != nil || c.Stop != framework.StopBudget || c.Verified != 0 {
		t.Errorf("got %+v, with the error %v", c, err)
	}
}

func TestProgressGoesOnThroughShortTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow := framework.ObserverFunc(func(ctx context.Context, scale framework.Scale, p framework.Point) (framework.Observation, error) {
			time.Sleep(11 * time.Millisecond)
			return newDoubter().ObserverFunc(ctx, scale, p)
		})
		reports := 0
		options := framework.Options{Progress: func(framework.Progress) { reports++ }}
		c, err := framework.RecognizeContours(t.Context(), box(t, 7, 7), slow, scanDown, atLeast(2, 4, 6, 8, 10, 12, 14), options)
		if want := int(c.Elapsed / (200 * time.Millisecond)); err != nil || reports != want || want == 0 {
			t.Errorf("%d reports in %v, with the error %v", reports, c.Elapsed, err)
		}
	})
}

func TestProgressEndsWithAPanicOfTheOracle(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		defer func() {
			if recover() == nil {
				t.Error("the panic was swallowed")
			}
			time.Sleep(time.Second)
		}()
		oracle := framework.OracleFunc(func(context.Context, framework.Point) (bool, error) { panic("the test is broken") })
		options := framework.Options{Progress: func(framework.Progress) { t.Fatal("there was a report after the run") }}
		_, _ = framework.Recognize(t.Context(), box(t, 3, 3), oracle, scan, options)
	})
}

func TestASlowExclusionDoesNotHoldUpACancelledRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 20500*time.Millisecond)
		defer cancel()
		exclude := func(ctx context.Context, _ framework.Point) (bool, error) {
			select {
			case <-time.After(time.Second):
			case <-ctx.Done():
			}
			return false, ctx.Err()
		}
		start := time.Now()
		r, err := framework.Recognize(ctx, box(t, 7, 7), sumAtLeast(7), scan, framework.Options{Exclude: exclude})
		if took := time.Since(start); r == nil || !errors.Is(err, context.DeadlineExceeded) || took > 21*time.Second {
			t.Errorf("after %v, the error is %v", took, err)
		}
	})
}

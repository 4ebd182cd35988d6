package framework_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

func TestBudget(t *testing.T) {
	g := box(t, 3, 3)
	full, err := framework.Recognize(t.Context(), g, sumAtLeast(3), scan, framework.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for budget := range full.Queries + 2 {
		r, err := framework.Recognize(t.Context(), g, sumAtLeast(3), scan, framework.Options{Budget: &budget})
		want := framework.StopBudget
		if budget >= full.Queries {
			want = framework.StopComplete
		}
		if err != nil || r.Stop != want || r.Queries != min(budget, full.Queries) {
			t.Errorf("budget %d: %v after %d queries, %v", budget, r.Stop, r.Queries, err)
		}
	}
}

func TestAStrategyCannotHideWhatHappened(t *testing.T) {
	careless := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		for p := range framework.Points(run.Grid()) {
			_, _ = run.Ask(ctx, p)
		}
		return nil
	})
	g, calls := box(t, 5), 0
	_, err := framework.Recognize(t.Context(), g, framework.OracleFunc(func(context.Context, framework.Point) (bool, error) {
		calls++
		return false, errors.New("out of order")
	}), careless, framework.Options{})
	if wantError(t, err, "failed at (0)", "out of order"); calls != 1 {
		t.Errorf("the oracle got %d calls after failing", calls-1)
	}
	if r, err := framework.Recognize(t.Context(), g, sumAtLeast(4), careless, framework.Options{Budget: new(2)}); err != nil || r.Stop != framework.StopBudget {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestUnsettledCubeNamesItsRecognizer(t *testing.T) {
	lazy := framework.AsRecognizer(framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		_, err := run.Ask(ctx, framework.Point{0})
		return err
	}))
	r, err := framework.Recognize(t.Context(), box(t, 4), sumAtLeast(2), framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		cube := framework.NewCube(framework.Point{1}, framework.Point{3})
		return run.Cubes(ctx, slices.Values([]framework.Cube{cube}), lazy, framework.CubeOptions{})
	}), framework.Options{})
	wantError(t, err, "recognizer custom", "the cube from (1) to (3)", "the point (3)")
	if r.Stop != framework.StopFailed || r.Value(framework.Point{1}) != framework.Zero {
		t.Errorf("the answer was lost: %+v", r)
	}
}

func TestConcurrentAsksShareOneCall(t *testing.T) {
	var calls atomic.Int64
	oracle := framework.OracleFunc(func(context.Context, framework.Point) (bool, error) {
		calls.Add(1)
		time.Sleep(time.Millisecond)
		return true, nil
	})
	_, err := framework.Recognize(t.Context(), box(t, 1), oracle, framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		var group sync.WaitGroup
		for range 8 {
			group.Go(func() {
				if unit, err := run.Ask(ctx, framework.Point{1}); !unit || err != nil {
					t.Errorf("got %v, %v", unit, err)
				}
			})
		}
		group.Wait()
		return nil
	}), framework.Options{Workers: 8})
	if err != nil || calls.Load() != 1 {
		t.Errorf("%d calls, %v", calls.Load(), err)
	}
}

func TestAFailureKeepsTheAnswersInFlight(t *testing.T) {
	journal := new(memoryJournal)
	var started sync.WaitGroup
	started.Add(4)
	var strategyCtx context.Context
	oracle := framework.OracleFunc(func(ctx context.Context, p framework.Point) (bool, error) {
		started.Done()
		if started.Wait(); p[0] == 3 {
			return false, errors.New("crashed")
		}
		<-strategyCtx.Done()
		return false, ctx.Err()
	})
	r, err := framework.Recognize(t.Context(), box(t, 9), oracle, framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		strategyCtx = ctx
		return scan(ctx, run)
	}), framework.Options{Workers: 4, Journal: journal})
	var failure *framework.OracleError
	if !errors.As(err, &failure) || failure.Point[0] != 3 || len(journal.answers) != 3 || r.Value(framework.Point{2}) != framework.Zero {
		t.Errorf("got %v, with the journal %v", err, journal.answers)
	}
}

func TestAnAnswerThatCannotBeStoredIsShown(t *testing.T) {
	_, err := framework.Recognize(t.Context(), box(t, 3), sumAtLeast(2), scan, framework.Options{Journal: &memoryJournal{err: errors.New("disk full")}})
	wantError(t, err, "false for (0)", "disk full")

	var started sync.WaitGroup
	started.Add(3)
	together := framework.OracleFunc(func(context.Context, framework.Point) (bool, error) {
		started.Done()
		started.Wait()
		return false, nil
	})
	_, err = framework.Recognize(t.Context(), box(t, 3), together, scan, framework.Options{Workers: 3, Journal: &memoryJournal{err: errors.New("disk full")}})
	wantError(t, err, "false for (0)", "false for (1)", "false for (2)")
}

func TestTimeLimitAndInterruption(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	stuck := func(stop func()) framework.OracleFunc {
		return func(ctx context.Context, p framework.Point) (bool, error) {
			if p[0] == 2 {
				stop()
				<-ctx.Done()
			}
			return false, ctx.Err()
		}
	}
	r, err := framework.Recognize(ctx, box(t, 3), stuck(func() {}), scan, framework.Options{TimeLimit: 20 * time.Millisecond})
	if err != nil || r.Stop != framework.StopTimeLimit {
		t.Errorf("got %+v, %v", r, err)
	}
	r, err = framework.Recognize(ctx, box(t, 3), stuck(interrupt), scan, framework.Options{})
	if share, _ := r.Settled(); !errors.Is(err, context.Canceled) || r.Stop != framework.StopInterrupted || share != 0.5 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestMemoryLimit(t *testing.T) {
	g := box(t, 1<<20, 1<<20)
	r, err := framework.Recognize(t.Context(), g, sumAtLeast(1<<20), framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		for i := range 1 << 20 {
			if _, err := run.Ask(ctx, framework.Point{i, 1<<20 - i}); err != nil {
				return err
			}
		}
		return nil
	}), framework.Options{MemoryLimit: 50_000})
	if units, _ := r.BorderSize(); err != nil || r.Stop != framework.StopMemory || units != r.Queries {
		t.Errorf("%v with %d units after %d queries, %v", r.Stop, units, r.Queries, err)
	}
}

func TestResumeAndUndo(t *testing.T) {
	g, journal := box(t, 5), new(memoryJournal)
	var asked []int
	person := func(replies ...error) framework.OracleFunc {
		return func(_ context.Context, p framework.Point) (bool, error) {
			asked = append(asked, p[0])
			var reply error
			if len(replies) > 0 {
				reply, replies = replies[0], replies[1:]
			}
			return p[0] >= 3, reply
		}
	}
	r, err := framework.Recognize(t.Context(), g, person(framework.ErrUndo, nil, nil, framework.ErrStop), scan, framework.Options{Journal: journal})
	if err != nil || r.Stop != framework.StopUser || !slices.Equal(asked, []int{0, 0, 1, 2}) {
		t.Fatalf("asked %v; %+v, %v", asked, r, err)
	}
	asked = nil
	r, err = framework.Recognize(t.Context(), g, person(nil, framework.ErrUndo, framework.ErrUndo), scan, framework.Options{Journal: journal})
	if err != nil || !r.Complete || r.Replayed != 1 || len(journal.answers) != 4 || !slices.Equal(asked, []int{2, 3, 2, 1, 2, 3}) {
		t.Errorf("asked %v; %+v, %v", asked, r, err)
	}
}

func TestAPointAnsweredTwiceStandsInForNoOther(t *testing.T) {
	g, journal, calls := box(t, 2), new(memoryJournal), 0
	person := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		if calls++; calls == 2 {
			return false, framework.ErrUndo
		}
		return p[0] >= 1, nil
	})
	r, err := framework.Recognize(t.Context(), g, person, scan, framework.Options{Journal: journal})
	if err != nil || r.Queries != 3 || !r.Assumed {
		t.Fatalf("after an undo: %+v, %v", r, err)
	}
	options := framework.Options{Journal: journal, Known: journal.Answers()}
	if r, err := framework.Recognize(t.Context(), g, person, scan, options); err != nil || !r.Assumed {
		t.Errorf("with answers both known and replayed: %+v, %v", r, err)
	}
	options.Verify = 1
	if r, err := framework.Recognize(t.Context(), g, person, scan, options); err != nil || r.Assumed {
		t.Errorf("with the last point verified: %+v, %v", r, err)
	}
}

func TestAClashOfKnownAndJournalNamesBoth(t *testing.T) {
	journal := &memoryJournal{answers: []framework.Answer{{Point: framework.Point{1}}}}
	options := framework.Options{Journal: journal, Known: []framework.Answer{{Point: framework.Point{0}, Unit: true}}}
	_, err := framework.Recognize(t.Context(), box(t, 2), sumAtLeast(2), scan, options)
	wantError(t, err, "among the known answers and the journal's")
}

func TestVerify(t *testing.T) {
	g, journal := box(t, 4, 4), new(memoryJournal)
	run := func(f framework.Oracle, options framework.Options) (*framework.Result, error) {
		return framework.Recognize(t.Context(), g, f, scan, options)
	}
	r, err := run(sumAtLeast(2), framework.Options{Verify: 4, Journal: journal, Budget: new(6)})
	if err != nil || r.Verified != 4 || !r.Assumed {
		t.Fatalf("%+v, %v", r, err)
	}
	for _, a := range journal.answers[r.Queries:] {
		if !a.Verify || a.Point[0]+a.Point[1] != 3 {
			t.Errorf("%v is not next to the border", a)
		}
	}
	if r, err := run(sumAtLeast(2), framework.Options{Verify: 4, Journal: journal}); err != nil || r.Verified+r.Queries != 0 {
		t.Errorf("a second run paid again: %+v, %v", r, err)
	}
	if r, err := run(sumAtLeast(2), framework.Options{Verify: 99, Workers: 3}); err != nil || r.Verified+r.Queries != 25 || r.Assumed {
		t.Errorf("%+v, %v", r, err)
	}
	dented := framework.Predicate(func(p framework.Point) bool { return sumAtLeast(2)(p) && !slices.Equal(p, []int{3, 0}) })
	_, err = run(dented, framework.Options{Verify: 4})
	wantError(t, err, "(2, 0) is yes", "(3, 0) is no", "along axis x1;")
}

type batcher struct {
	framework.Predicate
	sizes []int
}

func (b *batcher) BatchSize() int { return 4 }

func (b *batcher) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	b.sizes = append(b.sizes, len(points))
	return b.Predicate.Ask(ctx, points, answers)
}

func TestBatches(t *testing.T) {
	b := &batcher{Predicate: sumAtLeast(99)}
	r, err := framework.Recognize(t.Context(), box(t, 20), b, scan, framework.Options{Budget: new(10)})
	if err != nil || r.Queries != 10 || !slices.Equal(b.sizes, []int{4, 4, 1, 1}) {
		t.Errorf("batches of %v, %v", b.sizes, err)
	}
}

func TestProgress(t *testing.T) {
	seen := make(chan framework.Progress, 1)
	var got framework.Progress
	oracle := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		for p[0] == 2 && got.Queries < 2 {
			got = <-seen
		}
		return false, nil
	})
	_, err := framework.Recognize(t.Context(), box(t, 3), oracle, scan, framework.Options{Progress: func(p framework.Progress) {
		select {
		case seen <- p:
		default:
		}
	}})
	if err != nil || got.Queries != 2 || got.UpperZeros != 1 || got.Settled != 0.5 {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestBadOptions(t *testing.T) {
	for want, options := range map[string]framework.Options{
		"workers is -1":    {Workers: -1},
		"budget is -2":     {Budget: new(-2)},
		"outside the grid": {Known: []framework.Answer{{Point: framework.Point{4}}}},
		"among the known answers: the function is not monotone": {
			Known: []framework.Answer{{Point: framework.Point{1}, Unit: true}, {Point: framework.Point{2}}},
		},
	} {
		_, err := framework.Recognize(t.Context(), box(t, 3), sumAtLeast(1), scan, options)
		wantError(t, err, want)
	}
}

func TestQueriesLeft(t *testing.T) {
	g, err := framework.Box(9)
	if err != nil {
		t.Fatal(err)
	}
	var seen []int
	look := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		seen = append(seen, run.QueriesLeft())
		_, err := run.Ask(ctx, framework.Point{len(seen)})
		return err
	})
	limited := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		for _, limit := range []int{2, 9} {
			if err := run.Limit(ctx, limit, look); err != nil {
				return err
			}
		}
		return look(ctx, run)
	})
	for _, budget := range []*int{new(5), nil} {
		no := framework.Predicate(func(framework.Point) bool { return false })
		if _, err := framework.Recognize(t.Context(), g, no, limited, framework.Options{Budget: budget}); err != nil {
			t.Fatal(err)
		}
	}
	if want := []int{2, 4, 3, 2, 9, math.MaxInt}; !slices.Equal(seen, want) {
		t.Errorf("got %v, want %v", seen, want)
	}
}

func TestKnownMeasurementsAreReadUnderEachThreshold(t *testing.T) {
	known := framework.Call{Point: framework.Point{2, 1}, Observation: framework.Observation{Outcome: framework.Measured, Number: 3}}
	options := framework.Options{KnownMeasurements: []framework.Call{known}, Budget: new(0)}
	c, err := framework.RecognizeContours(t.Context(), box(t, 3, 3), newDoubter(), scan, atLeast(3, 4), options)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []framework.Value{framework.Unit, framework.Zero} {
		r := c.Results[i]
		if r.Value(known.Point) != want || len(r.Measurements) != 1 || r.Measurements[0].Observation != known.Observation {
			t.Errorf("for %v, the point is %v, and the measurements are %v", r.Threshold, r.Value(known.Point), r.Measurements)
		}
	}
	_, err = framework.Recognize(t.Context(), box(t, 3, 3), sumAtLeast(3), scan, options)
	wantError(t, err, "the known measurement at (2, 1)", "no threshold")
}

// The only point of such a grid may be a nil slice, which must not be taken for no point.
func TestAGridWithNoAxesIsAskedUnderEveryReading(t *testing.T) {
	nothing := func(context.Context, framework.Point) (bool, error) { return false, nil }
	for i, options := range []framework.Options{
		{Noise: &framework.Noise{FalseNo: 0.1, FalseYes: 0.1}}, {Noise: &framework.Noise{Estimate: true}, SelfCheck: true},
		{Exclude: nothing}, {Exclude: nothing, Goal: &framework.Settled{Share: 1}}, {Exclude: nothing, Goal: &framework.Minimal{Count: 1}},
	} {
		for layer, want := range []framework.Value{framework.Unit, framework.Zero} {
			r, err := framework.Recognize(t.Context(), box(t), sumAtLeast(layer), scan, options)
			if err != nil || !r.Complete || r.Value(nil) != want || (r.Stop == framework.StopGoal) != (options.Goal != nil) {
				t.Errorf("options %d, for %v: the result is %+v, with the error %v", i, want, r, err)
			}
		}
	}
}

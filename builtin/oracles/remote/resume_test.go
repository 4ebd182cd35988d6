package remote

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A callLog is a journal in memory, for one goroutine.
type callLog struct {
	noJournal
	calls []framework.Call
}

func (j *callLog) Calls() []framework.Call { return j.calls }

func (j *callLog) RecordCall(c framework.Call) error {
	j.calls = append(j.calls, c)
	return nil
}

func resumedCalls(t *testing.T, o *Oracle, j framework.Journal) []framework.Call {
	return must(o.Resume(t.Context(), j)).(framework.CallJournal).Calls()
}

// kill ends a run with no tidying up.
func kill(o *Oracle) {
	must(0, o.end(func(context.Context) error { return o.ticket.keep() }))
}

func spelt(calls []framework.Call) (texts []string) {
	for _, c := range calls {
		texts = append(texts, c.Point.String()+" "+c.String())
	}
	return slices.Sorted(slices.Values(texts))
}

// Runs repeat two points of a flaky test, miss some calls in the journal, and
// are killed, fail or finish. The journal must end up with each call once.
func TestEveryCallComesBackExactlyOnce(t *testing.T) {
	t.Parallel()
	broker, ticket := startServer(t), filepath.Join(t.TempDir(), "ticket")
	random, flaky := rand.New(rand.NewPCG(1, 2)), rand.New(rand.NewPCG(3, 4))
	var tests atomic.Int64
	serve(t, square, framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		if tests.Add(1); p[0] == 3 {
			return framework.Observed(true), nil
		}
		return framework.Observation{Outcome: framework.Outcome(flaky.IntN(3))}, nil // no, yes or skip
	}), WorkerOptions{Broker: broker})
	var (
		journal callLog
		made    []framework.Call
	)
	for start := range 60 {
		o := open(t, broker, square, ticket)
		j := must(o.Resume(t.Context(), &journal)).(framework.CallJournal)
		if want := spelt(made); !slices.Equal(spelt(j.Calls()), want) || !slices.Equal(spelt(journal.calls), want) {
			t.Fatalf("start %d has %v and stored %v, want %v", start, spelt(j.Calls()), spelt(journal.calls), want)
		}
		ending := random.IntN(3)
		for range random.IntN(5) {
			p := framework.Point{random.IntN(2), 0}
			call := framework.Call{Point: p, Observation: must(observe(t.Context(), o, framework.Scale{}, p...))}
			if made = append(made, call); ending == 0 || random.IntN(2) == 0 {
				must(0, j.RecordCall(call))
			}
		}
		switch ending {
		case 0:
			must(0, o.Close())
		case 1:
			// Skips alone are not kept.
			p := framework.Point{3, 3}
			made = append(made, framework.Call{Point: p, Observation: must(observe(t.Context(), o, framework.Scale{}, p...))})
			must(0, o.Suspend())
		default:
			kill(o)
		}
	}
	if int(tests.Load()) != len(made) {
		t.Errorf("the test ran %d times for %d calls", tests.Load(), len(made))
	}
}

func TestWithoutAJournalARepeatAfterResumeRunsTheTest(t *testing.T) {
	t.Parallel()
	broker, ticket := startServer(t), filepath.Join(t.TempDir(), "ticket")
	calls := startWorker(t, broker, square, above3)
	for start := range 3 {
		o := open(t, broker, square, ticket)
		if j := must(o.Resume(t.Context(), nil)); start > 0 && len(j.(framework.CallJournal).Calls()) != start {
			t.Errorf("start %d got %v", start, j)
		}
		if must(ask(t, o, 3, 3)); int(calls.Load()) != start+1 {
			t.Errorf("start %d: %d calls were made", start, calls.Load())
		}
		must(0, o.Suspend())
	}
}

func TestAnAnswerTakenOutOfTheJournalAfterAFailureStaysOut(t *testing.T) {
	t.Parallel()
	broker, ticket := startServer(t), filepath.Join(t.TempDir(), "ticket")
	startWorker(t, broker, square, above3)
	o := open(t, broker, square, ticket)
	j := must(o.Resume(t.Context(), new(callLog))).(framework.CallJournal)
	must(0, j.RecordCall(framework.Call{Point: framework.Point{3, 3}, Observation: framework.Observed(must(ask(t, o, 3, 3)))}))
	must(0, o.Suspend())
	if left := must(filepath.Glob(ticket + "*")); left != nil {
		t.Errorf("left %v", left)
	}
	if got := resumedCalls(t, open(t, broker, square, ticket), new(callLog)); len(got) != 0 {
		t.Errorf("%v came back", got)
	}
}

func TestTheSkipsOfABrokenTestAreNotKept(t *testing.T) {
	t.Parallel()
	broker, ticket := startServer(t), filepath.Join(t.TempDir(), "ticket")
	serve(t, square, framework.ObserverFunc(func(context.Context, framework.Scale, framework.Point) (framework.Observation, error) {
		return framework.Observation{Outcome: framework.Skipped}, nil
	}), WorkerOptions{Broker: broker})
	o := open(t, broker, square, ticket)
	must(observe(t.Context(), o, framework.Scale{}, 1, 1))
	must(0, o.Suspend())
	if open(t, broker, square, ticket).ticket.resumed {
		t.Error("the run was resumed")
	}
}

func TestACancelledCallIsWithdrawn(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	ctx, cancel := context.WithCancel(t.Context())
	ended := make(chan error)
	serve(t, square, framework.OracleFunc(func(ctx context.Context, _ framework.Point) (bool, error) {
		cancel()
		<-ctx.Done()
		ended <- context.Cause(ctx)
		return false, ctx.Err()
	}), WorkerOptions{Broker: broker})
	_, err := observe(ctx, open(t, broker, square), framework.Scale{}, 1, 1)
	wantError(t, err, "canceled")
	wantError(t, <-ended, "withdrawn")
}

// A run that was suspended wakes to find both its answer and the end of its time.
func TestAFinishedAnswerBeatsTheEndOfItsContext(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	startWorker(t, broker, square, above3)
	o := open(t, broker, square)
	must(ask(t, o, 3, 3))
	late, cancel := context.WithCancel(t.Context())
	cancel()
	key := must(o.queue.allRecords(t.Context(), ">", square))[0].key
	if r, err := o.await(late, key, question{}); err != nil || r.value().Outcome != framework.Yes {
		t.Errorf("got %+v and %v, want the answer", r, err)
	}
}

package strategies_test

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// These tests run on a simulated clock, so an hour costs nothing and load changes nothing.

var (
	slowGrid  = uniform(6, 2)
	slowTruth = must(oracles.Threshold(slowGrid, []float64{1, 2, 3, 4, 2, 3}, 15))
)

func underEveryStrategy(t *testing.T, test func(*testing.T, framework.Strategy)) {
	for _, s := range append(independent(), strategies.Algorithm1(shared), strategies.Algorithm2(nil, shared)) {
		t.Run(framework.NameOf(s), func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, s) }) })
	}
}

// A bench is an oracle that takes one to two minutes, and its journal.
type bench struct {
	hook func(call int) error // runs first in each call

	mu           sync.Mutex
	calls        int
	busy         time.Duration
	paid, stored []framework.Answer
}

func (b *bench) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	b.mu.Lock()
	b.calls++
	call := b.calls
	b.mu.Unlock()
	if b.hook != nil {
		if err := b.hook(call); err != nil {
			return err
		}
	}
	took := time.Minute + time.Duration(call*7919%60)*time.Second
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(took):
	}
	answers[0] = slowTruth.Eval(points[0])
	b.mu.Lock()
	defer b.mu.Unlock()
	b.busy, b.paid = b.busy+took, append(b.paid, framework.Answer{Point: slices.Clone(points[0]), Unit: answers[0]})
	return nil
}

func (b *bench) Answers() []framework.Answer { return slices.Clone(b.stored) }

func (b *bench) Retract(framework.Point) error { return errors.ErrUnsupported }

func (b *bench) Record(a framework.Answer) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stored = append(b.stored, framework.Answer{Point: slices.Clone(a.Point), Unit: a.Unit})
	return nil
}

func TestWorkersStayBusy(t *testing.T) {
	underEveryStrategy(t, func(t *testing.T, s framework.Strategy) {
		b := new(bench)
		r := recognize(t, slowGrid, b, s, framework.Options{Workers: 8})
		if mean := float64(b.busy) / float64(r.Elapsed); mean < 5.5 || mean > 8 {
			t.Errorf("%.1f calls were in flight on average, with 8 workers", mean)
		}
	})
}

func TestOneSlowCallHoldsUpNoBatch(t *testing.T) {
	underEveryStrategy(t, func(t *testing.T, s framework.Strategy) {
		b := new(bench)
		b.hook = func(call int) error {
			if call == 100 {
				time.Sleep(24 * time.Hour)
				b.mu.Lock()
				defer b.mu.Unlock()
				if b.calls < call+2*8 {
					t.Errorf("only %d calls began while one took a day", b.calls-call)
				}
			}
			return nil
		}
		recognize(t, slowGrid, b, s, framework.Options{Workers: 8})
	})
}

func TestNoAnswerIsLostOrPaidTwice(t *testing.T) {
	broken := errors.New("broken")
	underEveryStrategy(t, func(t *testing.T, s framework.Strategy) {
		b, budget := new(bench), 13
		b.hook = func(call int) error {
			if call%37 == 0 {
				return broken
			}
			return nil
		}
		for run, complete := 0, false; !complete; run++ {
			ctx, interrupt := context.WithCancel(t.Context())
			options, before := framework.Options{Workers: 8, Journal: b}, len(b.paid)
			switch run % 4 {
			case 0:
				options.Budget = &budget
			case 1:
				options.TimeLimit = 200 * time.Second
			case 2:
				time.AfterFunc(200*time.Second, interrupt)
			}
			r, err := framework.Recognize(ctx, slowGrid, b, s, options)
			interrupt()
			if err != nil && !errors.Is(err, broken) && !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
			if len(b.stored) != len(b.paid) || r.Queries != len(b.paid)-before || r.Stop == framework.StopBudget && r.Queries != budget {
				t.Fatalf("run %d, %s: %d answers paid and %d stored, %d of them before; %d counted", run, r.Stop, len(b.paid), len(b.stored), before, r.Queries)
			}
			checkPartial(t, r, b.paid)
			complete = r.Complete
		}
	})
}

// checkPartial checks that r is nowhere wrong, and knows each of the answers, which are all different.
func checkPartial(t *testing.T, r *framework.Result, paid []framework.Answer) {
	for p := range framework.Points(slowGrid) {
		if v := r.Value(p); v != framework.Unknown && (v == framework.Unit) != slowTruth.Eval(p) {
			t.Fatalf("%s: %v is %v", r.Stop, p, v)
		}
	}
	seen := map[[6]int]bool{}
	for _, a := range paid {
		if seen[[6]int(a.Point)] || r.Value(a.Point) == framework.Unknown {
			t.Fatalf("%s: %v was paid for twice, or is missing from the result", r.Stop, a.Point)
		}
		seen[[6]int(a.Point)] = true
	}
}

package gate

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestSlotsAndQuotaHoldUnderACrowd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var kept atomic.Int64
		g := New(3, func(context.Context, []int, []string) error {
			time.Sleep(time.Second)
			return nil
		}, func(int, *string, Phase, time.Duration) error {
			kept.Add(1)
			return nil
		})
		ctx, quota, start := g.Open(t.Context()), NewQuota(20, NewQuota(12, nil)), time.Now()
		var crowd sync.WaitGroup
		for range 50 {
			crowd.Go(func() { _ = g.Call(ctx, quota, Search, []int{0}, []string{""}) })
		}
		crowd.Wait()
		if took := time.Since(start); g.Queries() != 12 || kept.Load() != 12 || took != 4*time.Second || quota.Refusal() == nil || quota.Stopped(nil) {
			t.Errorf("%d calls were counted and %d kept, in %v", g.Queries(), kept.Load(), took)
		}
	})
}

func TestTheGravestReasonStands(t *testing.T) {
	g := New[int, int](1, nil, nil)
	g.Open(t.Context())
	first := errors.New("first")
	_ = g.Close(Again, errors.New("mild"))
	_ = g.Close(Failed, first)
	_ = g.Close(Failed, errors.New("second"))
	g.Finish(errors.New("done"))
	if rank, reason := g.Closed(); rank != Failed || !errors.Is(reason, first) || !g.ClosedFor(Again) || g.ClosedFor(Void) {
		t.Errorf("got %v, %v", rank, reason)
	}
	if err := g.Err(g.Open(t.Context())); err != nil {
		t.Errorf("the gate stays closed: %v", err)
	}
}

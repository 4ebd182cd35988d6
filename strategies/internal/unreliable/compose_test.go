package unreliable

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// The cheapest point that keeps a flaky latency under a limit, with a broken
// version and scattered skips, in short runs that resume from a journal.
func TestEveryOptionAtOnce(t *testing.T) {
	g := box(7, 9, 5)
	latency := func(p point) float64 { return 900 / float64(1+p[0]+2*p[1]+p[2]) }
	price := func(p point) float64 { return float64(7*p[0] + 11*p[1] + 5*p[2]) }
	goal := &framework.Cheapest{Cost: func(_ context.Context, _ framework.Grid, p point) (float64, error) { return price(p), nil }}
	for seed, s := range slices.Repeat(everyStrategy(), 3) {
		scattered := atRandom(0.1, uint64(seed))
		skips := func(p point) bool { return p[1] == 7 || scattered(p) }
		excluded := func(p point) bool { return p[0] == 0 && p[2] == 0 }
		want := math.Inf(1)
		for p := range framework.Points(g) {
			if !skips(p) && !excluded(p) && latency(p) <= 55 {
				want = min(want, price(p))
			}
		}
		var mu sync.Mutex
		random := rand.New(rand.NewPCG(uint64(seed), 4))
		oracle := framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p point) (framework.Observation, error) {
			mu.Lock()
			defer mu.Unlock()
			switch {
			case excluded(p):
				t.Errorf("%v was asked", p)
			case skips(p):
				return framework.Observation{Outcome: framework.Skipped}, nil
			case random.Float64() < 0.1:
				return framework.Observation{Outcome: framework.Measured, Number: 1000}, nil
			}
			return framework.Observation{Outcome: framework.Measured, Number: latency(p)}, nil
		})
		options := framework.Options{
			Threshold: &framework.Threshold{Value: 55, AtMost: true}, Goal: goal, Exclude: excluding(excluded), SelfCheck: true,
			Noise: &framework.Noise{FalseNo: 0.1}, Confidence: 0.9999, Journal: new(journal), Budget: new(60), Workers: 1 + seed%3,
		}
		r := &framework.Result{Stop: framework.StopBudget}
		for runs := 0; r.Stop == framework.StopBudget && runs < 100; runs++ {
			r = must(framework.Recognize(t.Context(), g, oracle, s, options))
		}
		if r.Stop != framework.StopGoal || r.Standing.Cost != want || r.Confidence < 0.9999 || !r.Proven(r.Standing.Best) {
			t.Errorf("seed %d, %s: %s with %+v at %v, want the cost %v", seed, r.Strategy, r.Stop, r.Standing, r.Confidence, want)
		}
	}
}

func TestARunEndsWhenItIsProved(t *testing.T) {
	for _, s := range []framework.Strategy{strategies.Auto(), strategies.Dual(strategies.Auto())} {
		for slow := range int64(12) {
			synctest.Test(t, func(t *testing.T) {
				var calls atomic.Int64
				var held atomic.Bool
				oracle := framework.OracleFunc(func(ctx context.Context, p point) (bool, error) {
					took, sum := time.Second, p[0]+p[1]
					if calls.Add(1) > slow && (sum > 11 || sum < 6) && held.CompareAndSwap(false, true) {
						took = time.Hour
					}
					select {
					case <-time.After(took):
					case <-ctx.Done():
					}
					return sum >= 9, ctx.Err()
				})
				r := must(framework.Recognize(t.Context(), box(9, 9), oracle, s, framework.Options{Workers: 4, TimeLimit: time.Minute}))
				if !r.Complete || r.Stop != framework.StopComplete || r.Elapsed >= time.Minute {
					t.Errorf("%s after %v", r.Stop, r.Elapsed)
				}
			})
		}
	}
}

func TestASettledResultIsCompleteWhateverStoppedIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		oracle := framework.OracleFunc(func(ctx context.Context, p point) (bool, error) {
			if p[0] > 0 {
				<-ctx.Done()
			}
			return true, ctx.Err()
		})
		r := must(framework.Recognize(t.Context(), box(5), oracle, strategies.Exhaustive(), framework.Options{TimeLimit: time.Minute}))
		if !r.Complete || r.Stop != framework.StopComplete {
			t.Errorf("%+v", r)
		}
	})
}

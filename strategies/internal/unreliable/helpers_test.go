package unreliable

import (
	"context"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

type (
	point     = framework.Point
	predicate = func(point) bool
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func box(maxima ...int) framework.Grid { return must(framework.Box(maxima...)) }

func everyStrategy() []framework.Strategy {
	return []framework.Strategy{
		strategies.Auto(), strategies.Descent(), strategies.Alekseev(), strategies.Exhaustive(), strategies.Dual(strategies.Auto()),
		strategies.Algorithm1(strategies.Splitting{}), strategies.Algorithm1(strategies.Splitting{Share: true}),
		strategies.Algorithm2(nil, strategies.Splitting{Splitter: splitters.Lower()}),
	}
}

// A test is an oracle that skips and errs as it is told, and counts its calls.
type test struct {
	truth   predicate
	skips   predicate
	noise   framework.Noise
	seed    uint64
	mu      sync.Mutex
	random  *rand.Rand
	calls   int
	byPoint map[string]int
}

func (t *test) oracle() framework.Oracle {
	t.random, t.byPoint = rand.New(rand.NewPCG(t.seed, 99)), map[string]int{}
	return framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p point) (framework.Observation, error) {
		t.mu.Lock()
		defer t.mu.Unlock()
		t.calls++
		t.byPoint[p.String()]++
		if t.skips != nil && t.skips(p) {
			return framework.Observation{Outcome: framework.Skipped, Detail: "does not build"}, nil
		}
		yes, rate := t.truth(p), t.noise.FalseYes
		if yes {
			rate = t.noise.FalseNo
		}
		return framework.Observed(yes != (t.random.Float64() < rate)), nil
	})
}

func (t *test) run(tb testing.TB, g framework.Grid, s framework.Strategy, options framework.Options) *framework.Result {
	tb.Helper()
	r, err := framework.Recognize(tb.Context(), g, t.oracle(), s, options)
	if err != nil {
		tb.Fatalf("%s on %v: %v", framework.NameOf(s), g.Maxima(), err)
	}
	return r
}

// atRandom is true for that share of the points.
func atRandom(share float64, seed uint64) predicate {
	return func(p point) bool {
		h := fnv.New64a()
		_, _ = h.Write([]byte(p.String()))
		return rand.New(rand.NewPCG(h.Sum64(), seed)).Float64() < share
	}
}

func excluding(skips predicate) func(context.Context, point) (bool, error) {
	return func(_ context.Context, p point) (bool, error) { return skips(p), nil }
}

// tenCubed is a threshold on a grid of 10 by 10 by 10.
func tenCubed() (framework.Grid, predicate) {
	g := box(9, 9, 9)
	return g, must(oracles.Threshold(g, []float64{3, 5, 7}, 66)).Eval
}

// border is the minimal testable yes points and the maximal testable no points, by brute force.
func border(g framework.Grid, truth, skips predicate) *framework.Knowledge {
	k := framework.NewKnowledge(g)
	for p := range framework.Points(g) {
		if skips == nil || !skips(p) {
			_ = k.Add(p, truth(p)) // the truth is monotone
		}
	}
	return k
}

func samePoints(a, b []point) bool { return slices.EqualFunc(a, b, slices.Equal) }

func sameBorder(a, b *framework.Knowledge) bool {
	return samePoints(a.LowerUnits(), b.LowerUnits()) && samePoints(a.UpperZeros(), b.UpperZeros())
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

// A journal keeps calls for as long as the test lasts.
type journal struct {
	mu    sync.Mutex
	calls []framework.Call
}

func (j *journal) Answers() []framework.Answer   { panic("the engine must read calls") }
func (j *journal) Record(framework.Answer) error { panic("the engine must record calls") }
func (j *journal) Calls() []framework.Call       { return slices.Clone(j.calls) }

func (j *journal) RecordCall(c framework.Call) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	c.Point = slices.Clone(c.Point)
	j.calls = append(j.calls, c)
	return nil
}

func (j *journal) Retract(p point) error {
	j.calls = slices.DeleteFunc(j.calls, func(c framework.Call) bool { return slices.Equal(c.Point, p) })
	return nil
}

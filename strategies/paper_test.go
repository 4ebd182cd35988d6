package strategies_test

import (
	"context"
	"errors"
	"math/bits"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/builtin/recognizers"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/frameworktest"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func TestFigure1(t *testing.T) {
	g, f := figure1()
	for _, s := range independent() {
		r := recognize(t, g, f, s, framework.Options{})
		want := [][]framework.Point{{{1, 4, 3}, {3, 3, 3}, {4, 3, 2}}, {{0, 4, 4}, {2, 3, 4}, {3, 4, 2}, {4, 2, 4}, {4, 4, 1}}}
		if diff := cmp.Diff(want, [][]framework.Point{r.LowerUnits(), r.UpperZeros()}); diff != "" {
			t.Errorf("%s: %s", r.Strategy, diff)
		}
	}
	if r := recognize(t, g, f, strategies.Algorithm1(paper), framework.Options{}); r.Queries > 97 || r.Rounds > 6 {
		t.Errorf("Algorithm 1 asked %d in %d rounds; its cubes allow 97 in 6", r.Queries, r.Rounds)
	}
	if r := recognize(t, g, f, strategies.Exhaustive(), framework.Options{}); r.Queries != 125 || r.Rounds != 1 || r.Assumed {
		t.Errorf("exhaustive: %+v", r)
	}
	// The 111 zeros and the 3 lower units, a layer in each round.
	if r := recognize(t, g, f, strategies.Growing(), framework.Options{}); r.Queries != 114 || r.Rounds != 11 {
		t.Errorf("growing asked %d in %d rounds", r.Queries, r.Rounds)
	}
}

func TestAlgorithm2OpensTheCubesOfUnitsKnowingOnlyTheirTops(t *testing.T) {
	g, f := figure1()
	opened := 0
	spy := framework.RecognizerFunc(func(ctx context.Context, cube *framework.CubeRun) error {
		opened++
		top := framework.Bits(1)<<cube.Dim() - 1
		for v := range top + 1 {
			if known := cube.Known(v); (v == top) != (known == framework.Unit) || known == framework.Zero {
				t.Errorf("a cube opened knowing that %b is %v", v, known)
			}
		}
		return recognizers.Hansel().RecognizeCube(ctx, cube)
	})
	r := recognize(t, g, f, strategies.Algorithm2(nil, strategies.Splitting{Recognizer: spy}), framework.Options{})
	if opened != 12 || len(r.Stages) != 2 || r.Stages[0].Queries+r.Stages[1].Queries != r.Queries {
		t.Errorf("opened %d cubes, want 12; stages %v of %d queries", opened, r.Stages, r.Queries)
	}
}

// questions returns the points that s asks, sorted.
func questions(tb testing.TB, g framework.Grid, f framework.InMemory, s framework.Strategy, workers int) []framework.Point {
	var mu sync.Mutex
	var asked []framework.Point
	recognize(tb, g, framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		mu.Lock()
		defer mu.Unlock()
		asked = append(asked, slices.Clone(p))
		return f.Eval(p), nil
	}), s, framework.Options{Workers: workers})
	slices.SortFunc(asked, slices.Compare)
	return asked
}

func TestWorkersChangeNoQuestion(t *testing.T) {
	for g, f := range seededFunctions(40) {
		for _, s := range independent() {
			if one, many := questions(t, g, f, s, 1), questions(t, g, f, s, 7); !slices.EqualFunc(one, many, slices.Equal) {
				t.Fatalf("%s asked %d on one worker and %d on seven", framework.NameOf(s), len(one), len(many))
			}
		}
	}
}

func TestLowerIsTheDualOfUpper(t *testing.T) {
	for g, f := range seededFunctions(50) {
		for _, pair := range [][2]framework.Strategy{
			{strategies.Algorithm1(lower), strategies.Algorithm1(paper)},
			{strategies.Algorithm2(nil, lower), strategies.Algorithm2(nil, paper)},
			{strategies.Recursive(strategies.FullDepth, lower), strategies.Recursive(strategies.FullDepth, paper)},
		} {
			if !slices.EqualFunc(questions(t, g, f, pair[0], 1), questions(t, g, f, strategies.Dual(pair[1]), 1), slices.Equal) {
				t.Fatalf("%s differs from the dual of its upper form", framework.NameOf(pair[0]))
			}
		}
	}
}

func TestAlekseevStaysWithinHisBound(t *testing.T) {
	costs, err := frameworktest.CheckStrategy(t.Context(), strategies.Alekseev())
	if err != nil {
		t.Fatal(err)
	}
	for _, cost := range costs {
		layers := map[int]int{}
		for p := range framework.Points(must(framework.Box(cost.Maxima...))) {
			layers[layerOf(p)]++
		}
		middle, log := layerOf(cost.Maxima)/2, bits.Len(uint(slices.Max(cost.Maxima)+1))-1
		if least, most := layers[middle]+layers[middle+1], layers[middle]+log*layers[middle+1]; cost.Worst < least || cost.Worst > most {
			t.Errorf("maxima %v: the worst case is %d, outside %d to %d", cost.Maxima, cost.Worst, least, most)
		}
	}
}

func layerOf(p framework.Point) (sum int) {
	for _, level := range p {
		sum += level
	}
	return sum
}

func TestSharingSavesQuestions(t *testing.T) {
	g, f := figure1()
	alone := recognize(t, g, f, strategies.Algorithm1(paper), framework.Options{})
	if r := recognize(t, g, f, strategies.Algorithm1(shared), framework.Options{}); r.Queries >= alone.Queries {
		t.Errorf("%d with sharing, %d without", r.Queries, alone.Queries)
	}
}

func TestAllCoresGiveTheSameResult(t *testing.T) {
	g := uniform(7, 5) // enough questions to get past the trace
	f := must(oracles.Threshold(g, []float64{1, 2, 3, 4, 5, 6, 7}, 70))
	want := recognize(t, g, outside(f), strategies.Algorithm1(paper), framework.Options{})
	for _, workers := range []int{0, 1, 3} {
		got := recognize(t, g, f, strategies.Algorithm1(paper), framework.Options{Workers: workers})
		if got.Queries != want.Queries || got.Rounds != want.Rounds || !slices.EqualFunc(got.LowerUnits(), want.LowerUnits(), slices.Equal) {
			t.Errorf("%d workers: %d queries in %d rounds, want %d in %d", workers, got.Queries, got.Rounds, want.Queries, want.Rounds)
		}
		if workers < 2 && !cmp.Equal(got.Trace, want.Trace) {
			t.Errorf("%d workers: the trace differs", workers)
		}
	}
}

func TestHugeGridsWithFewZeros(t *testing.T) {
	g := uniform(70, 3)
	f := must(oracles.Volume(g, 1))
	// The lower splitter reflects its parts, so their few zeros are units at the top.
	fromTop, growingCubes := strategies.Dual(strategies.Growing()), lower
	growingCubes.Recognizer = framework.AsRecognizer(fromTop)
	for _, s := range []framework.Strategy{strategies.Growing(), strategies.Algorithm2(fromTop, growingCubes)} {
		r := recognize(t, g, f, s, framework.Options{})
		if units, zeros := r.BorderSize(); !r.Complete || units != 70*71/2 || zeros != 70 {
			t.Errorf("%s: complete %v with %d lower units and %d upper zeros", r.Strategy, r.Complete, units, zeros)
		}
	}
}

func TestAstronomicalWorkIsRefusedUnlessBounded(t *testing.T) {
	for _, test := range []struct {
		n, m int
		s    framework.Strategy
	}{
		{40, 3, strategies.Algorithm1(paper)}, {20, 3, strategies.Algorithm1(paper)}, {119, 1, strategies.Algorithm1(lower)},
		{64, 1, strategies.Hansel()}, {65, 1, strategies.Hansel()}, {30, 4, strategies.Alekseev()},
		{40, 5, strategies.Algorithm2(nil, paper)}, {40, 1, strategies.Exhaustive()}, {4, 1_000_000, strategies.Alekseev()},
	} {
		g := uniform(test.n, test.m)
		f := must(oracles.Volume(g, float64(test.n*test.m/2)))
		r, err := framework.Recognize(t.Context(), g, f, test.s, framework.Options{})
		if err == nil || !strings.Contains(err.Error(), "strategies.auto()") || r.Queries > 0 {
			t.Errorf("%s on n=%d, m=%d: got %v after %d queries", r.Strategy, test.n, test.m, err, r.Queries)
		}
		if r := recognize(t, g, f, test.s, framework.Options{Budget: new(50)}); r.Stop != framework.StopBudget || r.Queries != 50 {
			t.Errorf("%s on n=%d, m=%d with a budget: %s after %d", r.Strategy, test.n, test.m, r.Stop, r.Queries)
		}
	}
}

func TestAlgorithm2RefusesAnAreaFullOfUnits(t *testing.T) {
	g := uniform(20, 9)
	_, err := framework.Recognize(t.Context(), g, must(oracles.Volume(g, 3)), strategies.Algorithm2(strategies.Growing(), paper), framework.Options{})
	if err == nil || !strings.Contains(err.Error(), "too many units") {
		t.Errorf("got %v", err)
	}
}

func TestIndependentCubesCatchAContradiction(t *testing.T) {
	g := uniform(2, 3)
	f := framework.Predicate(func(p framework.Point) bool { return p[0] == 1 || p[0] == 2 })
	for _, s := range []framework.Strategy{strategies.Algorithm1(paper), strategies.Algorithm1(lower), strategies.Dual(strategies.Exhaustive())} {
		r, err := framework.Recognize(t.Context(), g, f, s, framework.Options{})
		var c *framework.ContradictionError
		if r != nil || !errors.As(err, &c) || !f(c.Unit) || f(c.Zero) || !c.Unit.Leq(c.Zero) {
			t.Errorf("%s: got %v", framework.NameOf(s), err)
		}
	}
}

// Workers keep the borders of small cubes back for a while, but never for good.
func TestALateContradictionIsCaughtOnAllCores(t *testing.T) {
	g := uniform(7, 5)
	f := framework.Predicate(func(p framework.Point) bool { return p[0] > 2 && slices.Min(p) < 5 })
	r, err := framework.Recognize(t.Context(), g, f, strategies.Exhaustive(), framework.Options{Workers: 2})
	if r != nil || !errors.As(err, new(*framework.ContradictionError)) {
		t.Errorf("got %v", err)
	}
}

func TestPipelineThatRunsOut(t *testing.T) {
	g, f := figure1()
	s := strategies.Pipeline(strategies.Limit(strategies.Alekseev(), 3), strategies.Limit(strategies.Algorithm2(nil, paper), 4))
	r := recognize(t, g, f, s, framework.Options{Workers: 3})
	want := []framework.Stage{{Name: "limit(alekseev, queries=3)", Queries: 3}, {Name: "limit(algorithm2, queries=4)", Queries: 4}}
	if r.Stop != framework.StopStrategy || r.Complete || !slices.Equal(r.Stages, want) {
		t.Errorf("stop %s, stages %v", r.Stop, r.Stages)
	}
}

// The oracle lets no call return until the wanted number are in flight.
func TestIndependentQuestionsFillTheWorkers(t *testing.T) {
	const workers = 6
	for _, test := range []struct {
		g    framework.Grid
		s    framework.Strategy
		lead int64 // calls that must come first, alone
	}{
		{uniform(4, 4), strategies.Algorithm1(paper), 0}, {uniform(8, 1), strategies.Hansel(), 0},
		{uniform(6, 2), strategies.Alekseev(), 0}, {uniform(3, 3), strategies.Exhaustive(), 0}, {uniform(8, 1), strategies.Growing(), 1},
	} {
		f := must(oracles.Volume(test.g, 3))
		var calls atomic.Int64
		full := make(chan struct{})
		recognize(t, test.g, framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
			n := calls.Add(1) - test.lead
			if n == workers {
				close(full)
			}
			if n > 0 {
				<-full
			}
			return f.Eval(p), nil
		}), test.s, framework.Options{Workers: workers})
	}
}

func TestQuestionsAllocateNothing(t *testing.T) {
	g := uniform(18, 1)
	f := must(oracles.Volume(g, 8))
	for _, o := range []framework.Oracle{f, outside(f)} {
		var r *framework.Result
		allocations := testing.AllocsPerRun(1, func() { r = recognize(t, g, o, strategies.Hansel(), framework.Options{}) })
		if allocations > float64(r.Queries)/100 {
			t.Errorf("%v allocations for %d questions", allocations, r.Queries)
		}
	}
}

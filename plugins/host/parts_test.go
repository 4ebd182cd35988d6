//go:build unix

package host_test

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
	"github.com/mrec-lab/mrec-lab/plugins/host"
	"github.com/mrec-lab/mrec-lab/strategies"
)

type splitting = strategies.Splitting

// An outcome is all of a run that must not depend on where its parts live.
type outcome struct {
	Asked, Units, Zeros []framework.Point
	Queries, Rounds     int
	Stop                framework.Stop
}

func observe(ctx context.Context, g framework.Grid, f framework.Predicate, s framework.Strategy, options framework.Options) (o outcome) {
	var mu sync.Mutex
	r := must(framework.Recognize(ctx, g, framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		mu.Lock()
		defer mu.Unlock()
		o.Asked = append(o.Asked, slices.Clone(p))
		return f(p), nil
	}), s, options))
	slices.SortFunc(o.Asked, slices.Compare)
	o.Units, o.Zeros, o.Queries, o.Stop = r.LowerUnits(), r.UpperZeros(), r.Queries, r.Stop
	if options.Workers <= 1 {
		o.Rounds = r.Rounds
	}
	return o
}

func TestAPluginAsksWhatTheBuiltInAsks(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	_, p := start(t, "good")
	hansel, lower := must(p.Recognizer(ctx, "hansel", nil)), must(p.Splitter(ctx, "", nil))
	alekseev := must(p.Strategy(ctx, "alekseev", nil))
	for _, c := range []struct {
		plugin, builtIn framework.Strategy
		workers         int
	}{
		{strategies.Algorithm1(splitting{Recognizer: hansel}), strategies.Algorithm1(splitting{}), 1},
		{strategies.Algorithm1(splitting{Recognizer: hansel}), strategies.Algorithm1(splitting{}), 4},
		{strategies.Algorithm1(splitting{Recognizer: hansel, Share: true}), strategies.Algorithm1(splitting{Share: true}), 1},
		{strategies.Algorithm1(splitting{Splitter: lower, Recognizer: hansel}), strategies.Algorithm1(splitting{Splitter: splitters.Lower()}), 1},
		{strategies.Algorithm1(splitting{Recognizer: framework.AsRecognizer(alekseev)}), strategies.Algorithm1(splitting{}), 1},
		{strategies.Algorithm2(alekseev, splitting{Recognizer: hansel}), strategies.Algorithm2(nil, splitting{}), 1},
		{strategies.Recursive(2, splitting{Recognizer: hansel}), strategies.Recursive(2, splitting{}), 1},
		{alekseev, strategies.Alekseev(), 4},
		{strategies.Dual(must(p.Strategy(ctx, "growing", nil))), strategies.Dual(strategies.Growing()), 1},
		{
			strategies.Pipeline(strategies.Limit(must(p.Strategy(ctx, "growing", nil)), 5), alekseev),
			strategies.Pipeline(strategies.Limit(strategies.Growing(), 5), strategies.Alekseev()), 1,
		},
	} {
		random := rand.New(rand.NewPCG(3, 0))
		for range 8 {
			maxima := make([]int, 1+random.IntN(4))
			for i := range maxima {
				maxima[i] = random.IntN(5)
			}
			g, limit, options := must(framework.Box(maxima...)), random.IntN(4*len(maxima)), framework.Options{Workers: c.workers}
			if diff := cmp.Diff(observe(ctx, g, above(limit), c.builtIn, options), observe(ctx, g, above(limit), c.plugin, options)); diff != "" {
				t.Errorf("%v on %v above %d, with %d workers:\n%s", c.plugin, maxima, limit, c.workers, diff)
			}
		}
	}
}

func TestAStrategyWorksOnAGridTooLargeToList(t *testing.T) {
	t.Parallel()
	_, p := start(t, "good")
	g := must(framework.Box(slices.Repeat([]int{3}, 60)...))
	f := framework.Predicate(func(p framework.Point) bool { return p[7] > 1 && p[50] > 0 })
	o := observe(t.Context(), g, f, must(p.Strategy(t.Context(), "descent", nil)), framework.Options{})
	if o.Stop != framework.StopComplete || len(o.Units) != 1 || len(o.Zeros) != 2 {
		t.Errorf("got %s, with %d lower units and %d upper zeros", o.Stop, len(o.Units), len(o.Zeros))
	}
}

func TestBudgetAndJournalHold(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	_, p := start(t, "good")
	g, path := must(framework.Box(4, 4, 4)), filepath.Join(t.TempDir(), "answers.jsonl")
	s := strategies.Algorithm1(splitting{Recognizer: must(p.Recognizer(ctx, "hansel", nil))})
	run := func(budget *int) outcome {
		j := must(journal.Open(path, g, above(11), journal.Options{}))
		defer func() { check(j.Close()) }()
		return observe(ctx, g, above(11), s, framework.Options{Budget: budget, Journal: j, Workers: 3})
	}
	first, second, third := run(new(10)), run(nil), run(nil)
	if first.Stop != framework.StopBudget || len(first.Asked) != 10 || second.Stop != framework.StopComplete || len(third.Asked) != 0 {
		t.Errorf("got the runs\n%v\n%v\n%v", first, second, third)
	}
	for _, q := range first.Asked {
		if slices.ContainsFunc(second.Asked, func(r framework.Point) bool { return slices.Equal(q, r) }) {
			t.Errorf("%v was paid for twice", q)
		}
	}
}

func TestTheOracleGetsAsManyCallsAsThereAreWorkers(t *testing.T) {
	t.Parallel()
	_, p := start(t, "good")
	s := strategies.Algorithm1(splitting{Recognizer: must(p.Recognizer(t.Context(), "hansel", nil))})
	var flying, tooMany atomic.Int32
	full := make(chan struct{})
	fill := sync.OnceFunc(func() { close(full) })
	observed := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		defer flying.Add(-1)
		if n := flying.Add(1); n == 3 {
			fill()
		} else if n > 3 {
			tooMany.Store(n)
		}
		<-full
		return above(11)(p), nil
	})
	must(framework.Recognize(t.Context(), must(framework.Box(5, 5, 5)), observed, s, framework.Options{Workers: 3}))
	if n := tooMany.Load(); n > 0 {
		t.Errorf("%d calls were in flight with 3 workers", n)
	}
}

func TestASlowOracleIsNotThePluginsHang(t *testing.T) {
	t.Parallel()
	b := newBench(t, host.Options{Timeout: shortTimeout})
	s := must(must(b.Open(t.Context(), "good", "")).Strategy(t.Context(), "alekseev", nil))
	slow := func(framework.Point) bool {
		time.Sleep(shortTimeout * 5 / 4)
		return true
	}
	if o := observe(t.Context(), must(framework.Box(0)), slow, s, framework.Options{}); o.Stop != framework.StopComplete {
		t.Errorf("got %s", o.Stop)
	}
}

func TestAnOracleGetsItsGridAndArguments(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	b, p := start(t, "good")
	g := must(framework.NewGrid(framework.Levels("memory", "1G", "2G"), framework.Range("cpus", 3), framework.Levels("rate", nil, 0.5)))
	o := must(p.Oracle(ctx, g, "echo", map[string]any{"n": 7, "x": 2, "s": nil, "list": []any{1, 2}, "free": map[string]any{"k": true}}))
	want := framework.Description{
		Identity:    "plugin good echo: (memory=2G, cpus=3, rate=0.5) 7 2.0 a false [1 2] map[k:true]",
		Conventions: []string{"silence means no"}, Serial: true,
	}
	if diff := cmp.Diff(want, framework.Describe(o), cmpopts.IgnoreFields(want, "Fingerprint")); diff != "" {
		t.Error(diff)
	}
	answers := make([]bool, o.(framework.Batcher).BatchSize())
	if check(o.Ask(ctx, slices.Repeat([]framework.Point{g.Maxima()}, len(answers)), answers)); !slices.Equal(answers, []bool{true, true, true}) {
		t.Errorf("a batch got %v", answers)
	}
	if r := must(framework.Recognize(ctx, g, must(p.Oracle(ctx, g, "stop", nil)), strategies.Alekseev(), framework.Options{})); r.Stop != framework.StopUser {
		t.Errorf("ErrStop gave %s", r.Stop)
	}

	for pattern, args := range map[string]map[string]any{
		`oracle echo\(n, x=0.5, s="a", b=False, list=\[\], free=None\): for parameter n: it is required`: nil,
		`for parameter n: got 1.5, want an int`:                                                          {"n": 1.5},
		`there is no parameter m`:                                                                        {"n": 1, "m": 1},
		`oracle echo failed: for parameter list: .*cannot unmarshal`:                                     {"n": 1, "list": []any{"x"}},
	} {
		_, err := p.Oracle(ctx, g, "echo", args)
		wantError(t, err, "^plugin good: .*"+pattern)
	}
	_, err := p.Recognizer(ctx, "", nil)
	wantError(t, err, "more than one recognizer, so give the name; it offers recognizer hansel, ")
	_, err = p.Strategy(ctx, "hansel", nil)
	wantError(t, err, `has no strategy "hansel"`)

	if b.Close(); !strings.Contains(b.output(), "[good] echo is closed\n") {
		t.Errorf("the oracle was not closed; the plugin printed %q", b.output())
	}
}

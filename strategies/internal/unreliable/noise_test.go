package unreliable

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/strategies"
)

var fivePercent = framework.Noise{FalseNo: 0.05, FalseYes: 0.05}

// exactShare returns the share of runs that are exact, and the mean of the
// confidence that they claim. They vary the function, the strategy and the skips.
func exactShare(tb testing.TB, actual, stated framework.Noise, runs int) (exact, claimed float64) {
	all := everyStrategy()
	grids := []framework.Grid{box(30), box(1, 1), box(2, 3), box(7, 7), box(3, 3, 2), box(1, 1, 1, 1, 1), box(60, 2)}
	for seed := range runs {
		random := rand.New(rand.NewPCG(uint64(seed), 2))
		g := grids[random.IntN(len(grids))]
		o := &test{truth: must(experiment.RandomFunction(tb.Context(), g, int64(seed))).Eval, noise: actual, seed: uint64(seed)}
		if seed%5 == 0 && len(g.Maxima()) != 2 {
			o.skips = atRandom(0.1, uint64(seed))
		}
		r, err := framework.Recognize(tb.Context(), g, o.oracle(), all[seed%len(all)], framework.Options{Noise: &stated, Seed: int64(seed)})
		if err != nil || r.Queries != o.calls || r.Stop != framework.StopNoise && r.Confidence < 0.95 {
			tb.Fatalf("seed %d: %+v, %v", seed, r, err)
		}
		if sameBorder(r.Knowledge, border(g, o.truth, o.skips)) {
			exact++
		}
		claimed += r.Confidence
	}
	return exact / float64(runs), claimed / float64(runs)
}

func TestTheConfidenceIsHonest(t *testing.T) {
	for _, kind := range kindsOfNoise {
		if exact, _ := exactShare(t, kind.real, kind.stated, 1000); exact < 0.95 {
			t.Errorf("%s: %.3f of the runs are exact", kind.name, exact)
		}
	}
}

func TestNoiseOnEveryFunctionWithWorkers(t *testing.T) {
	all, runs := everyStrategy(), 0
	for _, g := range []framework.Grid{box(6), box(2, 2), box(1, 1, 1, 1)} {
		for f := range must(experiment.AllFunctions(g)) {
			runs++
			o := &test{truth: f.Eval, noise: fivePercent, seed: uint64(runs)}
			r := o.run(t, g, all[runs%len(all)], framework.Options{Noise: &framework.Noise{FalseNo: 0.1, FalseYes: 0.1}, Confidence: 0.9999, Workers: 4})
			if !r.Complete || r.Confidence < 0.9999 || !sameBorder(r.Knowledge, border(g, f.Eval, nil)) {
				t.Fatalf("%s on %v: %+v", r.Strategy, f, r)
			}
		}
	}
}

func TestARareCrashIsFound(t *testing.T) {
	rare, exact := framework.Noise{FalseNo: 0.8}, 0
	for seed := range uint64(200) {
		o := &test{truth: func(p point) bool { return p[0] >= 617 }, noise: rare, seed: seed}
		if samePoints(o.run(t, box(999), strategies.Auto(), framework.Options{Noise: &rare}).LowerUnits(), []point{{617}}) {
			exact++
		}
	}
	if exact < 190 {
		t.Errorf("found in %d runs of 200", exact)
	}
}

func TestMoreNoiseThanStatedIsNotCalledComplete(t *testing.T) {
	g, truth := tenCubed()
	for seed := range uint64(5) {
		o := &test{truth: truth, noise: framework.Noise{FalseNo: 0.2, FalseYes: 0.2}, seed: seed}
		r := o.run(t, g, strategies.Auto(), framework.Options{Noise: &framework.Noise{FalseNo: 0.02, FalseYes: 0.02}})
		if r.Complete || r.Stop != framework.StopNoise || r.Confidence >= 0.95 || !strings.Contains(strings.Join(r.Warnings, ""), "more often") {
			t.Errorf("seed %d: %s after %d calls at %v, %q", seed, r.Stop, r.Queries, r.Confidence, r.Warnings)
		}
	}
}

func TestNoiseOfAKindThatWasRuledOutEndsTheRun(t *testing.T) {
	g, truth := tenCubed()
	for seed, stated := range []framework.Noise{{FalseNo: 0.1}, {FalseYes: 0.1}, {FalseNo: 0.3, FalseYes: 0.001}} {
		o := &test{truth: truth, noise: framework.Noise{FalseNo: 0.15, FalseYes: 0.15}, seed: uint64(seed)}
		r := o.run(t, g, strategies.Auto(), framework.Options{Noise: &stated, Budget: new(5000)})
		if r.Stop != framework.StopNoise {
			t.Errorf("%+v: %s after %d calls", stated, r.Stop, r.Queries)
		}
	}
}

func TestARareYesThatIsTakenForNoiseIsNamed(t *testing.T) {
	g, truth := tenCubed()
	for seed := range uint64(20) {
		o, kept := &test{truth: truth, noise: framework.Noise{FalseNo: 0.8}, seed: seed}, new(journal)
		r := o.run(t, g, strategies.Auto(), framework.Options{Noise: &framework.Noise{Estimate: true}, Journal: kept})
		showed := slices.ContainsFunc(kept.calls, func(c framework.Call) bool { return c.Outcome == framework.Yes })
		if showed && len(r.LowerUnits()) == 0 && !strings.Contains(strings.Join(r.Warnings, ""), `"false_no"`) {
			t.Errorf("seed %d: %s with %q", seed, r.Stop, r.Warnings)
		}
	}
}

func TestANoisyRunResumesAtEveryBudget(t *testing.T) {
	cube, threshold := tenCubed()
	for g, truth := range map[framework.Grid]predicate{cube: threshold, box(500): func(p point) bool { return p[0] > 77 }} {
		kept, paid := new(journal), 0
		for seed, done := uint64(0), false; !done; seed++ {
			o := &test{truth: truth, noise: fivePercent, seed: seed}
			r := o.run(t, g, strategies.Auto(), framework.Options{Noise: &fivePercent, Confidence: 0.999, Journal: kept, Budget: new(9)})
			done, paid = r.Complete, paid+o.calls
			if !done && (r.Stop != framework.StopBudget || r.Queries != 9) || len(kept.calls) != paid || seed > 150 {
				t.Fatalf("run %d: %s after %d calls, with %d of %d kept", seed, r.Stop, r.Queries, len(kept.calls), paid)
			}
			if r.Confidence < 0.999 && slices.ContainsFunc(r.LowerUnits(), r.Proven) {
				t.Fatalf("run %d calls a point proven at a confidence of %v", seed, r.Confidence)
			}
			if done && (r.Confidence < 0.999 || !sameBorder(r.Knowledge, border(g, truth, nil))) {
				t.Fatalf("%+v", r)
			}
		}
		if r := (&test{truth: truth}).run(t, g, strategies.Auto(), framework.Options{Noise: &fivePercent, Confidence: 0.999, Journal: kept}); r.Queries > 0 {
			t.Errorf("a finished run paid %d more calls", r.Queries)
		}
	}
}

func TestNoiseDoesNotHideATestThatIsNotMonotone(t *testing.T) {
	o := &test{truth: func(p point) bool { return p[0] >= 2 && p[0] != 5 }}
	kept := &journal{calls: []framework.Call{{Point: point{3, 0}, Observation: framework.Observed(true)}, {Point: point{5, 0}}}}
	kept.calls = append(kept.calls, kept.calls...)
	_, err := framework.Recognize(t.Context(), box(8, 1), o.oracle(), strategies.Auto(), framework.Options{Noise: &fivePercent, Journal: kept})
	if !errors.As(err, new(*framework.ContradictionError)) {
		t.Errorf("got %v", err)
	}
}

// Such a test is past what can be estimated, but must not pass for one that never says yes.
func TestEstimatedRatesDoNotHideARareYes(t *testing.T) {
	for _, g := range []framework.Grid{box(1, 1, 1, 1), box(100)} {
		wrong := 0
		for seed := range uint64(100) {
			o := &test{truth: func(p point) bool { return p[0] >= 1+g.Maxima()[0]/2 }, noise: framework.Noise{FalseNo: 0.5}, seed: seed}
			r := o.run(t, g, strategies.Auto(), framework.Options{Noise: &framework.Noise{Estimate: true}, Budget: new(2000)})
			if r.Complete && !sameBorder(r.Knowledge, border(g, o.truth, nil)) {
				wrong++
			}
		}
		if wrong > 5 {
			t.Errorf("%v: %d of 100 runs are complete and wrong", g.Maxima(), wrong)
		}
	}
}

package reading

import (
	"context"
	"errors"
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A driver is the least that a reader needs around it, on one worker.
type driver struct {
	observe      func(p []int) Observation
	calls        []Call
	facts, shown store.Store
}

func (d *driver) Call(_ context.Context, _ *gate.Quota, phase gate.Phase, p []int) (Observation, error) {
	seen := d.observe(p)
	d.calls = append(d.calls, Call{slices.Clone(p), phase, seen})
	return seen, nil
}

func (d *driver) Calls() iter.Seq[Call]                      { return slices.Values(d.calls) }
func (d *driver) Err(ctx context.Context) error              { return ctx.Err() }
func (d *driver) Fact(p []int) store.Value                   { return d.facts.Value(p) }
func (d *driver) AddFact(p []int, unit bool) *store.Conflict { return store.Learn(d.facts, p, unit) }
func (d *driver) Shown(p []int) store.Value                  { return d.shown.Value(p) }
func (d *driver) Support(context.Context) ([][]int, error)   { return store.WholeBorder(d.facts), nil }

func (d *driver) Show(_ context.Context, p []int, unit bool, _ []int) error {
	if store.Learn(d.shown, p, unit) != nil {
		return ErrStartOver
	}
	return nil
}

func (d *driver) Slide(p, axes []int, up bool) {
	if d.shown.Value(p) == store.Unknown {
		d.shown.Slide(p, axes, up)
	}
}

// settle runs passes until one ends, and returns its reader.
func (d *driver) settle(ctx context.Context, config Config) (*Reader, error) {
	config.Test, config.Workers = d, 1
	for r := New(config); ; {
		if d.facts == nil || config.Noise != nil {
			d.facts = store.New(config.Maxima, 1<<20)
		}
		r = r.Next(d, d.facts)
		d.shown = r.Shown(d.facts)
		if err := d.pass(ctx, r); !errors.Is(err, ErrStartOver) {
			return r, err
		}
	}
}

// pass has a strategy that asks any unknown point.
func (d *driver) pass(ctx context.Context, r *Reader) error {
	q := r.Inquire(ctx, nil)
	for err := q.Prepare(); ; {
		if err != nil {
			return err
		}
		p, open, _ := d.shown.Unknown(ctx)
		if !open {
			return q.Confirm()
		}
		_, err = q.Answer(p)
	}
}

func allPoints(maxima []int) (points [][]int) {
	for p, more := make([]int, len(maxima)), true; more; more = coords.Advance(p, maxima) {
		points = append(points, slices.Clone(p))
	}
	return points
}

// anyFunction is yes at and above three random points.
func anyFunction(random *rand.Rand, points [][]int) func([]int) bool {
	var units [3][]int
	for i := range units {
		units[i] = points[random.IntN(len(points))]
	}
	return func(p []int) bool {
		return slices.ContainsFunc(units[:], func(u []int) bool { return coords.Leq(u, p) })
	}
}

func answer(yes bool) Observation {
	if yes {
		return Observation{Outcome: Yes}
	}
	return Observation{Outcome: No}
}

func TestEveryTestablePointIsSettled(t *testing.T) {
	maxima := []int{4, 3, 3}
	points := allPoints(maxima)
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		truth, skips, excluded, asked := anyFunction(random, points), coords.Set{}, coords.Set{}, coords.Set{}
		for range 12 {
			skips.Add(points[random.IntN(len(points))])
			excluded.Add(points[random.IntN(len(points))])
		}
		d := &driver{observe: func(p []int) Observation {
			if excluded.Has(p) || !asked.Add(p) {
				t.Errorf("seed %d: %v is excluded, or was called before", seed, p)
			}
			if skips.Has(p) {
				return Observation{Outcome: Skipped}
			}
			return answer(truth(p))
		}}
		excludes := func(_ context.Context, p []int) (bool, error) { return excluded.Has(p), nil }
		if _, err := d.settle(t.Context(), Config{Maxima: maxima, Excludes: excludes}); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, p := range points {
			fact, mayStayOpen := d.Fact(p), skips.Has(p) || excluded.Has(p)
			if fact != store.ValueOf(truth(p)) && (fact != store.Unknown || !mayStayOpen) {
				t.Fatalf("seed %d: %v has the value %v", seed, p, fact)
			}
		}
	}
}

func TestALevelThatAlwaysSkipsIsGivenUp(t *testing.T) {
	broken := coords.Level{Axis: 0, Level: 5}
	d := &driver{observe: func(p []int) Observation {
		if p[broken.Axis] == broken.Level {
			return Observation{Outcome: Skipped}
		}
		return answer(p[0]+p[1]+p[2] >= 14)
	}}
	r, err := d.settle(t.Context(), Config{Maxima: []int{9, 9, 9}})
	if err != nil || !slices.Equal(r.GivenUp(), []coords.Level{broken}) || len(r.Skipped()) > 50 {
		t.Errorf("it gave up %v after %d skips, with the error %v", r.GivenUp(), len(r.Skipped()), err)
	}
}

func TestATestThatOnlySkipsIsReported(t *testing.T) {
	d := &driver{observe: func([]int) Observation { return Observation{Outcome: Skipped} }}
	if _, err := d.settle(t.Context(), Config{Maxima: []int{99, 99}}); !errors.Is(err, ErrNothingAnswered) || len(d.calls) > 100 {
		t.Errorf("after %d calls, the error is %v", len(d.calls), err)
	}
}

// The confidence is low, so that a few hundred runs can show a promise that is not kept.
func TestResultsAreExactAsOftenAsPromised(t *testing.T) {
	const runs, confidence = 400, 0.8
	for _, c := range []struct {
		maxima []int
		rates  noise.Rates
		stated bool
	}{
		{[]int{5, 5}, noise.Rates{FalseNo: 0.1, FalseYes: 0.1}, true},
		{[]int{5, 5}, noise.Rates{FalseNo: 0.3}, true},
		{[]int{5, 5}, noise.Rates{FalseNo: 0.1, FalseYes: 0.1}, false},
		{[]int{60}, noise.Rates{FalseNo: 0.2, FalseYes: 0.2}, true},
	} {
		points, promised, exact := allPoints(c.maxima), 0, 0
		for seed := range int64(runs) {
			random := rand.New(rand.NewPCG(uint64(seed), 2))
			truth := anyFunction(random, points)
			d := &driver{observe: func(p []int) Observation {
				if truth(p) {
					return answer(random.Float64() >= c.rates.FalseNo)
				}
				return answer(random.Float64() < c.rates.FalseYes)
			}}
			config := Config{Maxima: c.maxima, Noise: &Noise{Confidence: confidence}, Seed: seed}
			if c.stated {
				config.Noise.Stated = &c.rates
			}
			if r, err := d.settle(t.Context(), config); err != nil || r.Assess(t.Context()).Confidence < confidence {
				continue
			}
			promised++
			if !slices.ContainsFunc(points, func(p []int) bool { return d.Fact(p) != store.ValueOf(truth(p)) }) {
				exact++
			}
		}
		if promised < 0.95*runs || float64(exact) < confidence*float64(promised) {
			t.Errorf("%+v: of %d runs, %d claimed the confidence, and %d of those were exact", c, runs, promised, exact)
		}
	}
}

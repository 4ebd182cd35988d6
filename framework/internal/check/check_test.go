package check

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

var maxima = []int{5, 6, 4}

func monotone(p []int) bool { return 3*p[0]+2*p[1]+4*p[2] >= 20 }

// searched returns a request for the result that a search in random order finds.
func searched(test func([]int) bool, seed int64) Request {
	var points [][]int
	for p, more := make([]int, len(maxima)), true; more; more = coords.Advance(p, maxima) {
		points = append(points, slices.Clone(p))
	}
	shuffle(rand.New(rand.NewPCG(uint64(seed), 1)), points)
	r := Request{Maxima: maxima, Facts: store.New(maxima, 1<<20), Seed: seed, Untestable: func([]int) (bool, error) { return false, nil }}
	for _, p := range points {
		if r.Facts.Value(p) != store.Unknown {
			continue
		}
		r.Facts.Add(p, test(p))
		r.Calls = append(r.Calls, Call{Point: p})
		if test(p) {
			r.Yeses = append(r.Yeses, p)
		}
	}
	r.Support = store.WholeBorder(r.Facts)
	return r
}

func plan(t *testing.T, r Request) [][]int {
	t.Helper()
	points, _, err := Plan(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	return points
}

func TestAPlanHasNewTestablePoints(t *testing.T) {
	for seed := range int64(50) {
		r := searched(monotone, seed)
		r.Points, r.Untestable = 1+int(seed), func(p []int) (bool, error) { return p[1] == 3, nil }
		seen := coords.Set{}
		for _, c := range r.Calls {
			seen.Add(c.Point)
		}
		points := plan(t, r)
		if len(points) != r.Points || slices.ContainsFunc(points, func(p []int) bool { return !seen.Add(p) || p[1] == 3 }) {
			t.Fatalf("seed %d: for %d points, the plan is %v", seed, r.Points, points)
		}
		if again := plan(t, r); !slices.EqualFunc(points, again, slices.Equal) {
			t.Fatalf("seed %d: one request gave %v, and then %v", seed, points, again)
		}
	}
}

func TestAResumedRunRepeatsNoCheck(t *testing.T) {
	for seed := range int64(50) {
		r := searched(monotone, seed)
		r.Points, r.SelfCheck = 8, seed%2 == 0
		for _, p := range plan(t, r) {
			r.Calls = append(r.Calls, Call{Point: p, Check: true, Earlier: true})
		}
		if points := plan(t, r); len(points) > 0 {
			t.Fatalf("seed %d: the second plan is %v", seed, points)
		}
	}
}

func TestTheSelfCheckShowsAReversedAxis(t *testing.T) {
	for seed := range int64(60) {
		axis := int(seed) % len(maxima)
		test := func(p []int) bool { return monotone(coords.With(p, axis, maxima[axis]-p[axis])) }
		// A search that keeps the axis at one level meets no sign of the fault.
		r := searched(func(p []int) bool { return test(coords.With(p, axis, 2)) }, seed)
		r.SelfCheck = true
		if !slices.ContainsFunc(plan(t, r), func(p []int) bool { return store.ValueOf(test(p)) != r.Facts.Value(p) }) {
			t.Errorf("seed %d: no point of the plan shows that axis %d is reversed", seed, axis)
		}
	}
}

// A limitedTest answers so many questions, and then fails.
type limitedTest struct {
	passes   func([]int) bool
	unsteady bool
	left     int
}

var errGone = errors.New("the test has gone")

func (l *limitedTest) Repeat(p []int, _ int) (store.Value, bool, error) {
	if l.left--; l.left < 0 {
		return store.Unknown, true, errGone
	}
	return store.ValueOf(l.passes(p)), !l.unsteady, nil
}

func TestADiagnosisNamesOnlyTheCauseThatItHasShown(t *testing.T) {
	conflict := store.Conflict{Unit: []int{3, 1, 3}, Zero: []int{4, 4, 3}}
	for _, c := range []struct {
		test limitedTest
		want Cause
	}{
		{limitedTest{passes: func(p []int) bool { return p[0] >= 2 && p[1] <= 2 }}, ReversedAxis},
		{limitedTest{passes: func(p []int) bool { return monotone(p) && p[1] != 4 }}, BrokenLevel},
		{limitedTest{passes: monotone, unsteady: true}, Flaky},
		{limitedTest{passes: monotone}, Flaky}, // The no came from elsewhere, and does not hold.
		{limitedTest{passes: func(p []int) bool { return monotone(p) && !slices.Equal(p, conflict.Zero) }}, ""},
	} {
		for answers, done := 0, false; !done; answers++ {
			test := c.test
			test.left = answers
			d, err := Diagnose(&test, maxima, nil, conflict)
			switch done = test.left >= 0; {
			case !done && (!errors.Is(err, errGone) || d.Cause != ""):
				t.Errorf("cut after %d answers, it gave the cause %q and the error %v", answers, d.Cause, err)
			case done && (err != nil || d.Cause != c.want || c.want != Flaky && d.Level != coords.Level{Axis: 1, Level: 4}):
				t.Errorf("got %+v and the error %v, want the cause %q", d, err, c.want)
			}
		}
	}
}

package oracles

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// AnyOf returns the function that is yes when any member is.
func AnyOf(members ...framework.Oracle) framework.Oracle { return AtLeast(1, members...) }

// AllOf returns the function that is yes when every member is.
func AllOf(members ...framework.Oracle) framework.Oracle { return AtLeast(len(members), members...) }

// AtLeast returns the function that is yes when k or more members are. It asks
// them in order until the answer is certain, so put the cheap ones first. It skips
// a point where the answer hangs on members that skip it. Of measurements it gives
// the k-th best, which passes a threshold just when k of them do.
func AtLeast(k int, members ...framework.Oracle) framework.Oracle {
	w := wrap(fmt.Sprintf("at least %d of", k), members...)
	n := len(w.members)
	w.measures = true
	w.observe = func(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
		switch {
		case measuring(scale) && k < 1:
			return errors.New("with no member that must pass, there is no measurement to give")
		case measuring(scale) && len(scale.Grades) == 0 && len(scale.Limits) == 0:
			return errors.New("any_of, all_of and at_least need a threshold to tell which measurement is the best; call the members one by one")
		}
		return poll(ctx, scale, points, seen, func(i int) *member { return w.members[i] }, func(calls replies) (framework.Observation, bool) {
			if measuring(scale) {
				return calls.kthBest(scale, k, n)
			}
			return calls.reaches(k, n)
		})
	}
	return w.inMemoryAs(func(quick []framework.InMemory, p framework.Point) bool {
		return reaches(k, n, func(i int) bool { return quick[i].Eval(p) })
	})
}

// Dual returns the function that is yes at a point where o is no at its
// complement. Its lower units are the complements of the upper zeros of o. It
// passes on a skip, and refuses to measure.
func Dual(g framework.Grid, o framework.Oracle) framework.Oracle {
	// Another level would change every complement, and so the function.
	w := wrap("dual on levels "+digest(g)+" of", o)
	w.inner, w.swaps = framework.Whole(g).Reflect().Origin, true
	w.observe = func(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
		if measuring(scale) {
			return errors.New("dual swaps yes and no, and has no measurement to give; give it a function that compares the measurement")
		}
		complements := make([]framework.Point, len(points))
		for i, p := range points {
			complements[i] = w.inner(p)
		}
		err := w.members[0].observe(ctx, scale, complements, seen)
		for i := range seen {
			seen[i].Outcome = opposite(seen[i].Outcome)
		}
		return err
	}
	return w.inMemoryAs(func(quick []framework.InMemory, p framework.Point) bool { return !quick[0].Eval(w.inner(p)) })
}

// opposite swaps yes and no.
func opposite(outcome framework.Outcome) framework.Outcome {
	switch outcome {
	case framework.Yes:
		return framework.No
	case framework.No:
		return framework.Yes
	}
	return outcome
}

// Vote returns the oracle that gives the majority of times answers of another,
// and stops asking once that is certain. With no majority it skips the point. Of
// measurements it gives the median. For a flaky test, [framework.Options].Noise
// costs fewer calls, and says how sure the result is.
func Vote(o framework.Oracle, times int) (framework.Oracle, error) {
	if times < 1 || times%2 == 0 {
		return nil, fmt.Errorf("times is %d; give a positive odd number, so that there is always a majority", times)
	}
	w := wrap("vote of", o)
	w.repeats, w.measures = times, true
	w.observe = func(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
		return poll(ctx, scale, points, seen, func(int) *member { return w.members[0] }, func(calls replies) (framework.Observation, bool) {
			return calls.majority(scale, times)
		})
	}
	return w.inMemoryAs(func(quick []framework.InMemory, p framework.Point) bool {
		return reaches(times/2+1, times, func(int) bool { return quick[0].Eval(p) })
	}), nil
}

// reaches reports whether k of n answers are yes, and asks for no more than it must.
func reaches(k, n int, answer func(i int) bool) bool {
	for i := 0; k > 0 && k <= n-i; i++ {
		if answer(i) {
			k--
		}
	}
	return k <= 0
}

// digest tells grids apart by their levels, whatever the order of their axes.
func digest(g framework.Grid) string {
	axes := make([]string, len(g.Maxima()))
	for i := range axes {
		a := g.Axis(i)
		levels := []string{a.Text(0), a.Text(a.Max())}
		// The steps of an interval may be uneven, so its tolerance moves complements too.
		span, isInterval := a.Span()
		if isInterval {
			levels = []string{span.String()}
		}
		for j := 1; a.Listed() && !isInterval && j < a.Max(); j++ {
			levels = append(levels, a.Text(j))
		}
		axes[i] = fmt.Sprintf("%q%q", a.Name(), levels)
	}
	slices.Sort(axes)
	return fmt.Sprintf("%.4x", sha256.Sum256([]byte(strings.Join(axes, ""))))
}

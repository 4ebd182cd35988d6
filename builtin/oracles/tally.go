package oracles

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A tally is what the calls about one point have given so far.
type tally []framework.Observation

// poll asks member 0, 1 and so on about the points, each time as one batch, until
// decide has made an observation of each point's tally.
func poll(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation,
	member func(i int) *member, decide func(tally) (seen framework.Observation, certain bool),
) error {
	tallies := make([]tally, len(points))
	for round := 0; ; round++ {
		var (
			open  []int
			batch []framework.Point
		)
		for i, p := range points {
			var certain bool
			seen[i], certain = decide(tallies[i])
			if !certain {
				open, batch = append(open, i), append(batch, p)
			}
		}
		if len(open) == 0 {
			return nil
		}
		if round > 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		replies := make([]framework.Observation, len(batch))
		if err := member(round).observe(ctx, scale, batch, replies); err != nil {
			return err
		}
		for j, i := range open {
			tallies[i] = append(tallies[i], replies[j])
		}
	}
}

func (t tally) count(outcomes ...framework.Outcome) (n int) {
	for _, call := range t {
		if slices.Contains(outcomes, call.Outcome) {
			n++
		}
	}
	return n
}

// reaches decides whether k of n calls pass. A skipped call might have gone either
// way, so it is yes or no only if it would be so whatever those had given. A
// measurement counts as a pass.
func (t tally) reaches(k, n int) (seen framework.Observation, certain bool) {
	passes, noes, left := t.count(framework.Yes, framework.Measured, framework.Graded), t.count(framework.No), n-len(t)
	switch {
	case passes >= k:
		return t.verdict(framework.Yes), true
	case noes > n-k:
		return t.verdict(framework.No), true
	case passes+left < k && noes+left <= n-k:
		return t.verdict(framework.Skipped), true
	}
	return seen, false
}

// verdict returns an outcome with the remark and detail of a call that it rests on.
func (t tally) verdict(outcome framework.Outcome) framework.Observation {
	verdict := framework.Observation{Outcome: outcome}
	for _, call := range t {
		if call.Outcome == outcome && (verdict.Remark == "" || verdict.Remark == framework.PrintedNumber && call.Remark != "") {
			verdict = call
		}
	}
	return verdict
}

// majority decides a vote of so many calls. A median needs them all.
func (t tally) majority(scale framework.Scale, times int) (seen framework.Observation, certain bool) {
	seen, certain = t.reaches(times/2+1, times)
	if measuring(scale) && seen.Outcome == framework.Yes {
		return t.median(scale), len(t) == times
	}
	if yeses, noes := t.count(framework.Yes), t.count(framework.No); yeses > 0 && noes > 0 && seen.Outcome != framework.Skipped {
		seen.Remark, seen.Detail = framework.Disagreed, fmt.Sprintf("%d yes and %d no", yeses, noes)
	}
	return seen, certain
}

// median returns the middle one of the measurements, or the lower of two. The
// majority agrees with it at every threshold.
func (t tally) median(scale framework.Scale) framework.Observation {
	measured := slices.DeleteFunc(slices.Clone(t), func(call framework.Observation) bool {
		return call.Outcome == framework.No || call.Outcome == framework.Skipped
	})
	slices.SortFunc(measured, func(a, b framework.Observation) int {
		return cmp.Or(cmp.Compare(slices.Index(scale.Grades, a.Grade), slices.Index(scale.Grades, b.Grade)), cmp.Compare(a.Number, b.Number))
	})
	middle := measured[(len(measured)-1)/2]
	if noes := t.count(framework.No); noes > 0 {
		middle.Remark, middle.Detail = framework.Disagreed, fmt.Sprintf("%d measured and %d no", len(measured), noes)
	}
	return middle
}

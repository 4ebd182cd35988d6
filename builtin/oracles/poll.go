package oracles

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// replies are what the calls about one point have given so far.
type replies []framework.Observation

// poll asks member 0, 1 and so on about the points, each time as one batch, until
// decide has made an observation of each point's replies.
func poll(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation,
	member func(i int) *member, decide func(replies) (seen framework.Observation, certain bool),
) error {
	byPoint := make([]replies, len(points))
	for round := 0; ; round++ {
		var (
			open  []int
			batch []framework.Point
		)
		for i, p := range points {
			var certain bool
			seen[i], certain = decide(byPoint[i])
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
		latest := make([]framework.Observation, len(batch))
		if err := member(round).observe(ctx, scale, batch, latest); err != nil {
			return err
		}
		for j, i := range open {
			byPoint[i] = append(byPoint[i], latest[j])
		}
	}
}

func (r replies) count(outcomes ...framework.Outcome) (n int) {
	for _, call := range r {
		if slices.Contains(outcomes, call.Outcome) {
			n++
		}
	}
	return n
}

// reaches decides whether k of n calls pass. A skipped call might have gone either
// way, so it is yes or no only if it would be so whatever those had given. A
// measurement counts as a pass.
func (r replies) reaches(k, n int) (seen framework.Observation, certain bool) {
	passes, noes, left := r.count(framework.Yes, framework.Measured, framework.Graded), r.count(framework.No), n-len(r)
	switch {
	case passes >= k:
		return r.verdict(framework.Yes), true
	case noes > n-k:
		return r.verdict(framework.No), true
	case passes+left < k && noes+left <= n-k:
		return r.verdict(framework.Skipped), true
	}
	return seen, false
}

// verdict returns an outcome with the remark and detail of a call that it rests on.
func (r replies) verdict(outcome framework.Outcome) framework.Observation {
	verdict := framework.Observation{Outcome: outcome}
	for _, call := range r {
		if call.Outcome == outcome && (verdict.Remark == "" || verdict.Remark == framework.PrintedNumber && call.Remark != "") {
			verdict = call
		}
	}
	return verdict
}

// ranked returns the calls that were not skipped, from the best to the worst.
func (r replies) ranked(scale framework.Scale) replies {
	merit := func(call framework.Observation) float64 {
		switch {
		case call.Outcome == framework.No:
			return math.Inf(-1)
		case call.Outcome == framework.Graded:
			return float64(slices.Index(scale.Grades, call.Grade))
		case scale.AtMost:
			return -call.Number
		}
		return call.Number
	}
	ranked := slices.DeleteFunc(slices.Clone(r), func(call framework.Observation) bool { return call.Outcome == framework.Skipped })
	slices.SortStableFunc(ranked, func(a, b framework.Observation) int { return cmp.Compare(merit(b), merit(a)) })
	return ranked
}

// kthBest does for measurements what reaches does for answers. The value must hold
// at every threshold, so it is a skip unless it is the same whatever the skipped calls
// would have given.
func (r replies) kthBest(scale framework.Scale, k, n int) (seen framework.Observation, certain bool) {
	seen, certain = r.reaches(k, n)
	if seen.Outcome != framework.Yes {
		return seen, certain
	}
	ranked := r.ranked(scale)
	worstCase, bestRank := ranked[k-1], k-1-(n-len(ranked))
	if bestRank >= 0 && ranked[bestRank].Number == worstCase.Number && ranked[bestRank].Grade == worstCase.Grade {
		return worstCase, true
	}
	return r.verdict(framework.Skipped), len(r) == n
}

// majority decides a vote of so many calls. A median needs them all, and is that
// of the calls that were not skipped, or the worse of two.
func (r replies) majority(scale framework.Scale, times int) (seen framework.Observation, certain bool) {
	seen, certain = r.reaches(times/2+1, times)
	if measuring(scale) && seen.Outcome == framework.Yes {
		ranked := r.ranked(scale)
		seen, certain = ranked[len(ranked)/2], len(r) == times
	}
	noes := r.count(framework.No)
	if others := len(r) - noes - r.count(framework.Skipped); noes > 0 && others > 0 && seen.Outcome != framework.Skipped {
		seen.Remark, seen.Detail = framework.Disagreed, fmt.Sprintf("%d of %d calls said no", noes, len(r))
	}
	return seen, certain
}

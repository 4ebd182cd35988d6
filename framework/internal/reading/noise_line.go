package reading

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A line is a noisy grid with one axis of several levels, and what came of
// searching it in one pass.
type line struct {
	axis          int
	chance        float64     // The likeliest border is right with this chance.
	ratesExceeded bool        // More calls were wrong than the stated rates allow.
	doubted       atomic.Bool // A check has gone against the border.
}

// newLine returns nil if the search is the strategy's.
func newLine(c Config) *line {
	hasLevels := func(top int) bool { return top > 0 }
	axis := slices.IndexFunc(c.Maxima, hasLevels)
	if c.Noise == nil || c.Excludes != nil || len(c.Known) > 0 || axis < 0 || slices.ContainsFunc(c.Maxima[axis+1:], hasLevels) {
		return nil
	}
	return &line{axis: axis}
}

// Bisects reports whether the reader searches the grid itself, in [Inquiry.Prepare].
func (r *Reader) Bisects() bool { return r.line != nil }

// bisect asks until one border is likely enough. If something stops it sooner,
// the facts still get the likeliest stretch of the axis.
func (q *Inquiry) bisect() error {
	stated, axis := q.config.Noise.Stated, q.line.axis
	top, bottom := q.config.Maxima[axis], make([]int, len(q.config.Maxima))
	var best noise.Stretch
	var err error
	for {
		calls := map[int]noise.Count{}
		for _, s := range q.evidence.all() {
			calls[s.point[axis]] = s.Count
		}
		chances := noise.NewLine(top, calls, stated)
		best = chances.Likeliest()
		if stated != nil && best.Errors.Exceeds(*stated) {
			// The rates are wrong, or the function is not monotone. The general method tells which.
			q.line.ratesExceeded = true
			return ErrStartOver
		}
		if stated != nil && best.Errors.Strains(*stated) {
			chances = noise.NewLine(top, calls, nil)
			best = chances.Likeliest()
		}
		if err != nil || best.First == best.Last && -math.Log(best.Chance) <= q.config.Noise.allowedRisk() {
			break
		}
		err = inParallel(q, chances.Next(max(1, min(q.config.Workers, q.quota.Left()))), func(q *Inquiry, level int) error {
			value, err := q.call(coords.With(bottom, axis, level), gate.Search)
			if value == store.Unknown && err == nil {
				return ErrStartOver // Only the general method deals with skips.
			}
			return err
		})
	}
	q.line.chance = best.Chance
	q.evidence.setWrongCalls(best.Errors)
	if best.First > 0 {
		err = cmp.Or(err, q.accept(coords.With(bottom, axis, best.First-1), store.Zero))
	}
	if best.Last <= top {
		err = cmp.Or(err, q.accept(coords.With(bottom, axis, best.Last), store.Unit))
	}
	return err
}

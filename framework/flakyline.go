package framework

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/noise"
)

// bisectsUnderNoise reports whether the grid is a single axis with a flaky test.
// Every strategy would bisect it, and Bayesian bisection takes a third fewer
// calls than any that needs each answer to be sure. So the engine does that itself.
func (e *engine) bisectsUnderNoise() bool { return e.flaky != nil && e.flaky.oneAxis }

// bisectUnderNoise asks until one border is likely enough. However it ends, the
// run then knows the likeliest stretch of the axis.
func (e *engine) bisectUnderNoise() error {
	f, maxima := e.flaky, e.grid.Maxima()
	axis := slices.IndexFunc(maxima, func(most int) bool { return most > 0 })
	at := func(level int) Point {
		p := make(Point, len(maxima))
		p[axis] = level
		return p
	}
	var best noise.Stretch
	var err error
	for {
		calls := map[int]noise.Count{}
		for _, t := range e.evidence.all() {
			calls[t.point[axis]] = t.Count
		}
		line := noise.NewLine(maxima[axis], calls, f.stated)
		best = line.Likeliest()
		if f.stated != nil && best.Errors.Exceeds(*f.stated) {
			// The rates are wrong, or the function is not monotone. The general
			// method tells which, as it deals with skips.
			f.oneAxis, e.evidence = false, nil
			return e.startOver()
		}
		if f.stated != nil && best.Errors.Strains(*f.stated) {
			line = noise.NewLine(maxima[axis], calls, nil)
			best = line.Likeliest()
		}
		if err != nil || best.First == best.Last && -math.Log(best.Chance) <= f.allowedRisk() {
			break
		}
		err = inParallel(e, line.Next(max(1, min(e.workers, e.budget.Left()))), func(q *inquiry, level int) error {
			value, err := q.call(at(level), gate.Query)
			if value == Unknown && err == nil {
				return e.startOver()
			}
			return err
		})
	}
	f.lineChance = best.Chance
	e.evidence.setErrors(best.Errors)
	// These are consistent, and can fail only in a cost, which closes the gate.
	if best.First > 0 {
		_ = e.accept(e.limit, at(best.First-1), false)
	}
	if best.Last <= maxima[axis] {
		_ = e.accept(e.limit, at(best.Last), true)
	}
	return err
}

package border

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/border/guess"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

// A slope is what the run knows of the border's shape on long axes. A small
// border has wide, flat faces, and is best found point by point. One that slopes
// is a fine staircase, perhaps of millions of points, and calls for a survey.
type slope struct {
	found      bool
	lines      uint64 // This many lines have been tried.
	nextTest   int    // There is no other test before this many answers.
	neighbours int    // Since the latest test, this many searches have ended close to an earlier one.
}

// lineQuestions is the most questions that one line of a test takes: a bisection, and two more.
var lineQuestions = bits.Len(4*tuning.SlopePrecision) + 2

// slopeTestDue reports whether the latest test is in doubt. Tests grow rarer, so that they cost little.
func (a *policy) slopeTestDue() bool {
	return (a.slope.found || a.slope.neighbours >= tuning.NeighbourSearches) && a.heard >= a.slope.nextTest && a.allowance.allows(lineQuestions)
}

// noteNeighbour counts a search that ended close to an earlier one, which hints at a
// fine staircase. Close is within a third of the square root of each axis's length.
func (a *policy) noteNeighbour(x *search) {
	near := func(u point) bool {
		for axis, level := range x.Top() {
			if distance := float64(level - u[axis]); 9*distance*distance > float64(a.top[axis]) {
				return false
			}
		}
		return true
	}
	if slices.ContainsFunc(guess.Latest(x.side.history.Units(), tuning.NeighbourUnits), near) {
		a.slope.neighbours++
	}
}

// testSlope tries lines until the border has sloped on two more of them than
// not, or has been flat on one more. Nothing may be in flight.
func (a *policy) testSlope(ctx context.Context) error {
	var long []int
	for axis, m := range a.top {
		if m >= a.tuning.LongAxisTop {
			long = append(long, axis)
		}
	}
	if len(long) < 2 || len(long) > tuning.SurveyAxes {
		a.slope.nextTest = math.MaxInt
		return nil
	}
	lead := 0
	if a.slope.found {
		lead = 1
	}
	for lead >= 0 && lead < 2 && a.allowance.allows(lineQuestions) {
		sloped, err := a.slopesOnALine(ctx, long)
		switch {
		case err != nil:
			return err
		case sloped:
			lead++
		default:
			lead--
		}
	}
	a.slope.found, a.slope.neighbours, a.slope.nextTest = lead == 2, 0, tuning.SlopeBackoff*(a.heard+1)
	if a.slope.found {
		a.ready = nil // One exact point of millions is not worth a search.
	}
	return nil
}

// slopesOnALine reports whether the border slopes where a line crosses it:
// lowering some long axes a little gives a no, and raising the others makes up for that.
func (a *policy) slopesOnALine(ctx context.Context, long []int) (bool, error) {
	// The line has the short axes at their tops. It runs beside the diagonal, on
	// which a symmetric border has its corners.
	l := newLine(a.top)
	for axis, m := range a.top {
		l.origin[axis] = float64(m)
	}
	// The lines depend on the seed alone, so that a resumed run finds their answers known.
	random := rand.New(rand.NewPCG(uint64(a.run.Seed()), 2+a.slope.lines))
	a.slope.lines++
	long = slices.Clone(long)
	random.Shuffle(len(long), func(i, j int) { long[i], long[j] = long[j], long[i] })
	for i, axis := range long {
		l.origin[axis] *= -tuning.SlopeOffset * (float64(i) + random.Float64()/4) / float64(len(long))
	}
	end := l.first(0, 2*l.steps, a.top.Leq) + 1
	place, err := a.bisect(ctx, l, end, l.steps/tuning.SlopePrecision)
	if err != nil || place == 0 || place == end {
		return false, err
	}
	crossing := l.at(make(point, len(a.top)), place)
	lowered, raised := slices.Clone(crossing), slices.Clone(crossing)
	for i, axis := range long {
		if step := tuning.SlopeLevels + a.top[axis]/tuning.SlopeStepParts; i%2 == 0 {
			lowered[axis] = max(lowered[axis]-step, 0)
			raised[axis] = lowered[axis]
		} else {
			raised[axis] += min(tuning.SlopeRatio*step, a.top[axis]-raised[axis])
		}
	}
	// A second worker saves a round by asking both at once.
	first := []point{lowered, raised}[:min(a.run.Workers(), 2)]
	if err := a.askAll(ctx, first...); err != nil {
		return false, err
	}
	if a.run.Known(lowered) == framework.Unit {
		crossing = lowered
	} else if err := a.askAll(ctx, raised); err != nil || a.run.Known(raised) == framework.Unit {
		return true, err
	}
	// On a flat face the line has found one level of a lower unit, so it was no waste.
	a.takeUp(a.down, crossing)
	return false, nil
}

package check

import (
	"errors"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Test is what a diagnosis calls.
type Test interface {
	// Repeat returns the answer for p once it has had that many calls in all, or
	// Unknown if it cannot be tested. It is not steady if it has given both answers.
	Repeat(p []int, calls int) (value store.Value, steady bool, err error)
}

// A Cause is the reason for a contradiction. It is empty if it is none of the usual ones.
type Cause string

// The causes are spelt as in package framework.
const (
	Flaky        Cause = "flaky"
	ReversedAxis Cause = "reversed axis"
	BrokenLevel  Cause = "broken level"
)

// A Diagnosis is what further calls have shown of a conflict.
type Diagnosis struct {
	// Conflict is narrowed to one axis, if the calls came that far. Level is then
	// that of its zero on that axis.
	Conflict store.Conflict
	Level    coords.Level
	Cause    Cause
}

var (
	errUnsteady   = errors.New("a point gave both answers")
	errUntestable = errors.New("a point that would tell cannot be tested")
)

// Diagnose looks for the cause of a conflict. The facts are those from before it,
// or nil if there were none. If it fails, the diagnosis has no cause.
func Diagnose(test Test, maxima []int, facts store.Store, c store.Conflict) (Diagnosis, error) {
	x, d := examiner{test, maxima, facts}, Diagnosis{Conflict: c}
	err := x.examine(&d)
	if errors.Is(err, errUnsteady) {
		d.Cause, err = Flaky, nil
	}
	return d, err
}

type examiner struct {
	test   Test
	maxima []int
	facts  store.Store
}

// examine asks both points again, moves them together until they differ on one
// axis, and then tells a reversed axis from a broken level.
func (x examiner) examine(d *Diagnosis) error {
	if err := x.askBothAgain(d.Conflict); err != nil {
		return err
	}
	c, axis, err := x.narrow(d.Conflict)
	if err != nil {
		return err
	}
	d.Conflict, d.Level = c, coords.Level{Axis: axis, Level: c.Zero[axis]}
	if reversed, err := x.isReversed(axis, c.Unit, c.Zero); err != nil {
		return err
	} else if reversed {
		d.Cause = ReversedAxis
		return nil
	}
	passesAtBest, err := x.passes(coords.With(x.maxima, axis, c.Zero[axis]), 1)
	if !passesAtBest && err == nil {
		d.Cause = BrokenLevel
	}
	return err
}

// askBothAgain fails unless both answers hold. One that came from elsewhere may
// differ from every call of the test.
func (x examiner) askBothAgain(c store.Conflict) error {
	const calls = 3 // With so many, a test that errs one time in five seldom seems steady.
	zeroPasses, err := x.passes(c.Zero, calls)
	if err != nil {
		return err
	}
	unitPasses, err := x.passes(c.Unit, calls)
	if err == nil && (zeroPasses || !unitPasses) {
		return errUnsteady
	}
	return err
}

// narrow bisects the axes on which two different points differ, and returns a
// conflict whose points differ on one axis alone.
func (x examiner) narrow(c store.Conflict) (narrowed store.Conflict, axis int, err error) {
	var axes []int
	for axis := range c.Unit {
		if c.Unit[axis] != c.Zero[axis] {
			axes = append(axes, axis)
		}
	}
	for len(axes) > 1 {
		middle, half := slices.Clone(c.Unit), len(axes)/2
		for _, axis := range axes[:half] {
			middle[axis] = c.Zero[axis]
		}
		switch passes, err := x.passes(middle, 1); {
		case err != nil:
			return c, 0, err
		case passes:
			c.Unit, axes = middle, axes[half:]
		default:
			c.Zero, axes = middle, axes[:half]
		}
	}
	return c, axes[0], nil
}

// isReversed reports whether an axis never rises from no to yes, and falls at
// more levels than one. The yes lies under the no along that axis alone.
func (x examiner) isReversed(axis int, yes, no []int) (bool, error) {
	if x.facts != nil && !slices.Contains(doubtfulAxes(x.facts, x.maxima), axis) {
		return false, nil
	}
	last := x.maxima[axis]
	if no[axis] < last || last == 1 {
		rises, err := x.passes(coords.With(no, axis, last), 1)
		return !rises, err
	}
	// The last level alone may be at fault. If the axis is reversed, the one before
	// it fails too, at least where the other axes leave no room to spare.
	if passes, err := x.passes(coords.With(no, axis, last-1), 1); !passes || err != nil {
		return true, err
	}
	tight, err := x.barelyPassing(yes, axis)
	if err != nil {
		return false, err
	}
	if passes, err := x.passes(coords.With(tight, axis, last-1), 1); !passes || err != nil {
		return true, err
	}
	return x.passes(x.maxima, 1)
}

// barelyPassing lowers a yes along its diagonal, but for one axis, as far as it passes.
func (x examiner) barelyPassing(yes []int, fixed int) (p []int, err error) {
	steps := max(1, slices.Max(coords.With(yes, fixed, 0)))
	at := func(step int) []int {
		p := slices.Clone(yes)
		for axis := range p {
			p[axis] = p[axis] * step / steps
		}
		p[fixed] = yes[fixed]
		return p
	}
	least := sort.Search(steps, func(step int) (passes bool) {
		if err == nil {
			passes, err = x.passes(at(step), 1)
		}
		return passes
	})
	return at(least), err
}

func (x examiner) passes(p []int, calls int) (bool, error) {
	switch value, steady, err := x.test.Repeat(p, calls); {
	case err != nil:
		return false, err
	case !steady:
		return false, errUnsteady
	case value == store.Unknown:
		return false, errUntestable
	default:
		return value == store.Unit, nil
	}
}

package framework

import (
	"errors"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
)

// diagnose looks for the cause of a contradiction, if the run was to verify its
// result. The calls that this takes are checks, and go to the journal as such.
func (e *engine) diagnose(c *ContradictionError, strategy Strategy) {
	if !e.options.verifies() {
		return
	}
	d := new(Diagnosis)
	if e.root != nil && e.facts != nil {
		d.Before = e.result(strategy, ending{stop: StopFailed})
	}
	e.needEvidence()
	e.ctx = e.gate.Open()
	x := examiner{inquiry{engine: e, ctx: e.ctx}, d}
	if err := x.examine(c); errors.Is(err, errDiffered) {
		d.Cause, d.Noise = Flaky, usualNoise
	}
	c.Diagnosis = d
}

// usualNoise is a rate to try. A run that meets more says so.
const usualNoise = 0.05

var (
	errDiffered   = errors.New("a point gave both answers")
	errUntestable = errors.New("a point that would tell cannot be tested")
)

type examiner struct {
	inquiry
	found *Diagnosis
}

// examine moves the two points of c together until they differ on one axis, and
// then looks along that axis.
func (x *examiner) examine(c *ContradictionError) error {
	yes, no := slices.Clone(c.Unit), slices.Clone(c.Zero)
	if err := x.askBothAgain(yes, no); err != nil {
		return err
	}
	var axes []int
	for axis := range yes {
		if yes[axis] != no[axis] {
			axes = append(axes, axis)
		}
	}
	if len(axes) == 0 {
		return errDiffered // the test against a known answer
	}
	for len(axes) > 1 {
		middle, half := slices.Clone(yes), len(axes)/2
		for _, axis := range axes[:half] {
			middle[axis] = no[axis]
		}
		passes, err := x.passes(middle, 1)
		switch {
		case err != nil:
			return err
		case passes:
			yes, axes = middle, axes[half:]
		default:
			no, axes = middle, axes[:half]
		}
	}
	c.Unit, c.Zero = yes, no
	return x.examineAxis(axes[0], yes, no)
}

func (x *examiner) askBothAgain(yes, no Point) error {
	const calls = 3 // at each, so that a test which errs one time in five seldom seems steady
	for _, p := range []Point{no, yes} {
		if _, err := x.passes(p, calls); err != nil {
			return err
		}
	}
	return nil
}

// examineAxis tells a reversed axis from a broken level. The yes lies under the
// no along that axis alone.
func (x *examiner) examineAxis(axis int, yes, no Point) error {
	x.found.Axis, x.found.Level = axis, no[axis]
	reversed, err := x.isReversed(axis, yes, no)
	if reversed || err != nil {
		return x.conclude(ReversedAxis, reversed, err)
	}
	passesAtBest, err := x.passes(withLevel(x.grid.Maxima(), axis, no[axis]), 1)
	return x.conclude(BrokenLevel, !passesAtBest, err)
}

func (x *examiner) conclude(cause Cause, shown bool, err error) error {
	if shown && err == nil {
		x.found.Cause = cause
	}
	return err
}

func withLevel(p Point, axis, level int) Point {
	p = slices.Clone(p)
	p[axis] = level
	return p
}

// isReversed reports whether an axis never rises from no to yes, and falls at
// more levels than one.
func (x *examiner) isReversed(axis int, yes, no Point) (bool, error) {
	if before := x.found.Before; before != nil && !slices.Contains(doubtfulAxes(before.Knowledge), axis) {
		return false, nil
	}
	top := x.grid.Maxima()
	last := top[axis]
	if no[axis] < last || last == 1 {
		rises, err := x.passes(withLevel(no, axis, last), 1)
		return !rises, err
	}
	// The last level alone may be at fault. If the axis is reversed, the one before
	// it fails too, at least where the other axes leave no room to spare.
	if passes, err := x.passes(withLevel(no, axis, last-1), 1); !passes || err != nil {
		return true, err
	}
	tight, err := x.barelyPassing(yes, axis)
	if err != nil {
		return false, err
	}
	if passes, err := x.passes(withLevel(tight, axis, last-1), 1); !passes || err != nil {
		return true, err
	}
	return x.passes(top, 1)
}

// barelyPassing lowers a yes along its diagonal, but for one axis, as far as it passes.
func (x *examiner) barelyPassing(yes Point, fixed int) (p Point, err error) {
	steps := max(1, slices.Max(withLevel(yes, fixed, 0)))
	at := func(step int) Point {
		p := slices.Clone(yes)
		for axis := range p {
			p[axis] = p[axis] * step / steps
		}
		return withLevel(p, fixed, yes[fixed])
	}
	least := sort.Search(steps, func(step int) (passes bool) {
		if err == nil {
			passes, err = x.passes(at(step), 1)
		}
		return passes
	})
	return at(least), err
}

// passes returns the answer for p, once it has had that many calls in all.
func (x *examiner) passes(p Point, calls int) (bool, error) {
	for {
		untestable, err := x.knownUntestable(x.ctx, p)
		switch t := x.evidence.at(p); {
		case err != nil:
			return false, err
		case untestable:
			return false, errUntestable
		case x.flaky == nil && t.Yes > 0 && t.No > 0:
			return false, errDiffered
		case t.calls() >= calls && t.believed != Unknown:
			return t.believed == Unit, nil
		}
		if _, err := x.call(p, gate.Check); err != nil {
			return false, err
		}
	}
}

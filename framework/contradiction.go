package framework

import (
	"fmt"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// A Cause is the reason for a contradiction, as further calls have shown it.
type Cause string

// The causes that the self-check tells apart. More may be added.
const (
	Flaky        Cause = "flaky"         // the same point gave both answers
	ReversedAxis Cause = "reversed axis" // an axis is listed from most to least favourable
	BrokenLevel  Cause = "broken level"  // one level fails between others that pass
)

// A Diagnosis is what the self-check made of a contradiction.
type Diagnosis struct {
	Cause Cause   // empty if it is none of those
	Axis  int     // the one that is reversed, or has the broken level
	Level int     // the index of the broken level
	Noise float64 // for a flaky test, a rate to try
	// Before is the result as it stood before the check. It is not to be trusted.
	Before *Result
}

// A ContradictionError is a pair of answers that no monotone function gives: a
// unit at or below a zero.
type ContradictionError struct {
	Grid       Grid
	Unit, Zero Point
	// Diagnosis is set if the run was asked to verify its result.
	Diagnosis *Diagnosis
}

func (e *ContradictionError) Error() string { return e.Finding().Error() }

// Finding returns the error as data. Its kind is the cause, if that is known.
func (e *ContradictionError) Finding() advice.Finding {
	axes := differingAxes(e.Unit, e.Zero)
	unit, zero := Format(e.Grid, e.Unit), Format(e.Grid, e.Zero)
	if len(axes) == 0 {
		cure := e.cure(advice.New(kindContradiction, "take the wrong answer back, or if the test is flaky, run again with %s", estimateNoise))
		return advice.New(cure.Kind, "the answers contradict each other: %s is both yes and no; %s", unit, cure)
	}
	cure := e.cure(advice.New(kindContradiction,
		"list each axis's levels from least to most favourable to yes, and if the test is flaky, run again with %s", estimateNoise))
	return advice.New(cure.Kind, "the function is not monotone: %s is yes, but %s is no, though it lies above along %s; %s",
		unit, zero, axesText(e.Grid, axes), cure).On(axes...)
}

// cure names the cause and the option that mends it, if there was a diagnosis.
func (e *ContradictionError) cure(undiagnosed advice.Finding) advice.Finding {
	d := e.Diagnosis
	if d == nil {
		return undiagnosed
	}
	kind := advice.Kind(d.Cause)
	switch d.Cause {
	case Flaky:
		return advice.New(kind, "the test is flaky, since one point gave both answers. Run again with\n  %s\n"+
			"or with %s if it may be wrong more often than that. %s", advice.Cure{Option: "noise", Value: d.Noise}, estimateNoise, allowRareYes)
	case ReversedAxis:
		a := e.Grid.Axis(d.Axis)
		if item, ok := a.Item(); ok {
			return advice.New(kind, "adding %s turns a yes into a no. Leave it out of the items", levelText(item))
		}
		return advice.New(kind, "axis %s seems to be reversed. List its levels from least to most favourable to yes:\n  %s", a.Name(), reverse(a))
	case BrokenLevel:
		a := e.Grid.Axis(d.Axis)
		cure := advice.New(kind, "level %s of axis %s seems to be broken, since it fails even with all else at its best. Run again with\n  %s",
			a.Text(d.Level), a.Name(), exclude(e.Grid, AxisLevel{d.Axis, d.Level}))
		if d.Level < a.Max() {
			return cure
		}
		// No call can tell a broken last level from a reversed axis.
		return advice.New(kind, "%s\nor, if that level is the least favourable, the axis is reversed and should be\n  %s", cure, reverse(a))
	}
	return advice.New(kindContradiction,
		"both answers held when asked again, so the test is not monotone there. Keep to levels on which it is, or exclude the points at fault")
}

func reverse(a Axis) advice.Cure {
	return advice.Cure{Option: advice.AxisOption, Value: advice.Reversed{Axis: a}}
}

func exclude(g Grid, l AxisLevel) advice.Cure {
	level := advice.Level{Axis: g.Axis(l.Axis), Index: l.Level, Key: l.Axis}
	if Named(g) {
		level.Key = level.Axis.Name()
	}
	return advice.Cure{Option: "exclude", Value: level}
}

func differingAxes(p, q Point) (axes []int) {
	for axis := range p {
		if p[axis] != q[axis] {
			axes = append(axes, axis)
		}
	}
	return axes
}

// axesText is "axis a" or "axes a, b", cut short if there are many.
func axesText(g Grid, axes []int) string {
	const mostNamed = 8
	var names []string
	for _, axis := range axes[:min(len(axes), mostNamed)] {
		names = append(names, g.Axis(axis).Name())
	}
	if len(axes) == 1 {
		return "axis " + names[0]
	}
	if len(axes) > mostNamed {
		names = append(names, fmt.Sprintf("and %d more", len(axes)-mostNamed))
	}
	return "axes " + strings.Join(names, ", ")
}

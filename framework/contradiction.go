package framework

import (
	"fmt"
	"strconv"
	"strings"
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

func (e *ContradictionError) Error() string {
	axes := differingAxes(e.Grid, e.Unit, e.Zero)
	unit, zero := Format(e.Grid, e.Unit), Format(e.Grid, e.Zero)
	if len(axes) == 0 {
		return fmt.Sprintf("the answers contradict each other: %s is both yes and no; %s",
			unit, e.cure(`take the wrong answer back, or if the test is flaky, run again with noise = "auto"`))
	}
	return fmt.Sprintf("the function is not monotone: %s is yes, but %s is no, though it lies above along %s; %s", unit, zero, axesText(axes),
		e.cure(`list each axis's levels from least to most favourable to yes, and if the test is flaky, run again with noise = "auto"`))
}

// rareYesCure is for the commonest flaky test, which no rate for both kinds of error fits.
const rareYesCure = `If what you seek is always real when it shows, but seldom shows, run with noise = {"false_no": 0.8}`

// cure names the cause and the argument that mends it, if the cause is known.
func (e *ContradictionError) cure(otherwise string) string {
	d := e.Diagnosis
	if d == nil {
		return otherwise
	}
	switch d.Cause {
	case Flaky:
		return fmt.Sprintf("the test is flaky, since one point gave both answers. Run again with\n  noise = %v\n"+
			`or with noise = "auto" if it may be wrong more often than that. %s`, d.Noise, rareYesCure)
	case ReversedAxis:
		a := e.Grid.Axis(d.Axis)
		if item, ok := a.Item(); ok {
			return fmt.Sprintf("adding %s turns a yes into a no. Leave it out of the items", levelText(item))
		}
		return fmt.Sprintf("axis %s seems to be reversed. List its levels from least to most favourable to yes:\n  %s", a.Name(), reversedText(a))
	case BrokenLevel:
		a := e.Grid.Axis(d.Axis)
		text := fmt.Sprintf("level %s of axis %s seems to be broken, since it fails even with all else at its best. Run again with\n  %s",
			a.Text(d.Level), a.Name(), excludeText(e.Grid, AxisLevel{d.Axis, d.Level}))
		if d.Level == a.Max() { // no call can tell the two apart
			text += "\nor, if that level is the least favourable, the axis is reversed and should be\n  " + reversedText(a)
		}
		return text
	}
	return "both answers held when asked again, so the test is not monotone there. Keep to levels on which it is, or exclude the points at fault"
}

func differingAxes(g Grid, p, q Point) (names []string) {
	for i := range p {
		if p[i] != q[i] {
			names = append(names, g.Axis(i).Name())
		}
	}
	return names
}

// axesText is "axis a" or "axes a, b", cut short if there are many.
func axesText(names []string) string {
	const most = 8
	if len(names) == 1 {
		return "axis " + names[0]
	}
	if len(names) > most {
		names = append(names[:most:most], fmt.Sprintf("and %d more", len(names)-most))
	}
	return "axes " + strings.Join(names, ", ")
}

// The functions below write what a user can paste into a script.

func levelSource(level any) string {
	switch level := level.(type) {
	case nil:
		return "None"
	case bool:
		return map[bool]string{true: "True", false: "False"}[level]
	case string:
		return strconv.Quote(level)
	}
	return levelText(level)
}

func excludeText(g Grid, l AxisLevel) string {
	a, key := g.Axis(l.Axis), strconv.Itoa(l.Axis)
	if Named(g) {
		key = strconv.Quote(a.Name())
	}
	return fmt.Sprintf("exclude = lambda p: p[%s] == %s", key, levelSource(a.Level(l.Level)))
}

func reversedText(a Axis) string {
	const mostListed = 40
	first, whole := a.Level(a.Max()).(int64)
	second, _ := a.Level(a.Max() - 1).(int64)
	step := second - first
	for i := 0; whole && a.Listed() && i <= a.Max(); i++ {
		whole = a.Level(a.Max()-i) == first+step*int64(i)
	}
	var levels string
	switch {
	case whole && a.Max() > 3:
		levels = fmt.Sprintf("range(%d, %d, %d)", first, first+step*int64(a.Max()+1), step)
	case a.Max() >= mostListed:
		return fmt.Sprintf("from %s to %s", a.Text(a.Max()), a.Text(0))
	default:
		var list []string
		for i := a.Max(); i >= 0; i-- {
			list = append(list, levelSource(a.Level(i)))
		}
		levels = "[" + strings.Join(list, ", ") + "]"
	}
	return strconv.Quote(a.Name()) + ": " + levels
}

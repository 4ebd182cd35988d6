package framework

import (
	"context"
	"fmt"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/internal/check"
	"github.com/mrec-lab/mrec-lab/framework/internal/reading"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Cause is the reason for a contradiction, as further calls have shown it.
type Cause string

// The causes that the self-check tells apart. More may be added.
const (
	Flaky        Cause = "flaky"         // The same point gave both answers.
	ReversedAxis Cause = "reversed axis" // An axis is listed from most to least favourable.
	BrokenLevel  Cause = "broken level"  // One level fails between others that pass.
)

// A Diagnosis is what the self-check made of a contradiction.
type Diagnosis struct {
	Cause Cause   // It is empty if it is none of those.
	Axis  int     // This axis is reversed, or has the broken level.
	Level int     // It is the index of the broken level.
	Noise float64 // For a flaky test, it is a rate to try.
	// Before is the result as it stood before the check. It is not to be trusted.
	Before *Result
	// Err, if set, is why the calls ended before they could show a cause.
	Err error
}

// A ContradictionError is a pair of answers that no monotone function gives: a
// unit at or below a zero.
type ContradictionError struct {
	Grid       Grid
	Unit, Zero Point
	// Diagnosis is set if the run was asked to verify its result.
	Diagnosis *Diagnosis
}

func contradiction(g Grid, c *store.Conflict) *ContradictionError {
	return &ContradictionError{Grid: g, Unit: c.Unit, Zero: c.Zero}
}

func (e *ContradictionError) Error() string { return e.Finding().Text(advice.Script) }

// Unwrap returns the error that ended the diagnosis, if there is one.
func (e *ContradictionError) Unwrap() error {
	if e.Diagnosis == nil {
		return nil
	}
	return e.Diagnosis.Err
}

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
	} else if d.Err != nil {
		return advice.New(kindContradiction, "%s\nThe search for the cause ended early: %v", undiagnosed, d.Err)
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

// verify makes the calls that Options.Verify or Options.SelfCheck allow.
func (p *pass) verify(ctx context.Context) error {
	t, e := p.turn, p.engine
	if t.tasks&verify == 0 {
		return nil
	}
	reader := p.reader
	if reader == nil { // A check may skip, which only a reader can deal with.
		reader = t.newReader().Next(p, p.facts)
	}
	support, err := p.Support(ctx)
	if err != nil {
		return err
	}
	request := check.Request{
		Maxima: e.grid.Maxima(), Facts: p.facts, Support: support, Yeses: reader.Yeses(), Untestable: reader.Inquire(ctx, nil).Untestable,
		Points: e.options.Verify, SelfCheck: e.options.SelfCheck, Noisy: e.options.noisy(), Seed: e.options.Seed,
	}
	for _, a := range t.rec.known {
		request.Calls = append(request.Calls, check.Call{Point: a.Point})
	}
	for _, r := range e.history.records {
		request.Calls = append(request.Calls, check.Call{Point: r.point, Check: t.rec.phaseOf(&r).IsCheck(), Earlier: r.madeFor == 0})
	}
	points, coversAxes, err := check.Plan(ctx, request)
	if err != nil {
		return err
	}
	err = p.inquire(ctx, reader, func(q *reading.Inquiry) error { return q.Check(points) })
	// Checks are free, so the quota refuses only the repeats of one that has disagreed.
	t.rec.checkedAxes, t.rec.checkDisagrees = coversAxes && err == nil, err != nil && t.quota.Stopped(err)
	return err
}

// diagnose looks for the cause of a contradiction. The calls that this takes are
// checks, and go to the journal as such.
func (t *turn) diagnose(c *ContradictionError) {
	e, d := t.engine, new(Diagnosis)
	var reader *reading.Reader
	var facts store.Store
	if last := t.rec.last; last != nil {
		d.Before, reader, facts = t.rec.result(cutBy(StopFailed)), last.reader, last.facts
	}
	if reader == nil {
		reader = t.newReader()
	}
	found, err := check.Diagnose(reader.Inquire(e.gate.Open(t.limit), nil), e.grid.Maxima(), facts, store.Conflict{Unit: c.Unit, Zero: c.Zero})
	d.Cause, d.Axis, d.Level, d.Err = Cause(found.Cause), found.Level.Axis, found.Level.Level, err
	if d.Cause == Flaky {
		d.Noise = 0.05 // A run that meets more says so.
	}
	c.Unit, c.Zero, c.Diagnosis = found.Conflict.Unit, found.Conflict.Zero, d
}

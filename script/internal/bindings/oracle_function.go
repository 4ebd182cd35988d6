package bindings

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// A functionOracle asks a script's function. Its calls take turns, and the turn
// guards spare.
type functionOracle struct {
	session     *interp.Session
	grid        *grid
	fn          starlark.Callable
	fingerprint string
	borrows     bool
	spare       starlark.Value // the last argument, unless fn is running or may have kept it
}

// Describe gives no identity, so a journal goes on after an edit, with a warning.
func (o *functionOracle) Describe() framework.Description {
	return framework.Description{Fingerprint: o.fingerprint}
}

func (o *functionOracle) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	return framework.AskObserver(ctx, o, points, answers)
}

func (o *functionOracle) Observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	t, err := o.session.Enter(ctx)
	if err != nil {
		return err
	}
	defer t.Leave()
	for i, p := range points {
		arg := o.grid.overwrite(o.spare, p)
		o.spare = nil
		v, err := t.Call(o.fn, arg)
		if o.borrows {
			o.spare = arg
		}
		if used, ok := err.(skipHasNoTruth); ok { //nolint:errorlint // a wrapped one is the fault of a function further in
			v = skip(used)
		} else if err != nil {
			return err
		}
		if seen[i], err = observationOf(v, scale); err != nil {
			return fmt.Errorf("%s returned %s, %w", describeFunction(o.fn), interp.Brief(v), err)
		}
	}
	return nil
}

// observationOf reads a script's value on a scale. Its error says what was
// wanted, and how to give that.
func observationOf(v starlark.Value, scale framework.Scale) (framework.Observation, error) {
	measures := scale.Numbers || scale.Grades != nil
	if unit, ok := answerOf(v); ok && !measures {
		return framework.Observed(unit), nil
	}
	if s, ok := v.(skip); ok {
		return s.observation(), nil
	}
	number, isNumber := starlark.AsFloat(v)
	want, cure := "a number", "return the measured value itself, False for a failure, or SKIP"
	switch {
	case !measures:
		want, cure = "True or False", "return a comparison, or bool(x)"
		if isNumber {
			cure = "return a comparison, or give recognize at_most = or at_least ="
		}
	case v == starlark.False:
		return framework.Observed(false), nil
	case scale.Grades != nil:
		grade, isText := starlark.AsString(v)
		if !isText {
			grade = v.String()
		}
		if slices.Contains(scale.Grades, grade) {
			return framework.Observation{Outcome: framework.Graded, Grade: grade}, nil
		}
		want, cure = "a grade", "the grades are "+abridge(len(scale.Grades), func(i int) string { return strconv.Quote(scale.Grades[i]) })
	case v == starlark.True:
		cure = "return the measured value and not a comparison, or drop at_most and at_least"
	case math.IsNaN(number) || math.IsInf(number, 0):
		want = "a finite number"
	case isNumber:
		return framework.Observation{Outcome: framework.Measured, Number: number}, nil
	}
	if v == starlark.None {
		cure = "end every path through it with a return"
	}
	return framework.Observation{}, fmt.Errorf("want %s; %s", want, cure)
}

// callback checks that v can be called with one argument, before a run begins.
func callback(v starlark.Value, role, argument string) (starlark.Callable, error) {
	fn, ok := v.(starlark.Callable)
	if !ok {
		return nil, interp.Mismatch(v, fmt.Sprintf("%s: a function of one %s", role, argument))
	}
	if f, ok := v.(*starlark.Function); ok && !takesOne(f) {
		return nil, fmt.Errorf("%s takes one argument, the %s, and %s does not", role, argument, describeFunction(f))
	}
	return fn, nil
}

func takesOne(f *starlark.Function) bool {
	positional := f.NumParams() - f.NumKwonlyParams()
	for _, has := range []bool{f.HasVarargs(), f.HasKwargs()} {
		if has {
			positional--
		}
	}
	return (positional >= 1 || f.HasVarargs()) && (positional <= 1 || f.ParamDefault(1) != nil)
}

// withScriptLine puts the script's line before the text of an error that arose in a script function.
func withScriptLine(err error) error {
	if e, ok := errors.AsType[*starlark.EvalError](err); ok {
		for _, frame := range slices.Backward(e.CallStack) {
			if frame.Pos.Line > 0 {
				return fmt.Errorf("%s: %w", frame.Pos, err)
			}
		}
	}
	return err
}

func describeFunction(fn starlark.Callable) string {
	if f, ok := fn.(*starlark.Function); ok {
		return fmt.Sprintf("%s (%s:%d)", f.Name(), f.Position().Filename(), f.Position().Line)
	}
	return fn.Name()
}

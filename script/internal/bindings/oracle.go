package bindings

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// An oracle is a framework.Oracle with the grid that it answers for.
type oracle struct {
	grid *grid
	name string // This names the built-in that made the oracle.
	impl framework.Oracle
}

var oracleType = interp.NewType[*oracle](topicOracles, "oracle", `
	An oracle of one grid. Calling it on a point, as in ´f((1, 4, 3))´, asks it directly: the call is
	not counted and not journaled. It gives ´True´, ´False´ or ´SKIP´, or the number or grade of an oracle
	that measures. ´measure = True´ asks for a number where the test could give either.`)

// newOracle returns o as a script value.
func newOracle(g framework.Grid, name string, o framework.Oracle) starlark.Value {
	return oracleType.New(&oracle{newGrid(g), name, o})
}

func init() {
	oracleType.Format(func(o *oracle) string { return "<oracle " + o.name + ">" })
	oracleType.Callable("(p, *, measure=False)", callOracle)

	topicOracles.Value("SKIP", `
		What a function returns at a point that cannot be tested. Nothing is inferred from such a point.

		An oracle that is called directly may return it too; test for that with ´== SKIP´. It is neither
		true nor false. An oracle's function that needs its truth, as ´lambda p: not test(p)´ does, gives
		´SKIP´ itself, and anywhere else that is an error.`, skip{})
}

func callOracle(c *interp.Call, o *oracle) (starlark.Value, error) {
	var (
		v     starlark.Value
		scale framework.Scale
	)
	if err := c.Unpack(&v, &scale.Numbers); err != nil {
		return nil, err
	}
	p, err := o.grid.point(v)
	if err != nil {
		return nil, err
	}
	if quick, ok := o.impl.(framework.InMemory); ok && !scale.Numbers {
		return starlark.Bool(quick.Eval(p)), nil
	}
	scale.Numbers = scale.Numbers || framework.Describe(o.impl).Measures
	var seen [1]framework.Observation
	if err := framework.Observe(c.Context(), o.impl, scale, []framework.Point{p}, seen[:]); err != nil {
		return nil, fmt.Errorf("%s failed at %s: %w", o.name, framework.Format(o.grid, p), err)
	}
	if seen[0].Outcome == framework.Skipped {
		return skip{seen[0].Detail, fmt.Sprintf("%s: %s at %s", c.Position(), o.name, framework.Format(o.grid, p))}, nil
	}
	return observationValue(seen[0]), nil
}

// observationValue returns True, False, SKIP, a float or a grade.
func observationValue(seen framework.Observation) starlark.Value {
	switch seen.Outcome {
	case framework.Skipped:
		return skip{detail: seen.Detail}
	case framework.Measured:
		return starlark.Float(seen.Number)
	case framework.Graded:
		return starlark.String(seen.Grade)
	}
	return starlark.Bool(seen.Outcome == framework.Yes)
}

// oracle converts an oracle of g, or a function of one point.
func (g *grid) oracle(c *interp.Call, v starlark.Value) (framework.Oracle, error) {
	if o, ok := asOracle(v); ok {
		if how := g.difference(o.grid); how != "" {
			return nil, fmt.Errorf("the oracle from %s is for another grid: %s; make both from one Grid", o.name, how)
		}
		return o.impl, nil
	}
	fn, err := callback(v, "an oracle", "point")
	if err != nil {
		return nil, err
	}
	return &functionOracle{session: c.Session, grid: g, fn: fn, borrows: c.Borrows(fn), fingerprint: c.Fingerprint(fn, describeUsed)}, nil
}

// describeUsed lets an edit to an oracle show in the fingerprint of a function that calls it.
func describeUsed(v starlark.Value) string {
	o, ok := asOracle(v)
	if !ok {
		return ""
	}
	d := framework.Describe(o.impl)
	return d.Identity + d.Fingerprint
}

// made returns the result of an oracle's constructor as the call's value.
func made(c *interp.Call, g *grid, o framework.Oracle, err error) (starlark.Value, error) {
	if err != nil {
		return nil, err
	}
	return newOracle(g, c.Name(), o), nil
}

// A functionOracle asks a script's function. Its calls take turns, and only
// the call whose turn it is may touch spare.
type functionOracle struct {
	session     *interp.Session
	grid        *grid
	fn          starlark.Callable
	fingerprint string
	borrows     bool           // It says that fn provably keeps no reference to its argument.
	spare       starlark.Value // This is the last argument, unless fn is running or may have kept it.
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
		if used, ok := err.(skipHasNoTruth); ok { //nolint:errorlint // A wrapped one is the fault of a function further in.
			v = skip(used)
		} else if err != nil {
			return err
		}
		if unit, ok := answerOf(v); ok && !scale.Numbers && scale.Grades == nil {
			seen[i] = framework.Observed(unit)
		} else if seen[i], err = observationOf(v, scale); err != nil {
			return fmt.Errorf("%s returned %s, %w", describeFunction(o.fn), interp.Brief(v), err)
		}
	}
	return nil
}

// observationOf reads a script's value on a scale, unless it is a plain answer on
// a plain scale. Its error says what was wanted, and how to give that.
func observationOf(v starlark.Value, scale framework.Scale) (framework.Observation, error) {
	measures := scale.Numbers || scale.Grades != nil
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

// A skip is the script's SKIP. All skips are equal.
type skip struct {
	detail string // This is the Detail of the framework.Observation.
	origin string // This says which direct call gave the skip, if one did.
}

func (skip) String() string        { return "SKIP" }
func (skip) Type() string          { return "skip" }
func (skip) Freeze()               {}
func (skip) Hash() (uint32, error) { return 125, nil }

// Truth ends the running function, since either answer could make a border wrong.
func (s skip) Truth() starlark.Bool { panic(interp.Abort{Err: skipHasNoTruth(s)}) }

func (skip) CompareSameType(op syntax.Token, _ starlark.Value, _ int) (bool, error) {
	if op != syntax.EQL && op != syntax.NEQ {
		return false, errors.New("SKIP has no order")
	}
	return op == syntax.EQL, nil
}

func (s skip) observation() framework.Observation {
	return framework.Observation{Outcome: framework.Skipped, Detail: s.detail}
}

// skipHasNoTruth is the error of a script that took SKIP for true or false.
type skipHasNoTruth skip

func (e skipHasNoTruth) Error() string {
	const cure = "neither true nor false; test for it first, with == SKIP"
	if e.origin == "" {
		return "SKIP is " + cure
	}
	return e.origin + " gave SKIP, which is " + cure
}

package bindings

import (
	"context"
	"fmt"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// An oracle is a framework.Oracle with the grid that it answers for.
type oracle struct {
	grid *grid
	name string // the built-in that made it
	impl framework.Oracle
}

var oracleType = interp.NewType[*oracle](topicOracles, "oracle", `
	An oracle of one grid. Calling it on a point, as in ´f((1, 4, 3))´, asks it directly: the call is
	not counted and not journaled.`)

// newOracle returns o as a script value.
func newOracle(g framework.Grid, name string, o framework.Oracle) starlark.Value {
	return oracleType.New(&oracle{newGrid(g), name, o})
}

func init() {
	oracleType.Format(func(o *oracle) string { return "<oracle " + o.name + ">" })
	oracleType.Callable("(p)", func(c *interp.Call, o *oracle) (starlark.Value, error) {
		p, err := o.grid.pointArgument(c)
		if err != nil {
			return nil, err
		}
		if quick, ok := o.impl.(framework.InMemory); ok {
			return starlark.Bool(quick.Eval(p)), nil
		}
		var answer [1]bool
		if err := o.impl.Ask(c.Context(), []framework.Point{p}, answer[:]); err != nil {
			return nil, fmt.Errorf("%s failed at %s: %w", o.name, framework.Format(o.grid, p), err)
		}
		return starlark.Bool(answer[0]), nil
	})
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
	return &functionOracle{session: c.Session, grid: g, fn: fn, borrows: c.Borrows(fn)}, nil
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

func describeFunction(fn starlark.Callable) string {
	if f, ok := fn.(*starlark.Function); ok {
		return fmt.Sprintf("%s (%s:%d)", f.Name(), f.Position().Filename(), f.Position().Line)
	}
	return fn.Name()
}

// A functionOracle asks a script's function.
type functionOracle struct {
	session *interp.Session
	grid    *grid
	fn      starlark.Callable
	borrows bool
	spare   starlark.Value // the last argument, unless fn is running or may have kept it
}

func (o *functionOracle) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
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
		if err != nil {
			return err
		}
		var ok bool
		if answers[i], ok = answerOf(v); !ok {
			return o.notAnAnswer(v)
		}
	}
	return nil
}

func (o *functionOracle) notAnAnswer(v starlark.Value) error {
	cure := "return a comparison, or bool(x)"
	if v == starlark.None {
		cure = "end every path through it with a return"
	}
	return fmt.Errorf("%s returned %s, want True or False; %s", describeFunction(o.fn), interp.Brief(v), cure)
}

package bindings

import (
	"context"
	"fmt"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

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

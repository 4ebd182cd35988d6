package bindings

import (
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

// made returns the result of an oracle's constructor as the call's value.
func made(c *interp.Call, g *grid, o framework.Oracle, err error) (starlark.Value, error) {
	if err != nil {
		return nil, err
	}
	return newOracle(g, c.Name(), o), nil
}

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
	not counted and not journaled. It gives ´True´, ´False´ or ´SKIP´, or the number or grade of an oracle
	that measures. ´measure = True´ asks for a number where the test could give either.`)

// newOracle returns o as a script value.
func newOracle(g framework.Grid, name string, o framework.Oracle) starlark.Value {
	return oracleType.New(&oracle{newGrid(g), name, o})
}

func init() {
	oracleType.Format(func(o *oracle) string { return "<oracle " + o.name + ">" })
	oracleType.Callable("(p, *, measure=False)", callOracle)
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

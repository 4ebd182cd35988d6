package bindings

import (
	"fmt"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicOracles.Func("oracles.from_units(g, points)", `Yes at or above any of the points.`, fromBorder(oracles.FromUnits))
	topicOracles.Func("oracles.from_zeros(g, points)", `No at or below any of the points.`, fromBorder(oracles.FromZeros))
	topicOracles.Func("oracles.threshold(g, weights, at_least)", `
		Yes when the weighted sum of the levels is at least ´at_least´.

		´weights´ is a list with a number for each axis, or a dict by axis name; none may be negative. Like
		´volume´ and ´limits´, it works on level values, which must be increasing numbers.`, threshold)
	topicOracles.Func("oracles.volume(g, r)", `Yes when the sum of the levels exceeds ´r´.`, volume)
	topicOracles.Func("oracles.limits(g, rs)", `
		Yes when some level exceeds its axis's limit. ´rs´ is a list with a number for each axis, or a dict
		by axis name.`, limits)
}

func fromBorder(build func(framework.Grid, []framework.Point) (framework.InMemory, error)) interp.Builtin {
	return func(c *interp.Call) (starlark.Value, error) {
		var (
			g    *grid
			list starlark.Value
		)
		if err := c.Unpack(&g, &list); err != nil {
			return nil, err
		}
		points, err := g.points(c, list)
		if err != nil {
			return nil, fmt.Errorf("in the list of points: %w", err)
		}
		o, err := build(g.Grid, points)
		return made(c, g, o, err)
	}
}

func threshold(c *interp.Call) (starlark.Value, error) {
	var (
		g     *grid
		list  starlark.Value
		least float64
	)
	if err := c.Unpack(&g, &list, &least); err != nil {
		return nil, err
	}
	weights, err := perAxis[float64](c, g, list)
	if err != nil {
		return nil, fmt.Errorf("for parameter weights: %w", err)
	}
	o, err := oracles.Threshold(g.Grid, weights, least)
	return made(c, g, o, err)
}

func volume(c *interp.Call) (starlark.Value, error) {
	var (
		g *grid
		r float64
	)
	if err := c.Unpack(&g, &r); err != nil {
		return nil, err
	}
	o, err := oracles.Volume(g.Grid, r)
	return made(c, g, o, err)
}

func limits(c *interp.Call) (starlark.Value, error) {
	var (
		g    *grid
		list starlark.Value
	)
	if err := c.Unpack(&g, &list); err != nil {
		return nil, err
	}
	rs, err := perAxis[float64](c, g, list)
	if err != nil {
		return nil, fmt.Errorf("for parameter rs: %w", err)
	}
	o, err := oracles.Limits(g.Grid, rs)
	return made(c, g, o, err)
}

package bindings

import (
	"errors"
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

	topicOracles.Func("oracles.any_of(g, members)", `
		Yes when any member is. Members are oracles or functions. They are asked in order until the answer is
		certain, so put the cheap ones first.`, ofMembers(oracles.AnyOf))
	topicOracles.Func("oracles.all_of(g, members)", `Yes when every member is.`, ofMembers(oracles.AllOf))
	topicOracles.Func("oracles.at_least(g, k, members)", `Yes when ´k´ or more members are.`, atLeast)
	topicOracles.Func("oracles.dual(g, o)", `
		Yes at a point where ´o´ is no at the complement, which has every axis reversed.`, dualOracle)
}

// made returns the result of an oracle's constructor as the call's value.
func made(c *interp.Call, g *grid, o framework.Oracle, err error) (starlark.Value, error) {
	if err != nil {
		return nil, err
	}
	return newOracle(g, c.Name(), o), nil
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

// perAxis converts a list with a T for each axis, or a dict of them by name.
func perAxis[T any](c *interp.Call, g *grid, v starlark.Value) ([]T, error) {
	if dict, ok := v.(starlark.IterableMapping); ok {
		items := make(starlark.Tuple, len(g.Maxima()))
		for _, item := range dict.Items() {
			name, _ := starlark.AsString(item[0])
			i, ok := g.byName[name]
			if !ok {
				return nil, g.noAxis(item[0])
			}
			items[i] = item[1]
		}
		for i, item := range items {
			if item == nil {
				return nil, fmt.Errorf("the axis %s is missing", g.Axis(i).Name())
			}
		}
		v = items
	}
	var values []T
	if err := c.Convert(v, &values); err != nil {
		return nil, err
	}
	if len(values) != len(g.Maxima()) {
		return nil, fmt.Errorf("got %d values, want one for each of the %d axes", len(values), len(g.Maxima()))
	}
	return values, nil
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

func (g *grid) members(c *interp.Call, values []starlark.Value) (members []framework.Oracle, err error) {
	members = make([]framework.Oracle, len(values))
	for i, v := range values {
		if members[i], err = g.oracle(c, v); err != nil {
			return nil, fmt.Errorf("member %d: %w", i+1, err)
		}
	}
	return members, nil
}

func ofMembers(combine func(...framework.Oracle) framework.Oracle) interp.Builtin {
	return func(c *interp.Call) (starlark.Value, error) {
		var (
			g      *grid
			values []starlark.Value
		)
		if err := c.Unpack(&g, &values); err != nil {
			return nil, err
		}
		members, err := g.members(c, values)
		return made(c, g, combine(members...), err)
	}
}

func atLeast(c *interp.Call) (starlark.Value, error) {
	var (
		g      *grid
		k      int
		values []starlark.Value
	)
	if err := c.Unpack(&g, &k, &values); err != nil {
		return nil, err
	}
	if k < 0 {
		return nil, errors.New("k is negative; give the number of members that must say yes")
	}
	members, err := g.members(c, values)
	return made(c, g, oracles.AtLeast(k, members...), err)
}

func dualOracle(c *interp.Call) (starlark.Value, error) {
	var (
		g *grid
		v starlark.Value
	)
	if err := c.Unpack(&g, &v); err != nil {
		return nil, err
	}
	o, err := g.oracle(c, v)
	return made(c, g, oracles.Dual(g.Grid, o), err)
}

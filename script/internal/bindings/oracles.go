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
		certain, so put the cheap ones first. A point is skipped if its answer hangs on a member that skips it.
		Of measurements it gives the best.`, ofMembers(oracles.AnyOf))
	topicOracles.Func("oracles.all_of(g, members)", `Yes when every member is. Of measurements it gives the worst.`, ofMembers(oracles.AllOf))
	topicOracles.Func("oracles.at_least(g, k, members)", `Yes when ´k´ or more members are. Of measurements it gives the ´k´-th best.`, atLeast)
	topicOracles.Func("oracles.dual(g, o)", `
		Yes at a point where ´o´ is no at the complement, which has every axis reversed.`, dualOracle)
	topicOracles.Func("oracles.vote(g, o, times=3)", `
		Takes the majority of ´times´ answers of ´o´, or the median of its measurements. ´times´ is odd. It
		stops asking once the majority is certain, and skips a point that has none. The whole vote counts as one
		question, with one line in the journal. For a flaky test, use ´noise´ in ´recognize´ instead: a vote
		costs more, and never finds a failure that shows less than half the time.`, vote)
	topicOracles.Func("oracles.noisy(g, o, noise, seed=None)", `
		Gets the answers of ´o´ wrong at random, to try a method against noise. ´noise´ is the chance of a wrong
		answer, or a dict with one for ´"false_no"´ and one for ´"false_yes"´.

		Each call errs independently. Whether it does depends only on ´seed´, the point and the number of earlier
		calls there, and so not on the workers. ´seed´ is by default the setting, or else 0.`, noisy)

	topicOracles.Func("oracles.ask(g, question)", `
		Asks a person, who answers yes, no, skip, undo or stop; or, in a run that measures, a number or a
		grade in place of yes. In ´question´, ´{axis}´ becomes that axis's level, and the levels of other axes
		are listed below it. On a grid of ´subsets´ the chosen items stand in place of ´{items}´, or below.

		Questions go to standard error, one at a time. Answers come from standard input, which may be a pipe;
		its end is a stop. With a journal, the next run goes on where this one stopped.`, ask)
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

func vote(c *interp.Call) (starlark.Value, error) {
	var (
		g     *grid
		v     starlark.Value
		times int
	)
	if err := c.Unpack(&g, &v, &times); err != nil {
		return nil, err
	}
	o, err := g.oracle(c, v)
	if err == nil {
		o, err = oracles.Vote(o, times)
	}
	return made(c, g, o, err)
}

func noisy(c *interp.Call) (starlark.Value, error) {
	var (
		g     *grid
		v     starlark.Value
		noise *framework.Noise
		seed  = c.Options.Seed
	)
	if err := c.Unpack(&g, &v, &noise, &seed); err != nil {
		return nil, err
	}
	o, err := g.oracle(c, v)
	if err == nil {
		o, err = oracles.Noisy(o, *noise, seed)
	}
	return made(c, g, o, err)
}

type interviewKey struct{}

func ask(c *interp.Call) (starlark.Value, error) {
	var (
		g        *grid
		question string
	)
	if err := c.Unpack(&g, &question); err != nil {
		return nil, err
	}
	noticeMisspelt(c, g, question)
	interview, err := interp.Shared(c.Session, interviewKey{}, func() (*oracles.Interview, error) {
		return oracles.NewInterview(c.Options.Stdin, c.Console.Stderr()), nil
	})
	return made(c, g, interview.Oracle(g.Grid, question), err)
}

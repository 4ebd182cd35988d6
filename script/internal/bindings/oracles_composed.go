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

package bindings

import (
	"context"
	"fmt"
	"sync/atomic"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicGoals.Func("goals.cheapest(cost, gap=0)", `
		Finds the cheapest yes point, and proves it so. The result has it as ´best´, with its ´cost´ and
		a ´bound´ that no yes point is under, also if the run is cut short.

		´cost´ is a list with a price for each axis, or a dict of them by axis name, in which an axis that
		is left out is free. A price is a number, which is multiplied by the level, or a list with a number
		for each level. ´cost´ may also be a function of a point, but prices are quicker to search.

		The cost must never fall as a level gets more favourable to yes. That is checked, though for a
		function on a grid of more than 65,536 points only in samples. Of points that cost the same, the
		best is the lowest on the first axis, then on the second, and so on.

		With ´gap = 0.1´ the run ends at any yes point that is proved to cost at most 10% more than the
		cheapest.`, cheapestGoal)
	topicGoals.Func("goals.minimal(count=1)", `
		Stops when ´count´ lower units are proven minimal, or when the border is complete with fewer.
		They are the result's ´proven_units´. A minimal point need not be the smallest: for that, use
		´goals.cheapest´ with a price of 1 for each axis.`, minimalGoal)
	topicGoals.Func("goals.settled(share)", `
		Stops when that share of the grid's points is known, such as 0.95. The share is counted exactly.
		If the grid is too large to list and the border too irregular to count, the run goes on until it
		is complete.`, settledGoal)
}

func cheapestGoal(c *interp.Call) (starlark.Value, error) {
	var (
		cost starlark.Value
		goal framework.Cheapest
	)
	if err := c.Unpack(&cost, &goal.Gap); err != nil {
		return nil, err
	}
	var err error
	switch cost := cost.(type) {
	case starlark.Callable:
		goal.Cost, err = costFunction(c, cost)
	case starlark.IterableMapping:
		goal.Prices, err = pricesByName(c, cost)
	case *starlark.List, starlark.Tuple:
		goal.Prices, err = pricesInTurn(c, cost)
	default:
		err = fmt.Errorf("cost: got %s, want a list of prices, a dict of them by axis name, or a function of a point", cost.Type())
	}
	return goalType.New(&goal), err
}

func pricesByName(c *interp.Call, dict starlark.IterableMapping) (prices []framework.Price, err error) {
	for _, item := range dict.Items() {
		price, err := toPrice(c, item[1])
		if err != nil {
			return nil, fmt.Errorf("the price of %s: %w", item[0], err)
		}
		name, isText := starlark.AsString(item[0])
		if !isText { // The axis of an item is named after it.
			name = item[0].String()
		}
		if name == "" {
			return nil, fmt.Errorf("cost: %s is not the name of an axis", item[0])
		}
		price.Axis = name
		prices = append(prices, price)
	}
	return prices, nil
}

func pricesInTurn(c *interp.Call, list starlark.Value) (prices []framework.Price, err error) {
	var values []starlark.Value
	if err := c.Convert(list, &values); err != nil {
		return nil, err
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("cost: got %s, want a price for each axis", list)
	}
	for i, v := range values {
		price, err := toPrice(c, v)
		if err != nil {
			return nil, fmt.Errorf("cost[%d]: %w", i, err)
		}
		prices = append(prices, price)
	}
	return prices, nil
}

func toPrice(c *interp.Call, v starlark.Value) (price framework.Price, err error) {
	switch v.(type) {
	case starlark.Int, starlark.Float:
		err = c.Convert(v, &price.PerUnit)
	case starlark.Sequence:
		err = c.Convert(v, &price.ByLevel)
		price.ByLevel = append([]float64{}, price.ByLevel...) // An empty list must not be nil, which means a price of 0.
	default:
		err = fmt.Errorf("got %s, want a number, or a list with a number for each level", v.Type())
	}
	return price, err
}

func costFunction(c *interp.Call, v starlark.Value) (func(context.Context, framework.Grid, framework.Point) (float64, error), error) {
	fn, err := callback(v, "cost", "point")
	if err != nil {
		return nil, err
	}
	session := c.Session
	var latest atomic.Pointer[grid] // A goal meets its grid only in a run, and may serve several.
	return func(ctx context.Context, on framework.Grid, p framework.Point) (float64, error) {
		t, err := session.Enter(ctx)
		if err != nil {
			return 0, err
		}
		defer t.Leave()
		g := latest.Load()
		if g == nil || g.Grid != on {
			g = newGrid(on)
			latest.Store(g)
		}
		value, err := t.Call(fn, g.pointValue(p))
		if err != nil {
			return 0, err
		}
		cost, ok := starlark.AsFloat(value)
		if !ok {
			return 0, fmt.Errorf("%s returned %s, want a number", fn.Name(), value.Type())
		}
		return cost, nil
	}, nil
}

func minimalGoal(c *interp.Call) (starlark.Value, error) {
	var goal framework.Minimal
	err := c.Unpack(&goal.Count)
	return goalType.New(&goal), err
}

func settledGoal(c *interp.Call) (starlark.Value, error) {
	var goal framework.Settled
	err := c.Unpack(&goal.Share)
	return goalType.New(&goal), err
}

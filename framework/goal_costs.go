package framework

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/internal/cheapest"
)

// A Price is what one axis adds to the cost of a point.
type Price struct {
	// Axis is the name of the axis, or empty if the place in the list tells.
	Axis string
	// PerUnit is multiplied by the level, which must then be a number, text that
	// reads as one, or a bool.
	PerUnit float64
	// ByLevel, if set, stands in for PerUnit, and has a price for each level.
	ByLevel []float64
}

const (
	// maxPriceTable is the most levels of a range or interval whose prices are worked out beforehand.
	maxPriceTable = 1 << 16
	// A cost function is checked on every point of a grid of up to checkedInFull
	// points, and otherwise on about checkedSteps steps along its axes.
	checkedInFull, checkedSteps = 1 << 16, 1 << 11
)

// costs checks the prices or the cost function against a grid.
func (c *Cheapest) costs(ctx context.Context, g Grid) (*cheapest.Costs, error) {
	costs := &cheapest.Costs{Maxima: g.Maxima()}
	if c.Cost == nil {
		var err error
		costs.Curves, err = curves(g, c.Prices)
		return costs, err
	}
	if c.Prices != nil {
		return nil, errors.New("the goal has both prices and a cost function; give one of them")
	}
	costs.Func = func(ctx context.Context, p []int) (float64, error) {
		cost, err := c.Cost(ctx, g, p)
		if err != nil {
			return 0, fmt.Errorf("the cost of %s: %w", Format(g, p), err)
		}
		if !finite(cost) {
			return 0, fmt.Errorf("the cost of %s is %v; give a finite number", Format(g, p), cost)
		}
		return cost, nil
	}
	costs.Falls = func(p []int, axis, from int, before, after float64) error {
		lower := append(Point{}, p...)
		lower[axis] = from
		return fmt.Errorf("the cost falls along axis %s, from %s at %s to %s at %s; it must never fall as a level gets more favourable to yes",
			g.Axis(axis).Name(), levelText(before), Format(g, lower), levelText(after), Format(g, p))
	}
	if sizeAtMost(g.Maxima(), checkedInFull) {
		return costs, checkAllCosts(ctx, g, costs)
	}
	return costs, checkSomeCosts(ctx, costs)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func checkAllCosts(ctx context.Context, g Grid, costs *cheapest.Costs) error {
	var all []float64
	for p := range Points(g) {
		cost, err := costs.Of(ctx, p)
		if err != nil {
			return err
		}
		for axis, stride := len(p)-1, 1; axis >= 0; axis-- {
			if p[axis] > 0 && all[len(all)-stride] > cost {
				return costs.Falls(p, axis, p[axis]-1, all[len(all)-stride], cost)
			}
			stride *= costs.Maxima[axis] + 1
		}
		all = append(all, cost)
	}
	return nil
}

// checkSomeCosts walks from the bottom to the top by random steps, once or more.
func checkSomeCosts(ctx context.Context, costs *cheapest.Costs) error {
	const stepsOnAnAxis = 64
	random := rand.New(rand.NewPCG(0, 0))
	for steps := 0; steps < checkedSteps; {
		p, open := make(Point, len(costs.Maxima)), random.Perm(len(costs.Maxima))
		cost, err := costs.Of(ctx, p)
		for len(open) > 0 && err == nil {
			at := random.IntN(len(open))
			axis := open[at]
			level := p[axis] + min(1+random.IntN(1+costs.Maxima[axis]/stepsOnAnAxis), costs.Maxima[axis]-p[axis])
			cost, err = costs.Raised(ctx, p, cost, axis, level)
			p[axis] = level
			if level == costs.Maxima[axis] {
				open[at], open = open[len(open)-1], open[:len(open)-1]
			}
			steps++
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// curves matches prices with the axes of g.
func curves(g Grid, prices []Price) ([]cheapest.Curve, error) {
	n := len(g.Maxima())
	if len(prices) > 0 && prices[0].Axis == "" && len(prices) != n {
		return nil, fmt.Errorf("got %d prices for %d axes; give one for each axis, or name the axes", len(prices), n)
	}
	places := make(map[string]int, n)
	for axis := range n {
		places[g.Axis(axis).Name()] = axis
	}
	all, priced, size := make([]cheapest.Curve, n), make([]bool, n), 0.0
	for i, price := range prices {
		axis, named := places[price.Axis]
		switch {
		case (price.Axis == "") != (prices[0].Axis == ""):
			return nil, errors.New("some prices name their axis and some do not; name all or none")
		case price.Axis == "":
			axis = i
		case !named:
			return nil, fmt.Errorf("there is a price for %s, but no such axis; the axes are %s", price.Axis, axisNames(g))
		case priced[axis]:
			return nil, fmt.Errorf("axis %s has two prices; give one", price.Axis)
		}
		a := g.Axis(axis)
		curve, err := price.curve(a)
		if err != nil {
			return nil, fmt.Errorf("the price of axis %s: %w", a.Name(), err)
		}
		all[axis], priced[axis] = curve, true
		size += math.Abs(curve.Price(0)) + math.Abs(curve.Price(a.Max()))
	}
	if !finite(4 * size) {
		return nil, errors.New("the prices are too large to add up; give them in a larger unit")
	}
	return all, nil
}

func axisNames(g Grid) string {
	names := make([]string, len(g.Maxima()))
	for axis := range names {
		names[axis] = g.Axis(axis).Name()
	}
	return formatItems(names)
}

func (p Price) curve(a Axis) (curve cheapest.Curve, err error) {
	stride := 1
	_, interval := a.Span()
	switch {
	case p.ByLevel != nil && len(p.ByLevel) != a.Max()+1:
		return curve, fmt.Errorf("got %d prices for %d levels; give one for each level", len(p.ByLevel), a.Max()+1)
	case p.ByLevel != nil:
		curve.Table = p.ByLevel
	case p.PerUnit == 0:
		return curve, nil
	case (interval || !a.Listed()) && a.Max() >= maxPriceTable:
		stride = a.Max() // such levels run one way, so the ends tell
		curve.At = func(level int) float64 {
			units, _ := levelNumber(a.Level(level))
			return float64(units * p.PerUnit) // rounded here, and not fused into a sum
		}
	default:
		for level := range a.Max() + 1 {
			units, ok := levelNumber(a.Level(level))
			if !ok {
				return curve, fmt.Errorf("the level %s is not a number; give a list with a price for each level", a.Text(level))
			}
			curve.Table = append(curve.Table, units*p.PerUnit)
		}
	}
	for level := 0; level <= a.Max(); level += stride {
		price := curve.Price(level)
		if !finite(price) {
			return curve, fmt.Errorf("it is %v at level %s; give a finite number", price, a.Text(level))
		}
		if before := max(level-stride, 0); price < curve.Price(before) {
			return curve, fmt.Errorf("it falls from %s at level %s to %s at level %s; it must never fall as a level gets more favourable to yes",
				levelText(curve.Price(before)), a.Text(before), levelText(price), a.Text(level))
		}
	}
	return curve, nil
}

// levelNumber returns how many units a level stands for.
func levelNumber(level any) (float64, bool) {
	switch v := level.(type) {
	case int64:
		return float64(v), true
	case float64:
		return v, true
	case bool:
		if v {
			return 1, true
		}
		return 0, true
	case string:
		number, err := strconv.ParseFloat(strings.TrimSpace(v), 64)
		return number, err == nil && finite(number)
	}
	return 0, false
}

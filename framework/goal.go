package framework

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/cheapest"
	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/goal"
)

// A Goal says when a run may stop short of the whole border. The engine proves
// it from the answers, so it works under any strategy. The goals are [*Cheapest],
// [*Minimal] and [*Settled]. One value may serve many runs at once.
type Goal interface {
	// String names the goal in results, as in "the cheapest yes point".
	String() string
	// newProver checks the goal against the grid.
	newProver(ctx context.Context, g Grid) (prover, error)
}

// The released interface Goal has this name in it, so it cannot be the internal one.
type prover interface{ goal.Prover }

// Minimal is the goal of proving Count lower units, or all if there are fewer.
// A lower unit is proven once every point just below it is known to be a zero.
type Minimal struct{ Count int }

func (m *Minimal) String() string {
	if m.Count == 1 {
		return "a minimal yes point"
	}
	return fmt.Sprintf("%d minimal yes points", m.Count)
}

func (m *Minimal) newProver(context.Context, Grid) (prover, error) {
	if m.Count < 1 {
		return nil, fmt.Errorf("the count of minimal points is %d; give 1 or more", m.Count)
	}
	return goal.Minimal(m.Count), nil
}

// Settled is the goal of knowing at least that Share of the grid's points. It
// rests on an exact count. On a grid too large to list, that is taken only now
// and then, so the run may go on a little longer than it had to, and where
// [Knowledge.Count] fails it goes on until the border is complete.
type Settled struct{ Share float64 }

func (s *Settled) String() string { return percent(s.Share) + " of the grid settled" }

func (s *Settled) newProver(_ context.Context, g Grid) (prover, error) {
	if !(s.Share > 0 && s.Share <= 1) {
		return nil, fmt.Errorf("the share to settle is %v; give a fraction above 0 and at most 1, such as 0.95", s.Share)
	}
	return goal.Settled(g.Maxima(), s.Share), nil
}

// Cheapest is the goal of finding the cheapest yes point, and proving it so.
// [Result.Standing] holds the outcome. Of several that cost the same, it is the
// first in lexicographic order, and so always a lower unit.
//
// The cost must never fall as a level rises. Prices are checked in full. So is a
// Cost on a grid of up to 65,536 points, and on a larger one in samples.
type Cheapest struct {
	// Prices add up to the cost. Either each names its axis, and the other axes
	// are free, or none does, and there is one for every axis in turn.
	Prices []Price
	// Cost, if set, stands in for Prices. It must not keep or change p. Each run
	// calls it from one goroutine at a time.
	Cost func(ctx context.Context, g Grid, p Point) (float64, error)
	// Gap, if positive, settles for any yes point that costs at most that
	// fraction more than the cheapest.
	Gap float64
}

func (c *Cheapest) String() string {
	if c.Gap > 0 {
		return "a yes point within " + percent(c.Gap) + " of the cheapest"
	}
	return "the cheapest yes point"
}

func percent(share float64) string { return fmt.Sprintf("%.12g%%", 100*share) }

func (c *Cheapest) newProver(ctx context.Context, g Grid) (prover, error) {
	if !(c.Gap >= 0) || math.IsInf(c.Gap, 0) {
		return nil, fmt.Errorf("the gap is %v; give a fraction of 0 or more, such as 0.1 for 10%%", c.Gap)
	}
	costs, err := c.costs(ctx, g)
	if err != nil {
		return nil, err
	}
	return goal.Cheapest(ctx, costs, c.Gap)
}

// A Standing is how far the search for the cheapest yes point has come.
type Standing struct {
	// Best is the cheapest yes point known, or nil if there is none.
	Best Point
	// Cost is that of Best. Bound is a cost that no yes point is under, and is
	// +Inf once it is proved that there is no yes point.
	Cost, Bound float64
}

// standing returns nil unless the goal has costs. It also returns how long it held up the run.
func (p *pass) standing() (s *Standing, took time.Duration) {
	p.goal.WithCosts(func(_ *cheapest.Costs, proof *cheapest.Proof) {
		start := time.Now()
		s = new(Standing)
		if s.Best, s.Cost, s.Bound = proof.Standing(); s.Best == nil {
			s.Cost = 0
		}
		took = time.Since(start)
	})
	return s, took
}

// Goal returns the goal at which the run will stop. It is nil if the whole
// border is wanted, and on a view.
func (r *Run) Goal() Goal {
	if r != r.pass.root {
		return nil
	}
	return r.pass.engine.options.Goal
}

var errNoCosts = errors.New("the run has no costs, since its goal is not the cheapest yes point")

// Cost returns the cost of p, in a run whose [Run.Goal] is [*Cheapest].
func (r *Run) Cost(ctx context.Context, p Point) (cost float64, err error) {
	if err := CheckPoint(r.grid, p); err != nil {
		return 0, err
	}
	use := func(costs *cheapest.Costs, _ *cheapest.Proof) { cost, err = costs.Of(ctx, p) }
	if r.Goal() == nil || !r.pass.goal.WithCosts(use) {
		return 0, errNoCosts
	}
	return cost, err
}

// Rivals returns a random sample of what is left to rule out, in a run whose
// [Run.Goal] is [*Cheapest]. Every point from lows[i] up to highs[i] is unknown,
// and as a yes would beat the best so far by more than the gap. There are n such
// pairs, which may repeat, or none if the goal is met.
func (r *Run) Rivals(ctx context.Context, random *rand.Rand, n int) (lows, highs []Point, err error) {
	use := func(_ *cheapest.Costs, proof *cheapest.Proof) {
		var from, to [][]int
		from, to, err = proof.Rivals(ctx, random, max(n, 1))
		lows, highs = copyPoints(from), copyPoints(to)
	}
	if r.Goal() == nil || !r.pass.goal.WithCosts(use) {
		return nil, nil, errNoCosts
	}
	return lows, highs, err
}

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

// maxPriceTable is the most levels of a range or interval whose prices are worked out beforehand.
const maxPriceTable = 1 << 16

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
		lower := coords.With(p, axis, from)
		return fmt.Errorf("the cost falls along axis %s, from %s at %s to %s at %s; it must never fall as a level gets more favourable to yes",
			g.Axis(axis).Name(), levelText(before), Format(g, lower), levelText(after), Format(g, p))
	}
	return costs, costs.CheckFunc(ctx)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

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
		stride = a.Max() // Such levels run one way, so the two ends tell.
		curve.At = func(level int) float64 {
			units, _ := levelNumber(a.Level(level))
			return float64(units * p.PerUnit) // The conversion rounds here, so that no sum is fused with it.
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

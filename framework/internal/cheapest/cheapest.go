// Package cheapest follows the search for the cheapest unit of a monotone function.
//
// Points are ranked by cost, and at equal cost in lexicographic order. Costs
// never fall as a level rises, so a point ranks after all that lie below it, and
// the first unit in this ranking is a lower unit. A rival is a point that ranks
// before the best known unit, by more than the gap if there is one, and lies
// under no known zero. Every rival is unknown. The best unit is proved to be
// the cheapest exactly when there is no rival.
//
// To find a rival is to solve a weighted hitting set problem: the point must
// exceed each zero on some axis. search.go does that by branch and bound,
// proof.go keeps the outcome from one answer to the next, and sample.go draws
// rivals for a strategy to choose its questions by.
package cheapest

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
)

// A Curve gives the price of each level of one axis. It never falls.
type Curve struct {
	Table []float64
	// At stands in for Table on an axis that is too long for one. With neither,
	// the axis is free.
	At func(level int) float64
}

// Price returns the price of a level.
func (c *Curve) Price(level int) float64 {
	switch {
	case c.Table != nil:
		return c.Table[level]
	case c.At != nil:
		return c.At(level)
	}
	return 0
}

// Costs give each point of a grid a finite cost: the sum of the Curves, or if
// there are none, what Func returns.
type Costs struct {
	Maxima []int
	Curves []Curve
	Func   func(ctx context.Context, p []int) (float64, error)
	// Falls makes the error for a Func that gives less for p than for the same
	// point with the axis at the lower level from.
	Falls func(p []int, axis, from int, before, after float64) error
}

// Of returns the cost of p. The sum is always taken in the same order, so that
// rounding cannot make it fall as a level rises.
func (c *Costs) Of(ctx context.Context, p []int) (float64, error) {
	if c.Curves == nil {
		return c.Func(ctx, p)
	}
	sum := 0.0
	for axis, level := range p {
		sum += c.Curves[axis].Price(level)
	}
	return sum, nil
}

// Raised returns the cost of p with one axis at a higher level, given that of p.
func (c *Costs) Raised(ctx context.Context, p []int, cost float64, axis, level int) (float64, error) {
	from := p[axis]
	p[axis] = level
	raised, err := c.Of(ctx, p)
	if err == nil && c.Curves == nil && raised < cost {
		err = c.Falls(p, axis, from, cost, raised)
	}
	p[axis] = from
	return raised, err
}

// rounding bounds how far sums of the prices can differ by the order of their
// terms. It is 0 for round prices, whose sums are exact.
func (c *Costs) rounding() float64 {
	const fraction, largest = 1 << 10, 1 << 40
	size, round := 0.0, true
	for axis := range c.Curves {
		curve := &c.Curves[axis]
		size += math.Abs(curve.Price(0)) + math.Abs(curve.Price(c.Maxima[axis]))
		round = round && curve.At == nil
		for _, price := range curve.Table {
			round = round && price*fraction == math.Trunc(price*fraction)
		}
	}
	if round && size < largest {
		return 0
	}
	return size * float64(len(c.Curves)+1024) * 0x1p-50
}

// A cost function is checked on every point of a grid of up to checkedInFull
// points, and otherwise on about checkedSteps steps along its axes.
const checkedInFull, checkedSteps = 1 << 16, 1 << 11

// CheckFunc returns an error if it finds that Func fails, or falls as a level rises.
func (c *Costs) CheckFunc(ctx context.Context) error {
	if !coords.SizeAtMost(c.Maxima, checkedInFull) {
		return c.checkSome(ctx)
	}
	var all []float64
	for p, more := make([]int, len(c.Maxima)), true; more; more = coords.Advance(p, c.Maxima) {
		cost, err := c.Of(ctx, p)
		if err != nil {
			return err
		}
		for axis, stride := len(p)-1, 1; axis >= 0; axis-- {
			if p[axis] > 0 && all[len(all)-stride] > cost {
				return c.Falls(p, axis, p[axis]-1, all[len(all)-stride], cost)
			}
			stride *= c.Maxima[axis] + 1
		}
		all = append(all, cost)
	}
	return nil
}

// checkSome walks from the bottom to the top by random steps, once or more.
func (c *Costs) checkSome(ctx context.Context) error {
	const stepsOnAnAxis = 64
	random := rand.New(rand.NewPCG(0, 0))
	for steps := 0; steps < checkedSteps; {
		p, open := make([]int, len(c.Maxima)), random.Perm(len(c.Maxima))
		cost, err := c.Of(ctx, p)
		for len(open) > 0 && err == nil {
			at := random.IntN(len(open))
			axis := open[at]
			level := p[axis] + min(1+random.IntN(1+c.Maxima[axis]/stepsOnAnAxis), c.Maxima[axis]-p[axis])
			cost, err = c.Raised(ctx, p, cost, axis, level)
			p[axis] = level
			if level == c.Maxima[axis] {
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

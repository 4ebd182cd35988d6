package framework

import (
	"context"
	"fmt"
	"math"

	"github.com/mrec-lab/mrec-lab/framework/internal/cheapest"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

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
	proof, err := cheapest.NewProof(ctx, costs, c.Gap)
	return &cheapestProver{costs: costs, proof: proof}, err
}

type cheapestProver struct {
	primer
	costs *cheapest.Costs
	proof *cheapest.Proof
}

func (c *cheapestProver) learn(p Point, unit bool) { c.proof.Learn(p, unit) }

func (c *cheapestProver) met(ctx context.Context, known store.Store) (bool, error) {
	c.prime(known, c)
	return c.proof.Proved(ctx)
}

func (c *cheapestProver) support(ctx context.Context, known store.Store) ([]Point, error) {
	c.prime(known, c)
	points, err := c.proof.Support(ctx)
	return copyPoints(points), err
}

func (c *cheapestProver) standing(_ context.Context, known store.Store) *Standing {
	c.prime(known, c)
	best, cost, bound := c.proof.Standing()
	if best == nil {
		return &Standing{Bound: bound}
	}
	return &Standing{Best: best, Cost: cost, Bound: bound}
}

func copyPoints(points [][]int) []Point {
	copies := make([]Point, len(points))
	for i, p := range points {
		copies[i] = append(Point{}, p...)
	}
	return copies
}

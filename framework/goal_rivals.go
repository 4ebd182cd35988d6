package framework

import (
	"context"
	"errors"
	"math/rand/v2"
)

// withCosts calls use with the prover of the run's goal, which it has to itself.
func (r *Run) withCosts(use func(*cheapestProver) error) error {
	if _, ok := r.Goal().(*Cheapest); !ok {
		return errors.New("the run has no costs, since its goal is not the cheapest yes point")
	}
	watch := r.engine.goal
	watch.mu.Lock()
	defer watch.mu.Unlock()
	c := watch.prover.(*cheapestProver)
	c.prime(watch.known, c)
	return use(c)
}

// Cost returns the cost of p, in a run whose [Run.Goal] is [*Cheapest].
func (r *Run) Cost(ctx context.Context, p Point) (cost float64, err error) {
	if err := CheckPoint(r.grid, p); err != nil {
		return 0, err
	}
	err = r.withCosts(func(c *cheapestProver) error {
		cost, err = c.costs.Of(ctx, p)
		return err
	})
	return cost, err
}

// Rivals returns a random sample of what is left to rule out, in a run whose
// [Run.Goal] is [*Cheapest]. Every point from lows[i] up to highs[i] is unknown,
// and as a yes would beat the best so far by more than the gap. There are n such
// pairs, which may repeat, or none if the goal is met.
func (r *Run) Rivals(ctx context.Context, random *rand.Rand, n int) (lows, highs []Point, err error) {
	err = r.withCosts(func(c *cheapestProver) error {
		from, to, err := c.proof.Rivals(ctx, random, max(n, 1))
		lows, highs = copyPoints(from), copyPoints(to)
		return err
	})
	return lows, highs, err
}

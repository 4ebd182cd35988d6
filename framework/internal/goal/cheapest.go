package goal

import (
	"context"

	"github.com/mrec-lab/mrec-lab/framework/internal/cheapest"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Cheapest returns the prover that no yes point is cheaper than the best known
// one by more than the fraction gap.
func Cheapest(ctx context.Context, costs *cheapest.Costs, gap float64) (Prover, error) {
	proof, err := cheapest.NewProof(ctx, costs, gap)
	return &costed{costs: costs, proof: proof}, err
}

type costed struct {
	primer
	costs *cheapest.Costs
	proof *cheapest.Proof
}

func (c *costed) Learn(p []int, unit bool) { c.proof.Learn(p, unit) }

func (c *costed) Met(ctx context.Context, known store.Store) (bool, error) {
	c.prime(known, c)
	return c.proof.Proved(ctx)
}

func (c *costed) Support(ctx context.Context, known store.Store) ([][]int, error) {
	c.prime(known, c)
	return c.proof.Support(ctx)
}

// WithCosts calls use with the costs and the state of the proof, which it has to
// itself. It reports false, and calls nothing, unless the goal is [Cheapest].
func (w *Watch) WithCosts(use func(*cheapest.Costs, *cheapest.Proof)) bool {
	if w == nil {
		return false
	}
	c, ok := w.prover.(*costed)
	if ok {
		w.mu.Lock()
		defer w.mu.Unlock()
		c.prime(w.known, c)
		use(c.costs, c.proof)
	}
	return ok
}

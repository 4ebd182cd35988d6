package chains

import (
	"context"
	"fmt"
	"math/big"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework"
)

// maxChains admits 27 binary axes, the most whose knowledge is packed bits.
const maxChains = 30_000_000

// CheckSize refuses a run that has too many chains to visit and nothing to end it.
func CheckSize(run *framework.Run) error {
	size := 1.0
	for _, m := range run.Grid().Maxima() {
		size *= float64(m + 1)
	}
	if size <= maxChains || run.Bounded() {
		return nil
	}
	if count := Estimate(run.Grid()); count.Cmp(big.NewFloat(maxChains)) > 0 {
		return fmt.Errorf("there are about %.2g chains to visit, and the limit is %d; "+
			"use strategies.auto(), whose cost follows the border and not the grid, or set a budget", count, maxChains)
	}
	return nil
}

// Search is Alekseev's algorithm U0. It settles a run chain by chain, shortest
// first, by binary search on the stretch of each that is still unknown. It asks
// the same points on any number of workers.
func Search(ctx context.Context, run *framework.Run) error {
	if err := CheckSize(run); err != nil {
		return err
	}
	if _, open, err := run.Unknown(ctx); !open {
		return err
	}
	if run.Workers() > 1 {
		return searchSeveral(ctx, run)
	}
	t := new(stretch)
	for chain := range All(run.Grid()) {
		t.begin(chain)
		for t.narrow(run) {
			if _, err := run.Ask(ctx, t.middle()); err != nil {
				return err
			}
		}
		if ctx.Err() != nil { // settled chains ask nothing, so only this sees the run end
			return context.Cause(ctx)
		}
	}
	return nil
}

// A stretch is the part of a chain that may still be unknown. All before it is
// known to be zeros, and all after it units.
type stretch struct {
	chain    Chain
	from, to int             // places in the chain; empty if from > to
	point    framework.Point // memory for the latest point that was looked at
}

func (t *stretch) begin(c Chain) { t.chain, t.from, t.to = c, 0, c.steps }

// narrow drops the known zeros from the start of t and the known units from its
// end. It reports whether any point is left.
func (t *stretch) narrow(run *framework.Run) bool {
	known := func(i int) framework.Value {
		t.point = t.chain.at(t.point, t.from+i)
		return run.Known(t.point)
	}
	t.from += sort.Search(t.to-t.from+1, func(i int) bool { return known(i) != framework.Zero })
	t.to = t.from - 1 + sort.Search(t.to-t.from+1, func(i int) bool { return known(i) == framework.Unit })
	return t.from <= t.to
}

// middle returns the point to ask. Of two in the middle it is the upper one.
func (t *stretch) middle() framework.Point {
	t.point = t.chain.at(t.point, (t.from+t.to+1)/2)
	return t.point
}

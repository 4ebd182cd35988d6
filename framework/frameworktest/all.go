package frameworktest

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/mrec-lab/mrec-lab/framework"
)

// runsAtOnce is more than one for a part that waits between questions, as a plugin does.
func runsAtOnce(part any) int {
	if p, ok := part.(framework.Pipelined); ok {
		return p.CubesInFlight()
	}
	return 1
}

// checkAll runs s on every function of each grid, on up to width at once.
func checkAll(ctx context.Context, s framework.Strategy, width int, grids [][]int) ([]Cost, error) {
	costs := make([]Cost, len(grids))
	for i, maxima := range grids {
		var errTogether, err error
		if width > 1 {
			if costs[i], errTogether = checkTogether(ctx, s, width, maxima); errTogether == nil {
				continue
			}
		}
		// Only a run that is alone can be blamed for a failure.
		if costs[i], err = checkInTurn(ctx, s, maxima); err != nil {
			return nil, err
		}
		if errTogether != nil {
			return nil, fmt.Errorf("on the grid with maxima %v, it fails only when it serves several runs at once, so it may keep state between them: %w",
				framework.Point(maxima), errTogether)
		}
	}
	return costs, nil
}

func checkInTurn(ctx context.Context, s framework.Strategy, maxima []int) (Cost, error) {
	var t tally
	err := smallestFailure(ctx, newTable(maxima...).all(), func(f function) error { return t.check(ctx, s, f) })
	return t.cost(maxima), err
}

func checkTogether(ctx context.Context, s framework.Strategy, width int, maxima []int) (Cost, error) {
	var t tally
	// Runs in flight go on after a failure: a cancelled one could linger in a plugin, and spoil the next.
	group, failed := errgroup.WithContext(ctx)
	group.SetLimit(width)
	for f := range newTable(maxima...).all() {
		f.values = slices.Clone(f.values)
		if group.Go(func() error { return t.check(ctx, s, f) }); failed.Err() != nil {
			break
		}
	}
	if err := group.Wait(); err != nil {
		return Cost{}, err
	}
	return t.cost(maxima), context.Cause(ctx)
}

// A tally adds up the questions of many runs.
type tally struct {
	mu                      sync.Mutex
	functions, worst, total int
}

func (t *tally) check(ctx context.Context, s framework.Strategy, f function) error {
	queries, err := check(ctx, s, f, framework.Options{})
	t.mu.Lock()
	defer t.mu.Unlock()
	t.functions, t.worst, t.total = t.functions+1, max(t.worst, queries), t.total+queries
	return err
}

func (t *tally) cost(maxima []int) Cost {
	return Cost{maxima, t.functions, t.worst, float64(t.total) / float64(t.functions)}
}

package framework

import (
	"context"
	"math/rand/v2"
	"slices"

	"golang.org/x/sync/errgroup"
)

// verify asks points whose values were only inferred. A strategy that asks only
// unknown points can never see a break in monotonicity; this can.
func (e *engine) verify() error {
	if e.options.Verify == 0 {
		return nil
	}
	wanted, asked := e.options.Verify, pointSet{}
	for _, a := range slices.Concat(e.options.Known, e.replayed, e.trace.answers) {
		if asked.add(a.Point); a.Verify {
			wanted--
		}
	}
	r := e.root
	points, err := r.nearBorder(e.ctx, wanted, asked)
	if err != nil {
		return err
	}
	e.verifying, r.quota = true, nil
	var group errgroup.Group
	group.SetLimit(r.workers)
	for _, p := range points {
		if e.ctx.Err() != nil {
			break
		}
		group.Go(func() error {
			var answer [1]bool
			if err := r.gate(e.ctx, []Point{p}, answer[:]); err != nil {
				return err
			}
			r.mu.Lock()
			defer r.mu.Unlock()
			return r.learn(p, answer[0])
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return context.Cause(e.ctx)
}

// nearBorder returns up to n settled points that were not asked, in rings of
// growing distance from the border. Within a ring each point offers one
// neighbour in turn, which spreads a small n over the whole border.
func (r *Run) nearBorder(ctx context.Context, n int, asked pointSet) ([]Point, error) {
	random := rand.New(rand.NewPCG(uint64(r.Seed()), 0))
	ring, seen := slices.Concat(r.Border()), pointSet{}
	for _, p := range ring {
		seen.add(p)
	}
	directions := random.Perm(2 * len(r.grid.Maxima()))
	var found []Point
	for len(ring) > 0 {
		random.Shuffle(len(ring), func(i, j int) { ring[i], ring[j] = ring[j], ring[i] })
		var outer []Point
		for turn := range directions {
			for i, p := range ring {
				if len(found) >= n || ctx.Err() != nil {
					return found, context.Cause(ctx)
				}
				d := directions[(turn+i)%len(directions)]
				q := slices.Clone(p)
				if q[d/2] += d%2*2 - 1; r.Known(q) == Unknown || !seen.add(q) {
					continue
				}
				if outer = append(outer, q); asked.add(q) {
					found = append(found, q)
				}
			}
		}
		ring = outer
	}
	return found, nil
}

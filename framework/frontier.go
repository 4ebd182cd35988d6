package framework

import (
	"context"
	"errors"
	"fmt"
)

// Frontier returns some of the unknown points that lie next to one side of what
// is known. Those next to the [Unit] side are the maximal unknown points: if
// one is a zero, it is an upper zero. Those next to the [Zero] side are the
// minimal ones: if one is a unit, it is a lower unit.
//
// It returns from 1 to n points, or none if all is settled. The work of one call
// is kept for the next, and for the proof that the result is complete. Which points
// come first depends on the answers and calls so far alone, but may change between releases.
func (r *Run) Frontier(ctx context.Context, side Value, n int) ([]Point, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	found, err := r.known.Frontier(ctx, side == Unit, max(n, 1))
	points := make([]Point, len(found))
	for i, p := range found {
		points[i] = p
	}
	return points, r.searched(err)
}

// FirstOfFrontier returns one point of the [Run.Frontier], or false if all is
// settled. Its order stays the same in every release, so that a strategy's count
// of questions can be published. On a function with much structure, such as a
// fault tree, it can take far longer than Frontier.
func (r *Run) FirstOfFrontier(ctx context.Context, side Value) (Point, bool, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	p, err := r.known.FirstOfFrontier(ctx, side == Unit)
	return p, p != nil, r.searched(err)
}

// Slide moves p along each of the axes in turn, towards one side, and stops
// each time just short of the points known to have that value. If p is unknown
// and the axes are all there are, it ends on the [Run.Frontier].
func (r *Run) Slide(p Point, side Value, axes []int) error {
	if err := CheckPoint(r.grid, p); err != nil {
		return err
	}
	for _, axis := range axes {
		if axis < 0 || axis >= len(p) {
			return fmt.Errorf("there is no axis %d; the grid's %d axes count from 0", axis, len(p))
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.known.Slide(p, axes, side == Unit)
	return nil
}

// searched ends the run if a search for unknown points ran out of memory.
func (r *Run) searched(err error) error {
	if errors.Is(err, errMemory) {
		return r.engine.fail(err)
	}
	return err
}

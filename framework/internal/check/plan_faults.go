package check

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// levelChecks returns the points that would show a broken level just under a
// lower unit. If the result has that level all no, then the level under it is
// hidden, and is asked at its best. Otherwise the level itself is, which has passed
// by inference alone.
func (c *planner) levelChecks(support [][]int) (hidden, passed [][]int) {
	cleared := map[coords.Level]bool{}
	for _, p := range c.Yeses {
		for axis, level := range p {
			if level > 0 {
				cleared[coords.Level{Axis: axis, Level: level}] = true
			}
		}
	}
	for _, u := range support {
		if c.Facts.Value(u) != store.Unit {
			continue
		}
		for axis := range u {
			suspect := coords.Level{Axis: axis, Level: u[axis] - 1}
			if suspect.Level < 1 || cleared[suspect] {
				continue
			}
			cleared[suspect] = true
			switch best := coords.With(c.Maxima, axis, suspect.Level); c.Facts.Value(best) {
			case store.Unit:
				passed = append(passed, best)
			case store.Zero:
				hidden = append(hidden, coords.With(best, axis, suspect.Level-1))
			case store.Unknown: // A run to a goal may leave it so, and the unit's own line must do.
				hidden = append(hidden, coords.With(u, axis, suspect.Level-1))
			}
		}
	}
	return hidden, passed
}

// axisChecks returns about n points that would show a reversed axis. If one is
// reversed, some border point changes its answer at the other end of that axis.
// An axis that does matter may hide another that moves with it, so few are moved
// at a time.
func (c *planner) axisChecks(support [][]int, n int) (points [][]int) {
	doubtful := doubtfulAxes(c.Facts, c.Maxima)
	if len(doubtful) == 0 {
		return nil
	}
	shuffle(c.random, doubtful)
	// There must be calls enough to move each axis from a yes and from a no.
	groups := max(1, (n-1)/min(max(len(support), 1), 2))
	parts := slices.Collect(slices.Chunk(doubtful, (len(doubtful)+groups-1)/groups))
	for turn := range parts {
		for i, p := range support {
			if len(points) == 2*n {
				return points
			}
			points = append(points, c.movedAway(p, parts[(turn+i)%len(parts)]))
		}
	}
	return append(points, c.jointChecks(doubtful, support, n-len(points))...)
}

// jointChecks returns n points that move several doubtful axes at once, since two
// reversed ones may each hide the other. The first points move them all, the next
// leave one axis out in turn, and later ones leave out a random half.
func (c *planner) jointChecks(doubtful []int, support [][]int, n int) (points [][]int) {
	for i := 0; i < n && len(doubtful) > 1 && len(support) > 0; i++ {
		var axes []int
		leftOut := i/len(support) - 1
		for at, axis := range doubtful {
			if at != leftOut && (leftOut < len(doubtful) || c.random.IntN(2) != 0) {
				axes = append(axes, axis)
			}
		}
		points = append(points, c.movedAway(support[i%len(support)], axes))
	}
	return points
}

// movedAway returns a border point with some axes at the end that lies deepest in its own side.
func (c *planner) movedAway(p, axes []int) []int {
	unit := c.Facts.Value(p) == store.Unit
	p = slices.Clone(p)
	for _, axis := range axes {
		p[axis] = 0
		if unit {
			p[axis] = c.Maxima[axis]
		}
	}
	return p
}

// doubtfulAxes returns the axes along which no yes is known to turn into a no.
func doubtfulAxes(facts store.Store, maxima []int) (axes []int) {
	units := store.SortedBorder(facts, true)
	for axis, top := range maxima {
		needs := func(u []int) bool { return u[axis] > 0 && facts.Value(coords.With(u, axis, 0)) == store.Zero }
		if top > 0 && !slices.ContainsFunc(units, needs) {
			axes = append(axes, axis)
		}
	}
	return axes
}

package framework

import "slices"

// takeTurns merges two lists, an element of each in turn.
func takeTurns(a, b []Point) (merged []Point) {
	for i := range max(len(a), len(b)) {
		merged = append(append(merged, a[min(i, len(a)):min(i+1, len(a))]...), b[min(i, len(b)):min(i+1, len(b))]...)
	}
	return merged
}

// levelChecks returns the points that would show a broken level: one that says
// no throughout, and so puts a lower unit just above itself. Only a level that
// has never said yes can be one. If the result has it all no, then the level
// under it is hidden, and is asked at its best. Otherwise the level itself is.
func (c *checkPlan) levelChecks(support []Point) (hidden, passed []Point) {
	cleared := map[AxisLevel]bool{}
	for _, t := range c.evidence.all() {
		for axis := 0; t.believed == Unit && axis < len(t.point); axis++ {
			if t.point[axis] > 0 {
				cleared[AxisLevel{axis, t.point[axis]}] = true
			}
		}
	}
	for _, u := range support {
		for axis := 0; axis < len(u) && c.facts.Value(u) == Unit; axis++ {
			level := AxisLevel{axis, u[axis] - 1}
			if level.Level < 1 || cleared[level] {
				continue
			}
			cleared[level] = true
			best := slices.Clone(c.grid.Maxima())
			best[axis] = level.Level
			if c.facts.Value(best) == Unit {
				passed = append(passed, best)
				continue
			}
			// After a run to a goal that point may be unknown, and the unit's own line must do.
			if c.facts.Value(best) == Unknown {
				copy(best, u)
			}
			best[axis] = level.Level - 1
			hidden = append(hidden, best)
		}
	}
	return hidden, passed
}

// axisChecks returns about n points that would show a reversed axis.
//
// An axis on which the result turns from no to yes runs the right way, so only
// those that seem to make no difference can be reversed. If one is, some border
// point changes its answer at the other end of that axis. An axis that does
// matter may hide another that moves with it, so few are moved at a time.
func (c *checkPlan) axisChecks(support []Point, n int) (points []Point) {
	doubtful := doubtfulAxes(&c.facts)
	if len(doubtful) == 0 {
		return nil
	}
	c.random.Shuffle(len(doubtful), func(i, j int) { doubtful[i], doubtful[j] = doubtful[j], doubtful[i] })
	// There must be calls enough to move each axis from a yes and from a no.
	groups := max(1, (n-1)/min(max(len(support), 1), 2))
	parts := slices.Collect(slices.Chunk(doubtful, (len(doubtful)+groups-1)/groups))
	for turn := range parts {
		for i, p := range support {
			if len(points) == 2*n {
				return points
			}
			end := make(Point, len(p))
			if c.facts.Value(p) == Unit {
				end = c.grid.Maxima()
			}
			p = slices.Clone(p)
			for _, axis := range parts[(turn+i)%len(parts)] {
				p[axis] = end[axis]
			}
			points = append(points, p)
		}
	}
	return append(points, c.jointChecks(doubtful, support, n-len(points))...)
}

// jointChecks returns n points that move several doubtful axes at once, since two
// reversed ones may each hide the other. The first moves them all.
func (c *checkPlan) jointChecks(doubtful []int, support []Point, n int) (points []Point) {
	for i := 0; i < n && len(doubtful) > 1 && len(support) > 0; i++ {
		p := slices.Clone(support[i%len(support)])
		towardsYes := c.facts.Value(p) == Unit
		for _, axis := range doubtful {
			// Early points leave one axis out in turn, and later ones a random half.
			turn := i/len(support) - 1
			if turn >= len(doubtful) && c.random.IntN(2) == 0 || turn >= 0 && turn < len(doubtful) && axis == doubtful[turn] {
				continue
			}
			p[axis] = 0
			if towardsYes {
				p[axis] = c.grid.Maxima()[axis]
			}
		}
		points = append(points, p)
	}
	return points
}

// doubtfulAxes returns the axes along which no yes is known to turn into a no.
func doubtfulAxes(k *Knowledge) (axes []int) {
	units := k.LowerUnits()
	for axis, most := range k.grid.Maxima() {
		needs := func(u Point) bool { return u[axis] > 0 && k.Value(withLevel(u, axis, 0)) == Zero }
		if most > 0 && !slices.ContainsFunc(units, needs) {
			axes = append(axes, axis)
		}
	}
	return axes
}

// inOrderOfDoubt puts two noes for each yes, since tests fail wrongly more often
// than they pass wrongly.
func (c *checkPlan) inOrderOfDoubt(support []Point) []Point {
	var sides [3][]Point // by value
	for _, p := range support {
		sides[c.facts.Value(p)] = append(sides[c.facts.Value(p)], p)
	}
	half := len(sides[Zero]) / 2
	return takeTurns(sides[Zero][half:], takeTurns(sides[Zero][:half], sides[Unit]))
}

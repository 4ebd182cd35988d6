package framework

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
)

// A strategy asks only unknown points, so it can never see that the test is not
// monotone. Verification asks points whose values were inferred, and chooses
// them for the three usual faults: a reversed axis, a broken level and flakiness.

// selfCheckBase is how many calls the self-check may make on the smallest result.
const selfCheckBase = 10

// verify makes the calls that Options.Verify or Options.SelfCheck allow.
func (e *engine) verify() error {
	if !e.options.verifies() {
		return nil
	}
	e.needEvidence()
	support, err := e.support()
	if err != nil {
		return err
	}
	allowed := e.options.Verify
	if e.options.SelfCheck {
		allowed = selfCheckBase + len(support)/2
	}
	plan := &checkPlan{engine: e, facts: Knowledge{e.grid, e.facts}, asked: pointSet{}, checked: pointSet{}}
	plan.random = rand.New(rand.NewPCG(uint64(e.options.Seed), 0))
	for _, a := range e.options.Known {
		plan.asked.add(a.Point)
	}
	for _, r := range e.history.records {
		plan.asked.add(r.Point)
		if r.Verify {
			plan.checked.add(r.Point)
			allowed--
		}
	}
	points, err := plan.choose(support, allowed)
	if err != nil {
		return err
	}
	err = inParallel(e, points, func(q *inquiry, p Point) error { return q.check(p) })
	e.checkedAxes = err == nil && len(plan.checked) >= selfCheckBase || err == nil && len(points) < allowed
	return err
}

// check asks a point whose value is known.
func (q *inquiry) check(p Point) error {
	free := inquiry{engine: q.engine, ctx: q.ctx} // of the budget, and of the count of rounds
	value, err := free.call(p, gate.Check)
	if value == Unknown || err != nil {
		return err
	}
	if q.flaky == nil {
		return q.accept(q.ctx, p, value == Unit)
	}
	q.root.mu.Lock()
	expected := Value(q.facts.Value(p))
	q.root.mu.Unlock()
	if value != expected {
		_, err = q.judge(p)
	}
	if err != nil && q.flaky.oneAxis {
		q.mu.Lock()
		defer q.mu.Unlock()
		q.flaky.lineInDoubt = true
	}
	return err
}

// A checkPlan chooses the points to verify. It is used by one goroutine.
type checkPlan struct {
	*engine
	facts   Knowledge
	random  *rand.Rand
	asked   pointSet // before verification, or by it
	checked pointSet // by it, in this run or an earlier one
	chosen  []Point
}

// choose returns up to n points, the most telling first.
func (c *checkPlan) choose(support []Point, n int) ([]Point, error) {
	if n <= 0 {
		return nil, nil
	}
	c.random.Shuffle(len(support), func(i, j int) { support[i], support[j] = support[j], support[i] })
	hidden, passed := c.levelChecks(support)
	lists := [][]Point{hidden, takeTurns(c.axisChecks(support, n), passed), c.repeats(support)}
	if c.options.SelfCheck && c.flaky == nil {
		// A flaky call anywhere shows, but a wrong answer shows best where it stands.
		lists = [][]Point{hidden, takeTurns(lists[1], lists[2])}
	}
	for _, p := range slices.Concat(lists...) {
		if len(c.chosen) == n {
			break
		}
		if err := c.offer(p); err != nil {
			return nil, err
		}
	}
	err := c.nearBorder(support, n)
	return c.chosen, err
}

// mayRepeat reports whether a point that has answered may be checked. A number
// given as Verify promises new points, and under noise repeats are the rule anyway.
func (c *checkPlan) mayRepeat() bool { return c.options.SelfCheck && c.flaky == nil }

func (c *checkPlan) offer(p Point) error {
	if c.facts.Value(p) == Unknown || c.checked.has(p) || c.asked.has(p) && !c.mayRepeat() {
		return nil
	}
	untestable, err := c.knownUntestable(c.ctx, p)
	if !untestable && err == nil {
		c.checked.add(p)
		c.chosen = append(c.chosen, p)
	}
	return err
}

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
			cleared[AxisLevel{axis, t.point[axis]}] = true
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
	idle := idleAxes(c.grid, c.facts.LowerUnits())
	if IsSubsets(c.grid) && len(idle) < len(c.grid.Maxima()) {
		// Sets cannot be listed the wrong way, but one item may undo the others.
		return c.moved(support[:min(len(support), n)], idle)
	}
	c.random.Shuffle(len(idle), func(i, j int) { idle[i], idle[j] = idle[j], idle[i] })
	size := max(1, (len(idle)*min(len(support), 2)+n-2)/max(1, n-1))
	var units, zeros []Point
	for _, p := range support {
		if c.facts.Value(p) == Unit {
			units = append(units, p)
		} else {
			zeros = append(zeros, p)
		}
	}
	for _, p := range takeTurns(zeros, units) {
		for axes := range slices.Chunk(idle, size) {
			if len(points) < 2*n {
				points = append(points, c.moved([]Point{p}, axes)...)
			}
		}
	}
	return points
}

// moved returns each point with the axes at the end where its value still follows.
func (c *checkPlan) moved(points []Point, axes []int) (moved []Point) {
	for _, p := range points {
		end := make(Point, len(p))
		if c.facts.Value(p) == Unit {
			end = c.grid.Maxima()
		}
		p = slices.Clone(p)
		for _, axis := range axes {
			p[axis] = end[axis]
		}
		moved = append(moved, p)
	}
	return moved
}

// idleAxes returns the axes with several levels on which no lower unit is raised.
func idleAxes(g Grid, lowerUnits []Point) (axes []int) {
	for axis, most := range g.Maxima() {
		if most > 0 && !slices.ContainsFunc(lowerUnits, func(u Point) bool { return u[axis] > 0 }) {
			axes = append(axes, axis)
		}
	}
	return axes
}

// repeats returns the answers that the result rests on. Tests fail wrongly more
// often than they pass wrongly, so two noes come for each yes.
func (c *checkPlan) repeats(support []Point) []Point {
	var sides [3][]Point // by value
	for _, p := range support {
		sides[c.facts.Value(p)] = append(sides[c.facts.Value(p)], p)
	}
	half := len(sides[Zero]) / 2
	return takeTurns(sides[Zero][half:], takeTurns(sides[Zero][:half], sides[Unit]))
}

// nearBorder adds points until there are n, in rings of growing distance from
// the border. Within a ring each point offers one neighbour in turn, which
// spreads a small n over the whole border.
func (c *checkPlan) nearBorder(ring []Point, n int) error {
	seen := pointSet{}
	for _, p := range ring {
		seen.add(p)
	}
	directions := c.random.Perm(2 * len(c.grid.Maxima()))
	for len(ring) > 0 {
		c.random.Shuffle(len(ring), func(i, j int) { ring[i], ring[j] = ring[j], ring[i] })
		var outer []Point
		for turn := range directions {
			for i, p := range ring {
				if len(c.chosen) >= n || c.ctx.Err() != nil {
					return context.Cause(c.ctx)
				}
				d := directions[(turn+i)%len(directions)]
				q := slices.Clone(p)
				q[d/2] += d%2*2 - 1
				if CheckPoint(c.grid, q) != nil || c.facts.Value(q) == Unknown || !seen.add(q) {
					continue
				}
				outer = append(outer, q)
				if c.asked.has(q) {
					continue
				}
				if err := c.offer(q); err != nil {
					return err
				}
			}
		}
		ring = outer
	}
	return nil
}

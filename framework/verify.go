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
	made, outdated := plan.recall()
	left := allowed - made
	if !e.options.SelfCheck {
		left -= outdated // a number is for the whole journal
	}
	points, err := plan.choose(support, allowed, left)
	if err != nil {
		return err
	}
	err = inParallel(e, points, func(q *inquiry, p Point) error { return q.check(p) })
	e.checkedAxes = err == nil && (made+len(points) >= selfCheckBase || len(points) < left)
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

// recall notes the calls so far, and counts the checks among them. Those of an
// earlier run are outdated if the search has gone on since: they were about
// another result, such as one with an axis reversed.
func (c *checkPlan) recall() (made, outdated int) {
	earlier := 0
	for i, r := range c.history.records {
		fresh := c.asked.add(r.Point)
		switch {
		case r.Verify && i < c.history.replayed:
			earlier++
		case r.Verify:
			made++
		case fresh:
			earlier, outdated = 0, outdated+earlier
		}
		if r.Verify {
			c.checked.add(r.Point)
		}
	}
	return earlier + made, outdated
}

// choose returns the n points that are left of those allowed, the most telling first.
func (c *checkPlan) choose(support []Point, allowed, n int) ([]Point, error) {
	// The journal's checks may be of a result with other doubtful axes, although no
	// question was needed since. The same result gets the same points, which are then free.
	owesAxes := c.options.SelfCheck && c.gate.Count(gate.Check) == 0
	if n <= 0 && !owesAxes {
		return nil, nil
	}
	slices.SortFunc(support, slices.Compare)
	c.random.Shuffle(len(support), func(i, j int) { support[i], support[j] = support[j], support[i] })
	hidden, passed := c.levelChecks(support)
	support = c.inOrderOfDoubt(support)
	// A border point that is moved along doubtful axes is asked again in all but name.
	moved := c.axisChecks(support, allowed)
	first := min(len(moved), allowed/2)
	for _, p := range slices.Concat(takeTurns(hidden, moved[:first]), takeTurns(passed, slices.Concat(moved[first:], support))) {
		if len(c.chosen) >= n {
			break
		}
		if err := c.offer(p); err != nil {
			return nil, err
		}
	}
	for i := 0; i < first && owesAxes; i++ {
		if err := c.offer(moved[i]); err != nil {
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

package check

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Request describes a result, and how far to check it.
type Request struct {
	Maxima []int
	Facts  store.Store
	// Support holds the answers on which the result rests. Plan reorders it.
	Support [][]int
	// Calls holds the known answers and then the calls so far, oldest first.
	Calls []Call
	// Yeses are the points whose own calls have said yes.
	Yeses [][]int
	// Untestable reports whether p is known to be untestable.
	Untestable func(p []int) (bool, error)

	// Points is how many checks the user has asked for, those of earlier runs
	// included. SelfCheck replaces it with a number that suits the result.
	Points    int
	SelfCheck bool
	// Noisy says that the search has repeated its answers already.
	Noisy bool
	Seed  int64
}

// A Call is a point that has been asked.
type Call struct {
	Point []int
	// Check says that the call was a check, and Earlier that an earlier run made it.
	Check, Earlier bool
}

// selfCheckBase is how many calls the self-check may make on the smallest result.
const selfCheckBase = 10

// Plan returns the points to check, the most telling first. It also reports
// whether they are enough to show a reversed axis.
func Plan(ctx context.Context, r Request) (points [][]int, coversAxes bool, err error) {
	p := &planner{Request: r, random: rand.New(rand.NewPCG(uint64(r.Seed), 0)), asked: coords.Set{}, checked: coords.Set{}}
	own, earlier, outdated := p.recall()
	allowed, left := r.Points, r.Points-own-earlier-outdated
	if r.SelfCheck {
		allowed = selfCheckBase + len(r.Support)/2
		left = allowed - own - earlier
	}
	// The journal's checks may be of a result with other axes in doubt, although no
	// question was needed since. The same result gets the same points, which are then free.
	if mustCheckAxes := r.SelfCheck && own == 0; left > 0 || mustCheckAxes {
		err = p.choose(ctx, allowed, left, mustCheckAxes)
	}
	return p.chosen, own+earlier+len(p.chosen) >= selfCheckBase || len(p.chosen) < left, err
}

// A planner is the state of one call of Plan.
type planner struct {
	Request
	random  *rand.Rand
	asked   coords.Set
	checked coords.Set // It holds the checks so far, and the chosen points.
	chosen  [][]int
}

// recall notes the calls so far, and counts the checks of this run and of earlier
// ones. An earlier check is outdated if the search has gone on since: it was about
// another result, such as one with an axis reversed.
func (c *planner) recall() (own, earlier, outdated int) {
	for _, call := range c.Calls {
		fresh := c.asked.Add(call.Point)
		switch {
		case call.Check && call.Earlier:
			earlier++
		case call.Check:
			own++
		case fresh:
			earlier, outdated = 0, outdated+earlier
		}
		if call.Check {
			c.checked.Add(call.Point)
		}
	}
	return own, earlier, outdated
}

// choose takes the n points that are left of those allowed. If it must check the
// axes, it takes the first points for that even beyond n.
func (c *planner) choose(ctx context.Context, allowed, n int, mustCheckAxes bool) error {
	slices.SortFunc(c.Support, slices.Compare)
	shuffle(c.random, c.Support)
	hidden, passed := c.levelChecks(c.Support)
	support := c.inOrderOfDoubt(c.Support)
	// A border point that is moved along axes in doubt also serves as a repeat of it.
	moved := c.axisChecks(support, allowed)
	first := min(len(moved), allowed/2)
	for _, p := range slices.Concat(interleave(hidden, moved[:first]), interleave(passed, slices.Concat(moved[first:], support))) {
		if len(c.chosen) >= n {
			break
		}
		if err := c.offer(p); err != nil {
			return err
		}
	}
	for i := 0; i < first && mustCheckAxes; i++ {
		if err := c.offer(moved[i]); err != nil {
			return err
		}
	}
	return c.nearBorder(ctx, support, n)
}

// offer chooses p unless its check could show nothing new.
func (c *planner) offer(p []int) error {
	// A number of points promises new ones, and under noise repeats are the rule anyway.
	mayRepeat := c.SelfCheck && !c.Noisy
	if c.Facts.Value(p) == store.Unknown || c.checked.Has(p) || c.asked.Has(p) && !mayRepeat {
		return nil
	}
	untestable, err := c.Untestable(p)
	if !untestable && err == nil {
		c.checked.Add(p)
		c.chosen = append(c.chosen, p)
	}
	return err
}

// nearBorder adds points until there are n, in rings of growing distance from
// the border. Within a ring each point offers one neighbour in turn, which
// spreads a small n over the whole border.
func (c *planner) nearBorder(ctx context.Context, ring [][]int, n int) error {
	seen := coords.Set{}
	for _, p := range ring {
		seen.Add(p)
	}
	directions := c.random.Perm(2 * len(c.Maxima))
	for len(ring) > 0 {
		shuffle(c.random, ring)
		var outer [][]int
		for turn := range directions {
			for i, p := range ring {
				if len(c.chosen) >= n || ctx.Err() != nil {
					return context.Cause(ctx)
				}
				d := directions[(turn+i)%len(directions)]
				axis, level := d/2, p[d/2]+d%2*2-1
				if level < 0 || level > c.Maxima[axis] {
					continue
				}
				q := coords.With(p, axis, level)
				if c.Facts.Value(q) == store.Unknown || !seen.Add(q) {
					continue
				}
				outer = append(outer, q)
				if c.asked.Has(q) {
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

// inOrderOfDoubt puts two noes for each yes, since tests fail wrongly more often
// than they pass wrongly.
func (c *planner) inOrderOfDoubt(support [][]int) [][]int {
	var byValue [3][][]int
	for _, p := range support {
		value := c.Facts.Value(p)
		byValue[value] = append(byValue[value], p)
	}
	noes := byValue[store.Zero]
	return interleave(noes[len(noes)/2:], interleave(noes[:len(noes)/2], byValue[store.Unit]))
}

// interleave merges two lists, an element of each in turn.
func interleave(a, b [][]int) (merged [][]int) {
	for i := range max(len(a), len(b)) {
		if i < len(a) {
			merged = append(merged, a[i])
		}
		if i < len(b) {
			merged = append(merged, b[i])
		}
	}
	return merged
}

func shuffle[T any](random *rand.Rand, list []T) {
	random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

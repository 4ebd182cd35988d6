package diagram

import (
	"context"
	"iter"
	"math"
	"slices"
)

// A Dual goes through the maximal points outside an upset, each once. It holds
// them as a zero-suppressed diagram (Minato, 1993), made from the upset's own
// (Toda, 2013), so its size follows their structure and not their number. It is
// for one goroutine.
type Dual struct {
	maxima, axes []int
	choices      []choice
	next         family   // The listing goes on here from the end of path.
	path         []family // The point has taken the caps of these choices.
	point        []int
}

// A family is a set of points, as the index of its first choice.
type family int32

const (
	noPoint family = iota
	topPoint
)

// A choice splits a family into the points whose axis of some rank is exactly at
// a level below its maximum, which is never empty, and the rest. Caps rise along
// every path, and an axis that no choice caps is at its maximum.
type choice struct {
	cap          literal
	capped, rest family
}

// NewDual returns the Dual of the points at or above some minimal points, and
// about how many steps that took. It may take the given steps, and some more for
// each coordinate above 0, but never more than most in one attempt. Past that
// the error is [ErrTooLarge].
func NewDual(ctx context.Context, maxima []int, minimal iter.Seq[[]int], steps, most int) (*Dual, int, error) {
	terms, ok := toTerms(minimal, 2*most)
	if !ok {
		return nil, most, ErrTooLarge
	}
	steps = min(steps+2*countLiterals(terms), most)
	d, spent, err := inSomeOrder(ctx, maxima, terms, steps, steps/4)
	if err != nil {
		return nil, spent, err
	}
	leaf := choice{cap: math.MaxUint64}
	b := &dualBuilder{
		allowance: allowance{ctx: ctx, steps: steps}, upset: d, choices: []choice{leaf, leaf},
		unique: map[choice]family{}, outsides: map[ref]family{outside: topPoint, inside: noPoint}, differences: map[[2]family]family{},
	}
	root := b.outside(d.root)
	const stepsPerEntry = 4 // A map is slower than the builder's arrays.
	spent += stepsPerEntry * (steps - b.steps)
	if b.err != nil {
		return nil, spent, b.err
	}
	return &Dual{maxima: maxima, axes: d.axes, choices: b.choices, next: root, point: slices.Clone(maxima)}, spent, nil
}

// Next returns another point, or false if there is none. The slice is reused,
// and the caller must not change it.
func (d *Dual) Next() ([]int, bool) {
	for d.next == noPoint {
		if len(d.path) == 0 {
			return nil, false
		}
		d.next = d.back().rest
	}
	for d.next != topPoint {
		c := d.choices[d.next]
		d.point[d.axes[c.cap.rank()]] = int(c.cap.level())
		d.path, d.next = append(d.path, d.next), c.capped
	}
	d.next = noPoint
	return d.point, true
}

// back takes back the latest choice.
func (d *Dual) back() choice {
	c := d.choices[d.path[len(d.path)-1]]
	axis := d.axes[c.cap.rank()]
	d.path, d.point[axis] = d.path[:len(d.path)-1], d.maxima[axis]
	return c
}

// Skip leaves out some of the coming points that are at or above p, as the
// latest point must be.
func (d *Dual) Skip(p []int) {
	last := len(d.axes) - 1
	for last >= 0 && p[d.axes[last]] == 0 {
		last--
	}
	for len(d.path) > 0 && int(d.choices[d.path[len(d.path)-1]].cap.rank()) >= last {
		d.back()
	}
}

// Bytes is about how much memory d holds.
func (d *Dual) Bytes() int64 { return 16*int64(cap(d.choices)) + 24*int64(len(d.point)) }

// A dualBuilder makes choices, never the same one twice, on one goroutine.
type dualBuilder struct {
	allowance
	upset       *Diagram
	choices     []choice
	unique      map[choice]family
	outsides    map[ref]family
	differences map[[2]family]family
}

// outside returns the maximal points outside a node's upset. One that is maximal
// for an edge stands at the edge's last level, unless it is outside for the next
// edge too. It is then maximal there as well, since that edge has fewer outside.
func (b *dualBuilder) outside(r ref) family {
	result, done := b.outsides[r]
	if done || b.err != nil {
		return result
	}
	edges := b.upset.edgesOf(r)
	result = b.outside(edges[len(edges)-1].to)
	for i := len(edges) - 1; i > 0; i-- {
		last := newLiteral(int(b.upset.nodes[r].rank), int(edges[i].from)-1)
		result = b.choose(choice{last, b.without(b.outside(edges[i-1].to), b.outside(edges[i].to)), result})
	}
	b.outsides[r] = result
	return result
}

// without returns the points of x that are not in y.
func (b *dualBuilder) without(x, y family) family {
	for b.choices[y].cap < b.choices[x].cap {
		b.spend()
		y = b.choices[y].rest
	}
	switch {
	case x == noPoint || x == y || b.err != nil:
		return noPoint
	case y == noPoint:
		return x
	}
	result, done := b.differences[[2]family{x, y}]
	if done {
		return result
	}
	own, other := b.choices[x], b.choices[y]
	if own.cap == other.cap {
		result = b.choose(choice{own.cap, b.without(own.capped, other.capped), b.without(own.rest, other.rest)})
	} else {
		result = b.choose(choice{own.cap, own.capped, b.without(own.rest, y)})
	}
	b.differences[[2]family{x, y}] = result
	return result
}

func (b *dualBuilder) choose(c choice) family {
	b.spend()
	if c.capped == noPoint {
		return c.rest
	}
	f, made := b.unique[c]
	if !made {
		f = family(len(b.choices))
		b.unique[c], b.choices = f, append(b.choices, c)
	}
	return f
}

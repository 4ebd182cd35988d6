package diagram

import (
	"context"
	"errors"
	"math"
	"slices"
)

// ErrTooLarge says that a diagram takes more steps than were allowed.
var ErrTooLarge = errors.New("the decision diagram is too large")

// A literal requires at least some level of the axis with some rank. Literals
// sort by rank and then by level.
type literal uint64

func newLiteral(rank, level int) literal { return literal(rank)<<32 | literal(level) }
func (l literal) rank() int32            { return int32(l >> 32) }
func (l literal) level() int32           { return int32(l) }

// An allowance counts the steps of a computation, and ends it when they run out
// or the context ends. A step stores at most a few words, so memory is bounded too.
type allowance struct {
	ctx   context.Context
	steps int   // This many steps are still allowed.
	err   error // Once it is set, no result may be used.
}

func (a *allowance) spend() {
	a.steps--
	switch {
	case a.err != nil:
	case a.steps < 0:
		a.err = ErrTooLarge
	case a.steps&0xFFFF == 0:
		a.err = context.Cause(a.ctx)
	}
}

// A builder makes nodes, never the same one twice, on one goroutine. Its tables
// are plain arrays because they take millions of look-ups.
type builder struct {
	Diagram
	allowance
	unique []ref   // It is a table with open addressing, in which outside marks a free slot.
	unions []union // It is a cache, whose entries may be overwritten.
	stack  []edge  // It holds the edges of the nodes being made.
}

type union struct{ a, b, result ref }

// build returns the diagram of the points that meet some term, with the axes
// ranked as given, and the steps that it took. The terms' ranks must be axes.
func build(ctx context.Context, maxima, axes []int, terms [][]literal, steps int) (*Diagram, int, error) {
	rank := make([]int, len(axes))
	for r, axis := range axes {
		rank[axis] = r
	}
	literals := make([]literal, 0, countLiterals(terms))
	terms = slices.Clone(terms)
	for i, term := range terms {
		start := len(literals)
		for _, l := range term {
			literals = append(literals, newLiteral(rank[l.rank()], int(l.level())))
		}
		terms[i] = literals[start:]
		slices.Sort(terms[i])
	}
	slices.SortFunc(terms, slices.Compare)
	leaf := node{rank: math.MaxInt32}
	b := &builder{Diagram: Diagram{maxima: maxima, axes: axes, nodes: []node{leaf, leaf}}, allowance: allowance{ctx: ctx, steps: steps}}
	b.resize(256)
	b.root = b.anyOf(terms, 0)
	d := b.Diagram // The copy lets the tables be collected.
	return &d, steps - b.steps + len(literals)/2, b.err
}

// anyOf returns the union of sorted terms, without the first depth literals,
// which they share.
func (b *builder) anyOf(terms [][]literal, depth int) ref {
	if len(terms) > 0 && len(terms[0]) == depth {
		return inside
	}
	result := outside
	for len(terms) > 0 && b.err == nil {
		// From the last rank to the first, so that each node goes on top.
		start := len(terms) - 1
		rank := terms[start][depth].rank()
		for start > 0 && terms[start-1][depth].rank() == rank {
			start--
		}
		base := len(b.stack)
		b.push(base, 0, result)
		for group := terms[start:]; len(group) > 0; {
			l, n := group[0][depth], 1
			for n < len(group) && group[n][depth] == l {
				n++
			}
			result = b.or(result, b.anyOf(group[:n], depth+1))
			b.push(base, l.level(), result)
			group = group[n:]
		}
		result, terms = b.pop(base, rank), terms[:start]
	}
	return result
}

func (b *builder) or(x, y ref) ref {
	if x > y {
		x, y = y, x
	}
	switch {
	case x == inside || b.err != nil:
		return inside
	case x == outside || x == y:
		return y
	}
	hash := mix(mix(0, int32(x)), int32(y))
	if u := b.unions[hash&uint64(len(b.unions)-1)]; u.a == x && u.b == y {
		return u.result
	}
	rank := min(b.nodes[x].rank, b.nodes[y].rank)
	xs, ys := []edge{{0, x}}, []edge{{0, y}}
	if b.nodes[x].rank == rank {
		xs = b.edgesOf(x)
	}
	if b.nodes[y].rank == rank {
		ys = b.edgesOf(y)
	}
	base := len(b.stack)
	for {
		b.push(base, max(xs[0].from, ys[0].from), b.or(xs[0].to, ys[0].to))
		xEnd, yEnd := end(xs), end(ys)
		if min(xEnd, yEnd) == math.MaxInt32 {
			break
		}
		if xEnd <= yEnd {
			xs = xs[1:]
		}
		if yEnd <= xEnd {
			ys = ys[1:]
		}
	}
	result := b.pop(base, rank)
	b.unions[hash&uint64(len(b.unions)-1)] = union{x, y, result}
	return result
}

// end returns the level at which the first edge ends.
func end(edges []edge) int32 {
	if len(edges) == 1 {
		return math.MaxInt32
	}
	return edges[1].from
}

// push adds an edge to the node that starts at base on the stack.
func (b *builder) push(base int, from int32, to ref) {
	b.spend()
	if n := len(b.stack); n == base || b.stack[n-1].to != to {
		b.stack = append(b.stack, edge{from, to})
	}
}

// pop makes a node of the edges from base on.
func (b *builder) pop(base int, rank int32) ref {
	edges := b.stack[base:]
	b.stack = b.stack[:base]
	if len(edges) == 1 {
		return edges[0].to
	}
	slot := b.find(rank, edges)
	if *slot != outside {
		return *slot
	}
	r := ref(len(b.nodes))
	*slot = r
	b.nodes = append(b.nodes, node{rank, int32(len(b.edges))})
	b.edges = append(b.edges, edges...)
	if 2*len(b.nodes) > len(b.unique) {
		b.resize(4 * len(b.unique))
	}
	return r
}

// find returns the slot of a node, or the free one where it belongs.
func (b *builder) find(rank int32, edges []edge) *ref {
	hash := mix(0, rank)
	for _, e := range edges {
		hash = mix(mix(hash, e.from), int32(e.to))
	}
	for ; ; hash++ {
		slot := &b.unique[hash&uint64(len(b.unique)-1)]
		if *slot == outside || b.nodes[*slot].rank == rank && slices.Equal(b.edgesOf(*slot), edges) {
			return slot
		}
	}
}

func (b *builder) resize(slots int) {
	b.unique, b.unions = make([]ref, slots), make([]union, min(slots, 1<<20))
	for r := inside + 1; int(r) < len(b.nodes); r++ {
		*b.find(b.nodes[r].rank, b.edgesOf(r)) = r
	}
}

func mix(hash uint64, x int32) uint64 {
	hash = (hash + uint64(x) + 1) * 0x9E3779B97F4A7C15
	return hash ^ hash>>32
}

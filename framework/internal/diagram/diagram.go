// Package diagram measures an upset of a grid without listing its points, by a
// reduced ordered decision diagram (Bryant, 1986) whose edges are ranges of
// levels, so that an axis of a million levels costs no more than its border.
//
// [Smallest] makes the [Diagram] of the points at or above some minimal points.
// Its size depends on the order of the axes, which order.go and cluster.go
// choose from the points; build.go makes the nodes. [Within] makes the diagram
// of a part of an upset where the whole is too large, and [NewDual] lists the
// maximal points outside one.
package diagram

import "math/big"

// A ref is the index of a node. The first two are the leaves.
type ref int32

const (
	outside ref = iota
	inside
)

// An edge covers the levels from its own to the next edge's.
type edge struct {
	from int32
	to   ref
}

// A node tests one axis. Its edges start at first and end where the next node's start.
type node struct{ rank, first int32 }

// A Diagram is an upset of a grid. Ranks rise along every path, and no two nodes
// stand for the same set. It never changes, so it is safe for concurrent use.
type Diagram struct {
	maxima []int
	axes   []int // It gives the axis of each rank.
	nodes  []node
	edges  []edge
	root   ref
}

func (d *Diagram) edgesOf(r ref) []edge {
	if int(r)+1 == len(d.nodes) {
		return d.edges[d.nodes[r].first:]
	}
	return d.edges[d.nodes[r].first:d.nodes[r+1].first]
}

// fold computes a value for the root from those of the leaves. For each node it
// calls add with every edge's range of levels [from, to) and target's value.
func fold[T any](d *Diagram, out, in T, add func(sum T, axis, from, to int, child T) T) T {
	values, done := make([]T, len(d.nodes)), make([]bool, len(d.nodes))
	values[outside], values[inside], done[outside], done[inside] = out, in, true, true
	var visit func(r ref) T
	visit = func(r ref) T {
		sum := values[r]
		if done[r] {
			return sum
		}
		axis, edges := d.axes[d.nodes[r].rank], d.edgesOf(r)
		to := d.maxima[axis] + 1
		for i := len(edges) - 1; i >= 0; i-- {
			from := int(edges[i].from)
			sum, to = add(sum, axis, from, to, visit(edges[i].to)), from
		}
		values[r], done[r] = sum, true
		return sum
	}
	return visit(d.root)
}

// Count returns the number of points in the upset.
func (d *Diagram) Count() *big.Int {
	size, term := big.NewInt(1), new(big.Int)
	for _, m := range d.maxima {
		size.Mul(size, term.SetInt64(int64(m)+1))
	}
	// A node's value counts over the whole grid. Its children do not depend on
	// its axis, so their values divide evenly among that axis's levels.
	return fold(d, new(big.Int), size, func(sum *big.Int, axis, from, to int, child *big.Int) *big.Int {
		if sum == nil {
			sum = new(big.Int)
		}
		term.Quo(child, big.NewInt(int64(d.maxima[axis])+1))
		return sum.Add(sum, term.Mul(term, big.NewInt(int64(to-from))))
	})
}

// Probability returns the chance that a point is inside the upset, or outside
// it, given the chance that an axis has a level in [from, to). Neither is taken
// as one minus the other, so a tiny chance keeps its digits.
func (d *Diagram) Probability(in bool, chance func(axis, from, to int) float64) float64 {
	leaf := 0.0
	if in {
		leaf = 1
	}
	return fold(d, 1-leaf, leaf, func(sum float64, axis, from, to int, child float64) float64 {
		return sum + chance(axis, from, to)*child
	})
}

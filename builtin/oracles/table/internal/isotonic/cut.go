package isotonic

import (
	"context"
	"slices"
)

// A network finds the heaviest set of points that is closed upwards, as a minimum
// cut by Dinic's algorithm.
//
// A point with more votes for than against is a source of that many units, and
// one with fewer is a sink. A source may send any amount to a sink above it. Each
// unit that arrives is a pair of ratings of which one must be overruled. Only the
// arcs that carry flow are stored. A network is not safe for concurrent use.
type network struct {
	*space
	nodes  []node
	layers []*index // the sinks at each depth that may still lead to one with room
}

type node struct {
	excess int32 // left to send or, if negative, to receive
	depth  int32 // how many sinks lie on the shortest way here from a source with excess
	cursor int   // the arcs before it lead nowhere in this phase
	inflow []arc // of a sink
}

type arc struct{ from, amount int32 }

const unreached = -1

func newNetwork(s *space) *network { return &network{space: s, nodes: make([]node, len(s.order))} }

// cut splits points into the smallest closed set with the most votes, and the
// rest. Both keep their order.
func (n *network) cut(ctx context.Context, points []int32, votes func(p int32) int32) (below, above []int32, err error) {
	var sources, sinks []int32
	for _, p := range points {
		n.nodes[p] = node{excess: votes(p), depth: unreached}
		if n.nodes[p].excess > 0 {
			sources = append(sources, p)
		} else if n.nodes[p].excess < 0 {
			sinks = append(sinks, p)
		}
	}
	// High sources have the least choice, so they go first.
	slices.Reverse(sources)
	for n.layer(ctx, sources, sinks) {
		for _, p := range sources {
			if source := &n.nodes[p]; source.depth == 0 && ctx.Err() == nil {
				source.excess -= n.send(p, source.excess)
			}
		}
	}
	rest := n.index(points)
	for _, p := range sources {
		if n.nodes[p].depth != unreached && ctx.Err() == nil {
			rest.takeAbove(p, func(q int32) { n.nodes[q].depth = 0 })
		}
	}
	for _, p := range points {
		if n.nodes[p].depth == unreached {
			below = append(below, p)
		} else {
			above = append(above, p)
		}
	}
	return below, above, context.Cause(ctx)
}

// layer starts a phase. It sets the depths by a breadth-first search, and reports
// whether that reached a sink with room.
func (n *network) layer(ctx context.Context, sources, sinks []int32) (room bool) {
	var queue []int32
	for _, p := range slices.Concat(sinks, sources) {
		v := &n.nodes[p]
		v.depth, v.cursor = unreached, 0
		v.inflow = slices.DeleteFunc(v.inflow, func(a arc) bool { return a.amount == 0 })
		if v.excess > 0 {
			v.depth, queue = 0, append(queue, p)
		}
	}
	left := n.index(sinks)
	for ; len(queue) > 0; queue = queue[1:] {
		if ctx.Err() != nil {
			return false
		}
		depth := n.nodes[queue[0]].depth
		left.takeAbove(queue[0], func(q int32) {
			sink := &n.nodes[q]
			sink.depth, room = depth, room || sink.excess < 0
			for _, a := range sink.inflow {
				if source := &n.nodes[a.from]; source.depth == unreached {
					source.depth, queue = depth+1, append(queue, a.from)
				}
			}
		})
	}
	var members [][]int32
	for _, q := range sinks {
		if depth := int(n.nodes[q].depth); depth != unreached {
			members = append(members, make([][]int32, max(0, depth+1-len(members)))...)
			members[depth] = append(members[depth], q)
		}
	}
	n.layers = n.layers[:0]
	for _, layer := range members {
		n.layers = append(n.layers, n.index(layer))
	}
	return room
}

// send moves up to amount from a source to sinks of its depth, and returns how much.
func (n *network) send(p, amount int32) (sent int32) {
	source := &n.nodes[p]
	if int(source.depth) == len(n.layers) {
		return 0
	}
	layer := n.layers[source.depth]
	for sent < amount {
		at := layer.next(p, source.cursor)
		if at < 0 {
			source.cursor = len(layer.members)
			break
		}
		source.cursor = at
		sink := &n.nodes[layer.members[at]]
		if taken := n.receive(sink, amount-sent); taken > 0 {
			sink.inflow, sent = append(sink.inflow, arc{p, taken}), sent+taken
		}
		if sent < amount {
			layer.remove(at)
		}
	}
	return sent
}

// receive makes room at a sink for up to amount, if need be by having its sources
// send their flow deeper, and returns how much.
func (n *network) receive(sink *node, amount int32) (taken int32) {
	taken = min(amount, -sink.excess)
	sink.excess += taken
	for taken < amount && sink.cursor < len(sink.inflow) {
		if a := &sink.inflow[sink.cursor]; n.nodes[a.from].depth == sink.depth+1 {
			moved := n.send(a.from, min(a.amount, amount-taken))
			a.amount, taken = a.amount-moved, taken+moved
		}
		if taken < amount {
			sink.cursor++
		}
	}
	return taken
}

package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins"
)

var flowPart = plugins.Oracle{
	Name:        "flow",
	Description: `Whether a network carries the demand. An axis named "a>b" lists the capacities that the link from a to b may have.`,
	Params: []plugins.Param{
		{Name: "demand", Default: 0, Required: true, Description: "the flow that must arrive"},
		{Name: "source", Default: "s", Description: "the node where it starts"},
		{Name: "sink", Default: "t", Description: "the node where it ends"},
	},
	New: newNetwork,
}

type link struct{ from, to string }

type network struct {
	grid         framework.Grid
	links        []link // one for each axis
	source, sink string
	demand       int64
}

func newNetwork(g framework.Grid, args plugins.Args) (framework.Oracle, error) {
	n := network{grid: g, source: args.String("source"), sink: args.String("sink"), demand: int64(args.Int("demand"))}
	var leaves, arrives bool
	for i := range g.Maxima() {
		axis := g.Axis(i)
		from, to, ok := strings.Cut(axis.Name(), ">")
		if !ok {
			return nil, fmt.Errorf(`axis %s is no link; name it as in "a>b"`, axis.Name())
		}
		for level, least := 0, int64(0); level <= axis.Max(); level++ {
			capacity, ok := axis.Level(level).(int64)
			if !ok || capacity < least {
				return nil, fmt.Errorf("the capacities of %s must be whole numbers that rise from 0 or more", axis.Name())
			}
			least = capacity
		}
		n.links, leaves, arrives = append(n.links, link{from, to}), leaves || from == n.source, arrives || to == n.sink
	}
	if !leaves || !arrives || n.source == n.sink {
		return nil, errors.New("a link must leave the source, one must reach the sink, and the two nodes must differ")
	}
	return framework.Predicate(n.carries), nil
}

// carries sends flow along shortest paths with room left, as Edmonds and Karp do.
func (n network) carries(p framework.Point) bool {
	room := map[link]int64{}
	for i, l := range n.links {
		room[l] += n.grid.Axis(i).Level(p[i]).(int64)
	}
	for missing := n.demand; missing > 0; {
		path := n.shortestPath(room)
		if path == nil {
			return false
		}
		sent := missing
		for _, l := range path {
			sent = min(sent, room[l])
		}
		for _, l := range path {
			room[l] -= sent
			room[link{l.to, l.from}] += sent
		}
		missing -= sent
	}
	return true
}

func (n network) shortestPath(room map[link]int64) (path []link) {
	before := map[string]string{n.source: ""}
	for queue := []string{n.source}; len(queue) > 0; queue = queue[1:] {
		for l, left := range room {
			if _, seen := before[l.to]; l.from == queue[0] && left > 0 && !seen {
				before[l.to], queue = l.from, append(queue, l.to)
			}
		}
	}
	if _, reached := before[n.sink]; !reached {
		return nil
	}
	for node := n.sink; node != n.source; node = before[node] {
		path = append(path, link{before[node], node})
	}
	return path
}

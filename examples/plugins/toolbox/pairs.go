package main

import (
	"context"
	"iter"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins"
)

var pairsPart = plugins.Splitter{
	Name:        "pairs",
	Description: "Cubes of neighbouring levels: 0 with 1, 2 with 3, and so on.",
	New:         func(plugins.Args) (framework.Splitter, error) { return pairs{}, nil },
}

type pairs struct{}

func (pairs) Split(_ context.Context, g framework.Grid) (iter.Seq[framework.Cube], error) {
	maxima := g.Maxima()
	halves := make([]int, len(maxima))
	for i, m := range maxima {
		halves[i] = m / 2
	}
	blocks, err := framework.Box(halves...)
	return func(yield func(framework.Cube) bool) {
		for block := range framework.Points(blocks) {
			bottom, top := make(framework.Point, len(block)), make(framework.Point, len(block))
			for i, b := range block {
				bottom[i], top[i] = 2*b, min(2*b+1, maxima[i])
			}
			if !yield(framework.NewCube(bottom, top)) {
				return
			}
		}
	}, err
}

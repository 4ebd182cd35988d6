package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/chains"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins"
)

var longestPart = plugins.Recognizer{
	Name:        "longest",
	Description: "Hansel's chains, but the longest first, each by binary search.",
	Params: []plugins.Param{
		{Name: "split", Default: 0.5, Description: "where to ask in the unknown stretch of a chain, from 0 (its bottom) to 1 (its top)"},
	},
	New: func(args plugins.Args) (framework.CubeRecognizer, error) {
		if split := args.Float("split"); split >= 0 && split <= 1 {
			return longest{split}, nil
		}
		return nil, fmt.Errorf("split is %v; give a number from 0 to 1", args["split"])
	},
}

// longest gives up Hansel's best worst case for early answers that settle much.
type longest struct{ split float64 }

// maxDim keeps the list of a cube's chains to a few hundred thousand.
const maxDim = 20

func (l longest) RecognizeCube(ctx context.Context, cube *framework.CubeRun) error {
	if cube.Dim() > maxDim {
		return fmt.Errorf("the cube has %d axes, and the limit is %d", cube.Dim(), maxDim)
	}
	run := cube.Run()
	for _, chain := range slices.Backward(slices.Collect(chains.All(run.Grid()))) {
		for stretch := chain.Points(); ; {
			stretch = slices.DeleteFunc(stretch, func(p framework.Point) bool { return run.Known(p) != framework.Unknown })
			if len(stretch) == 0 {
				break
			}
			at := min(int(l.split*float64(len(stretch))), len(stretch)-1)
			if _, err := run.Ask(ctx, stretch[at]); err != nil {
				return err
			}
		}
	}
	return nil
}

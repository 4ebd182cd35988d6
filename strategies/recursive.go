package strategies

import (
	"context"
	"slices"
	"strconv"

	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
)

// FullDepth makes [Recursive] go on until the area is one point.
const FullDepth = -1

// Recursive returns cube splitting applied to its own area (section 4.2). Depth
// 0 is [Algorithm1], depth 1 is the paper's split at 3m/4, and depth d is
// [Algorithm2] with depth d-1 as its area strategy.
func Recursive(depth int, s Splitting) framework.Strategy {
	var arguments []string
	if depth >= 0 {
		arguments = append(arguments, "depth="+strconv.Itoa(depth))
	}
	return named{name: s.name("recursive", arguments...), StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		if depth == 0 || !slices.ContainsFunc(run.Grid().Maxima(), func(m int) bool { return m > 0 }) {
			return Algorithm1(s).Recognize(ctx, run)
		}
		inner := s
		// The lower area is seen reflected, so its far corner is its upper area.
		if s.splitter() == splitters.Lower() {
			inner.Splitter = splitters.Upper()
		}
		return Algorithm2(Recursive(max(depth-1, FullDepth), inner), s).Recognize(ctx, run)
	}}
}

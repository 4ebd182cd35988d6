package strategies_test

import (
	"context"
	"iter"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
)

// neighbours pairs levels 2k and 2k+1, unlike the paper's splitters.
type neighbours struct{}

func (neighbours) Split(_ context.Context, g framework.Grid) (iter.Seq[framework.Cube], error) {
	var cubes []framework.Cube
	for bottom := range framework.Points(g) {
		if !slices.ContainsFunc(bottom, func(level int) bool { return level%2 == 1 }) {
			top := slices.Clone(bottom)
			for i, m := range g.Maxima() {
				top[i] = min(top[i]+1, m)
			}
			cubes = append(cubes, framework.NewCube(bottom, top))
		}
	}
	return slices.Values(cubes), nil
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func uniform(n, m int) framework.Grid { return must(framework.Box(slices.Repeat([]int{m}, n)...)) }

func figure1() (framework.Grid, framework.InMemory) {
	g := uniform(3, 4)
	return g, must(oracles.FromUnits(g, []framework.Point{{4, 3, 2}, {3, 3, 3}, {1, 4, 3}}))
}

func recognize(tb testing.TB, g framework.Grid, o framework.Oracle, s framework.Strategy, options framework.Options) *framework.Result {
	tb.Helper()
	r, err := framework.Recognize(tb.Context(), g, o, s, options)
	if err != nil {
		tb.Fatalf("%s: %v", framework.NameOf(s), err)
	}
	return r
}

// outside hides that an oracle is in memory, so that it takes the engine's long way.
func outside(o framework.InMemory) framework.Oracle { return struct{ framework.Oracle }{o} }

package strategies_test

import (
	"context"
	"iter"
	"math/rand/v2"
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

// seededFunctions yields functions on grids of mixed lengths, the same in every run.
func seededFunctions(count int) iter.Seq2[framework.Grid, framework.InMemory] {
	return func(yield func(framework.Grid, framework.InMemory) bool) {
		random := rand.New(rand.NewPCG(3, 4))
		for range count {
			maxima, longest := make([]int, 1+random.IntN(5)), 1+random.IntN(5)
			if longest == 1 {
				maxima = append(maxima, 0, 0, 0, 0)
			}
			for i := range maxima {
				maxima[i] = min(random.IntN(2*longest+2), longest)
			}
			units := make([]framework.Point, random.IntN(9))
			for i := range units {
				for _, m := range maxima {
					units[i] = append(units[i], random.IntN(m+1))
				}
			}
			g := must(framework.Box(maxima...))
			if !yield(g, must(oracles.FromUnits(g, units))) {
				return
			}
		}
	}
}

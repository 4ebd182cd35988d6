package experiment_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func TestBoundsOfFigure1(t *testing.T) {
	equal(t, fmt.Sprintf("%+v", *must(experiment.BoundsOf(even(3, 4)))),
		"{Size:+125 M:+19 N:+18 Lower:+37 Alekseev:+55 Hansel:+6 Area:+27 Cubes:[+1 +6 +12 +8] Algorithm1:+97 Algorithm2:+103}")
}

func TestBoundsAgainstCounting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		maxima := make([]int, 1+random.IntN(5))
		for i := range maxima {
			maxima[i] = random.IntN(1 + 16/len(maxima))
		}
		g, layers, cubes := box(maxima...), make([]int, height(maxima)+2), make([]int, len(maxima)+1)
		for p := range framework.Points(g) {
			layers[height(p)]++
		}
		area, algorithm1, hansel := 0, 0, 0
		for c := range must(splitters.Upper().Split(t.Context(), g)) {
			worst := []int{1, 2, 3, 6, 10, 20}[c.Dim()]
			cubes[c.Dim()]++
			area, algorithm1, hansel = area+1, algorithm1+worst, max(hansel, worst)
		}
		m, n := layers[height(maxima)/2], layers[height(maxima)/2+1]
		alekseev := m + int(math.Log2(float64(slices.Max(maxima)+1)))*n
		b := must(experiment.BoundsOf(g))
		equal(t, fmt.Sprint(maxima, b.M, b.N, b.Lower, b.Alekseev, b.Hansel, b.Area, b.Cubes, b.Algorithm1),
			fmt.Sprint(maxima, m, n, m+n, alekseev, hansel, area, cubes, algorithm1))
	}
}

func TestMiddleLayersOfLargeGrids(t *testing.T) {
	for _, maxima := range [][]int{slices.Repeat([]int{1}, 119), slices.Repeat([]int{9, 2, 30}, 12)} {
		layers := []*big.Int{big.NewInt(1)}
		for _, m := range maxima {
			next := make([]*big.Int, len(layers)+m)
			for i := range next {
				next[i] = new(big.Int)
				for _, count := range layers[max(0, i-m):min(i+1, len(layers))] {
					next[i].Add(next[i], count)
				}
			}
			layers = next
		}
		b, middle := must(experiment.BoundsOf(box(maxima...))), height(maxima)/2
		equal(t, fmt.Sprint(b.M, b.N), fmt.Sprint(layers[middle], layers[middle+1]))
	}
	b := must(experiment.BoundsOf(even(2, 1_000_000_000)))
	equal(t, fmt.Sprint(b.M, b.N), "1000000001 1000000000")

	wantError(t, errorOf(experiment.BoundsOf(even(2001, 1))), "at most 2000")
	var uneven []int
	for i := range 40 {
		uneven = append(uneven, 1_000_000+i*i*i*i*31)
	}
	wantError(t, errorOf(experiment.BoundsOf(box(uneven...))), "too many long axes")
}

func TestStrategiesStayBetweenTheOptimumAndTheirBounds(t *testing.T) {
	entries := []experiment.Entry{
		{Name: "alekseev", Strategy: strategies.Alekseev()},
		{Name: "1", Strategy: strategies.Algorithm1(strategies.Splitting{})},
		{Name: "2", Strategy: strategies.Algorithm2(nil, strategies.Splitting{})},
	}
	for _, maxima := range slices.Concat(shapes, [][]int{{7}, {4, 4}, {3, 5}, {2, 2, 2}}) {
		g := box(maxima...)
		b, best := must(experiment.BoundsOf(g)), must(experiment.OptimumOf(t.Context(), g))
		c := must(experiment.Compare(t.Context(), g, casesOf(all(g)...), entries, experiment.Options{}))
		for i, bound := range []*big.Int{b.Alekseev, b.Algorithm1, b.Algorithm2} {
			r := c.Rows[i]
			if r.Completed != best.Functions || r.Mean < best.Mean || !slices.IsSorted([]int{int(b.Lower.Int64()), best.Worst, r.Worst, int(bound.Int64())}) {
				t.Errorf("%v: lower bound %v, optimum %+v, bound %v, and\n%v", maxima, b.Lower, best, bound, c)
			}
		}
	}
}

// bestTree tries every question on a set of truth tables, and knows nothing of order.
func bestTree(tables []uint64, points int, memo map[string][2]int) (worst, total int) {
	key := fmt.Sprint(tables)
	if c, ok := memo[key]; ok || len(tables) == 1 {
		return c[0], c[1]
	}
	worst, total = math.MaxInt, math.MaxInt
	for i := range points {
		var sides [2][]uint64
		for _, table := range tables {
			sides[table>>i&1] = append(sides[table>>i&1], table)
		}
		if sides[0] != nil && sides[1] != nil {
			noWorst, noTotal := bestTree(sides[0], points, memo)
			yesWorst, yesTotal := bestTree(sides[1], points, memo)
			worst, total = min(worst, 1+max(noWorst, yesWorst)), min(total, len(tables)+noTotal+yesTotal)
		}
	}
	memo[key] = [2]int{worst, total}
	return worst, total
}

func TestOptimumAgainstPlainSearch(t *testing.T) {
	for _, maxima := range shapes {
		g := box(maxima...)
		tables := monotoneTables(g)
		worst, total := bestTree(tables, int(framework.Size(g).Int64()), map[string][2]int{})
		equal(t, must(experiment.OptimumOf(t.Context(), g)),
			experiment.Optimum{Functions: len(tables), Worst: worst, Mean: float64(total) / float64(len(tables))})
	}
}

func TestKnownOptima(t *testing.T) {
	for i, want := range []string{"2 1.667", "3 2.667", "6 4.550", "10 7.655", "20 13.614"} {
		o := must(experiment.OptimumOf(t.Context(), even(i+1, 1)))
		equal(t, fmt.Sprintf("%d %.3f", o.Worst, o.Mean), want)
	}
	equal(t, must(experiment.OptimumOf(t.Context(), box(63))).Worst, 7)
	for _, g := range []framework.Grid{box(64), even(6, 1), even(3, 3), even(100, 9)} {
		wantError(t, errorOf(experiment.OptimumOf(t.Context(), g)), "at most 64 points and 8000 functions")
	}
}

func BenchmarkOptimum(b *testing.B) {
	for _, maxima := range [][]int{{1, 1, 1, 1, 1}, {2, 2, 3}, {6, 7}, {2, 20}, {3, 15}} {
		b.Run(fmt.Sprint(maxima), func(b *testing.B) {
			for b.Loop() {
				must(experiment.OptimumOf(b.Context(), box(maxima...)))
			}
		})
	}
}

package framework

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mrec-lab/mrec-lab/framework/internal/diagram"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

func TestMeasuresMatchBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		maxima := rapid.SliceOfN(rapid.IntRange(0, 4), 0, 5).Draw(t, "maxima")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		g, _ := Box(maxima...)
		r := &Result{Knowledge: &Knowledge{g, store.NewSparse(maxima, DefaultMemoryLimit)}, Complete: random.IntN(2) == 0}
		if random.IntN(4) == 0 {
			r.Knowledge = NewKnowledge(g)
		}
		points := slices.Collect(Points(g))
		random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
		for i, p := range points {
			if (r.Complete || i < 8) && r.Value(p) == Unknown {
				_ = r.Add(p, random.IntN(2) == 0)
			}
		}
		dists := make([][]float64, len(maxima))
		for i, m := range maxima {
			rest := 1.0
			for range m {
				c := rest * random.Float64()
				dists[i], rest = append(dists[i], c), rest-c
			}
			dists[i] = append(dists[i], rest)
		}
		var counts [3]int64
		var chances [3]float64
		for _, p := range points {
			chance := 1.0
			for i, level := range p {
				chance *= dists[i][level]
			}
			counts[r.Value(p)]++
			chances[r.Value(p)] += chance
		}
		for _, side := range []Value{Unit, Zero} {
			if n, err := r.Count(context.Background(), side); err != nil || n.Int64() != counts[side] {
				t.Fatalf("count of %v: got %v, %v; want %d", side, n, err, counts[side])
			}
			if p, err := r.Probability(context.Background(), side, dists); err != nil || math.Abs(p-chances[side]) > 1e-12 {
				t.Fatalf("probability of %v: got %v, %v; want %v", side, p, err, chances[side])
			}
		}
		for _, steps := range []int{0, 3, 12, boundSteps} {
			least, most, err := r.countBounds(context.Background(), steps)
			if err != nil {
				t.Fatal(err)
			}
			low, high, err := r.probabilityBounds(context.Background(), dists, steps)
			if err != nil {
				t.Fatal(err)
			}
			for _, slack := range []float64{
				float64(counts[Unit] - least.Int64()), float64(most.Int64() - counts[Unit] - counts[Unknown]),
				chances[Unit] - low, high - chances[Unit] - chances[Unknown],
			} {
				if slack < -1e-12 || steps == boundSteps && slack > 1e-12 {
					t.Fatalf("in %d steps: got %v to %v points and a chance of %v to %v, for %v and %v", steps, least, most, low, high, counts, chances)
				}
			}
		}
		for _, side := range []Value{Unit, Zero} {
			border := r.BorderHead(side, -1)
			proven := slices.DeleteFunc(slices.Clone(border), func(b Point) bool {
				return slices.ContainsFunc(points, func(p Point) bool {
					return r.Value(p) == Unknown && (side == Unit && p.Leq(b) || side == Zero && b.Leq(p))
				})
			})
			if got := r.ProvenShare(side); len(border) > 0 && len(border) <= 200 && got != float64(len(proven))/float64(len(border)) {
				t.Fatalf("the proven share of %v is %v, but %v are proven", border, got, proven)
			}
		}
		if share, exact := r.Knowledge.Settled(); !exact || share != float64(counts[Unit]+counts[Zero])/float64(len(points)) {
			t.Fatalf("settled: got %v, %v with counts %v", share, exact, counts)
		}
	})
}

// knowUnits knows, on n binary axes, the units that have the listed axes set.
func knowUnits(n int, units ...[]int) *Knowledge {
	g, _ := Box(slices.Repeat([]int{1}, n)...)
	k := NewKnowledge(g)
	for _, axes := range units {
		p := make(Point, n)
		for _, i := range axes {
			p[i] = 1
		}
		_ = k.Add(p, true)
	}
	return k
}

// In the axes' own order, this diagram would have 2^60 nodes.
func TestCountReordersAxes(t *testing.T) {
	var pairs [][]int
	for i := range 60 {
		pairs = append(pairs, []int{i, 60 + i})
	}
	want := new(big.Int).Lsh(big.NewInt(1), 120)
	want.Sub(want, new(big.Int).Exp(big.NewInt(3), big.NewInt(60), nil))
	if got, err := knowUnits(120, pairs...).Count(t.Context(), Unit); err != nil || got.Cmp(want) != 0 {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestSettledOnVeryManyAxes(t *testing.T) {
	if share, exact := knowUnits(20_000, []int{5}, []int{777, 19_000}).Settled(); share != 0.625 || exact {
		t.Errorf("got %v, %v; want 0.625, rounded", share, exact)
	}
}

func TestCountOnLongAxes(t *testing.T) {
	g, _ := Box(999_999, 999_999)
	k := NewKnowledge(g)
	_, _ = k.Add(Point{10, 500_000}, true), k.Add(Point{500_000, 10}, true)
	if got, err := k.Count(t.Context(), Unit); err != nil || got.Int64() != 2*999_990*500_000-500_000*500_000 {
		t.Errorf("got %v, %v", got, err)
	}
}

func irregular(n, units int) *Knowledge {
	random := rand.New(rand.NewPCG(1, 2))
	var terms [][]int
	for range units {
		terms = append(terms, random.Perm(n)[:4])
	}
	return knowUnits(n, terms...)
}

func TestIrregularBorderIsRefused(t *testing.T) {
	k := irregular(100, 300)
	if _, err := k.count(t.Context(), Unit, false, cheapDiagramSteps); !errors.Is(err, diagram.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
	if _, exact := k.Settled(); exact {
		t.Error("the settled share is called exact")
	}
	rare := slices.Repeat([][]float64{{0.99, 0.01}}, 100)
	least, most, err := (&Result{Knowledge: k}).probabilityBounds(t.Context(), rare, cheapDiagramSteps)
	if err != nil || least < 5e-8 || least > 300e-8 || most != 1 {
		t.Errorf("got the bounds %v and %v, %v; want several of the 300 chances of 1e-8, and 1", least, most, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := k.Count(ctx, Unit); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestProbabilityChecksDistributions(t *testing.T) {
	for want, dists := range map[string][][]float64{
		"1 distributions for 2 axes":          {{0.5, 0.5}},
		"x2: got 1 probabilities for 2":       {{0.5, 0.5}, {1}},
		"x1: the probabilities add up to 0.9": {{0.5, 0.4}, {0, 1}},
		"NaN is not a probability":            {{math.NaN(), 1}, {0, 1}},
		"-1 is not a probability":             {{-1, 2}, {0, 1}},
	} {
		if _, err := knowUnits(2).Probability(t.Context(), Unit, dists); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// BenchmarkCountRefusal is how long a count takes to give up.
func BenchmarkCountRefusal(b *testing.B) {
	k := irregular(100, 300)
	for b.Loop() {
		if _, err := k.Count(b.Context(), Unit); err == nil {
			b.Fatal("the count succeeded")
		}
	}
}

package isotonic

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A sample gathers ratings, and lists each point once.
type sample struct {
	points  []framework.Point
	ratings []Rating
	places  map[string]int32
}

func (s *sample) add(p framework.Point, rank int) {
	if s.places == nil {
		s.places = map[string]int32{}
	}
	at, ok := s.places[p.String()]
	if !ok {
		at = int32(len(s.points))
		s.places[p.String()], s.points = at, append(s.points, p)
	}
	s.ratings = append(s.ratings, Rating{at, int32(rank)})
}

// overruled counts the ratings with which a set disagrees about "rank k or better".
func (s *sample) overruled(k int32, in func(p int32) bool) (n int) {
	for _, r := range s.ratings {
		if in(r.Point) != (r.Rank >= k) {
			n++
		}
	}
	return n
}

// smallestBest tries every set of points that is closed upwards.
func (s *sample) smallestBest(k int32) (best int) {
	fewest := len(s.ratings) + 1
sets:
	for set := range 1 << len(s.points) { // a subset comes before its supersets
		for i, p := range s.points {
			for j, q := range s.points {
				if set>>i&1 > set>>j&1 && p.Leq(q) {
					continue sets
				}
			}
		}
		if n := s.overruled(k, func(p int32) bool { return set>>p&1 == 1 }); n < fewest {
			best, fewest = set, n
		}
	}
	return best
}

func TestFitsMatchBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		axes, step := rapid.IntRange(1, 5).Draw(t, "axes"), rapid.SampledFrom([]int{1, 7, 1 << 29}).Draw(t, "step")
		level := rapid.Map(rapid.IntRange(0, 3), func(i int) int { return i * step })
		var s sample
		for _, p := range rapid.SliceOfN(rapid.SliceOfN(level, axes, axes), 0, 10).Draw(t, "points") {
			for _, rank := range rapid.SliceOfN(rapid.IntRange(0, 4), 1, 4).Draw(t, "ranks") {
				s.add(p, rank)
			}
		}
		up, down, fewest := make([]int32, len(s.points)), slices.Repeat([]int32{4}, len(s.points)), make([]int32, len(s.points))
		for k := int32(1); k <= 4; k++ {
			best := s.smallestBest(k)
			for i := range fewest {
				fewest[i] += int32(best >> i & 1)
			}
		}
		for i, p := range s.points {
			for _, r := range s.ratings {
				if s.points[r.Point].Leq(p) {
					up[i] = max(up[i], r.Rank)
				}
				if p.Leq(s.points[r.Point]) {
					down[i] = min(down[i], r.Rank)
				}
			}
		}
		for i, fit := range fits {
			got, err := fit(t.Context(), s.points, s.ratings)
			if want := [][]int32{up, down, fewest}[i]; err != nil || !slices.Equal(got, want) {
				t.Fatalf("fit %d: got %v, %v; want %v", i, got, err, want)
			}
		}
	})
}

var fits = []func(context.Context, []framework.Point, []Rating) ([]int32, error){Up, Down, Fewest}

// noisy rates random points by the sum of their levels, but a share of them at random.
func noisy(seed uint64, rows, axes, levels, ranks int, share float64) *sample {
	random, s := rand.New(rand.NewPCG(seed, 0)), new(sample)
	for range rows {
		p, sum := make(framework.Point, axes), 0
		for i := range p {
			p[i] = random.IntN(levels)
			sum += p[i]
		}
		rank := sum * ranks / (axes*(levels-1) + 1)
		if random.Float64() < share {
			rank = random.IntN(ranks)
		}
		s.add(p, rank)
	}
	return s
}

// matching is the most disjoint pairs of a yes at or below a no. By König's
// theorem that many ratings must be overruled, and no more.
func (s *sample) matching() (pairs int) {
	partner := map[int]int{}
	var match func(yes int, seen []bool) bool
	match = func(yes int, seen []bool) bool {
		for no, r := range s.ratings {
			if r.Rank == 0 && !seen[no] && s.points[s.ratings[yes].Point].Leq(s.points[r.Point]) {
				seen[no] = true
				if other, taken := partner[no]; !taken || match(other, seen) {
					partner[no] = yes
					return true
				}
			}
		}
		return false
	}
	for i, r := range s.ratings {
		if r.Rank == 1 && match(i, make([]bool, len(s.ratings))) {
			pairs++
		}
	}
	return pairs
}

func TestFewestMeetsTheLowerBound(t *testing.T) {
	for seed := range 60 {
		s := noisy(uint64(seed), 300, 1+seed%6, []int{2, 3, 5, 12, 1000}[seed%5], 2, float64(1+seed%4)/4)
		ranks, err := Fewest(t.Context(), s.points, s.ratings)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := s.overruled(1, func(p int32) bool { return ranks[p] == 1 }), s.matching(); got != want {
			t.Errorf("seed %d: %d ratings are overruled, want %d", seed, got, want)
		}
		for i, p := range s.points {
			for j, q := range s.points {
				if ranks[i] > ranks[j] && p.Leq(q) {
					t.Fatalf("seed %d: %v ranks above %v", seed, p, q)
				}
			}
		}
	}
}

func TestFitsAreInterrupted(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := noisy(0, 100, 2, 10, 2, 1)
	for i, fit := range fits {
		if _, err := fit(ctx, s.points, s.ratings); !errors.Is(err, context.Canceled) {
			t.Errorf("fit %d: got %v", i, err)
		}
	}
}

func BenchmarkFewest(b *testing.B) {
	for _, grid := range [][2]int{{1, 1 << 20}, {2, 1000}, {4, 10}, {4, 1000}, {5, 10}, {10, 10}, {17, 2}, {40, 2}} {
		for _, c := range [][2]int{{2, 10}, {2, 100}, {9, 10}} {
			b.Run(fmt.Sprintf("axes=%d/levels=%d/ranks=%d/random=%d%%", grid[0], grid[1], c[0], c[1]), func(b *testing.B) {
				s := noisy(1, 100_000, grid[0], grid[1], c[0], float64(c[1])/100)
				for b.Loop() {
					if _, err := Fewest(b.Context(), s.points, s.ratings); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

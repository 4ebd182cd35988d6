package framework

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A proofCase feeds the answers of a random function to a prover in a random
// order, so that the prover can be compared with brute force after each.
type proofCase struct {
	random *rand.Rand
	grid   Grid
	points []Point
	units  []Point
}

func newProofCase(t *testing.T, seed uint64) *proofCase {
	c := &proofCase{random: rand.New(rand.NewPCG(seed, 1))}
	n := 1 + c.random.IntN(6)
	maxima := make([]int, n)
	for axis := range maxima {
		maxima[axis] = c.random.IntN(1 + []int{9, 6, 4, 3, 2, 1}[n-1])
	}
	var err error
	if c.grid, err = Box(maxima...); err != nil {
		t.Fatal(err)
	}
	c.points = slices.Collect(Points(c.grid))
	for range c.random.IntN(6) {
		c.units = append(c.units, c.points[c.random.IntN(len(c.points))])
	}
	return c
}

// follow calls check after each answer, with the store and the prover's verdict.
func (c *proofCase) follow(t *testing.T, goal Goal, check func(known store.Store, p prover, met bool)) {
	known := store.New(c.grid.Maxima(), DefaultMemoryLimit)
	if c.random.IntN(2) == 0 {
		known = store.NewSparse(c.grid.Maxima(), DefaultMemoryLimit)
	}
	p, err := goal.newProver(t.Context(), c.grid)
	if err != nil {
		t.Fatal(err)
	}
	prior := c.random.IntN(min(4, len(c.points)))
	for i, at := range c.random.Perm(len(c.points)) {
		point := c.points[at]
		unit := slices.ContainsFunc(c.units, func(u Point) bool { return u.Leq(point) })
		if known.Value(point) == store.Unknown {
			known.Add(point, unit)
		}
		if i < prior {
			continue
		}
		if i > prior {
			p.learn(point, unit)
		}
		met, err := p.met(t.Context(), known)
		if err != nil {
			t.Fatal(err)
		}
		check(known, p, met)
	}
}

// alone reports whether the support of a goal proves it with no other answer.
func (c *proofCase) alone(t *testing.T, goal Goal, known store.Store, p prover) bool {
	support, err := p.support(t.Context(), known)
	if err != nil {
		t.Fatal(err)
	}
	few := store.New(c.grid.Maxima(), DefaultMemoryLimit)
	for _, point := range support {
		few.Add(point, known.Value(point) == store.Unit)
	}
	fresh, _ := goal.newProver(t.Context(), c.grid)
	met, err := fresh.met(t.Context(), few)
	return met && err == nil
}

func (c *proofCase) count(known store.Store, value store.Value) (n int) {
	for _, p := range c.points {
		if known.Value(p) == value {
			n++
		}
	}
	return n
}

// randomCosts has many ties, and sums that round.
func (c *proofCase) randomCosts() (*Cheapest, func(Point) float64) {
	goal, step := &Cheapest{Gap: []float64{0, 0, 0.3, 2}[c.random.IntN(4)]}, []float64{1, 0.1, math.Pi}[c.random.IntN(3)]
	var prices []Price
	for _, m := range c.grid.Maxima() {
		byLevel := []float64{float64(c.random.IntN(3)-1) * step}
		for level := range m {
			byLevel = append(byLevel, byLevel[level]+float64(c.random.IntN(4))*step)
		}
		prices = append(prices, Price{ByLevel: byLevel})
	}
	sum := func(p Point) (cost float64) {
		for axis, level := range p {
			cost += prices[axis].ByLevel[level]
		}
		return cost
	}
	if c.random.IntN(3) > 0 {
		goal.Prices = prices
		return goal, sum
	}
	cost := func(p Point) float64 { return sum(p) + float64(slices.Max(p)*p[0]) }
	goal.Cost = func(_ context.Context, _ Grid, p Point) (float64, error) { return cost(p), nil }
	return goal, cost
}

func TestCheapestIsProvedJustWhenTheAnswersProveIt(t *testing.T) {
	for seed := range uint64(1500) {
		c := newProofCase(t, seed)
		goal, cost := c.randomCosts()
		ranked := slices.Clone(c.points)
		slices.SortStableFunc(ranked, func(p, q Point) int { return cmp.Compare(cost(p), cost(q)) })
		c.follow(t, goal, func(known store.Store, p prover, met bool) {
			want := Standing{Bound: math.Inf(1)}
			least := slices.IndexFunc(ranked, func(p Point) bool { return known.Value(p) != store.Zero })
			best := slices.IndexFunc(ranked, func(p Point) bool { return known.Value(p) == store.Unit })
			if least >= 0 {
				want.Bound = cost(ranked[least])
			}
			if best >= 0 {
				want.Best, want.Cost = ranked[best], cost(ranked[best])
			}
			proved := least == best
			if goal.Gap > 0 && best >= 0 {
				proved = want.Bound >= want.Cost/(1+goal.Gap)
				if want.Cost < 0 {
					proved = want.Bound >= want.Cost*(1+goal.Gap)
				}
			}
			got := p.standing(t.Context(), known)
			exact := got.Bound == want.Bound || goal.Cost != nil && got.Bound < want.Bound && !(met && goal.Gap == 0)
			if met != proved || !slices.Equal(got.Best, want.Best) || got.Cost != want.Cost || !exact {
				t.Fatalf("seed %d: got met %v and %v, want %v and %v", seed, met, *got, proved, want)
			}
			if met && !c.alone(t, goal, known, p) {
				t.Fatalf("seed %d: the support does not prove the goal", seed)
			}
			lows, highs, err := p.(*cheapestProver).proof.Rivals(t.Context(), c.random, 2)
			if err != nil || (len(lows) == 0) != met {
				t.Fatalf("seed %d: got %d rivals and the error %v, with met %v", seed, len(lows), err, met)
			}
			for i, low := range lows {
				at := slices.IndexFunc(ranked, func(p Point) bool { return slices.Equal(p, highs[i]) })
				if !Point(low).Leq(highs[i]) || known.Value(low) != store.Unknown || best >= 0 && at >= best {
					t.Fatalf("seed %d: the points from %v to %v are no rivals of %v", seed, low, highs[i], want.Best)
				}
			}
		})
	}
}

func TestMinimalIsProvedJustWhenTheAnswersProveIt(t *testing.T) {
	for seed := range uint64(600) {
		c := newProofCase(t, seed)
		goal := &Minimal{Count: 1 + c.random.IntN(3)}
		c.follow(t, goal, func(known store.Store, p prover, met bool) {
			proven := 0
			for u := range known.Border(true) {
				if !slices.ContainsFunc(c.points, func(q Point) bool { return q.Leq(u) && known.Value(q) == store.Unknown }) {
					proven++
				}
			}
			if want := proven >= goal.Count || c.count(known, store.Unknown) == 0; met != want {
				t.Fatalf("seed %d: got met %v with %d of %d proven", seed, met, proven, goal.Count)
			}
			if met && !c.alone(t, goal, known, p) {
				t.Fatalf("seed %d: the support does not prove the goal", seed)
			}
		})
	}
}

func TestSettledIsProvedJustWhenTheAnswersProveIt(t *testing.T) {
	for seed := range uint64(300) {
		c := newProofCase(t, seed)
		goal := &Settled{Share: float64(1+c.random.IntN(10)) / 10}
		c.follow(t, goal, func(known store.Store, _ prover, met bool) {
			share := float64(len(c.points)-c.count(known, store.Unknown)) / float64(len(c.points))
			if met != (share >= goal.Share) {
				t.Fatalf("seed %d: got met %v with %v of %v settled", seed, met, share, goal.Share)
			}
		})
	}
}

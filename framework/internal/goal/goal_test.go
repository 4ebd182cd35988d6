package goal

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework/internal/cheapest"
	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A proofCase feeds the answers of a random function to a prover in a random
// order, so that the prover can be compared with brute force after each.
type proofCase struct {
	random *rand.Rand
	maxima []int
	points [][]int
	units  [][]int
}

func newProofCase(seed uint64) *proofCase {
	c := &proofCase{random: rand.New(rand.NewPCG(seed, 1))}
	n := 1 + c.random.IntN(6)
	maxima := make([]int, n)
	for axis := range maxima {
		maxima[axis] = c.random.IntN(1 + []int{9, 6, 4, 3, 2, 1}[n-1])
	}
	c.maxima = maxima
	for p, more := make([]int, n), true; more; more = coords.Advance(p, maxima) {
		c.points = append(c.points, slices.Clone(p))
	}
	for range c.random.IntN(6) {
		c.units = append(c.units, c.points[c.random.IntN(len(c.points))])
	}
	return c
}

// follow calls check after each answer, with the store and the prover's verdict.
func (c *proofCase) follow(t *testing.T, newProver func() Prover, check func(known store.Store, p Prover, met bool)) {
	known := store.New(c.maxima, 1<<30)
	if c.random.IntN(2) == 0 {
		known = store.NewSparse(c.maxima, 1<<30)
	}
	p := newProver()
	prior := c.random.IntN(min(4, len(c.points)))
	for i, at := range c.random.Perm(len(c.points)) {
		point := c.points[at]
		unit := slices.ContainsFunc(c.units, func(u []int) bool { return coords.Leq(u, point) })
		if known.Value(point) == store.Unknown {
			known.Add(point, unit)
		}
		if i < prior {
			continue
		}
		if i > prior {
			p.Learn(point, unit)
		}
		met, err := p.Met(t.Context(), known)
		if err != nil {
			t.Fatal(err)
		}
		check(known, p, met)
	}
}

// alone reports whether the support of a goal proves it with no other answer.
func (c *proofCase) alone(t *testing.T, newProver func() Prover, known store.Store, p Prover) bool {
	support, err := p.Support(t.Context(), known)
	if err != nil {
		t.Fatal(err)
	}
	few := store.New(c.maxima, 1<<30)
	for _, point := range support {
		few.Add(point, known.Value(point) == store.Unit)
	}
	met, err := newProver().Met(t.Context(), few)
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
func (c *proofCase) randomCosts() (*cheapest.Costs, func([]int) float64) {
	step := []float64{1, 0.1, math.Pi}[c.random.IntN(3)]
	var curves []cheapest.Curve
	for _, m := range c.maxima {
		table := []float64{float64(c.random.IntN(3)-1) * step}
		for level := range m {
			table = append(table, table[level]+float64(c.random.IntN(4))*step)
		}
		curves = append(curves, cheapest.Curve{Table: table})
	}
	sum := func(p []int) (cost float64) {
		for axis, level := range p {
			cost += curves[axis].Table[level]
		}
		return cost
	}
	if c.random.IntN(3) > 0 {
		return &cheapest.Costs{Maxima: c.maxima, Curves: curves}, sum
	}
	cost := func(p []int) float64 { return sum(p) + float64(slices.Max(p)*p[0]) }
	return &cheapest.Costs{Maxima: c.maxima, Func: func(_ context.Context, p []int) (float64, error) { return cost(p), nil }}, cost
}

type standing struct {
	Best        []int
	Cost, Bound float64
}

func TestCheapestIsProvedJustWhenTheAnswersProveIt(t *testing.T) {
	for seed := range uint64(1500) {
		c := newProofCase(seed)
		gap := []float64{0, 0, 0.3, 2}[c.random.IntN(4)]
		costs, cost := c.randomCosts()
		goal := func() Prover {
			p, err := Cheapest(t.Context(), costs, gap)
			if err != nil {
				t.Fatal(err)
			}
			return p
		}
		ranked := slices.Clone(c.points)
		slices.SortStableFunc(ranked, func(p, q []int) int { return cmp.Compare(cost(p), cost(q)) })
		c.follow(t, goal, func(known store.Store, p Prover, met bool) {
			want := standing{Bound: math.Inf(1)}
			least := slices.IndexFunc(ranked, func(p []int) bool { return known.Value(p) != store.Zero })
			best := slices.IndexFunc(ranked, func(p []int) bool { return known.Value(p) == store.Unit })
			if least >= 0 {
				want.Bound = cost(ranked[least])
			}
			if best >= 0 {
				want.Best, want.Cost = ranked[best], cost(ranked[best])
			}
			proved := least == best
			if gap > 0 && best >= 0 {
				proved = want.Bound >= want.Cost/(1+gap)
				if want.Cost < 0 {
					proved = want.Bound >= want.Cost*(1+gap)
				}
			}
			var got standing
			if got.Best, got.Cost, got.Bound = p.(*costed).proof.Standing(); got.Best == nil {
				got.Cost = 0
			}
			exact := got.Bound == want.Bound || costs.Func != nil && got.Bound < want.Bound && !(met && gap == 0)
			if met != proved || !slices.Equal(got.Best, want.Best) || got.Cost != want.Cost || !exact {
				t.Fatalf("seed %d: got met %v and %v, want %v and %v", seed, met, got, proved, want)
			}
			if met && !c.alone(t, goal, known, p) {
				t.Fatalf("seed %d: the support does not prove the goal", seed)
			}
			lows, highs, err := p.(*costed).proof.Rivals(t.Context(), c.random, 2)
			if err != nil || (len(lows) == 0) != met {
				t.Fatalf("seed %d: got %d rivals and the error %v, with met %v", seed, len(lows), err, met)
			}
			for i, low := range lows {
				at := slices.IndexFunc(ranked, func(p []int) bool { return slices.Equal(p, highs[i]) })
				if !coords.Leq(low, highs[i]) || known.Value(low) != store.Unknown || best >= 0 && at >= best {
					t.Fatalf("seed %d: the points from %v to %v are no rivals of %v", seed, low, highs[i], want.Best)
				}
			}
		})
	}
}

func TestMinimalIsProvedJustWhenTheAnswersProveIt(t *testing.T) {
	for seed := range uint64(600) {
		c := newProofCase(seed)
		count := 1 + c.random.IntN(3)
		goal := func() Prover { return Minimal(count) }
		c.follow(t, goal, func(known store.Store, p Prover, met bool) {
			proven := 0
			for u := range known.Border(true) {
				if !slices.ContainsFunc(c.points, func(q []int) bool { return coords.Leq(q, u) && known.Value(q) == store.Unknown }) {
					proven++
				}
			}
			if want := proven >= count || c.count(known, store.Unknown) == 0; met != want {
				t.Fatalf("seed %d: got met %v with %d of %d proven", seed, met, proven, count)
			}
			if met && !c.alone(t, goal, known, p) {
				t.Fatalf("seed %d: the support does not prove the goal", seed)
			}
		})
	}
}

func TestSettledIsProvedJustWhenTheAnswersProveIt(t *testing.T) {
	for seed := range uint64(300) {
		c := newProofCase(seed)
		want := float64(1+c.random.IntN(10)) / 10
		goal := func() Prover { return Settled(c.maxima, want) }
		c.follow(t, goal, func(known store.Store, _ Prover, met bool) {
			share := float64(len(c.points)-c.count(known, store.Unknown)) / float64(len(c.points))
			if met != (share >= want) {
				t.Fatalf("seed %d: got met %v with %v of %v settled", seed, met, share, want)
			}
		})
	}
}

func TestAWatchReportsTheAnswerThatMeetsTheGoal(t *testing.T) {
	known := store.New([]int{5}, 1<<20)
	known.Add([]int{1}, false)
	w := NewWatch(Minimal(1), known)
	for _, step := range []struct {
		level       int
		unit, meets bool
	}{{4, true, false}, {2, false, false}, {3, true, true}, {3, true, false}} {
		if meets, err := w.Learn(t.Context(), []int{step.level}, step.unit); meets != step.meets || err != nil {
			t.Fatalf("at level %d: got %v, %v", step.level, meets, err)
		}
	}
	support, met, err := w.Support(t.Context())
	if !met || err != nil || !slices.EqualFunc(support, [][]int{{3}, {2}}, slices.Equal) || known.Value([]int{4}) != store.Unknown {
		t.Errorf("the support is %v, with %v and %v", support, met, err)
	}
}

package auto

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

func randomPoint(random *rand.Rand, top point) point {
	p := make(point, len(top))
	for axis, m := range top {
		p[axis] = random.IntN(m + 1)
	}
	return p
}

func TestGuessesAndQuestionsStayInTheBox(t *testing.T) {
	source := rand.NewPCG(1, 2)
	random := rand.New(source)
	for range 300 {
		top := point{1 + random.IntN(3), 1, 1 + random.IntN(9), 1 + random.IntN(5000)}
		s, g := newSide(top, false), newGuesser(len(top), source)
		x := &search{side: s, box: newBox(top)}
		for range random.IntN(12) {
			s.addUnit(randomPoint(random, top))
			if zero := randomPoint(random, top); !slices.Equal(zero, top) {
				s.addZero(zero)
			}
		}
		if q := x.question(g, 32); q != nil && (!x.low.Leq(q) || !q.Leq(top) || slices.Equal(q, top)) {
			t.Fatalf("it asks %v in the box from %v to %v", q, x.low, top)
		}
		total := 0.0
		for _, guess := range g.draw(s, &x.box, 32) {
			total += guess.weight
			if p := x.place(guess.levels); !p.Leq(top) || slices.ContainsFunc(s.zeros, p.Leq) {
				t.Fatalf("it guesses %v, with the top %v and the zeros %v", p, top, s.zeros)
			}
		}
		if !(math.Abs(total-1) < 1e-9) {
			t.Fatalf("the weights add up to %v", total)
		}
	}
}

func TestPickFollowsTheChances(t *testing.T) {
	const draws = 4000
	for _, top := range []int{1, 9, 1000} {
		s := newSpread(top, []atom{{top / 3, 2}, {top, 1}})
		for shape := range cornerShape + 1 {
			low, middle, count := top/5, top/2, 0.0
			for i := range draws {
				if s.pick(shape, top/3, low, top, (float64(i)+0.5)/draws) <= middle {
					count++
				}
			}
			if want := s.within(shape, top/3, low, middle) / s.within(shape, top/3, low, top); math.Abs(count/draws-want) > 0.005 {
				t.Errorf("top %d, shape %d: %.3f of the picks are low, want %.3f", top, shape, count/draws, want)
			}
		}
	}
}

func TestModelTellsSumsFromNoise(t *testing.T) {
	random, top := rand.New(rand.NewPCG(3, 4)), point{20, 20, 20}
	product, coin := aimer{model: newModel(top)}, aimer{model: newModel(top)}
	for range 200 {
		p := randomPoint(random, top)
		product.learn(p, (p[0]+1)*(p[1]+1)*(p[2]+1) > 900, true)
		coin.learn(p, random.IntN(2) == 0, true)
	}
	if !product.trusted() || coin.trusted() {
		t.Errorf("trusted on a product: %t, and on a coin: %t", product.trusted(), coin.trusted())
	}
}

// A model that is wrong, never learns and is always trusted must be stopped by the ledger.
func TestLedgerBoundsAWrongModel(t *testing.T) {
	g, err := framework.Box(60, 60, 60)
	if err != nil {
		t.Fatal(err)
	}
	var a *player
	stubborn := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		a = newPlayer(run)
		return a.play(ctx)
	})
	oracle := framework.Predicate(func(p point) bool {
		a.aimer = aimer{model: newModel(a.top), merit: 100}
		a.aimer.model.noise = 1e-6
		clear(a.aimer.model.covariance)
		return point{3, 2, 1}.Leq(p)
	})
	r, err := framework.Recognize(t.Context(), g, oracle, stubborn, framework.Options{})
	if err != nil {
		t.Fatal(err)
	}
	units, zeros := r.BorderSize()
	if bound := 2 * (zeros + (units+2)*a.ledger.perUnit); !r.Complete || r.Queries > bound || r.Queries < 4*a.ledger.perUnit {
		t.Errorf("complete: %t, after %d questions; want the first credit used up, and at most %d", r.Complete, r.Queries, bound)
	}
}

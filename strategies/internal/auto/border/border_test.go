package border

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/model"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

func randomPoint(random *rand.Rand, top point) point {
	p := make(point, len(top))
	for axis, m := range top {
		p[axis] = random.IntN(m + 1)
	}
	return p
}

func TestModelTellsSumsFromNoise(t *testing.T) {
	random, top, values := rand.New(rand.NewPCG(3, 4)), point{20, 20, 20}, tuning.Default()
	fresh := func() *policy {
		return &policy{top: top, tuning: &values, random: random, model: model.New(top, values.Curves)}
	}
	product, coin := fresh(), fresh()
	for range 200 {
		p := randomPoint(random, top)
		product.train(p, (p[0]+1)*(p[1]+1)*(p[2]+1) > 900, true)
		coin.train(p, random.IntN(2) == 0, true)
	}
	if !product.trusted() || coin.trusted() {
		t.Errorf("trusted on a product: %t, and on a coin: %t", product.trusted(), coin.trusted())
	}
}

// Each move is kept at work where it is of no use, and must be stopped by the allowance.
func TestAllowanceBoundsBadGuesswork(t *testing.T) {
	g, err := framework.Box(60, 60, 60)
	if err != nil {
		t.Fatal(err)
	}
	for name, mislead := range map[string]func(a *policy){
		"aim": func(a *policy) {
			a.model, a.merit = model.New(a.top, 1), 100
			for range 2000 {
				p := point{a.random.IntN(60), a.random.IntN(60), 0}
				p[2] = min(max(89-p[0]-p[1]+a.random.IntN(2), 0), 60)
				a.model.Learn(p, p[0]+p[1]+p[2] >= 90, 1)
			}
		},
		"survey": func(a *policy) { a.slope = slope{found: true, nextTest: 1 << 30} },
		"balance": func(a *policy) {
			a.evenness.refuted, a.tuning.MostSettledRatio, a.tuning.MostBiasBits = false, 1e9, 1e9
		},
	} {
		var a *policy
		stubborn := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
			values := tuning.Default()
			a = newPolicy(run, &values)
			return a.settle(ctx)
		})
		oracle := framework.Predicate(func(p point) bool {
			mislead(a)
			return point{3, 2, 1}.Leq(p)
		})
		r, err := framework.Recognize(t.Context(), g, oracle, stubborn, framework.Options{})
		if err != nil {
			t.Fatal(err)
		}
		units, zeros := r.BorderSize()
		if bound := 2 * (zeros + (units+2)*a.allowance.perUnit); !r.Complete || r.Queries > bound || r.Queries < 4*a.allowance.perUnit {
			t.Errorf("%s: complete: %t, after %d questions; want the first allowance used up, and at most %d", name, r.Complete, r.Queries, bound)
		}
	}
}

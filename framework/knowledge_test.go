package framework_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

// implied is brute-force knowledge.
func implied(answers []framework.Answer, p framework.Point) framework.Value {
	for _, a := range answers {
		if a.Unit && a.Point.Leq(p) {
			return framework.Unit
		}
		if !a.Unit && p.Leq(a.Point) {
			return framework.Zero
		}
	}
	return framework.Unknown
}

func TestKnowledgeAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, maxima := range [][]int{{}, {0}, {63}, {64}, {7, 7}, {2, 0, 90}, {1, 1, 1, 1, 1, 1, 1, 1}, {3, 4, 2, 5}} {
		g := box(t, maxima...)
		for range 10 {
			k := framework.NewKnowledge(g)
			var answers []framework.Answer
			for range random.IntN(20) {
				a := framework.Answer{Point: anyPoint(random, maxima), Unit: random.IntN(2) == 0}
				before, err := implied(answers, a.Point), k.Add(a.Point, a.Unit)
				var c *framework.ContradictionError
				if clash := before != framework.Unknown && (before == framework.Unit) != a.Unit; clash != errors.As(err, &c) {
					t.Fatalf("adding %v to %v: %v", a, answers, err)
				} else if !clash {
					answers = append(answers, a)
				} else if !c.Unit.Leq(c.Zero) {
					t.Fatalf("%v is no contradiction", c)
				}
			}
			checkKnowledge(t, k, answers)
		}
	}
}

func checkKnowledge(t *testing.T, k *framework.Knowledge, answers []framework.Answer) {
	t.Helper()
	border, known, size := map[framework.Value][]framework.Point{}, 0, 0
	for p := range framework.Points(k.Grid()) {
		value := implied(answers, p)
		if size++; k.Value(p) != value {
			t.Fatalf("after %v, %v is %v, want %v", answers, p, k.Value(p), value)
		}
		if value != framework.Unknown {
			known++
		}
		others := slices.DeleteFunc(slices.Clone(answers), func(a framework.Answer) bool { return slices.Equal(a.Point, p) })
		if implied(others, p) != value {
			border[value] = append(border[value], p)
		}
	}
	for _, side := range []framework.Value{framework.Unit, framework.Zero} {
		if got := k.BorderHead(side, -1); !slices.EqualFunc(got, border[side], slices.Equal) {
			t.Fatalf("after %v, the %v border is %v, want %v", answers, side, got, border[side])
		}
	}
	p, open, _ := k.Unknown(t.Context())
	if share, _ := k.Settled(); share != float64(known)/float64(size) || open != (known < size) || open && k.Value(p) != framework.Unknown {
		t.Fatalf("after %v: share %v, open %v at %v; %d of %d are known", answers, share, open, p, known, size)
	}
}

func TestBorderHead(t *testing.T) {
	r, err := framework.Recognize(t.Context(), box(t, 9, 9, 9, 9), sumAtLeast(18), scan, framework.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, n := range []int{0, 1, 100} {
		if got := r.BorderHead(framework.Zero, n); !slices.EqualFunc(got, r.UpperZeros()[:n], slices.Equal) {
			t.Errorf("the first %d are %v", n, got)
		}
	}
}

// A part must open knowing just what its parent knows about its points, from
// packed bits or from antichains, through any nesting of views.
func TestPartsInheritExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for _, maxima := range [][]int{{6, 5, 7}, {40, 30}, {9, 9, 1 << 30}} {
		g := box(t, maxima...)
		for range 60 {
			// The views keep the long axis short, around the answers.
			near := framework.Point(slices.Clone(maxima))
			near[len(near)-1] = min(near[len(near)-1], 30)
			f := sumAtLeast(random.IntN(40))
			known := make([]framework.Answer, random.IntN(12))
			for i := range known {
				p := anyPoint(random, near)
				known[i] = framework.Answer{Point: p, Unit: f(p)}
			}
			check := func(run *framework.Run, origin func(framework.Point) framework.Point, reflected bool) {
				for p := range framework.Points(run.Grid()) {
					want := implied(known, origin(p))
					if reflected && want != framework.Unknown {
						want = framework.Unit + framework.Zero - want
					}
					if got := run.Known(p); got != want {
						t.Fatalf("knowing %v, a part has %v at %v, want %v", known, got, origin(p), want)
					}
				}
			}
			_, err := framework.Recognize(t.Context(), g, f, framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
				top := anyPoint(random, near)
				v, _ := framework.Between(g, anyPoint(random, top), top)
				if random.IntN(2) == 0 {
					v = v.Reflect()
				}
				return run.Within(ctx, v, framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
					check(run, v.Origin, v.Reflected())
					top := anyPoint(random, v.Maxima())
					c := framework.NewCube(anyPoint(random, top), top)
					if random.IntN(2) == 0 {
						c = c.Reflect()
					}
					return run.Cubes(ctx, slices.Values([]framework.Cube{c}), framework.RecognizerFunc(func(ctx context.Context, cube *framework.CubeRun) error {
						check(cube.Run(), func(p framework.Point) framework.Point { return v.Origin(c.Origin(p)) }, v.Reflected() != c.Reflected())
						return scan(ctx, cube.Run())
					}), framework.CubeOptions{})
				}))
			}), framework.Options{Known: known})
			if err != nil {
				t.Fatal(err)
			}
		}
	}
}

package suite

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// A body is a function on the unit square or cube.
type body struct {
	name string
	axes int
	yes  func(x []float64) bool
	most float64 // the share that may be undecided after 300 questions
}

var bodies = []body{
	{"disc", 2, func(x []float64) bool { return x[0]*x[0]+x[1]*x[1] >= 1 }, 0.01},
	{"product", 3, func(x []float64) bool { return x[0]*x[1]*x[2] >= 0.1 }, 0.15},
	{"not additive", 3, func(x []float64) bool { return min(x[0]+x[1]*x[2], 2*x[0]*x[1]+x[2]) >= 0.6 }, 0.18},
}

// undecided returns the share of a body that is unknown when a run is cancelled
// after so many questions, of which the strategy has had no notice.
func undecided(tb testing.TB, f body, m, questions int) float64 {
	tb.Helper()
	g, err := framework.Box(uniform(f.axes, m)...)
	if err != nil {
		tb.Fatal(err)
	}
	ctx, cancel := context.WithCancel(tb.Context())
	defer cancel()
	oracle := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		questions--
		if questions == 0 {
			cancel()
		}
		x := make([]float64, len(p))
		for axis, level := range p {
			x[axis] = float64(level) / float64(m)
		}
		return f.yes(x), nil
	})
	r, err := framework.Recognize(ctx, g, oracle, strategies.Auto(), framework.Options{Seed: *seed})
	if r == nil {
		tb.Fatal(err)
	}
	const samples = 50_000
	random, p, unknown := rand.New(rand.NewPCG(1, 1)), make(framework.Point, f.axes), 0.0
	for range samples {
		for axis := range p {
			p[axis] = random.IntN(m + 1)
		}
		if r.Value(p) == framework.Unknown {
			unknown++
		}
	}
	return unknown / samples
}

// BenchmarkPicture prints the share of some bodies that is undecided early in a run.
func BenchmarkPicture(b *testing.B) {
	t := newTable("body\tlevels\t% after 100\tafter 300\tafter 1000")
	for _, f := range bodies {
		for _, levels := range []int{1 << 10, 1 << 20, 1 << 30} {
			fmt.Fprintf(t, "%s\t%d\t", f.name, levels)
			for _, questions := range []int{100, 300, 1000} {
				fmt.Fprintf(t, "%.2f\t", 100*undecided(b, f, levels-1, questions))
			}
			fmt.Fprintln(t)
		}
	}
	t.report(b)
}

func TestAutoHasAGoodPictureWhenItIsStopped(t *testing.T) {
	for _, f := range bodies {
		for _, m := range []int{1023, 1_000_000_000} {
			if share := undecided(t, f, m, 300); share > f.most {
				t.Errorf("%s, %d levels: %.3f is undecided, want at most %.3f", f.name, m+1, share, f.most)
			}
		}
	}
}

// A few corners on long axes must not be taken for a slope.
func TestAutoDoesNotSurveyASmallBorder(t *testing.T) {
	random, auto, descent := rand.New(rand.NewPCG(7, 0)), 0, 0
	for i := range 30 {
		f := generated(t, corners(random, 2+i%3, 100_000, 1+i%5))[0]
		auto, descent = auto+queries(t, f, strategies.Auto()), descent+queries(t, f, strategies.Descent())
	}
	if auto > descent*105/100 {
		t.Errorf("auto asked %d, and descent %d", auto, descent)
	}
}

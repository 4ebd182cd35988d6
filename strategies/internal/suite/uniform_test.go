package suite

import (
	"fmt"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// uniformMeans returns the mean counts of auto, Alekseev's algorithm and the
// balanced rule on uniformly random functions.
func uniformMeans(tb testing.TB, n, m, count int) (auto, alekseev, balanced float64) {
	tb.Helper()
	g, err := framework.Box(uniform(n, m)...)
	if err != nil {
		tb.Fatal(err)
	}
	for i := range count {
		random, err := experiment.RandomFunction(tb.Context(), g, int64(*draw)*10_000+int64(i))
		if err != nil {
			tb.Fatal(err)
		}
		f := generated(tb, Recipe{shape("uniform", n, m), g.Maxima(), random.Eval})[0]
		auto += float64(queries(tb, f, strategies.Auto())) / float64(count)
		alekseev += float64(queries(tb, f, strategies.Alekseev())) / float64(count)
		balanced += float64(queries(tb, f, strategies.Balanced())) / float64(count)
	}
	return auto, alekseev, balanced
}

// BenchmarkUniform compares mean counts on uniformly random functions.
func BenchmarkUniform(b *testing.B) {
	t := newTable("n\tm\tfunctions\tauto\tAlekseev\tbalanced\tauto/best")
	for _, c := range [][3]int{
		{3, 1, 1000}, {3, 2, 1000}, {5, 1, 1000}, {2, 6, 1000}, {6, 1, 300}, {3, 4, 200}, {8, 1, 100},
		{2, 15, 200}, {3, 7, 50}, {4, 4, 50}, {10, 1, 30}, {2, 40, 30}, {5, 4, 10}, {3, 15, 10}, {12, 1, 10},
	} {
		auto, alekseev, balanced := uniformMeans(b, c[0], c[1], c[2])
		fmt.Fprintf(t, "%d\t%d\t%d\t%.1f\t%.1f\t%.1f\t%.3f\t\n", c[0], c[1], c[2], auto, alekseev, balanced,
			t.ratio("auto/best", auto, min(alekseev, balanced)))
	}
	t.report(b)
}

func TestAutoKeepsUpOnUniformlyRandomFunctions(t *testing.T) {
	for _, c := range [][3]int{{3, 2, 200}, {5, 1, 200}, {2, 9, 100}, {8, 1, 20}, {4, 4, 20}} {
		if auto, alekseev, balanced := uniformMeans(t, c[0], c[1], c[2]); auto > 1.05*min(alekseev, balanced) {
			t.Errorf("n = %d, m = %d: auto asks %.1f, Alekseev %.1f and balanced %.1f", c[0], c[1], auto, alekseev, balanced)
		}
	}
}

package baskets

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mrec-lab/mrec-lab/framework"
)

func TestSupportMatchesBruteForce(t *testing.T) {
	paths := write(t, "")
	g, _ := framework.NewGrid(framework.Range("a", 4), framework.Levels("b", 0, 1.5, 3), framework.Levels("c", 1, 2))
	asked := [][]int{{0, 1, 2, 3, 4}, {0, 2, 3}, {1, 2}}
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		rows := make([]framework.Point, rapid.SampledFrom([]int{1, 5, 64, 65, 130, 4200}).Draw(t, "baskets"))
		text := []byte("a,b,c\n")
		for i := range rows {
			rows[i] = framework.Point{random.IntN(2) * 3, random.IntN(4), random.IntN(3)}
			text = fmt.Appendf(text, "%d,%d,%d\n", rows[i][0], rows[i][1], rows[i][2])
		}
		_ = os.WriteFile(paths[0], text, 0o666)
		b, err := Read(t.Context(), paths, Options{})
		if err != nil {
			t.Fatal(err)
		}
		least := random.IntN(len(rows)/(1+random.IntN(8)) + 2)
		o, err := b.Infrequent(g, least)
		if err != nil {
			t.Fatal(err)
		}
		for p := range framework.Points(g) {
			q, want := framework.Point{asked[0][p[0]], asked[1][p[1]], asked[2][p[2]]}, 0
			for _, row := range rows {
				if q.Leq(row) {
					want++
				}
			}
			if got, _ := b.Support(map[string]int{"a": q[0], "b": q[1], "c": q[2]}); got != want || o.Eval(p) != (want < least) {
				t.Fatalf("%v: got %d and %v, want %d against %d", q, got, o.Eval(p), want, least)
			}
		}
	})
}

func TestShareCountsAsWritten(t *testing.T) {
	b := &Baskets{count: 100}
	for fraction, want := range map[float64]int{0: 0, 0.07: 7, 0.071: 8, 1e-9: 1, 1: 100} {
		if got, err := b.Share(fraction); got != want || err != nil {
			t.Errorf("%v: got %d, %v", fraction, got, err)
		}
	}
	if _, err := b.Share(10); err == nil {
		t.Error("10.0 was taken for a fraction")
	}
}

func TestAxesMustBeQuantitiesOfItems(t *testing.T) {
	b, _ := Read(t.Context(), write(t, "egg,tea\n1,2"), Options{})
	for want, axis := range map[string]framework.Axis{
		`but they have "egg"`: framework.Range("Egg", 1),
		`no item "ham"`:       framework.Range("ham", 1),
		"increasing":          framework.Levels("egg", 2, 1),
		"the level few":       framework.Levels("egg", "few"),
	} {
		g, _ := framework.NewGrid(axis)
		if _, err := b.Infrequent(g, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

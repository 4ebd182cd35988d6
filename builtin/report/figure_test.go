package report

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/plot/plotter"
	"pgregory.net/rapid"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

// drawRun draws a run on a small grid, which may be cut short or start from an answer.
func drawRun(t *rapid.T) *framework.Result {
	g := box(rapid.SliceOfN(rapid.IntRange(0, 3), 1, 4).Draw(t, "maxima")...)
	seed := rapid.Int64Range(0, 1000).Draw(t, "seed")
	f := must(experiment.RandomFunction(t.Context(), g, seed))
	o := framework.Options{Seed: seed, Budget: rapid.Ptr(rapid.IntRange(0, 20), true).Draw(t, "budget")}
	if rapid.Bool().Draw(t, "known") {
		p := rapid.SampledFrom(slices.Collect(framework.Points(g))).Draw(t, "point")
		o.Known = []framework.Answer{{Point: p, Unit: f.Eval(p)}}
	}
	return recognize(g, f, shuffled, o)
}

// A fate is what became of a point in a run.
type fate struct {
	Value          framework.Value
	Border         bool
	Settled, Asked int
}

// fateOf finds it by feeding the run's answers to the engine again.
func fateOf(r *framework.Result, p framework.Point) (f fate) {
	is := func(q framework.Point) bool { return slices.Equal(p, q) }
	f.Border = slices.ContainsFunc(slices.Concat(r.LowerUnits(), r.UpperZeros()), is)
	f.Asked = 1 + slices.IndexFunc(r.Trace, func(a framework.Answer) bool { return is(a.Point) })
	k := framework.NewKnowledge(r.Grid())
	for i, a := range slices.Concat(r.Prior, r.Trace) {
		_ = k.Add(a.Point, a.Unit) // the function is monotone
		if f.Value = k.Value(p); f.Value != framework.Unknown {
			f.Settled = i + 1 - len(r.Prior)
			break
		}
	}
	return f
}

func TestDiagramShowsTheRun(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := drawRun(t)
		d := must(newDiagram(r.Grid(), r.Grid(), slices.Clone, HasseOptions{Result: r}))
		d.arrange(rapid.Float64Range(0, 60).Draw(t, "room"))
		covers := 0
		for i, n := range d.nodes {
			if got, want := (fate{n.value, n.border, n.settledAt, n.askedAt}), fateOf(r, n.point); got != want {
				t.Fatalf("%v: got %+v, want %+v", n.point, got, want)
			}
			x, y := d.place(n.point)
			for _, other := range d.nodes[:i] {
				if x2, y2 := d.place(other.point); y == y2 && math.Abs(x-x2) < 0.999 || x < 0.499 || x > d.slots-0.499 {
					t.Fatalf("%v is on top of %v, or outside", n.point, other.point)
				}
				if other.point.Leq(n.point) && layerOf(other.point)+1 == layerOf(n.point) {
					covers++
				}
			}
		}
		if len(d.edges) != covers {
			t.Fatalf("%d edges, want %d", len(d.edges), covers)
		}
	})
}

func TestMapsShowTheRun(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := drawRun(t)
		g := r.Grid()
		s := must(newSlicing([]*framework.Result{r}, SliceOptions{Y: rapid.SampledFrom([]string{"", "x1"}).Draw(t, "y")}))
		clear(s.idle) // so that each point has a cell of its own

		shown := map[string]bool{}
		for _, base := range s.all() {
			m := s.mapOf(view{base: base, last: base}, newRuler(g, s.x, 51), newRuler(g, s.y, 51))
			for y, row := range m.cells {
				for x, c := range row {
					p, mark := s.in(base, x, y), m.marks[[2]int{x, y}]
					shown[p.String()] = true
					if got, want := (fate{c.value, mark.kind >= proven, c.settledAt, mark.step}), fateOf(r, p); got != want {
						t.Fatalf("%v: got %+v, want %+v", p, got, want)
					}
				}
			}
		}
		if size := framework.Size(g).Int64(); int64(len(shown)) != size {
			t.Fatalf("%d of %d points are shown", len(shown), size)
		}
	})
}

func TestCurveCountsWhatIsSettled(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := drawRun(t)
		c := must(newHistory(r).curve(t.Context()))
		want := make([]int, 1+r.Queries)
		for p := range framework.Points(r.Grid()) {
			f := fateOf(r, p)
			for k := f.Settled; f.Value != framework.Unknown && k < len(want); k++ {
				want[k]++
			}
		}
		var got []int
		for _, share := range c.shares {
			got = append(got, int(math.Round(share*float64(c.points))))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestCurveOfAHugeGridIsEstimated(t *testing.T) {
	askOne := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		_, err := run.Ask(ctx, framework.Point{4999, 4999, 9999})
		return err
	})
	r := recognize(box(9999, 9999, 9999), framework.Predicate(func(framework.Point) bool { return false }), askOne, framework.Options{})
	if c := must(newHistory(r).curve(t.Context())); c.points != 0 || math.Abs(c.shares[1]-0.25) > 0.03 {
		t.Errorf("got %+v, want an estimate of a quarter", c)
	}
}

func TestInducedCubeIsThePapers(t *testing.T) {
	c := framework.NewCube(framework.Point{1, 0, 1}, framework.Point{3, 4, 3})
	f := must(InducedCube(box(4, 4, 4), c, HasseOptions{Chains: [][]framework.Point{{{1, 1, 1}, {0, 0, 0}, {1, 0, 0}}}}))
	texts := textsOf(t, svgFile("", []*Figure{f}))
	for bits, origin := range map[string]string{"000": "(1,0,1)", "100": "(3,0,1)", "110": "(3,4,1)", "111": "(3,4,3)"} {
		if got := texts[slices.Index(texts, bits)+1]; got != origin {
			t.Errorf("%s stands above %s, want %s", bits, got, origin)
		}
	}
	wantAll(t, f.legend[0].text, "chain from (0, 0, 0) to (1, 1, 1)")
}

func TestRulerRoundsFractionsAndKeepsThemApart(t *testing.T) {
	for _, c := range []struct {
		levels []any
		want   []string
	}{
		{[]any{1.0 / 3, 2.0 / 3, 1234.56789012}, []string{"0.333", "0.667", "1235"}},
		{[]any{0.100001234, 0.100002234}, []string{"0.100001", "0.100002"}},
	} {
		g := must(framework.NewGrid(framework.Levels("a", c.levels...)))
		if diff := cmp.Diff(c.want, newRuler(g, 0, 51).labels); diff != "" {
			t.Error(diff)
		}
	}
}

func TestSweepFindsWhatVaries(t *testing.T) {
	for _, c := range []struct {
		parts  []*experiment.Comparison
		name   string
		labels []string
	}{
		{[]*experiment.Comparison{compare("", box(1, 1, 1)), compare("", box(1, 1))}, "axes, n", []string{"2", "3"}},
		{[]*experiment.Comparison{compare("", box(1, 1)), compare("", box(3, 3))}, "highest level, m", []string{"1", "3"}},
		{[]*experiment.Comparison{compare("20", box(2)), compare("0.5", box(2))}, "", []string{"0.5", "20"}},
		{[]*experiment.Comparison{compare("few", box(2)), compare("many", box(2))}, "", []string{"few", "many"}},
		{[]*experiment.Comparison{compare("", box(2)), compare("", box(1, 3))}, "", []string{"n=1, m=2", "2 × 4 levels"}},
	} {
		name, ticks := placeParts(partsOf(experiment.Join(c.parts...)))
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if name != c.name || !slices.Equal(labels, c.labels) {
			t.Errorf("got %q %q, want %q %q", name, labels, c.name, c.labels)
		}
	}
}

func TestBoundLinesAreThePapers(t *testing.T) {
	parts := partsOf(experiment.Join(compare("", box(1, 1)), compare("", box(1, 1, 1)), compare("", box(1, 1, 1, 1))))
	placeParts(parts)
	lines, _, err := boundLines(parts, SweepOptions{Bounds: []string{"hansel", "size"}})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []plotter.XYs{{{X: 2, Y: 3}, {X: 3, Y: 6}, {X: 4, Y: 10}}, {{X: 2, Y: 4}, {X: 3, Y: 8}, {X: 4, Y: 16}}} {
		if !slices.Equal(lines[i].points, want) {
			t.Errorf("%s: got %v, want %v", lines[i].name, lines[i].points, want)
		}
	}
}

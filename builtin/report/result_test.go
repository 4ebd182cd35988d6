package report

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

func wantInOrder(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		var found bool
		if _, text, found = strings.Cut(text, part); !found {
			t.Fatalf("%q is missing, or comes too early", part)
		}
	}
}

// withUnits returns the complete result whose lower units are the given ones, on two axes.
func withUnits(g framework.Grid, units ...framework.Point) *framework.Result {
	r := &framework.Result{Knowledge: framework.NewKnowledge(g), Complete: true, Stop: framework.StopComplete}
	slices.SortFunc(units, slices.Compare)
	height := g.Maxima()[1]
	for _, u := range append(units, framework.Point{g.Maxima()[0] + 1, 0}) {
		if u[1] <= height {
			_ = r.Add(framework.Point{u[0] - 1, height}, false) // one that is off the grid is refused
			_ = r.Add(u, true)
			height = u[1] - 1
		}
	}
	return r
}

func TestTheAnswerComesFirstAndTheCostLast(t *testing.T) {
	g := must(framework.NewGrid(framework.Levels("semver", "5.0.0", "5.7.0", "6.0.0"), framework.Range("idle", 15), framework.Range("cpus", 3)))
	r := recognize(g, framework.Predicate(func(p framework.Point) bool { return p[0] > 0 && p[2] > 1 }), anyUnknown, framework.Options{})
	r.Warnings, r.Noise, r.Confidence = []string{"mind the gap"}, &framework.Noise{FalseNo: 0.1}, 0.961
	r.Queries, r.Replayed, r.Oracle.Identity = 1, 41, "command ./test '<x>'"
	page := saved(t, Report{Items: []any{r}}, "file-name.html")
	wantInOrder(t, page, "<h1>What it takes to pass: semver, cpus</h1>", "Passes when semver is 5.7.0 or later and cpus is 2 or more. idle makes no difference.",
		"mind the gap", "96.1%", "What if", "<svg", "What the run cost", "<dt>questions in all</dt><dd>42</dd>",
		"To reproduce", "<dt>test</dt><dd>./test &#39;&lt;x&gt;&#39;</dd>")
	if figures := must(usualFigures(r)); len(figures) != 1 || len(figures[0].panels) != 1 || strings.Contains(svgFile("", figures), "idle") {
		t.Error("want one map, without the idle axis")
	}
}

func TestNoMapIsBlankOrRepeated(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := drawRun(t)
		s := must(newSlicing([]*framework.Result{r}, SliceOptions{}))
		f, frame, views := s.layOut()
		for i, v := range views {
			same := func(other view) bool { return slices.Equal(other.bands, v.bands) }
			if len(slices.Compact(slices.Clone(v.bands))) == 1 != f.blank || slices.ContainsFunc(views[:i], same) {
				t.Fatalf("map %d of %d is blank or repeated", i+1, len(views))
			}
		}
		// Nothing is lost: the slice of every point is blank, or like one that is drawn.
		for p := range framework.Points(r.Grid()) {
			own := s.view(p, frame.across, frame.up)
			if len(slices.Compact(slices.Clone(own.bands))) > 1 && !slices.ContainsFunc(views, func(v view) bool { return slices.Equal(v.bands, own.bands) }) {
				t.Fatalf("no map is like that of %v", p)
			}
		}
	})
}

func TestARunOfEqualMapsIsDrawnOnce(t *testing.T) {
	r := recognize(box(9, 9, 5), framework.Predicate(func(p framework.Point) bool { return p[2] > 0 && p[0]+p[1] > 12-4*(p[2]/4) }), shuffled, framework.Options{})
	f := must(Slices(r, SliceOptions{}))
	if wantAll(t, svgFile("", []*Figure{f}), ">x3=1 to 3<", ">x3=4 to 5<", "Left out: 1 map of one color."); len(f.panels) != 2 {
		t.Errorf("got %d maps", len(f.panels))
	}
}

func TestBorderMarksOnLongAxesStandOnTheirOwnSide(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := box(rapid.IntRange(102, 1_000_000).Draw(t, "x"), rapid.IntRange(102, 1_000_000).Draw(t, "y"))
		unit := framework.Point{rapid.IntRange(1, g.Maxima()[0]).Draw(t, "ux"), rapid.IntRange(1, g.Maxima()[1]).Draw(t, "uy")}
		s := must(newSlicing([]*framework.Result{withUnits(g, unit)}, SliceOptions{}))
		_, frame, views := s.layOut()
		m := s.mapOf(views[0], frame.across, frame.up)
		var marked [3]int
		for at, mark := range m.marks {
			marked[m.cells[at[1]][at[0]].value]++
			if mark.kind != proven {
				t.Fatalf("the mark at %v is %v", at, mark)
			}
		}
		if marked != [3]int{framework.Unit: 1, framework.Zero: 2} {
			t.Fatalf("the marks by the value of their cells are %v, for one lower unit and two upper zeros", marked)
		}
	})
}

func TestMapsTellSkippedProvisionalAndCheapestPoints(t *testing.T) {
	g := must(framework.NewGrid(framework.Range("cpus", 9), framework.Range("disks", 9)))
	product := framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		if p[0] == 4 && p[1] == 4 {
			return framework.Observation{Outcome: framework.Skipped}, nil
		}
		return framework.Observation{Outcome: framework.Measured, Number: float64(p[0]*p[1]) + 0.25}, nil
	})
	goal := &framework.Cheapest{Prices: []framework.Price{{PerUnit: 2}, {PerUnit: 3}}}
	r := recognize(g, product, shuffled, framework.Options{Threshold: &framework.Threshold{Value: 16}, Goal: goal})
	wantAll(t, saved(t, Report{Items: []any{r}}, "a.html"), "is (cpus=6, disks=3), at a cost of 21. There the test gave 18.25.",
		"</svg>skipped<", "</svg>cheapest found<", " (provisional)<", ">provisional</td>", ">18.25</td>")
}

func TestAReplayUnderNoiseGoesByTheResult(t *testing.T) {
	g, random := box(5, 5), rand.New(rand.NewPCG(1, 1))
	flaky := framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		return framework.Observed(p[0]+p[1] >= 5 != (random.IntN(5) == 0)), nil
	})
	r := recognize(g, flaky, shuffled, framework.Options{Noise: &framework.Noise{FalseNo: 0.2, FalseYes: 0.2}})
	h := newHistory(r)
	for _, c := range h.clues() {
		if r.Value(c.Point) != sideOf(c.Answer) {
			t.Errorf("the replay settles points by the wrong answer at %v", c.Point)
		}
	}
	if c := must(h.curve(t.Context())); c.shares[len(c.shares)-1] != 1 {
		t.Errorf("the curve ends at %v", c.shares[len(c.shares)-1])
	}
	wantAll(t, saved(t, Report{Items: []any{r}}, "a.html"), "The result does not go by that answer.")
}

func TestManyItemsGetASmallMatrix(t *testing.T) {
	items := make([]any, 20_000)
	for i := range items {
		items[i] = i
	}
	g := must(framework.Subsets(items...))
	r := &framework.Result{Knowledge: framework.NewKnowledge(g), Complete: true}
	unit := make(framework.Point, len(items))
	for _, culprit := range []int{77, 12_345} {
		zero := slices.Clone(g.Maxima())
		zero[culprit], unit[culprit] = 0, 1
		_ = r.Add(zero, false) // nothing contradicts it
	}
	_ = r.Add(unit, true)
	texts := textsOf(t, saved(t, Report{Items: []any{r}}, "a.svg"))
	if want := []string{"The least that pass", "77", "12345", "The most that fail", "77", "12345"}; !slices.Equal(texts[1:7], want) {
		t.Errorf("got %q", texts)
	}
	page := saved(t, Report{Items: []any{r}}, "a.html")
	if wantAll(t, page, "Passes with 77 and 12345 together. The other 19,998 items make no difference.", "all but {77}"); len(page) > 100_000 {
		t.Errorf("the page has %d bytes", len(page))
	}
}

func TestContoursShareOneMapWithNumbersInIt(t *testing.T) {
	grades := []string{"poor", markup, "good"}
	grade := framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		return framework.Observation{Outcome: framework.Graded, Grade: grades[p[0]*p[1]/2]}, nil
	})
	g := must(framework.NewGrid(framework.Levels("a", "x", "y", "z"), framework.Levels("b", "u", "v", "w")))
	targets := []framework.Target{{Threshold: framework.Threshold{Value: 1, Grades: grades}}, {Threshold: framework.Threshold{Value: 2, Grades: grades}}}
	c := must(framework.RecognizeContours(t.Context(), g, grade, shuffled, targets, framework.Options{}))
	// After the title come the cells by row from the bottom, the axes and the legend.
	got := strings.Join(textsOf(t, saved(t, Report{Items: []any{c}}, "a.svg"))[1:], " ")
	if want := "0 0 0 0 0 1 0 1 2 u v w x y z a b 0 poor 1 " + markup + " 2 good"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	wantInOrder(t, saved(t, Report{Items: []any{c}}, "a.html"), "Good or better: passes when a is z and b is w.", "What if", "<svg", "What the run cost")
}

func TestABarUnderTheLowerBoundIsExplained(t *testing.T) {
	g := box(2, 2)
	c := compare("", g, experiment.Entry{Name: "any", Strategy: anyUnknown})
	c.Rows[0].Best = 2
	wantAll(t, saved(t, Report{Items: []any{c}}, "a.html"), "lower bound on the worst case", "an easier function may take fewer questions")
	c.Rows[0].Goal = "a minimal yes point"
	if strings.Contains(saved(t, Report{Items: []any{c}}, "a.svg"), "bound") {
		t.Error("the bounds for a whole border are drawn for a goal")
	}
}

package framework

import (
	"encoding/json"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
)

func partialResult(g Grid, units, zeros []Point) *Result {
	r := &Result{Knowledge: NewKnowledge(g), Strategy: "auto", Stop: StopBudget}
	for _, p := range units {
		_ = r.Add(p, true)
	}
	for _, p := range zeros {
		_ = r.Add(p, false)
	}
	return r
}

func measuredResult() *Result {
	g, _ := NewGrid(Levels("python", "3.9", "3.10", "3.11"), Interval("value", Span{Start: 0, Stop: 1, Tolerance: 1e-6}))
	r := partialResult(g, []Point{{1, 5}}, []Point{{1, 4}})
	number := func(p Point, x float64) Call {
		return Call{Point: p, Observation: Observation{Outcome: Measured, Number: x}}
	}
	r.Measurements = []Call{number(Point{1, 5}, 190), number(Point{1, 5}, 250), number(Point{1, 5}, 150), number(Point{0, 0}, math.Inf(1))}
	r.Measurements[1].Verify = true
	r.Threshold, r.Noise, r.Confidence = &Threshold{Value: 200, AtMost: true}, &Noise{FalseNo: 0.25, Estimate: true}, 0.5
	r.Skipped, r.GivenUp, r.Warnings = []Point{{0, 5}}, []AxisLevel{{0, 0}}, []string{"One doubt.", "Another."}
	r.Goal, r.Standing = "the cheapest yes point", &Standing{Best: Point{1, 5}, Cost: 7.5, Bound: 2}
	r.proven = coords.Set{}
	r.proven.Add(Point{1, 5})
	return r
}

func setResult() *Result {
	g, _ := Subsets("-O2", "}", 7, "}", nil)
	r := partialResult(g, []Point{{1, 0, 1, 0, 0}, {0, 0, 0, 1, 1}}, []Point{{0, 1, 1, 1, 0}, {1, 1, 0, 1, 0}})
	r.Skipped = []Point{{0, 0, 0, 0, 1}}
	return r
}

func readsBack(t *testing.T, r *Result, text string) {
	t.Helper()
	back, err := parseResult(t.Context(), []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(r, back, cmpopts.IgnoreFields(Result{}, "Knowledge", "proven")); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff(savedText(t, r, "r.csv"), savedText(t, back, "r.csv")); diff != "" {
		t.Error(diff)
	}
}

func TestASavedResultTellsOfExclusion(t *testing.T) {
	r := measuredResult()
	r.Excluded = true
	readsBack(t, r, savedText(t, r, "r.json"))
}

func TestVersion2Results(t *testing.T) {
	for name, r := range map[string]*Result{"result-v2": measuredResult(), "result-v2-sets": setResult()} {
		for _, file := range []string{name + ".json", name + ".csv"} {
			want, _ := os.ReadFile("testdata/" + file)
			if diff := cmp.Diff(string(want), savedText(t, r, file)); diff != "" {
				t.Errorf("%s: %s", file, diff)
			}
		}
		readsBack(t, r, savedText(t, r, "r.json"))
	}
}

func TestResultIsVersion2OnlyWhenNeeded(t *testing.T) {
	g, _ := NewGrid(Interval("x", Span{Start: 1, Stop: 0, Tolerance: 0.1}))
	grades := []string{"+Inf", "good"}
	for i, c := range []struct {
		change  func(*Result)
		version string
	}{
		{func(r *Result) { r.Warnings = []string{"A doubt."} }, "1"},
		{func(r *Result) { r.Oracle.Identity = "command ./test" }, "1"},
		{func(r *Result) { r.Oracle.Inverted = true }, "2"},
		{func(r *Result) { r.Stop = StopUntestable }, "2"},
		{func(r *Result) { r.Skipped = []Point{{1}} }, "2"},
		{func(r *Result) { r.Noise = &Noise{} }, "2"},
		{func(r *Result) { r.Goal, r.Standing = "cheapest", &Standing{Bound: math.Inf(1)} }, "2"},
		{func(r *Result) {
			r.Threshold = &Threshold{Value: 1, Grades: grades}
			r.Measurements = []Call{{Point: Point{0}, Observation: Observation{Outcome: Graded, Grade: grades[0]}}}
		}, "2"},
	} {
		r := partialResult(g, nil, []Point{{0}})
		c.change(r)
		text := savedText(t, r, "r.json")
		if readsBack(t, r, text); !strings.Contains(text, `"version": `+c.version) {
			t.Errorf("case %d: %s", i, text)
		}
	}
}

func TestDamagedVersion2ResultsAreRefused(t *testing.T) {
	text := savedText(t, measuredResult(), "r.json")
	sets := savedText(t, setResult(), "r.json")
	for _, d := range [][4]string{
		{text, `"confidence": 0.5`, `"confidence": 5`, "from 0 to 1"},
		{text, `"at_most": 200`, `"most": 200`, `either "at_most"`},
		{text, `"at_most": 200`, `"at_least": 1, "grades": ["a"]`, "no grade 1"},
		{text, `"value":190`, `"value":"NaN"`, `measurements[0]: "NaN" is not a number`},
		{text, `"level": "3.9"`, `"level": 3.9`, "given_up[0]: axis python has no level 3.9"},
		{text, `"python": "3.10"`, `"python": "3.9"`, "best: the lower units do not show"},
		{sets, `"items":["-O2"`, `"items":["-O3"`, `no item "-O3"`},
		{sets, `"left_out"`, `"out"`, `either "items"`},
		{sets, `"item":7`, `"item":[7]`, "cannot be an item"},
	} {
		if _, err := parseResult(t.Context(), []byte(strings.Replace(d[0], d[1], d[2], 1))); err == nil || !strings.Contains(err.Error(), d[3]) {
			t.Errorf("%s: got %v, want %q", d[2], err, d[3])
		}
	}
}

func TestSavedLevelsKeepTheirSpelling(t *testing.T) {
	g, _ := NewGrid(Levels("price", json.Number("2.0"), json.Number("2.50")))
	r := partialResult(g, []Point{{1}}, []Point{{0}})
	readsBack(t, r, savedText(t, r, "r.json"))
	if got := savedText(t, r, "r.csv"); !strings.Contains(got, "2.50,lower_unit,true\n2.0,upper_zero") {
		t.Error(got)
	}
}

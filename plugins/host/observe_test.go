//go:build unix

package host_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins"
)

var sights = []framework.Observation{
	{Outcome: framework.No, Remark: framework.TimedOut},
	{Outcome: framework.Yes},
	{Outcome: framework.Skipped, Detail: "it does not build"},
	{Outcome: framework.Measured, Number: -0.1},
	{Outcome: framework.Measured},
	{Outcome: framework.Measured, Number: math.NaN()},
	{Outcome: 99},
}

func init() {
	observer := func(name string, f func(framework.Grid, framework.Scale, framework.Point) framework.Observation) plugins.Part {
		return plugins.Oracle{
			Name: name, Params: []plugins.Param{{Name: "model"}, {Name: "log"}},
			New: func(g framework.Grid, _ plugins.Args) (framework.Oracle, error) {
				return framework.ObserverFunc(func(_ context.Context, scale framework.Scale, p framework.Point) (framework.Observation, error) {
					return f(g, scale, p), nil
				}), nil
			},
		}
	}
	programs["observant"] = func() {
		plugins.Serve(
			observer("sights", func(_ framework.Grid, _ framework.Scale, p framework.Point) framework.Observation {
				return sights[p[0]]
			}),
			observer("words", func(g framework.Grid, scale framework.Scale, p framework.Point) framework.Observation {
				return framework.Observation{Outcome: framework.Graded, Grade: strings.Join(slices.Concat(scale.Grades, framework.Chosen(g, p)), " ")}
			}))
	}
}

func observeOne(t *testing.T, o framework.Oracle, scale framework.Scale, p ...int) (framework.Observation, error) {
	var seen [1]framework.Observation
	err := framework.Observe(t.Context(), o, scale, []framework.Point{p}, seen[:])
	return seen[0], err
}

func TestObservationsCrossUnchanged(t *testing.T) {
	_, p := start(t, "observant")
	o := must(p.Oracle(t.Context(), must(framework.Box(len(sights)-1)), "sights", nil))
	for i, want := range sights[:5] {
		if got := must(observeOne(t, o, framework.Scale{Numbers: true}, i)); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	_, err := observeOne(t, o, framework.Scale{Numbers: true}, 5)
	wantError(t, err, "oracle sights measured NaN")
	_, err = observeOne(t, o, framework.Scale{}, 6)
	wantError(t, err, "no outcome that this mrec-lab knows")
	wantError(t, o.Ask(t.Context(), []framework.Point{{2}}, make([]bool, 1)), "gave skip")
}

func TestOracleIsToldTheGradesAndTheItems(t *testing.T) {
	_, p := start(t, "observant")
	o := must(p.Oracle(t.Context(), must(framework.Subsets("a", 7, "a")), "words", nil))
	if got := must(observeOne(t, o, framework.Scale{Grades: []string{"bad", "good"}}, 0, 1, 1)); got.Grade != "bad good 7 a" {
		t.Errorf("got %v", got)
	}
}

func TestYesOrNoIsNeverTakenForAMeasurement(t *testing.T) {
	_, p := start(t, "good")
	_, err := observeOne(t, must(p.Oracle(t.Context(), must(framework.Box(1)), "yes", nil)), framework.Scale{Numbers: true}, 0)
	wantError(t, err, "says only yes or no")
}

func TestFingerprintCoversFilesInTheArguments(t *testing.T) {
	b, _ := start(t, "good")
	dir := t.TempDir()
	p := must(b.Open(t.Context(), "observant", dir))
	o := must(p.Oracle(t.Context(), must(framework.Box(1)), "sights", map[string]any{"model": "my model", "log": "notes"}))
	after := func(name, text string) string {
		check(os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
		return framework.Describe(o).Fingerprint
	}
	first := after("my model", "1")
	if after("notes", "written by the oracle") != first || after("my model", "2") == first {
		t.Error("the fingerprint must follow the input, and not the log")
	}
}

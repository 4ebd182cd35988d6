package experiment_test

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

var update = flag.Bool("update", false, "rewrite the files in testdata")

func golden(t *testing.T, name, got string) {
	t.Helper()
	path := filepath.Join("testdata", name)
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	equal(t, got, string(must(os.ReadFile(path))))
}

const awkward = "[a|b] *50%* & _c_ \\ {$#^~} <i>, \"d\"\n--e"

// sweep has names that each format must escape, and a row with no figures.
func sweep() *experiment.Comparison {
	sizes := must(framework.NewGrid(framework.Levels("disk", "small", "large"), framework.Levels("cpus", 1, 2, 4)))
	measured := experiment.Row{
		Grid: even(2, 2), Seed: 7, Strategy: awkward, Completed: 3, Best: 2, Worst: 5, Mean: 10.0 / 3, StdDev: 1.25,
		MeanFloor: 2, MeanRatio: 1.5, WorstRatio: 2.5, MeanRounds: 3, WorstRounds: 4, Elapsed: 1500 * time.Millisecond,
		WorstIndex: 2, WorstUnits: []framework.Point{{0, 2}, {1, 1}},
	}
	named := measured
	named.Name, named.Grid, named.Strategy, named.WorstCase.Name = "sizes", sizes, "二分探索", "@home"
	failed := experiment.Row{Grid: even(2, 2), Strategy: "=1+1", Failed: 3, Failure: "function #0: two\nlines"}
	return experiment.Join(&experiment.Comparison{Rows: []experiment.Row{measured, failed}}, &experiment.Comparison{Rows: []experiment.Row{named}})
}

func saved(t *testing.T, c *experiment.Comparison, name string) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := c.Save(path); err != nil {
		t.Fatal(err)
	}
	return must(os.ReadFile(path))
}

func TestFormatsStayAsTheyAre(t *testing.T) {
	golden(t, "version1.txt", sweep().String()+"\n")
	for _, name := range []string{"version1.csv", "version1.json", "version1.md", "version1.tex"} {
		golden(t, name, string(saved(t, sweep(), name)))
	}
}

func TestAGoalOrNoiseMakesVersion2(t *testing.T) {
	c := sweep()
	c.Rows[0].Noise, c.Rows[0].Confidence, c.Rows[0].Exact = &framework.Noise{FalseNo: 0.3}, 0.95, 2
	c.Rows[2].Goal, c.Rows[2].WorstUnits = "a minimal yes point", nil
	golden(t, "version2.txt", c.String()+"\n")
	for _, name := range []string{"version2.csv", "version2.json"} {
		golden(t, name, string(saved(t, c, name)))
	}
}

func TestSelectedFieldsReadBack(t *testing.T) {
	c := experiment.Join(must(sweep().Select("strategy", "mean")), new(experiment.Comparison))
	equal(t, must(csv.NewReader(bytes.NewReader(saved(t, c, "c.CSV"))).ReadAll()),
		[][]string{{"strategy", "mean"}, {awkward, "3.3333333333333335"}, {"'=1+1", ""}, {"二分探索", "3.3333333333333335"}})

	var file struct{ Rows []map[string]any }
	if err := json.Unmarshal(saved(t, c, "c.json"), &file); err != nil {
		t.Fatal(err)
	}
	equal(t, file.Rows[:2], []map[string]any{{"strategy": awkward, "mean": 10.0 / 3}, {"strategy": "=1+1", "mean": nil}})
	equal(t, must(c.Select()).String(), sweep().String())
}

func TestSavingRefuses(t *testing.T) {
	wantError(t, sweep().Save(filepath.Join(t.TempDir(), "c.xls")), ".csv, .json, .md or .tex")
	wantError(t, errorOf(sweep().Select("avg")), `no column "avg"; the columns are name, grid`)
	wantError(t, errorOf(sweep().Select("n", "n")), "twice")
}

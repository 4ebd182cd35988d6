package framework

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

const resultFixture = "testdata/result-v1.json"

func fixtureText(t testing.TB) string {
	text, err := textfile.Read(resultFixture, maxResultBytes)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func savedText(t *testing.T, r *Result, name string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := r.Save(path); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(path)
	return string(text)
}

func TestVersion1ResultOpens(t *testing.T) {
	r, err := ReadResult(t.Context(), resultFixture)
	if err != nil {
		t.Fatal(err)
	}
	if !r.Complete || r.Queries != 6 || r.Elapsed != 1500*time.Millisecond || r.Value(Point{2, 1, 1}) != Unit || r.Grid().Axis(2).Level(1) != 2.0 {
		t.Errorf("got %+v", r)
	}
	if diff := cmp.Diff(fixtureText(t), savedText(t, r, "r.JSON")); diff != "" {
		t.Error(diff)
	}
	want := "spares,plan,größe,border\n1,'=1+1,-1,lower_unit\n0,true,2,upper_zero\n2,null,2,upper_zero\n"
	if got := savedText(t, r, "r.csv"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if err := r.Save(filepath.Join(t.TempDir(), "r.txt")); err == nil {
		t.Error("saved as .txt")
	}
}

func TestPartialResultsRoundTrip(t *testing.T) {
	var items []Axis
	for i := range sparseAxes + 1 {
		items = append(items, Range(fmt.Sprint("item", i), 1))
	}
	wide, _ := NewGrid(items...)
	long, _ := Box(2_000_000_000, 1)
	for g, want := range map[Grid]string{wide: `{"item1":1}`, long: "[0,1]"} {
		r := &Result{Knowledge: NewKnowledge(g), Stop: StopBudget}
		p := make(Point, len(g.Maxima()))
		p[1] = 1
		_ = r.Add(p, true)
		text := savedText(t, r, "r.json")
		back, err := parseResult(t.Context(), []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(text, want) || back.Complete || Named(back.Grid()) != Named(g) || !slices.Equal(back.LowerUnits()[0], p) {
			t.Errorf("%s came back as %+v", text, back)
		}
	}
}

// resultDamage lists a part of the fixture, what replaces it, and the error.
var resultDamage = [][3]string{
	{`"version": 1`, `"version": 3, "seed": []`, "use a newer mrec-lab"},
	{`"format"`, `"form"`, "not a saved result"},
	{`"seed": 7,`, `"seed": 7`, "line 7: not the JSON"},
	{`"rounds": 5`, `"rounds": "5"`, `line 13: "rounds" cannot be the string`},
	{`"upper_zeros"`, `"zeros"`, "needs"},
	{`[-1,2.0]`, `[-1,[2]]`, "cannot be a level"},
	{`"spares":1,`, `"spares":3,`, "lower_units[0]: axis spares has no level 3"},
	{`"spares":1,`, `"spare":1,`, `no axis is named "spare"`},
	{`"spares":1,`, ``, "each of the 3 axes"},
	{`"spares":1,`, `"spares":2,`, "marked complete"},
	{`"spares":1,`, `"spares":0,`, "not monotone"},
}

func TestDamagedResultsAreRefused(t *testing.T) {
	for _, d := range resultDamage {
		text := strings.Replace(fixtureText(t), d[0], d[1], 1)
		if _, err := parseResult(t.Context(), []byte(text)); err == nil || !strings.Contains(err.Error(), d[2]) {
			t.Errorf("%s: got %v, want %q", d[1], err, d[2])
		}
	}
}

func FuzzReadResult(f *testing.F) {
	f.Add(fixtureText(f))
	for _, d := range resultDamage {
		f.Add(strings.Replace(fixtureText(f), d[0], d[1], 1))
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := parseResult(t.Context(), []byte(text))
		if err != nil {
			return
		}
		var again strings.Builder
		_ = r.WriteJSON(&again)
		back, err := parseResult(t.Context(), []byte(again.String()))
		if err != nil || !cmp.Equal(back.LowerUnits(), r.LowerUnits()) || !cmp.Equal(back.UpperZeros(), r.UpperZeros()) {
			t.Errorf("saved again, it does not read the same: %v", err)
		}
	})
}

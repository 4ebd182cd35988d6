package table

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func TestASavedResultSettlesItsGridAgain(t *testing.T) {
	awkward, err := framework.NewGrid(
		framework.Levels("border", "3.1", "3.10", "007", "7", "Total"),
		framework.Levels("-O", nil, true, "=1+1", -2.5, "a;b,c"),
		framework.Levels("value", "no", "skipped", 5000))
	if err != nil {
		t.Fatal(err)
	}
	unnamed, _ := framework.Box(2, 3, 1)
	sets, _ := framework.Subsets("-O2", "a,b", "a,b", 7)
	path := filepath.Join(t.TempDir(), "r.csv")
	rapid.Check(t, func(t *rapid.T) {
		g := rapid.SampledFrom([]framework.Grid{awkward, unnamed, sets}).Draw(t, "grid")
		least := rapid.IntRange(0, 11).Draw(t, "least sum")
		f := framework.Predicate(func(p framework.Point) bool {
			sum := 0
			for _, level := range p {
				sum += level
			}
			return sum >= least
		})
		r, err := framework.Recognize(t.Context(), g, f, strategies.Auto(), framework.Options{Budget: new(rapid.IntRange(0, 60).Draw(t, "budget"))})
		if err != nil {
			t.Fatal(err)
		}
		if err := r.Save(path); err != nil {
			t.Fatal(err)
		}
		calls, err := Known(t.Context(), g, path, Options{}, nil)
		if err != nil {
			t.Fatal(err)
		}
		known := framework.NewKnowledge(g)
		for _, c := range calls {
			_ = known.Add(c.Point, c.Outcome == framework.Yes)
		}
		if got, want := fmt.Sprint(known.LowerUnits(), known.UpperZeros()), fmt.Sprint(r.LowerUnits(), r.UpperZeros()); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	})
}

func TestKnownUnderAThreshold(t *testing.T) {
	g, _ := framework.Box(3)
	for text, want := range map[string]string{
		"x1,ms\n0,300\n2,150.5":         "300 150.5",
		"x1,by,ms\n0,me,300\n2,you,150": "300 150",
		"x1,errors\n0,1\n2,0":           "1 0",
		"x1,ok\n0,no\n2,pass":           "no yes",
		"x1,ms\n0,100\n2,300":           "line 2 says 100 at (0), but line 3 says 300",
		"x1,exit_code\n0,1\n2,fast":     "not a number",
		"x1,border,value,threshold\n2,lower_unit,90,at most 200\n0,upper_zero,250,\n1,skipped,,": "yes no",
		"x1,border,value,threshold\n2,lower_unit,290,at most 300":                                `is for "at most 300", and this run for "at most 200"`,
		"x1,border,false_no,false_yes,confidence\n2,lower_unit,0.1,0.1,0.96":                     "noisy run",
	} {
		calls, err := Known(t.Context(), g, write(t, text), Options{}, &framework.Threshold{Value: 200, AtMost: true})
		got := fmt.Sprint(err)
		for _, c := range calls {
			got += " " + c.String()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

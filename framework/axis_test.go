package framework_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A span may be written without the names of its fields.
type span framework.Span

func intervalGrid(t *testing.T, s framework.Span) framework.Grid {
	t.Helper()
	g, err := framework.NewGrid(framework.Interval("x", s))
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestIntervalLevelsAreRound(t *testing.T) {
	tenth := 0.1
	for s, want := range map[span]string{
		{1, 3, 0.5, false}:             "1 1.5 2 2.5 3",
		{0.3, -0.2, 0.1, false}:        "0.3 0.2 0.1 0 -0.1 -0.2",
		{0, 1, 0.2, false}:             "0 0.2 0.4 0.5 0.6 0.8 1",
		{0, 100, 30, false}:            "0 20 50 80 100",
		{0.07, 0.33, 0.1, false}:       "0.07 0.1 0.2 0.3 0.33",
		{0, 3 * tenth, tenth, false}:   "0 0.1 0.2 0.3",
		{3, 4, 1000, false}:            "3 4",
		{1e-30, 3e-30, 1e-30, false}:   "1e-30 2e-30 3e-30",
		{1, 100, 2, true}:              "1 2 3 5 10 20 30 50 100",
		{100, 0.5, 3, true}:            "100 50 20 10 5 2 1 0.5",
		{0.001, 10, 10, true}:          "0.001 0.01 0.1 1 10",
		{0.002, 30000, 100, true}:      "0.002 0.01 1 100 10000 30000",
		{1, 10, 1.5, true}:             "1 1.5 2 3 4 5 6 8 10",
		{0.000001, 0.00001, 2.5, true}: "0.000001 0.000002 0.000005 0.00001",
	} {
		a := intervalGrid(t, framework.Span(s)).Axis(0)
		var levels []string
		for i := range a.Max() + 1 {
			levels = append(levels, a.Text(i))
		}
		if got := strings.Join(levels, " "); got != want {
			t.Errorf("%v has the levels %s, want %s", s, got, want)
		}
	}
}

func TestIntervalsKeepTheirPromises(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 600 {
		size := math.Pow(10, 60*random.Float64()-30)
		s := framework.Span{Start: size * random.NormFloat64(), Stop: size * random.NormFloat64(), Log: random.IntN(2) == 0}
		scale, unscale := func(x float64) float64 { return x }, func(x float64) float64 { return x }
		if s.Log {
			scale, unscale = math.Log, math.Exp
			s.Start, s.Stop = math.Abs(s.Start), math.Abs(s.Stop)*math.Exp(8*random.NormFloat64())
		}
		length := math.Abs(scale(s.Stop) - scale(s.Start))
		var coarser framework.Axis
		for steps := 0.5; steps < 200; steps *= 1 + 2*random.Float64() {
			s.Tolerance = unscale(length / steps)
			a := intervalGrid(t, s).Axis(0)
			most := 2*steps + 3
			if s.Log {
				most = 3*steps + 6
			}
			if a.Level(0) != s.Start || a.Level(a.Max()) != s.Stop || float64(a.Max()) > most {
				t.Fatalf("%v goes from %v to %v in %d steps", s, a.Level(0), a.Level(a.Max()), a.Max())
			}
			for i := range a.Max() {
				from, to := a.Level(i).(float64), a.Level(i+1).(float64)
				if (from < to) != (s.Start < s.Stop) || from == to || math.Abs(scale(to)-scale(from)) > length/steps*(1+1e-8) {
					t.Fatalf("%v steps from %v to %v", s, from, to)
				}
				if at, ok := a.Index(to); !ok || at != i+1 {
					t.Fatalf("%v finds level %d at %d, %t", s, i+1, at, ok)
				}
				if _, ok := a.Index((from + to) / 2); ok {
					t.Fatalf("%v finds a level between %v and %v", s, from, to)
				}
			}
			for i := range coarser.Max() {
				if _, ok := a.Index(coarser.Level(i)); !ok {
					t.Fatalf("%v has lost the level %v", s, coarser.Level(i))
				}
			}
			coarser = a
		}
	}
}

func TestViewOfLongInterval(t *testing.T) {
	s := framework.Span{Start: 1, Stop: 0, Tolerance: 1e-9}
	g := intervalGrid(t, s)
	if got, ok := g.Axis(0).Span(); !ok || got != s || g.Maxima()[0] != 1e9 {
		t.Fatalf("the axis is %v, %t, with the maximum %d", got, ok, g.Maxima()[0])
	}
	v, err := framework.Between(g, framework.Point{1}, framework.Point{5e8})
	if err != nil {
		t.Fatal(err)
	}
	a := v.Reflect().Axis(0)
	if at, ok := a.Index(0.500000002); !ok || at != 2 || a.Text(a.Max()) != "0.999999999" {
		t.Errorf("the view has 0.500000002 at %d, %t, and ends at %s", at, ok, a.Text(a.Max()))
	}
	if _, ok := a.Span(); ok {
		t.Error("a part of an interval passes for the whole")
	}
}

func TestBadIntervals(t *testing.T) {
	for want, s := range map[string]span{
		"starts where it stops":       {2, 2, 1, false},
		"is not positive":             {0, 1, -0.1, false},
		"has the number NaN":          {0, 1, math.NaN(), false},
		"has the number +Inf":         {0, math.Inf(1), 1, false},
		"give two positive ends":      {0, 1, 2, true},
		"write 1.05":                  {1, 10, 0.05, true},
		"and the limit is 2147483647": {0, 1, 1e-10, false},
		"needs more than 15 digits":   {1e15, 1e15 + 1, 0.01, false},
	} {
		if _, err := framework.NewGrid(framework.Interval("x", framework.Span(s))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v, want %q", s, err, want)
		}
	}
}

package framework_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

func TestBadGrids(t *testing.T) {
	for want, axes := range map[string][]framework.Axis{
		"axis x2: its maximum is -1":   {framework.Range("", 1), framework.Range("", -1)},
		"axis a: it has no levels":     {framework.Levels("a")},
		"level 2 is listed twice":      {framework.Levels("a", 2, 2.0)},
		"NaN cannot be a level":        {framework.Levels("a", math.NaN())},
		"[1] cannot be a level":        {framework.Levels("a", []int{1})},
		"two axes are named x1":        {framework.Range("", 1), framework.Range("x1", 1)},
		"the limit is 100000":          make([]framework.Axis, framework.MaxAxes+1),
		"give one from 0 to 214748364": {framework.Range("", math.MaxInt32)},
	} {
		_, err := framework.NewGrid(axes...)
		wantError(t, err, want)
	}
}

func TestSizeNeverOverflows(t *testing.T) {
	if got := framework.Size(box(t, slices.Repeat([]int{1}, 119)...)).String(); got != "664613997892457936451903530140172288" {
		t.Errorf("2^119 came out as %s", got)
	}
}

func TestLevels(t *testing.T) {
	a := framework.Levels("mixed", 1, 2.5, "1", true, nil, 1e7)
	for i, test := range []struct {
		level any
		text  string
	}{{1.0, "1"}, {2.5, "2.5"}, {"1", "1"}, {true, "true"}, {nil, "null"}, {10_000_000, "10000000"}} {
		if at, ok := a.Index(test.level); !ok || at != i || a.Text(i) != test.text {
			t.Errorf("%v: index %d, %v; text %q", test.level, at, ok, a.Text(i))
		}
	}
	for _, level := range []any{-1, 4, 1.5, "1", []int{}} {
		if _, ok := framework.Range("r", 3).Index(level); ok {
			t.Errorf("0 to 3 has the level %v", level)
		}
	}
}

func TestViewKeepsNamedLevels(t *testing.T) {
	g, err := framework.NewGrid(framework.Levels("size", "S", "M", "L", "XL"), framework.Range("count", 5))
	if err != nil {
		t.Fatal(err)
	}
	v, err := framework.Between(g, framework.Point{1, 2}, framework.Point{3, 4})
	if err != nil {
		t.Fatal(err)
	}
	for _, v := range []*framework.View{v, v.Reflect(), v.Reflect().Reflect()} {
		inside := 0
		for origin := range framework.Points(g) {
			p, ok := v.Induced(origin)
			if !ok {
				continue
			}
			inside++
			at, _ := v.Axis(0).Index(g.Axis(0).Level(origin[0]))
			if !slices.Equal(v.Origin(p), origin) || framework.Format(v, p) != framework.Format(g, origin) || at != p[0] {
				t.Errorf("%s is %s in the view", framework.Format(g, origin), framework.Format(v, p))
			}
		}
		if inside != 9 {
			t.Errorf("the view has %d points, want 9", inside)
		}
	}
	_, err = framework.Between(g, framework.Point{2, 0}, framework.Point{1, 5})
	wantError(t, err, "(size=L, count=0) is not below")
}

func TestCheckSplit(t *testing.T) {
	// The wide grid is too large to check point by point.
	for _, extra := range []int{0, 40} {
		g := box(t, append([]int{2}, slices.Repeat([]int{1}, extra)...)...)
		cube := func(bottom, top int) framework.Cube {
			return framework.NewCube(append([]int{bottom}, make([]int, extra)...), append([]int{top}, g.Maxima()[1:]...))
		}
		check := func(cubes ...framework.Cube) error { return framework.CheckSplit(t.Context(), g, slices.Values(cubes)) }
		if err := check(cube(0, 2).Reflect(), cube(1, 1)); err != nil {
			t.Error(err)
		}
		wantError(t, check(cube(0, 1), cube(1, 2)), "overlap", "both hold (1")
		wantError(t, check(cube(0, 2)), "gap")
		wantError(t, check(cube(0, 3)), "outside the grid")
		wantError(t, check(cube(2, 0), cube(1, 1)), "is not below")
	}
}

func TestNumberKeepsItsSpelling(t *testing.T) {
	g, err := framework.NewGrid(framework.Levels("price", 1, json.Number("2.50"), 3.5, 4))
	if err != nil {
		t.Fatal(err)
	}
	a := framework.Whole(g).Reflect().Axis(0)
	if at, ok := a.Index(2.5); !ok || at != 2 || a.Level(2) != 2.5 || a.Text(2) != "2.50" || a.Text(1) != "3.5" {
		t.Errorf("2.5 is at %d, %t; level 2 is %v, written %s", at, ok, a.Level(2), a.Text(2))
	}
}

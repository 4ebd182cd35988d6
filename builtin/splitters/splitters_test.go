package splitters_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/frameworktest"
)

func TestConformance(t *testing.T) {
	reversed := splitters.Func(func(ctx context.Context, g framework.Grid) ([]framework.Cube, error) {
		all, err := splitters.Upper().Split(ctx, g)
		cubes := slices.Collect(all)
		slices.Reverse(cubes)
		return cubes, err
	})
	for _, s := range []framework.Splitter{splitters.Upper(), splitters.Lower(), reversed} {
		if err := frameworktest.CheckSplitter(t.Context(), s); err != nil {
			t.Errorf("%s: %v", framework.NameOf(s), err)
		}
	}
}

func TestThePapersCubes(t *testing.T) {
	g, _ := framework.Box(4, 4, 4)
	cubes, _ := splitters.Upper().Split(t.Context(), g)
	byDim := make([]int, 4)
	for c := range cubes {
		byDim[c.Dim()]++
	}
	if !slices.Equal(byDim, []int{1, 6, 12, 8}) {
		t.Errorf("cubes by dimension: %v", byDim)
	}
	c := splitters.Upper().Cube(g, framework.Point{2, 3, 4})
	if !slices.Equal(c.Axes(), []int{1, 2}) || !slices.Equal(c.Origin(framework.Point{1, 0}), []int{2, 3, 0}) {
		t.Errorf("axes %v, origin of 10 %v", c.Axes(), c.Origin(framework.Point{1, 0}))
	}
	c = splitters.Upper().Cube(g, framework.Point{3, 4, 3})
	var chain []framework.Point
	for _, bits := range []framework.Point{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {1, 1, 1}} {
		chain = append(chain, c.Origin(bits))
		if back, ok := c.Induced(c.Origin(bits)); !ok || !slices.Equal(back, bits) {
			t.Errorf("%v came back as %v", bits, back)
		}
	}
	if diff := cmp.Diff([]framework.Point{{1, 0, 1}, {3, 0, 1}, {3, 4, 1}, {3, 4, 3}}, chain); diff != "" {
		t.Error(diff)
	}
	lower := splitters.Lower().Cube(g, framework.Point{1, 0, 1})
	if bits, _ := lower.Induced(lower.Vertex()); !slices.Equal(bits, []int{1, 1, 1}) || !cmp.Equal(slices.Collect(lower.Points()), slices.Collect(c.Points())) {
		t.Errorf("the lower cube has its vertex at %v, and the points %v", bits, slices.Collect(lower.Points()))
	}
	if _, ok := c.Induced(framework.Point{2, 0, 1}); ok {
		t.Error("the cube of (3, 4, 3) claims (2, 0, 1)")
	}
}

func TestSplittingIsLazy(t *testing.T) {
	g, _ := framework.Box(slices.Repeat([]int{5}, 100)...)
	cubes, _ := splitters.Upper().Split(t.Context(), g)
	for c := range cubes {
		if !slices.Equal(c.Vertex(), slices.Repeat([]int{3}, 100)) {
			t.Errorf("the first vertex is %v", c.Vertex())
		}
		break
	}
}

func TestFuncRefusesAGap(t *testing.T) {
	g, _ := framework.Box(1)
	none := splitters.Func(func(context.Context, framework.Grid) ([]framework.Cube, error) { return nil, nil })
	if _, err := none.Split(t.Context(), g); err == nil || !strings.Contains(err.Error(), "none holds (0)") {
		t.Errorf("got %v", err)
	}
}

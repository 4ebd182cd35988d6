package frameworktest_test

import (
	"context"
	"errors"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/frameworktest"
)

func TestAFailureHoldsTheSmallestFunction(t *testing.T) {
	// Right only until a cube has a vertex that is neither its bottom nor its top.
	corners := framework.RecognizerFunc(func(ctx context.Context, cube *framework.CubeRun) error {
		_, err := cube.Ask(ctx, 0)
		if err == nil {
			_, err = cube.Ask(ctx, 1<<cube.Dim()-1)
		}
		return err
	})
	_, err := frameworktest.CheckRecognizer(t.Context(), corners)
	var failure *frameworktest.Failure
	if !errors.As(err, &failure) || len(failure.Maxima) != 2 || len(failure.LowerUnits) != 1 {
		t.Errorf("got %v", err)
	}
}

func TestAnIdleStrategyFails(t *testing.T) {
	idle := framework.StrategyFunc(func(context.Context, *framework.Run) error { return nil })
	if _, err := frameworktest.CheckStrategy(t.Context(), idle); err == nil || !strings.Contains(err.Error(), "still unknown") {
		t.Errorf("got %v", err)
	}
}

type backwards struct{}

func (backwards) Split(_ context.Context, g framework.Grid) (iter.Seq[framework.Cube], error) {
	var cubes []framework.Cube
	for p := range framework.Points(g) {
		cubes = append(cubes, framework.NewCube(p, p))
	}
	slices.Reverse(cubes)
	return slices.Values(cubes), nil
}

func TestASplitterOutOfOrderFails(t *testing.T) {
	if err := frameworktest.CheckSplitter(t.Context(), backwards{}); err == nil || !strings.Contains(err.Error(), "lexicographic") {
		t.Errorf("got %v", err)
	}
}

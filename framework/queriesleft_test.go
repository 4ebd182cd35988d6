package framework_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

func TestQueriesLeft(t *testing.T) {
	g, err := framework.Box(9)
	if err != nil {
		t.Fatal(err)
	}
	var seen []int
	look := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		seen = append(seen, run.QueriesLeft())
		_, err := run.Ask(ctx, framework.Point{len(seen)})
		return err
	})
	limited := framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
		for _, limit := range []int{2, 9} {
			if err := run.Limit(ctx, limit, look); err != nil {
				return err
			}
		}
		return look(ctx, run)
	})
	for _, budget := range []*int{new(5), nil} {
		no := framework.Predicate(func(framework.Point) bool { return false })
		if _, err := framework.Recognize(t.Context(), g, no, limited, framework.Options{Budget: budget}); err != nil {
			t.Fatal(err)
		}
	}
	if want := []int{2, 4, 3, 2, 9, math.MaxInt}; !slices.Equal(seen, want) {
		t.Errorf("got %v, want %v", seen, want)
	}
}

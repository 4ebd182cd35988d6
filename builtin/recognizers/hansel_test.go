package recognizers_test

import (
	"math"
	"testing"

	"github.com/mrec-lab/mrec-lab/builtin/recognizers"
	"github.com/mrec-lab/mrec-lab/framework/frameworktest"
)

func TestHanselMeetsItsWorstCaseExactly(t *testing.T) {
	costs, err := frameworktest.CheckRecognizer(t.Context(), recognizers.Hansel())
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []frameworktest.Cost{
		{Functions: 3, Worst: 2, Mean: 1.667},
		{Functions: 6, Worst: 3, Mean: 2.667},
		{Functions: 20, Worst: 6, Mean: 4.550},
		{Functions: 168, Worst: 10, Mean: 7.768},
		{Functions: 7581, Worst: 20, Mean: 13.968},
	} {
		if got := costs[i]; got.Functions != want.Functions || got.Worst != want.Worst || math.Abs(got.Mean-want.Mean) > 0.0005 {
			t.Errorf("n=%d: got %+v, want %+v", i+1, got, want)
		}
	}
}

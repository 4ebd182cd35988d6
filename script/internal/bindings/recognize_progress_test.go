package bindings

import (
	"math"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
)

func TestProgressShowsSkipsAndCosts(t *testing.T) {
	for _, c := range []struct {
		progress framework.Progress
		share    float64
		text     string
	}{
		{framework.Progress{Queries: 1200, Skipped: 3, LowerUnits: 1, Settled: 0.5}, 0.5, "1,200 questions, 3 skipped, 1 border point, 50% settled"},
		{
			framework.Progress{Queries: 9000, LowerUnits: 400, UpperZeros: 2000, ProvenUnitShare: 0.06, ProvenZeroShare: 0.9, Settled: 0.5}, 0.5,
			"9,000 questions, 400 lower units (~6% proven), 2,000 upper zeros (~90% proven), 50% settled",
		},
		{framework.Progress{Standing: &framework.Standing{Bound: 7}}, -1, "0 questions, no yes point yet, none under 7"},
		{framework.Progress{Standing: &framework.Standing{Best: framework.Point{1}, Cost: 40, Bound: 30}}, 0.75, "0 questions, best cost 40, none under 30"},
		{framework.Progress{Standing: &framework.Standing{Bound: math.Inf(1)}}, -1, "0 questions, there is no yes point"},
	} {
		if share, text := describeProgress(c.progress); share != c.share || text != c.text {
			t.Errorf("got %v and %q, want %v and %q", share, text, c.share, c.text)
		}
	}
}

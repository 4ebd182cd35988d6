package stalls

import (
	"slices"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// These trees are large enough to stall the plain search for unknown points.
// The counts are those of the first release, which has no other search.
func TestTreesThatStall(t *testing.T) {
	for _, c := range []struct {
		tree
		questions, units, zeros int
	}{
		{generate(1, 44, 1, 300), 4867, 170, 192},
		{generate(2, 40, 3, 300), 7179, 105, 224},
	} {
		descent := recognize(t, c.grid(), c.oracle(), strategies.Descent(), framework.Options{})
		if units, zeros := descent.BorderSize(); descent.Queries != c.questions || units != c.units || zeros != c.zeros {
			t.Errorf("%s: descent took %d questions for %d lower units and %d upper zeros; want %d, %d and %d",
				c.name, descent.Queries, units, zeros, c.questions, c.units, c.zeros)
		}
		auto := recognize(t, c.grid(), c.oracle(), strategies.Auto(), framework.Options{})
		if !slices.EqualFunc(border(auto), border(descent), func(a, b framework.Answer) bool { return slices.Equal(a.Point, b.Point) }) {
			t.Errorf("%s: auto found another border", c.name)
		}
		if again := recognize(t, c.grid(), c.oracle(), strategies.Auto(), framework.Options{}); again.Queries != auto.Queries {
			t.Errorf("%s: auto took %d questions, and then %d", c.name, auto.Queries, again.Queries)
		}
	}
}

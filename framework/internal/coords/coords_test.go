package coords

import (
	"math"
	"slices"
	"testing"
)

func TestAdvanceVisitsEveryPointOnceInOrder(t *testing.T) {
	// Past level 127, a level takes two bytes of a key.
	for _, maxima := range [][]int{{0}, {2, 0, 3}, {130, 130}} {
		seen, p := Set{}, make([]int, len(maxima))
		for more := true; more; {
			before := slices.Clone(p)
			if seen.Has(p) || !seen.Add(p) || seen.Add(p) || !Leq(p, maxima) {
				t.Fatalf("%v came twice, or lies outside %v", p, maxima)
			}
			if more = Advance(p, maxima); more && slices.Compare(before, p) >= 0 {
				t.Fatalf("%v came after %v", p, before)
			}
		}
		if n := len(seen); Size(maxima).Int64() != int64(n) || !SizeAtMost(maxima, n) || SizeAtMost(maxima, n-1) {
			t.Errorf("%v has %d points, but its size is %v", maxima, n, Size(maxima))
		}
	}
}

func TestAHugeGridIsNeverTakenForSmall(t *testing.T) {
	if huge := slices.Repeat([]int{1}, 64); SizeAtMost(huge, math.MaxInt) || Size(huge).BitLen() != 65 {
		t.Errorf("the size is %v", Size(huge))
	}
}

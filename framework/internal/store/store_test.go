package store

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

const plenty = 1 << 30

func leq(a, b []int) bool {
	for i := range a {
		if a[i] > b[i] {
			return false
		}
	}
	return true
}

// plain is a store by brute force.
type plain struct{ units, zeros [][]int }

func (k *plain) value(p []int) Value {
	if slices.ContainsFunc(k.units, func(u []int) bool { return leq(u, p) }) {
		return Unit
	}
	if slices.ContainsFunc(k.zeros, func(z []int) bool { return leq(p, z) }) {
		return Zero
	}
	return Unknown
}

func (k *plain) add(p []int, unit bool) {
	if unit {
		k.units = append(slices.DeleteFunc(k.units, func(u []int) bool { return leq(p, u) }), slices.Clone(p))
	} else {
		k.zeros = append(slices.DeleteFunc(k.zeros, func(z []int) bool { return leq(z, p) }), slices.Clone(p))
	}
}

// extreme reports whether p is a maximal or a minimal unknown point.
func (k *plain) extreme(p, maxima []int, upper bool) bool {
	for axis := range p {
		q := slices.Clone(p)
		if q[axis]--; upper {
			q[axis] += 2
		}
		if q[axis] >= 0 && q[axis] <= maxima[axis] && k.value(q) == Unknown {
			return false
		}
	}
	return k.value(p) == Unknown
}

func randomPoint(random *rand.Rand, maxima []int) []int {
	p := make([]int, len(maxima))
	for axis, m := range maxima {
		p[axis] = random.IntN(m + 1)
	}
	return p
}

func sorted(s Store, unit bool) (points [][]int) {
	for p := range s.Border(unit) {
		points = append(points, slices.Clone(p))
	}
	slices.SortFunc(points, slices.Compare)
	return points
}

// aboveMiddle is a function with a large border.
func aboveMiddle(p, maxima []int) bool {
	sum := 0.0
	for axis, m := range maxima {
		sum += (float64(p[axis]) - float64(m)/2) / float64(m+1)
	}
	return sum > 0
}

func TestStoresAgreeWithBruteForceToTheEnd(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, maxima := range [][]int{{}, {0}, {5}, {300}, {2, 0, 3}, {4, 4, 4, 4}, {200, 170}, {3, 140, 5}, slices.Repeat([]int{1}, 9)} {
		axes := random.Perm(len(maxima))
		for _, s := range []Store{NewSparse(maxima, plenty), New(maxima, plenty)} {
			var want plain
			for {
				upper := random.IntN(2) == 0
				points, err := s.Frontier(t.Context(), upper, 1+random.IntN(3))
				if err != nil {
					t.Fatal(err)
				}
				if len(points) == 0 {
					break
				}
				p := randomPoint(random, maxima)
				if s.Value(p) != want.value(p) {
					t.Fatalf("%T on %v: %v is %v, want %v", s, maxima, p, s.Value(p), want.value(p))
				}
				if want.value(p) != Unknown {
					p = points[0]
				}
				slid := slices.Clone(p)
				s.Slide(slid, axes, upper)
				for _, q := range append(points, slid) {
					if !want.extreme(q, maxima, upper) {
						t.Fatalf("%T on %v: %v is not on the frontier", s, maxima, q)
					}
				}
				if s.Slide(slid, axes[:random.IntN(len(axes)+1)], !upper); random.IntN(2) == 0 {
					p = slid
				}
				s.Add(p, aboveMiddle(p, maxima))
				want.add(p, aboveMiddle(p, maxima))
			}
			slices.SortFunc(want.units, slices.Compare)
			slices.SortFunc(want.zeros, slices.Compare)
			if !slices.EqualFunc(sorted(s, true), want.units, slices.Equal) || !slices.EqualFunc(sorted(s, false), want.zeros, slices.Equal) {
				t.Errorf("%T on %v: wrong borders", s, maxima)
			}
			dense := New(maxima, plenty)
			for _, p := range slices.Concat(want.units, want.zeros) {
				dense.Add(p, aboveMiddle(p, maxima))
			}
			if p, open, _ := dense.Unknown(t.Context()); open {
				t.Errorf("%T on %v: the frontier ran out with %v unknown", s, maxima, p)
			}
		}
	}
}

func TestSparseHoldsManyPointsOnLongAxes(t *testing.T) {
	random, maxima := rand.New(rand.NewPCG(2, 2)), []int{1_000_000, 1, 1_000_000, 7, 1 << 30, 3, 500, 9, 9, 9, 1, 1}
	s, want := NewSparse(maxima, plenty), new(plain)
	for len(want.units) < 4200 {
		s.units.mayReorder = len(want.units) > 2100
		p := randomPoint(random, maxima)
		for sum := 0; sum != 13 && sum != 12; sum = p[7] + p[8] + p[9] {
			p = randomPoint(random, maxima)
		}
		if s.Value(p) != want.value(p) {
			t.Fatalf("%v is %v, want %v", p, s.Value(p), want.value(p))
		}
		if s.Value(p) == Unknown {
			s.Add(p, true)
			want.add(p, true)
		}
	}
	slices.SortFunc(want.units, slices.Compare)
	if !slices.EqualFunc(sorted(s.Clone(), true), want.units, slices.Equal) {
		t.Error("wrong border")
	}
}

// pairs knows that any of n disjoint pairs of axes makes a unit, which leaves
// 2^n maximal unknown points.
func pairs(n int, memoryLimit int64) Store {
	s := NewSparse(slices.Repeat([]int{1}, 2*n), memoryLimit)
	for i := range n {
		p := make([]int, 2*n)
		p[2*i], p[2*i+1] = 1, 1
		s.Add(p, true)
	}
	return s
}

func TestTheSearchStopsEarlyAndWithinItsLimits(t *testing.T) {
	if points, err := pairs(100, plenty).Frontier(t.Context(), true, 1); len(points) != 1 || err != nil {
		t.Errorf("got %v, %v; want one of the 2^100 points", points, err)
	}
	if _, err := pairs(100, 50_000).Frontier(t.Context(), true, 1); !errors.Is(err, ErrMemory) {
		t.Errorf("got %v, want the memory limit", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := pairs(100, plenty).Frontier(ctx, true, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
}

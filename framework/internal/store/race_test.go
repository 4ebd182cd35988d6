package store

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

// entries are the ways to force a race: who takes part, with the walk shut out or not.
var entries = map[string]struct {
	keep     func(*entrant) bool
	walkLoad int
}{
	"upper lister":    {func(e *entrant) bool { return e.proves && e.upper }, 1 << 60},
	"lower lister":    {func(e *entrant) bool { return e.proves && !e.upper }, 1 << 60},
	"all but walk":    {func(*entrant) bool { return true }, 1 << 60},
	"walk and sample": {func(e *entrant) bool { return !e.proves }, 5000},
	"all":             {func(*entrant) bool { return true }, 5000},
}

func racing(maxima []int, entry string) *Sparse {
	s := NewSparse(maxima, plenty)
	r := s.frontiers.race
	r.start()
	r.entrants = slices.DeleteFunc(r.entrants, func(e *entrant) bool { return !entries[entry].keep(e) })
	r.slack, r.walkLoad = -1<<60, entries[entry].walkLoad
	return s
}

// randomFunction returns a small grid and a monotone function on it. Some axes are long.
func randomFunction(random *rand.Rand) (maxima []int, f func([]int) bool) {
	for size, most := 1, []int{1, 1, 3, 6, 200}[random.IntN(5)]; random.IntN(30) > 0; {
		m := random.IntN(most) + min(random.IntN(10), 1)
		size *= m + 1
		if size > 5000 {
			break
		}
		maxima = append(maxima, m)
	}
	var known plain
	for range random.IntN(40) {
		p := randomPoint(random, maxima)
		if known.value(p) == Unknown {
			known.add(p, aboveMiddle(p, maxima) != (random.IntN(8) == 0))
		}
	}
	rest := random.IntN(3)
	return maxima, func(p []int) bool {
		value := known.value(p)
		return value == Unit || value == Unknown && (rest == 0 || rest == 1 && aboveMiddle(p, maxima))
	}
}

func everyPoint(maxima []int) [][]int {
	points := [][]int{{}}
	for _, m := range maxima {
		var longer [][]int
		for _, p := range points {
			for level := range m + 1 {
				longer = append(longer, append(slices.Clone(p), level))
			}
		}
		points = longer
	}
	return points
}

// settle answers points of the frontiers, and others, until s says that none is left.
func settle(t *testing.T, random *rand.Rand, s *Sparse, f func([]int) bool) (want *plain) {
	t.Helper()
	want, maxima := new(plain), s.units.maxima
	for {
		upper, n := random.IntN(2) == 0, 1+random.IntN(3)*random.IntN(2)
		points, err := s.Frontier(t.Context(), upper, n)
		if err != nil || len(points) > n {
			t.Fatalf("on %v: got %v, %v for %d points", maxima, points, err, n)
		}
		if len(points) == 0 {
			return want
		}
		for i, p := range points {
			if !want.extreme(p, maxima, upper) || slices.ContainsFunc(points[:i], func(q []int) bool { return slices.Equal(p, q) }) {
				t.Fatalf("on %v: %v is not a new point of the frontier", maxima, p)
			}
		}
		p := randomPoint(random, maxima)
		if want.value(p) != Unknown {
			p = points[len(points)-1]
			s.Slide(p, random.Perm(len(p))[:random.IntN(len(p)+1)], !upper)
		}
		s.Add(p, f(p))
		want.add(p, f(p))
	}
}

func TestEveryMethodAgreesWithBruteForceToTheEnd(t *testing.T) {
	for entry := range entries {
		t.Run(entry, func(t *testing.T) {
			random := rand.New(rand.NewPCG(3, uint64(len(entry))))
			proofs := 0
			for range 25 {
				maxima, f := randomFunction(random)
				s := racing(maxima, entry)
				want := settle(t, random, s, f)
				for _, p := range everyPoint(maxima) {
					if want.value(p) == Unknown {
						t.Fatalf("on %v: the frontier ran out with %v unknown", maxima, p)
					}
				}
				if s.frontiers.race.complete {
					proofs++
				}
			}
			if entries[entry].walkLoad == 1<<60 && proofs < 15 { // a constant function needs none
				t.Errorf("only %d of the proofs are a lister's", proofs)
			}
		})
	}
}

// A border that lacks one point may leave just that point unknown.
func TestNoMethodOverlooksOneMissingPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 40 {
		maxima, f := randomFunction(random)
		whole := settle(t, random, NewSparse(maxima, plenty), f)
		border := slices.Concat(whole.units, whole.zeros)
		random.Shuffle(len(border), func(i, j int) { border[i], border[j] = border[j], border[i] })
		for entry := range entries {
			s := racing(maxima, entry)
			for _, p := range border[1:] {
				s.Add(p, f(p))
			}
			for range 3 { // a point that was given and not answered is still unknown
				if p, open, err := s.Unknown(t.Context()); !open || s.Value(p) != Unknown {
					t.Fatalf("%s on %v without %v: got %v, %v", entry, maxima, border[0], p, err)
				}
			}
			s.Add(border[0], f(border[0]))
			if p, open, err := s.Unknown(t.Context()); open || err != nil {
				t.Fatalf("%s on %v with the whole border: got %v, %v", entry, maxima, p, err)
			}
		}
	}
}

func TestPassesOverTheIndexEqualLookUps(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for _, maxima := range [][]int{slices.Repeat([]int{1}, 20), {5, 0, 5, 5, 5, 5, 5}, {100_000, 3, 5000, 1, 900}} {
		s := NewSparse(maxima, plenty)
		for range 2000 {
			p, up := randomPoint(random, maxima), random.IntN(2) == 0
			axes := make([]int, random.IntN(2*len(p))) // some twice, some not at all
			for i := range axes {
				axes[i] = random.IntN(len(p))
			}
			got, want := slices.Clone(p), slices.Clone(p)
			s.Slide(got, axes, up)
			slide(s, maxima, want, axes, up)
			if !slices.Equal(got, want) {
				t.Fatalf("from %v along %v: got %v, want %v", p, axes, got, want)
			}
			type plainStore struct{ Store } // hides the index
			if Surrounded(s, maxima, got, up) != Surrounded(plainStore{s}, maxima, got, up) {
				t.Fatalf("the neighbours of %v differ from their look-ups", got)
			}
			if s.Value(p) == Unknown {
				s.Add(p, aboveMiddle(p, maxima))
			}
		}
	}
}

func TestAListerKeepsWithinItsLimits(t *testing.T) {
	random, maxima := rand.New(rand.NewPCG(6, 6)), slices.Repeat([]int{1}, 100)
	s := NewSparse(maxima, plenty)
	for range 300 { // no order of the axes suits these
		p := make([]int, len(maxima))
		for _, axis := range random.Perm(len(p))[:4] {
			p[axis] = 1
		}
		s.Add(p, true)
	}
	l := &lister{store: s, upper: true, buildWork: 1 << 40, countedAhead: 1}
	f, err := l.step(t.Context(), 1<<40, 1<<20)
	if err != nil || f.complete || l.pass != nil || f.work > 1<<22 {
		t.Errorf("got %+v, %v; want it to give up within a megabyte", f, err)
	}
	l.countedAhead = 1
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := l.step(ctx, 1<<40, plenty); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
}

package framework

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Value is what is known about a point.
type Value int8

// The three values.
const (
	Unknown Value = iota
	Zero          // The answer is no.
	Unit          // The answer is yes.
)

func (v Value) String() string { return [...]string{"unknown", "zero", "unit"}[v] }

// Knowledge is a set of answers with all that follows from them by
// monotonicity. Its size follows the border where the grid is too large to list.
// It may be read from many goroutines, but Add and Unknown need it to themselves.
type Knowledge struct {
	grid  Grid
	store store.Store
}

// NewKnowledge returns the knowledge of nothing on g.
func NewKnowledge(g Grid) *Knowledge {
	return &Knowledge{g, store.New(g.Maxima(), DefaultMemoryLimit)}
}

// Grid returns the grid that the knowledge is about.
func (k *Knowledge) Grid() Grid { return k.grid }

// Add records an answer. One that breaks monotonicity is left out, and gives a
// [*ContradictionError].
func (k *Knowledge) Add(p Point, unit bool) error {
	if err := CheckPoint(k.grid, p); err != nil {
		return err
	}
	if c := store.Learn(k.store, p, unit); c != nil {
		return contradiction(k.grid, c)
	}
	return nil
}

// Value tells what is known about p, which must be a point of the grid.
func (k *Knowledge) Value(p Point) Value { return Value(k.store.Value(p)) }

// Unknown returns some point that is not settled, or false if all are.
func (k *Knowledge) Unknown(ctx context.Context) (Point, bool, error) { return k.store.Unknown(ctx) }

// LowerUnits returns the minimal known units, in lexicographic order.
func (k *Knowledge) LowerUnits() []Point { return k.BorderHead(Unit, -1) }

// UpperZeros returns the maximal known zeros, in lexicographic order.
func (k *Knowledge) UpperZeros() []Point { return k.BorderHead(Zero, -1) }

// BorderHead returns the first n lower units or upper zeros, or all if n is
// negative. It needs memory for those alone.
func (k *Knowledge) BorderHead(side Value, n int) []Point {
	points := []Point{}
	var cutoff Point
	trim := func() {
		slices.SortFunc(points, slices.Compare)
		if n >= 0 && len(points) > n {
			points, cutoff = points[:n], points[n]
		}
	}
	for p := range k.store.Border(side == Unit) {
		if cutoff != nil && slices.Compare(p, cutoff) > 0 {
			continue
		}
		points = append(points, slices.Clone(p))
		if n >= 0 && len(points)-n > max(n, 64) {
			trim()
		}
	}
	trim()
	return points
}

// BorderSize counts the lower units and the upper zeros. For a complete result
// their sum is the floor: no method can ask fewer questions.
func (k *Knowledge) BorderSize() (lowerUnits, upperZeros int) {
	return k.store.BorderSize(true), k.store.BorderSize(false)
}

// Settled returns the share of the grid that is known, and whether the figure
// is exact. If not, it is rounded or comes from a fixed sample of 4,096 points,
// or of as few as 128 on a grid of very many axes.
func (k *Knowledge) Settled() (share float64, exact bool) {
	if share, exact, ok := k.cheapShare(); ok {
		return share, exact
	}
	return settled(k.store, k.grid.Maxima(), 4096)
}

func settled(s store.Store, maxima Point, samples int) (share float64, exact bool) {
	if d, ok := s.(*store.Dense); ok {
		units, zeros, size := d.Count()
		return float64(units+zeros) / float64(size), true
	}
	const fullAxes = 512 // With more axes, the sample shrinks so as to take no longer.
	samples = min(samples, max(samples*fullAxes/max(len(maxima), 1), samples/32))
	random, p, known := rand.New(rand.NewPCG(0, 0)), make(Point, len(maxima)), 0
	for range samples {
		for i, m := range maxima {
			p[i] = random.IntN(m + 1)
		}
		if s.Value(p) != store.Unknown {
			known++
		}
	}
	return float64(known) / float64(samples), false
}

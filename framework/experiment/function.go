package experiment

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Function is a monotone function that knows its own border. It is an
// [framework.InMemory] oracle, and never changes.
type Function struct {
	grid framework.Grid
	name string
	form form
}

// A form is one way to hold a function.
type form interface {
	eval(p framework.Point) bool
	// border yields the lower units or the upper zeros in any order, for the
	// caller to keep. Only an antichain can fail, as it finds its other side.
	border(ctx context.Context, unit bool, yield func(framework.Point) bool) error
}

// Grid returns the grid on which f is defined.
func (f *Function) Grid() framework.Grid { return f.grid }

// Eval implements [framework.InMemory].
func (f *Function) Eval(p framework.Point) bool { return f.form.eval(p) }

// Ask implements [framework.Oracle].
func (f *Function) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	return framework.Predicate(f.form.eval).Ask(ctx, points, answers)
}

// String returns the family and parameters that make f again. For one of
// [AllFunctions] it gives the first lower units.
func (f *Function) String() string { return f.text(shownBytes) }

func (f *Function) text(width int) string {
	if f.name != "" {
		return f.name
	}
	units, _ := f.LowerUnits(context.Background()) // a small surface cannot fail
	return "from_units(" + listPoints(f.grid, units, width) + ")"
}

// Describe implements [framework.Describer], so that a journal of one function
// is not resumed with another.
func (f *Function) Describe() framework.Description {
	return framework.Description{Identity: f.text(math.MaxInt)}
}

// LowerUnits returns the minimal units in lexicographic order. It refuses to
// list more than a million points, or twenty million coordinates.
func (f *Function) LowerUnits(ctx context.Context) ([]framework.Point, error) {
	return f.list(ctx, true, "lower units")
}

// UpperZeros returns the maximal zeros, in the way of [Function.LowerUnits].
func (f *Function) UpperZeros(ctx context.Context) ([]framework.Point, error) {
	return f.list(ctx, false, "upper zeros")
}

func (f *Function) list(ctx context.Context, unit bool, what string) ([]framework.Point, error) {
	limit := min(1_000_000, 20_000_000/max(1, len(f.grid.Maxima())))
	points := []framework.Point{}
	err := f.form.border(ctx, unit, func(p framework.Point) bool {
		points = append(points, p)
		return len(points) <= limit && ctx.Err() == nil
	})
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case err != nil:
		return nil, fmt.Errorf("listing the %s of %s: %w", what, f.name, err)
	case len(points) > limit:
		return nil, fmt.Errorf("%s has more than %d %s, too many to list; call it on the points that matter", f.name, limit, what)
	}
	slices.SortFunc(points, slices.Compare)
	return points, nil
}

// shownBytes is the room for a list of points that people read.
const shownBytes = 200

// listPoints writes points as a list, cut short once it has about width bytes.
func listPoints(g framework.Grid, points []framework.Point, width int) string {
	var parts []string
	for i, p := range points {
		text := framework.Format(g, p)
		if width -= len(text) + len(", "); width < 0 {
			parts = append(parts, fmt.Sprintf("%d more", len(points)-i))
			break
		}
		parts = append(parts, text)
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// complement turns p into its mirror image, and returns it.
func complement(maxima, p framework.Point) framework.Point {
	for i, m := range maxima {
		p[i] = m - p[i]
	}
	return p
}

// longAxes returns the axes with more than one level.
func longAxes(maxima framework.Point) (axes []int) {
	for axis, m := range maxima {
		if m > 0 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// newRandom returns one of a seed's streams. With ChaCha8, those of nearby
// seeds are unrelated. Published counts rest on these streams: never change them.
func newRandom(seed int64, stream int) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], uint64(seed))
	binary.LittleEndian.PutUint64(key[8:], uint64(stream))
	return rand.New(rand.NewChaCha8(key))
}

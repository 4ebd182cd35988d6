package strategies

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math/big"
	"slices"
	"sort"

	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
)

// Algorithm2 returns the paper's Algorithm 2 (section 4.1): settle the upper
// area with the area strategy, which is [Alekseev] if nil, and then open only
// the cubes whose vertex is a unit. With the lower splitter it is the
// complement form, which opens the cubes of the lower area's zeros.
//
// With any other splitter the area is the upper one, and a cube is opened
// unless its top is by then known to be a zero.
func Algorithm2(area framework.Strategy, s Splitting) framework.Strategy {
	var arguments []string
	if area != nil && framework.NameOf(area) != framework.NameOf(Alekseev()) {
		arguments = append(arguments, "area="+framework.NameOf(area))
	}
	area = cmp.Or(area, Alekseev())
	return named{name: s.name("algorithm2", arguments...), StrategyFunc: func(ctx context.Context, run *framework.Run) error {
		g := run.Grid()
		halves, isHalves := s.splitter().(splitters.Halves)
		// Split first, so that a bad splitter costs no questions.
		cubes, err := s.split(ctx, g)
		if err != nil {
			return err
		}
		view, start := halves.Area(g), s.start(run)
		if err := run.Stage("area", func() error { return run.Within(ctx, view, area) }); err != nil {
			return err
		}
		if isHalves {
			if err := s.checkOpened(run, view); err != nil {
				return err
			}
			cubes = cubesOfUnits(halves, g, run.Snapshot())
		} else {
			cubes = withoutZeroTops(cubes, run.Snapshot())
		}
		return run.Stage("cubes", func() error {
			return run.Cubes(ctx, cubes, s.recognizer(), framework.CubeOptions{Start: start, Area: view})
		})
	}}
}

// checkOpened refuses if the vertices above a single unit of the area are too many.
func (s Splitting) checkOpened(run *framework.Run, area *framework.View) error {
	if run.Bounded() || framework.Size(run.Grid()).Cmp(big.NewInt(maxVisits)) <= 0 {
		return nil
	}
	units, zeros := run.Border()
	if area.Reflected() {
		units = zeros
	}
	for _, origin := range units {
		if p, ok := area.Induced(origin); ok {
			above, err := framework.Between(area, p, area.Maxima())
			if err == nil {
				err = s.checkSize(run, above)
			}
			if err != nil {
				return fmt.Errorf("the area holds too many units: %w", err)
			}
		}
	}
	return nil
}

// cubesOfUnits yields the cubes whose vertex is not a zero of the area, in
// lexicographic order. It visits no other vertex, so the area may be huge.
func cubesOfUnits(halves splitters.Halves, g framework.Grid, known *framework.Snapshot) iter.Seq[framework.Cube] {
	area, zero := halves.Area(g), framework.Zero
	if area.Reflected() {
		zero = framework.Unit
	}
	return func(yield func(framework.Cube) bool) {
		p := slices.Clone(area.Maxima()) // at its maximum from the current axis on
		var extend func(axis int) bool
		extend = func(axis int) bool {
			if axis == len(p) {
				return known.Known(area.Origin(p)) == zero || yield(halves.Cube(g, area.Origin(p)))
			}
			most := p[axis]
			least := sort.Search(most+1, func(level int) bool {
				p[axis] = level
				return known.Known(area.Origin(p)) != zero
			})
			for i := range most + 1 - least {
				if p[axis] = least + i; area.Reflected() {
					p[axis] = most - i
				}
				if !extend(axis + 1) {
					return false
				}
			}
			p[axis] = most
			return true
		}
		extend(0)
	}
}

func withoutZeroTops(cubes iter.Seq[framework.Cube], known *framework.Snapshot) iter.Seq[framework.Cube] {
	return func(yield func(framework.Cube) bool) {
		for c := range cubes {
			if _, top := c.Corners(); known.Known(top) != framework.Zero && !yield(c) {
				return
			}
		}
	}
}

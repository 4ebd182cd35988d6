package frameworktest

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Cost is the number of questions asked over all monotone functions of one grid.
type Cost struct {
	Maxima    framework.Point
	Functions int
	Worst     int
	Mean      float64
}

// A Failure is a function on which a part went wrong.
type Failure struct {
	Maxima     framework.Point
	LowerUnits []framework.Point
	Err        error
}

func (f *Failure) Error() string {
	return fmt.Sprintf("on the grid with maxima %v, for the function with lower units %v: %v", f.Maxima, f.LowerUnits, f.Err)
}

func (f *Failure) Unwrap() error { return f.Err }

// CheckRecognizer runs r on every monotone Boolean function of up to five
// variables, and on seeded ones of up to eight: reflected, with several
// workers, with answers known beforehand and under a budget. It returns the
// costs for one to five variables.
func CheckRecognizer(ctx context.Context, r framework.CubeRecognizer) ([]Cost, error) {
	oneCube := func(reflect bool) framework.StrategyFunc {
		return func(ctx context.Context, run *framework.Run) error {
			top := run.Grid().Maxima()
			cube := framework.NewCube(make(framework.Point, len(top)), top)
			if reflect {
				cube = cube.Reflect()
			}
			return run.Cubes(ctx, slices.Values([]framework.Cube{cube}), r, framework.CubeOptions{})
		}
	}
	costs, err := checkAll(ctx, oneCube(false), runsAtOnce(r), [][]int{{}, binary(1), binary(2), binary(3), binary(4), binary(5)})
	if err != nil {
		return nil, err
	}
	return costs[1:], checkSamples(ctx, oneCube(true), [][]int{binary(3), binary(6), binary(7), binary(8)})
}

// CheckStrategy runs s on every monotone function of some small grids, among
// them the 7,581 of five Boolean variables and the 980 on n=3, m=2, and on
// seeded ones on grids of mixed lengths: with several workers, with answers
// known beforehand and under a budget. It returns the costs on the small grids.
func CheckStrategy(ctx context.Context, s framework.Strategy) ([]Cost, error) {
	costs, err := checkAll(ctx, s, runsAtOnce(s), [][]int{{}, {0}, binary(1), binary(2), {2, 0, 1}, {7}, binary(3), binary(4), {4, 4}, {2, 2, 2}, binary(5)})
	if err != nil {
		return nil, err
	}
	return costs[2:], checkSamples(ctx, s, mixedGrids())
}

// CheckSplitter checks that s covers each point of many small grids once, with
// cubes in lexicographic order of vertex.
func CheckSplitter(ctx context.Context, s framework.Splitter) error {
	for _, maxima := range append([][]int{{0}, {1}, {2}, {3}, {1, 1}, {2, 2}, {3, 3}, {4, 4, 4}}, mixedGrids()...) {
		g := newTable(maxima...).grid
		cubes, err := s.Split(ctx, g)
		if err == nil {
			err = framework.CheckSplit(ctx, g, cubes)
		}
		if err == nil && !slices.IsSortedFunc(slices.Collect(cubes), func(a, b framework.Cube) int {
			return slices.Compare(a.Vertex(), b.Vertex())
		}) {
			err = errors.New("the cubes are not in lexicographic order of vertex")
		}
		if err != nil {
			return fmt.Errorf("on the grid with maxima %v: %w", g.Maxima(), err)
		}
	}
	return nil
}

func binary(n int) []int { return slices.Repeat([]int{1}, n) }

func mixedGrids() [][]int {
	return [][]int{{0, 3, 0}, {1, 6}, {70}, {3, 2, 1}, {9, 8}, {4, 4, 4}, {5, 0, 2, 3}, {1, 2, 1, 3, 2}, {2, 66}, {3, 4, 5, 2}}
}

func checkSamples(ctx context.Context, s framework.Strategy, grids [][]int) error {
	random := rand.New(rand.NewPCG(1, 2))
	for _, maxima := range grids {
		err := smallestFailure(ctx, newTable(maxima...).sample(random, 6), func(f function) error {
			known := make([]framework.Answer, 1+random.IntN(6))
			for i := range known {
				rank := random.IntN(len(f.points))
				known[i] = framework.Answer{Point: f.points[rank], Unit: f.values[rank]}
			}
			for _, trial := range []struct {
				name    string
				options framework.Options
			}{
				{"with a seed", framework.Options{Seed: random.Int64()}},
				{"with 4 workers", framework.Options{Workers: 4}},
				{"with some answers known", framework.Options{Known: known}},
				{"under a budget", framework.Options{Workers: 2, Budget: new(random.IntN(8))}},
			} {
				if _, err := check(ctx, s, f, trial.options); err != nil {
					return fmt.Errorf("%s: %w", trial.name, err)
				}
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// smallestFailure tries each function, and after a failure those that have
// fewer lower units.
func smallestFailure(ctx context.Context, functions iter.Seq[function], try func(function) error) error {
	var smallest *Failure
	for f := range functions {
		if smallest != nil && len(f.border(true)) >= len(smallest.LowerUnits) {
			continue
		}
		err := try(f)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err != nil {
			smallest = &Failure{f.grid.Maxima(), f.border(true), err}
		}
	}
	if smallest == nil {
		return nil
	}
	return smallest
}

// check runs s once, and returns its queries.
func check(ctx context.Context, s framework.Strategy, f function, options framework.Options) (int, error) {
	var mu sync.Mutex
	asked, calls := make([]bool, len(f.points)), 0
	oracle := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		mu.Lock()
		defer mu.Unlock()
		if asked[f.rank(p)] {
			return false, errors.New("it was asked twice")
		}
		asked[f.rank(p)] = true
		calls++
		return f.values[f.rank(p)], nil
	})
	r, err := framework.Recognize(ctx, f.grid, oracle, s, options)
	switch {
	case err != nil:
		return 0, err
	case r.Queries != calls || options.Budget != nil && calls > *options.Budget:
		return 0, fmt.Errorf("the oracle had %d calls, and the result counts %d", calls, r.Queries)
	case r.Stop == framework.StopBudget:
		for rank, p := range f.points {
			if value := r.Value(p); value != framework.Unknown && (value == framework.Unit) != f.values[rank] {
				return 0, fmt.Errorf("the partial result is wrong at %v", p)
			}
		}
		return calls, nil
	case !r.Complete:
		p, _, _ := r.Unknown(ctx)
		return 0, fmt.Errorf("it returned with %v still unknown", p)
	case !slices.EqualFunc(r.LowerUnits(), f.border(true), slices.Equal) || !slices.EqualFunc(r.UpperZeros(), f.border(false), slices.Equal):
		return 0, fmt.Errorf("it found the lower units %v and the upper zeros %v", r.LowerUnits(), r.UpperZeros())
	}
	return calls, nil
}

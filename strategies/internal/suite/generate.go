package suite

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// A Recipe is a monotone function whose border is yet to be found.
type Recipe struct {
	Name   string
	Maxima []int
	Eval   func(framework.Point) bool
}

// Function finds the recipe's border, by plain descent.
func (r Recipe) Function(ctx context.Context) (Function, error) {
	g, err := framework.Box(r.Maxima...)
	if err != nil {
		return Function{}, err
	}
	result, err := framework.Recognize(ctx, g, framework.Predicate(r.Eval), strategies.Descent(), framework.Options{})
	if err != nil {
		return Function{}, err
	}
	_, zeros := result.BorderSize()
	return Function{Name: r.Name, Maxima: r.Maxima, LowerUnits: result.LowerUnits(), UpperZeros: zeros}, nil
}

// Generate returns a few functions of each family.
func Generate(seed uint64) []Recipe {
	random := rand.New(rand.NewPCG(seed, 0))
	return []Recipe{
		Scatter(random, 5, 7, 30, 18), Scatter(random, 6, 9, 40, 27), Scatter(random, 15, 1, 50, 7),
		Scatter(random, 6, 7, 7, 33), Scatter(random, 4, 1000, 20, 2000), sparse(random, 50, 3, 4),
		smooth(random, "linear", 5, 6, func(x float64) float64 { return x }),
		smooth(random, "linear", 13, 1, func(x float64) float64 { return x }),
		smooth(random, "disk", 2, 200, func(x float64) float64 { return x * x }),
		smooth(random, "product", 3, 40, math.Log1p), smooth(random, "product", 4, 4, math.Log1p),
		capacity(random), baskets(random, 60, 1), baskets(random, 5, 6),
		tree(random, 22, 1), tree(random, 6, 2), tree(random, 8, 3),
		corners(random, 2, 1000, 3), corners(random, 3, 100_000, 2), corners(random, 3, 60, 5), loads(random), power(random),
	}
}

func uniform(n, m int) []int { return slices.Repeat([]int{m}, n) }

func shape(family string, n, m int) string { return fmt.Sprintf("%s-%dx%d", family, n, m) }

func aboveAny(units []framework.Point) func(framework.Point) bool {
	return func(p framework.Point) bool {
		return slices.ContainsFunc(units, func(u framework.Point) bool { return u.Leq(p) })
	}
}

// Scatter has random lower units on one layer of the grid with n axes up to m.
func Scatter(random *rand.Rand, n, m, count, layer int) Recipe {
	units := make([]framework.Point, count)
	for i := range units {
		units[i] = make(framework.Point, n)
		for left := layer; left > 0; {
			if axis := random.IntN(n); units[i][axis] < m {
				units[i][axis]++
				left--
			}
		}
	}
	return Recipe{shape("scatter", n, m), uniform(n, m), aboveAny(units)}
}

// sparse has a few lower units, each of which needs three axes.
func sparse(random *rand.Rand, n, m, count int) Recipe {
	units := make([]framework.Point, count)
	for i := range units {
		units[i] = make(framework.Point, n)
		for _, axis := range random.Perm(n)[:3] {
			units[i][axis] = 1 + random.IntN(m)
		}
	}
	return Recipe{shape("sparse", n, m), uniform(n, m), aboveAny(units)}
}

// corners has a few lower units anywhere in the grid.
func corners(random *rand.Rand, n, m, count int) Recipe {
	units := make([]framework.Point, count)
	for i := range units {
		for range n {
			units[i] = append(units[i], random.IntN(m+1))
		}
	}
	return Recipe{shape("corners", n, m), uniform(n, m), aboveAny(units)}
}

// loads is yes where processors and memory both suffice for one of a few loads.
func loads(random *rand.Rand) Recipe {
	cpus, memory, fall := 8+20*random.Float64(), 20+40*random.Float64(), 1.5+2*random.Float64()
	return Recipe{"loads", []int{31, 63, 2 + random.IntN(2)}, func(p framework.Point) bool {
		return min(float64(p[0]+1)/cpus, float64(p[1]+1)/memory) >= math.Pow(fall, -float64(p[2]))
	}}
}

// power is smooth, with a curve that auto's model does not have.
func power(random *rand.Rand) Recipe {
	exponent := 0.4 + 3*random.Float64()
	return smooth(random, "power", 3, 15, func(x float64) float64 { return math.Pow(x, exponent) })
}

// smooth is yes where a weighted sum of curved levels passes that of a middling point.
func smooth(random *rand.Rand, family string, n, m int, curve func(float64) float64) Recipe {
	weights, threshold := make([]float64, n), 0.0
	for axis := range weights {
		weights[axis] = 1 + 2*random.Float64()
		threshold += weights[axis] * curve(float64(m)*(0.4+0.2*random.Float64()))
	}
	return Recipe{shape(family, n, m), uniform(n, m), func(p framework.Point) bool {
		sum := 0.0
		for axis, level := range p {
			sum += weights[axis] * curve(float64(level))
		}
		return sum >= threshold
	}}
}

// capacity is yes where a service's slowest stage keeps up with the load.
func capacity(random *rand.Rand) Recipe {
	load, cache, memory := 20+20*random.Float64(), 0.1+0.3*random.Float64(), 2+random.IntN(4)
	return Recipe{"capacity", []int{15, 15, 11, 7}, func(p framework.Point) bool {
		help := 1 + cache*float64(p[3])
		return p[2] >= memory && min(3.1*float64(p[0]), 2.3*float64(p[1]+1))*help >= load
	}}
}

// baskets is yes where few of some random baskets hold at least p. The items
// differ in how common they are, and go together within each kind of basket.
func baskets(random *rand.Rand, n, m int) Recipe {
	const kinds, each = 4, 100
	common := make([]float64, n)
	for axis := range common {
		common[axis] = 0.3 + 0.65*random.Float64()
	}
	var rows []framework.Point
	for range kinds {
		liking := make([]float64, n)
		for axis := range liking {
			liking[axis] = math.Pow(common[axis], 0.3+1.4*random.Float64())
		}
		for range each {
			row := make(framework.Point, n)
			for axis := range row {
				for row[axis] < m && random.Float64() < liking[axis] {
					row[axis]++
				}
			}
			rows = append(rows, row)
		}
	}
	support := len(rows) * 7 / 10 / (m * m)
	return Recipe{shape("baskets", n, m), uniform(n, m), func(p framework.Point) bool {
		holding := 0
		for _, row := range rows {
			if p.Leq(row) {
				holding++
			}
		}
		return holding < support
	}}
}

// tree grades a point through a hierarchy of least, greatest and mean grades,
// as a decision model does. On binary axes it is a fault tree.
func tree(random *rand.Rand, n, m int) Recipe {
	var grow func(axes []int, least bool) func(framework.Point) int
	grow = func(axes []int, least bool) func(framework.Point) int {
		if len(axes) == 1 {
			return func(p framework.Point) int { return p[axes[0]] }
		}
		cut, mean := 1+random.IntN(len(axes)-1), m > 1 && random.IntN(2) == 0
		left, right := grow(axes[:cut], random.IntN(2) == 0), grow(axes[cut:], !least)
		return func(p framework.Point) int {
			switch a, b := left(p), right(p); {
			case mean:
				return (a + b + cut%2) / 2
			case least:
				return min(a, b)
			default:
				return max(a, b)
			}
		}
	}
	grade := grow(random.Perm(n), true)
	return Recipe{shape("tree", n, m), uniform(n, m), func(p framework.Point) bool { return grade(p) > m/2 }}
}

package measured_test

import (
	"context"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A curve rises with each coordinate of the unit cube. NaN means that the test fails.
type curve func(x []float64) float64

// A family draws curves on a given number of axes.
type family struct {
	name   string
	smooth bool
	draw   func(r *rand.Rand, axes int) curve
}

func between(r *rand.Rand, low, high float64) float64 { return low + (high-low)*r.Float64() }

// terms draws a function for each axis, and combines their values.
func terms(axes int, draw func() func(float64) float64, combine func(a, b float64) float64) curve {
	parts := make([]func(float64) float64, axes)
	for i := range parts {
		parts[i] = draw()
	}
	return func(x []float64) float64 {
		total := parts[0](x[0])
		for i := 1; i < axes; i++ {
			total = combine(total, parts[i](x[i]))
		}
		return total
	}
}

func plus(a, b float64) float64  { return a + b }
func times(a, b float64) float64 { return a * b }

func powers(r *rand.Rand, low, high float64) func() func(float64) float64 {
	return func() func(float64) float64 {
		weight, shift, power := between(r, 0.5, 2), between(r, 0.001, 0.2), between(r, low, high)
		return func(x float64) float64 { return weight * math.Pow(x+shift, power) }
	}
}

func sums(r *rand.Rand, axes int) curve     { return terms(axes, powers(r, 0.4, 3), plus) }
func products(r *rand.Rand, axes int) curve { return terms(axes, powers(r, 0.4, 2), times) }

var families = []family{
	{"plane", true, func(r *rand.Rand, axes int) curve { return terms(axes, powers(r, 1, 1), plus) }},
	{"sum", true, sums},
	{"product", true, products},
	{"ratio", true, func(r *rand.Rand, axes int) curve {
		cost := terms(axes, powers(r, -1.5, -0.5), plus)
		return func(x []float64) float64 { return -5 - cost(x) }
	}},
	{"queue", true, func(r *rand.Rand, axes int) curve {
		rate, base, load := products(r, axes), sums(r, axes), between(r, 0.05, 0.3)
		load *= rate(slices.Repeat([]float64{0.5}, axes))
		return func(x []float64) float64 {
			if rate(x) <= load {
				return -1e9
			}
			return -1/(rate(x)-load) - 1/base(x)
		}
	}},
	{"exponential", true, func(r *rand.Rand, axes int) curve {
		f, rate := sums(r, axes), between(r, 1, 6)
		return func(x []float64) float64 { return math.Exp(rate * f(x)) }
	}},
	{"sigmoid", true, func(r *rand.Rand, axes int) curve {
		f, g, rate := sums(r, axes), products(r, axes), between(r, 1, 5)
		middle := f(slices.Repeat([]float64{0.5}, axes))
		return func(x []float64) float64 { return math.Tanh(rate*(f(x)-middle)) + 0.1*g(x) }
	}},
	{"wavy", true, func(r *rand.Rand, axes int) curve {
		return terms(axes, func() func(float64) float64 {
			rate, phase := between(r, 4, 15), between(r, 0, 6)
			return func(x float64) float64 { return x + 0.7*math.Sin(rate*x+phase)/rate }
		}, plus)
	}},
	{"least", false, func(r *rand.Rand, axes int) curve {
		f, g := sums(r, axes), products(r, axes)
		middle := slices.Repeat([]float64{0.5}, axes)
		return func(x []float64) float64 { return min(f(x)/f(middle), g(x)/g(middle)) }
	}},
	{"bottleneck", false, func(r *rand.Rand, axes int) curve { return terms(axes, powers(r, 0.5, 1.5), math.Min) }},
	{"rounded", false, func(r *rand.Rand, axes int) curve {
		f := sums(r, axes)
		return func(x []float64) float64 { return math.Round(300 * f(x)) }
	}},
	{"stairs", false, func(r *rand.Rand, axes int) curve {
		f := sums(r, axes)
		return func(x []float64) float64 { return math.Floor(4 * f(x)) }
	}},
	{"terraces", false, func(r *rand.Rand, axes int) curve {
		return terms(axes, func() func(float64) float64 {
			steps := between(r, 3, 12)
			return func(x float64) float64 { return math.Floor(x*steps) / steps }
		}, plus)
	}},
	{"cliff", false, func(r *rand.Rand, axes int) curve {
		f, g := sums(r, axes), products(r, axes)
		edge := g(slices.Repeat([]float64{0.45}, axes))
		return func(x []float64) float64 {
			if g(x) < edge {
				return f(x)
			}
			return f(x) + 50
		}
	}},
	{"failing", false, func(r *rand.Rand, axes int) curve {
		f, g := sums(r, axes), products(r, axes)
		edge := g(slices.Repeat([]float64{between(r, 0.3, 0.5)}, axes))
		return func(x []float64) float64 {
			if g(x) < edge {
				return math.NaN()
			}
			return f(x)
		}
	}},
	{"noisy", false, sums},
}

// A job is a measured function on a grid, with a threshold that some points meet.
type job struct {
	grid      framework.Grid
	value     func(p framework.Point) float64
	threshold *framework.Threshold
}

func (f family) job(seed uint64, levels ...int) job {
	r := rand.New(rand.NewPCG(seed, uint64(len(f.name)+100*len(levels)+levels[0])))
	c, maxima, middle := f.draw(r, len(levels)), make([]int, len(levels)), make([]float64, len(levels))
	for i, n := range levels {
		maxima[i], middle[i] = n-1, between(r, 0.3, 0.7)
		if len(levels) == 1 {
			middle[i] = between(r, 0.02, 0.98)
		}
	}
	g, _ := framework.Box(maxima...)
	limit := c(middle)
	if math.IsNaN(limit) || limit == -1e9 {
		limit = c(slices.Repeat([]float64{0.55}, len(levels)))
	}
	value := func(p framework.Point) float64 {
		x := make([]float64, len(p))
		for i, level := range p {
			x[i] = float64(level) / float64(max(maxima[i], 1))
		}
		return c(x)
	}
	j := job{g, value, &framework.Threshold{Value: limit}}
	switch {
	case f.name == "noisy":
		j.value = func(p framework.Point) float64 { return jitter(p, value(p), limit) }
	case limit < 0: // The value is a cost, such as a latency.
		j.value, j.threshold = func(p framework.Point) float64 { return -value(p) }, &framework.Threshold{Value: -limit, AtMost: true}
	}
	return j
}

// jitter adds an error of up to 1% that keeps a value on its side of the limit.
func jitter(p framework.Point, value, limit float64) float64 {
	h := fnv.New64()
	h.Write([]byte(p.String()))
	noise := limit * between(rand.New(rand.NewPCG(h.Sum64(), 0)), -0.01, 0.01)
	return limit + math.Copysign(math.Abs(value+noise-limit), value-limit)
}

func (j job) passes(p framework.Point) bool { return j.threshold.Passes(j.value(p)) }

func (j job) oracle() framework.Oracle {
	return framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		if x := j.value(p); !math.IsNaN(x) {
			return framework.Observation{Outcome: framework.Measured, Number: x}, nil
		}
		return framework.Observation{}, nil
	})
}

package shrink

import (
	"math"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A Prior says which axes the next lower unit is likely to need. Each axis has a
// share, and at some unknown density d it is needed with chance 1 - exp(-d*share),
// independently of the others. The shares add up to 1, so d is about how many
// axes are needed, as long as those are few.
type Prior struct {
	needed []float64 // For each axis, this counts the units so far that need it.
	total  float64   // This is the sum of needed.
	units  float64
}

const (
	// Before any unit is found, the logarithm of the density is logistic, about
	// this middle and with this sharpness: a few culprits are likely, and any
	// number is possible. Each unit found draws the middle towards its own size.
	firstDensity, sharpness = 4.5, 2.0
	// The densities that are tried start here, and grow by this factor.
	leastDensity, densityStep = 0.5, 1.4
)

// NewPrior returns the prior for a grid on which no lower unit is known.
func NewPrior(axes int) *Prior { return &Prior{needed: make([]float64, axes)} }

// Learn takes in a lower unit.
func (p *Prior) Learn(unit framework.Point) {
	for axis, level := range unit {
		if level > 0 {
			p.needed[axis]++
			p.total++
		}
	}
	p.units++
}

// Share returns the share of an axis. Half is spread evenly, and half by the units so far.
func (p *Prior) Share(axis int) float64 {
	even := 1 / float64(len(p.needed))
	if p.total == 0 {
		return even
	}
	return (even + p.needed[axis]/p.total) / 2
}

// A density is one of those that are tried, with the logarithm of its weight.
type density struct{ value, logWeight float64 }

func (p *Prior) densities() (all []density) {
	n, middle := float64(len(p.needed)), firstDensity
	if p.total > 0 {
		middle = -n * math.Log1p(-p.total/(p.units*n+1))
	}
	for d := leastDensity; d < 16*n; d *= densityStep {
		x := math.Pow(d/middle, sharpness)
		all = append(all, density{d, math.Log(x / ((1 + x) * (1 + x)))})
	}
	return all
}

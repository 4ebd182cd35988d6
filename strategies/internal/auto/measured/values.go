package measured

import (
	"math"

	"github.com/mrec-lab/mrec-lab/framework"
)

type point = framework.Point

// A sample is a point with the number that was measured there.
type sample struct {
	at    point
	value float64
}

// values are the finite numbers that a run has measured, one for each point.
type values struct {
	threshold *framework.Threshold
	samples   []sample
	seen      int // This many of the run's measurements have been read.
	measured  map[string]float64

	// nearest are the failing and the passing value next to the threshold, and
	// repeats is how many points gave each.
	nearest [2]float64
	repeats [2]int
}

func newValues(t *framework.Threshold) *values {
	return &values{threshold: t, measured: map[string]float64{}}
}

// read takes the run's new measurements, and returns the samples that they add.
func (v *values) read(run *framework.Run) []sample {
	calls, before := run.Measurements(v.seen), len(v.samples)
	v.seen += len(calls)
	for _, c := range calls {
		key := c.Point.String()
		if _, again := v.measured[key]; again || math.IsInf(c.Number, 0) {
			continue
		}
		v.measured[key] = c.Number
		v.samples = append(v.samples, sample{c.Point, c.Number})
		side := 0
		if v.threshold.Passes(c.Number) {
			side = 1
		}
		switch {
		case v.repeats[side] == 0 || math.Abs(c.Number-v.threshold.Value) < math.Abs(v.nearest[side]-v.threshold.Value):
			v.nearest[side], v.repeats[side] = c.Number, 1
		case c.Number == v.nearest[side]:
			v.repeats[side]++
		}
	}
	return v.samples[before:]
}

// at returns the value at p, or NaN if there is none.
func (v *values) at(p point) float64 {
	if value, ok := v.measured[p.String()]; ok {
		return value
	}
	return math.NaN()
}

// cut returns the value at which to expect the border. Where values are rounded,
// as repeats show, that is halfway between the nearest on either side.
func (v *values) cut() float64 {
	if v.repeats[0] > 0 && v.repeats[1] > 1 || v.repeats[0] > 1 && v.repeats[1] > 0 {
		return v.nearest[0]/2 + v.nearest[1]/2
	}
	return v.threshold.Value
}

// hasRatio reports whether a value's margin can be taken as a logarithm.
func (v *values) hasRatio(value float64) bool { return v.cut() != 0 && value/v.cut() > 0 }

// margin returns how far a value is on the yes side of the cut, as a difference
// or as the logarithm of a ratio.
func (v *values) margin(value float64, log bool) float64 {
	m := value - v.cut()
	if log {
		m = math.Copysign(math.Log(value/v.cut()), m)
	}
	if v.threshold.AtMost {
		return -m
	}
	return m
}

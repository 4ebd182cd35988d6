// Package model predicts answers by an additive model: a threshold on a sum of
// curves, one for each axis, plus noise. That covers weighted sums, products and,
// roughly, the support of itemsets.
package model

import (
	"math"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies/internal/auto/tuning"
)

type point = framework.Point

// A Model keeps a Gaussian belief about the curves' coefficients, by expectation
// propagation (Minka, 2001). Every curve is 0 at level 0. A Model is not safe
// for concurrent use.
type Model struct {
	top        point
	first      []int // This indexes each axis's first coefficient, and then the constant.
	mean       []float64
	covariance []float64
	noise      float64
	sites      []site
	revisited  int // This indexes the site that was revisited last.

	x, product []float64 // These are scratch space for the curves at a point, and for the covariance times those.
}

// A site is an answer, and the Gaussian factor that stands for it.
type site struct {
	point
	sign             float64
	precision, shift float64
}

// New returns a model with up to that many curves for each axis, or nil if the grid has too many axes for one.
func New(top point, curves int) *Model {
	n := len(top)
	if n > tuning.ModelAxes {
		return nil
	}
	m := &Model{top: top, first: make([]int, n+1), noise: tuning.FirstNoise}
	for axis, steps := range top {
		m.first[axis+1] = m.first[axis] + min(steps, max(tuning.Coefficients/n, 1), curves)
	}
	d := m.first[n] + 1
	m.mean, m.covariance = make([]float64, d), make([]float64, d*d)
	m.x, m.product = make([]float64, d), make([]float64, d)
	slope, constant := 1/math.Sqrt(float64(n)), d-1
	m.covariance[d*d-1] = tuning.MiddleVariance * float64(n)
	for axis := range top {
		for k := range m.first[axis+1] - m.first[axis] {
			i, deviation := m.first[axis]+k, tuning.BendDeviation*slope
			if k == 0 {
				// Whatever the slopes, the border is expected through the middle of the grid.
				deviation = tuning.SlopeDeviation * slope
				half := deviation * deviation / 2
				m.mean[i], m.mean[constant] = slope, m.mean[constant]-slope/2
				m.covariance[i*d+constant], m.covariance[constant*d+i] = -half, -half
				m.covariance[d*d-1] += half / 2
			} else if k > 3 {
				deviation /= float64(k * k)
			}
			m.covariance[i*d+i] = deviation * deviation
		}
	}
	return m
}

// curves writes an axis's basis at a level: a line, and bends that vanish at
// both ends. The logarithms turn products of levels into sums.
func (m *Model) curves(x []float64, axis, level int) {
	top, l := float64(m.top[axis]), float64(level)
	t := l / top
	for k := range x {
		switch k {
		case 0:
			x[k] = t
		case 1:
			x[k] = math.Log1p(l)/math.Log1p(top) - t
		case 2:
			x[k] = math.Log1p(top-l)/math.Log1p(top) - (1 - t)
		case 3:
			x[k] = t * (1 - t)
		default:
			x[k] = math.Sin(float64(k-2) * math.Pi * t)
		}
	}
}

// Term is one axis's part of the score.
func (m *Model) Term(axis, level int) float64 {
	if m.top[axis] == 1 {
		return float64(level) * m.mean[m.first[axis]]
	}
	return m.curvedTerm(axis, level)
}

func (m *Model) curvedTerm(axis, level int) float64 {
	x := m.x[m.first[axis]:m.first[axis+1]]
	m.curves(x, axis, level)
	return dot(x, m.mean[m.first[axis]:])
}

// Score is the expected sum at p, which is positive for a yes.
func (m *Model) Score(p point) float64 {
	sum := m.mean[len(m.mean)-1]
	for axis, level := range p {
		if level > 0 {
			sum += m.Term(axis, level)
		}
	}
	return sum
}

// Noise is the deviation that the model needs to explain the answers.
func (m *Model) Noise() float64 { return m.noise }

// Deviation is the standard deviation of the sum at p. It comes from the noise and from the doubt about the curves.
func (m *Model) Deviation(p point) float64 {
	_, variance := m.belief(p)
	return math.Sqrt(variance + m.noise*m.noise)
}

// Normal is the standard normal distribution function.
func Normal(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func dot(x, y []float64) (sum float64) {
	for i, a := range x {
		sum += a * y[i]
	}
	return sum
}

// addScaled adds a times x to y. The model spends most of its time here.
func addScaled(y []float64, a float64, x []float64) {
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		y[0], y[1], y[2], y[3] = y[0]+a*x[0], y[1]+a*x[1], y[2]+a*x[2], y[3]+a*x[3]
	}
	for i, b := range x {
		y[i] += a * b
	}
}

// belief returns the mean and variance of the sum at p, and fills the scratch for p.
func (m *Model) belief(p point) (mean, variance float64) {
	d := len(m.x)
	clear(m.x)
	clear(m.product)
	for axis, level := range p {
		if level > 0 {
			m.curves(m.x[m.first[axis]:m.first[axis+1]], axis, level)
		}
	}
	m.x[d-1] = 1
	for i, a := range m.x {
		if a != 0 {
			addScaled(m.product, a, m.covariance[i*d:][:d])
		}
	}
	return dot(m.x, m.mean), max(dot(m.x, m.product), 1e-18)
}

// Learn adds an answer, and returns the chance that the model gave it. After a
// surprise, which changes what earlier answers mean, it fits up to revisits of those again.
// It keeps p.
func (m *Model) Learn(p point, unit bool, revisits int) float64 {
	s := site{point: p, sign: -1}
	if unit {
		s.sign = 1
	}
	m.sites = append(m.sites[max(len(m.sites)-tuning.KeptPoints(len(p)), 0):], s)
	chance := m.update(&m.sites[len(m.sites)-1])
	if chance > tuning.SureChance {
		revisits = min(revisits, 1)
	}
	for range min(revisits, len(m.sites)-1) {
		m.revisited = (m.revisited + 1) % len(m.sites)
		m.update(&m.sites[m.revisited])
	}
	return chance
}

// Fit adds many answers at once, and keeps their points. Answers from along the
// border look like noise until the curves are about right, so it holds the noise low at first.
func (m *Model) Fit(answers []framework.Answer) {
	for _, answer := range answers {
		m.noise = tuning.HeldNoise
		m.Learn(answer.Point, answer.Unit, 0)
	}
	for sweep := range tuning.RecallSweeps {
		for i := range m.sites {
			if sweep == 0 {
				m.noise = tuning.HeldNoise
			}
			m.update(&m.sites[i])
		}
	}
}

// update fits one site to what all the others say, and returns the chance that
// they give its answer.
func (m *Model) update(s *site) float64 {
	mean, variance := m.belief(s.point)
	if !(1/variance-s.precision > 1e-9) {
		return 0.5 // After rounding, the other sites give no information about this one.
	}
	v := 1 / (1/variance - s.precision)
	mu := v * (mean/variance - s.shift)
	total := v + m.noise*m.noise
	z := max(s.sign*mu/math.Sqrt(total), -6)
	chance := Normal(z)
	ratio := math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / chance
	newMean, newVariance := mu+s.sign*v*ratio/math.Sqrt(total), v-v*v*ratio*(z+ratio)/total
	// The noise moves the way that would have made the answer likelier.
	m.noise *= math.Exp(tuning.NoiseRate * min(-z*ratio, 3) * m.noise / math.Sqrt(total))
	m.noise = min(max(m.noise, 1e-7), 3)
	if math.Abs(newMean-mean) < tuning.LeastShift*math.Sqrt(variance) {
		return chance
	}
	s.precision, s.shift = 1/newVariance-1/v, newMean/newVariance-mu/v
	addScaled(m.mean, (newMean-mean)/variance, m.product)
	shrink, d := (variance-newVariance)/(variance*variance), len(m.product)
	for i, a := range m.product {
		addScaled(m.covariance[i*d:][:d], -a*shrink, m.product)
	}
	return chance
}

package auto

import "math"

// A model takes the function for a threshold on a sum of curves, one for each
// axis, plus noise. It keeps a Gaussian belief about the curves' coefficients,
// by expectation propagation (Minka, 2001).
type model struct {
	top        point
	first      []int // each axis's first coefficient; the last entry is the constant
	mean       []float64
	covariance []float64
	noise      float64
	sites      []site
	turn       int // the site that was revisited last
	product    []float64
}

// A site is an answer, and the Gaussian factor that stands for it.
type site struct {
	x                []float64
	sign             float64
	precision, shift float64
}

const (
	// maxModelAxes bounds the work for each answer, which grows with its square.
	maxModelAxes = 256
	maxCurves    = 10
	maxSites     = 2048
	revisits     = 12

	// The belief before any answer. A sum's own deviation is then about a third.
	slopeDeviation = 0.8
	bendDeviation  = 0.8
	middleVariance = 0.04
	firstNoise     = 0.06
	noiseRate      = 0.15
)

// newModel returns nil if the grid has too many axes for a model.
func newModel(top point) *model {
	n := len(top)
	if n > maxModelAxes {
		return nil
	}
	m := &model{top: top, first: make([]int, n+1), noise: firstNoise}
	for axis, steps := range top {
		m.first[axis+1] = m.first[axis] + min(steps, max(64/n, 1), maxCurves)
	}
	d := m.first[n] + 1
	m.mean, m.covariance, m.product = make([]float64, d), make([]float64, d*d), make([]float64, d)
	slope := 1 / math.Sqrt(float64(n))
	for axis := range top {
		for k := range m.first[axis+1] - m.first[axis] {
			i, deviation := m.first[axis]+k, bendDeviation*slope
			if k == 0 {
				m.mean[i], deviation = slope, slopeDeviation*slope
			} else if k > 3 {
				deviation /= float64(k * k)
			}
			m.covariance[i*d+i] = deviation * deviation
		}
	}
	m.covariance[d*d-1] = middleVariance * float64(n)
	return m
}

// curves writes an axis's basis at a level: a line, and bends that vanish at
// both ends. The logarithms turn products of levels into sums.
func (m *model) curves(x []float64, axis, level int) {
	top, l := float64(m.top[axis]), float64(level)
	t := l / top
	for k := range x {
		switch k {
		case 0:
			x[k] = t - 0.5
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

func (m *model) features(p point) []float64 {
	x := make([]float64, len(m.mean))
	for axis, level := range p {
		m.curves(x[m.first[axis]:m.first[axis+1]], axis, level)
	}
	x[len(x)-1] = 1
	return x
}

// term is one axis's part of the score.
func (m *model) term(axis, level int) float64 {
	var buffer [maxCurves]float64
	x := buffer[:m.first[axis+1]-m.first[axis]]
	m.curves(x, axis, level)
	return dot(x, m.mean[m.first[axis]:])
}

// score is the expected sum at p, which is positive for a yes.
func (m *model) score(p point) float64 {
	sum := m.mean[len(m.mean)-1]
	for axis, level := range p {
		sum += m.term(axis, level)
	}
	return sum
}

// volume runs from -1, if the grid seems to be all zeros, to 1 if all units.
// With no model it is 0.
func (m *model) volume() float64 {
	if m == nil {
		return 0
	}
	return math.Tanh(m.mean[len(m.mean)-1] / math.Sqrt(0.1+m.noise*m.noise))
}

func dot(x, y []float64) float64 {
	var a, b, c, d float64
	for y = y[:len(x)]; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		a, b, c, d = a+x[0]*y[0], b+x[1]*y[1], c+x[2]*y[2], d+x[3]*y[3]
	}
	for i := range x {
		a += x[i] * y[i]
	}
	return a + b + c + d
}

// belief returns the mean and variance of the sum at x, and leaves the
// covariance times x in product.
func (m *model) belief(x []float64) (mean, variance float64) {
	for i := range m.product {
		m.product[i] = dot(x, m.covariance[i*len(x):])
	}
	return dot(x, m.mean), max(dot(x, m.product), 1e-18)
}

// chance returns the probability of a yes at p.
func (m *model) chance(p point) float64 {
	mean, variance := m.belief(m.features(p))
	return normal(mean / math.Sqrt(variance+m.noise*m.noise))
}

func normal(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// learn adds an answer, and returns the chance that the model gave it.
func (m *model) learn(p point, unit bool) float64 {
	s := site{x: m.features(p), sign: -1}
	if unit {
		s.sign = 1
	}
	m.sites = append(latest(m.sites, maxSites), s)
	chance := m.update(&m.sites[len(m.sites)-1])
	// A surprise changes what the earlier answers mean.
	again := revisits
	if chance > 0.95 || m.noise > 3*trustedNoise {
		again = 1
	}
	for range min(again, len(m.sites)-1) {
		m.turn = (m.turn + 1) % len(m.sites)
		m.update(&m.sites[m.turn])
	}
	return chance
}

// update fits one site to what all the others say, and returns the chance that
// they give its answer.
func (m *model) update(s *site) float64 {
	mean, variance := m.belief(s.x)
	if !(1/variance-s.precision > 1e-9) {
		return 0.5
	}
	v := 1 / (1/variance - s.precision)
	mu := v * (mean/variance - s.shift)
	total := v + m.noise*m.noise
	z := max(s.sign*mu/math.Sqrt(total), -6)
	chance := normal(z)
	ratio := math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) / chance
	newMean, newVariance := mu+s.sign*v*ratio/math.Sqrt(total), v-v*v*ratio*(z+ratio)/total
	s.precision, s.shift = 1/newVariance-1/v, newMean/newVariance-mu/v
	// The noise moves the way that would have made the answer likelier.
	m.noise *= math.Exp(noiseRate * min(-z*ratio, 3) * m.noise / math.Sqrt(total))
	m.noise = min(max(m.noise, 1e-7), 3)
	move, shrink := (newMean-mean)/variance, (variance-newVariance)/(variance*variance)
	for i, a := range m.product {
		m.mean[i] += move * a
		row := m.covariance[i*len(m.product):][:len(m.product)]
		a *= shrink
		for j, b := range m.product {
			row[j] -= a * b
		}
	}
	return chance
}

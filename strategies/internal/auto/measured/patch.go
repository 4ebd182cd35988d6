package measured

import (
	"math"
	"slices"
)

// A patch is a model of the border near one point: a linear trend and a Gaussian
// process through the nearest samples. It serves one goroutine.
//
// Most samples lie on the border, where all values are alike, so a free fit of
// the margin to the place would be flat. A patch therefore has one of two forms.
// The additive one makes the margin nearly a sum of a curve for each axis. The
// other fits a sample's height along the diagonal to its position across it:
//
//	height = border(across) + margin × slope(across, margin)
//
// A monotone border crosses each diagonal once, so that form can describe any.
type patch struct {
	style           *style
	centre          []float64
	radius          float64 // The furthest sample is this far away. Sites measure distances in radii.
	heightPerMargin float64 // A margin times this is about a height.

	sites        []site
	weights      []float64 // There is one for each site.
	coefficients []float64 // The trend has one for each coordinate, then one for 1, and one for the margin.
	offset       float64   // Adding this makes the fit exact at the nearest site.
	scratch      site
}

// A site is a place and a margin as a patch sees them.
type site struct {
	at             []float64 // The height is taken off each coordinate, unless the patch is additive.
	height, margin float64
}

const (
	// mostSites bounds the time of a fit, which goes with their cube.
	mostSites = 72
	// nugget keeps sites that are very close from making the fit singular.
	nugget = 1e-13
	// slopeVariance is the slope's variance over the border's. It is large, so
	// that a sample far from the border says little about where the border is.
	slopeVariance = 30
)

// fit returns the patch around a point, or nil if the samples there show no slope.
func (s *style) fit(p point, v *values) *patch {
	centre := s.chart.place(p)
	axes := len(centre)
	near := s.chart.tree.nearest(centre, min(s.sitesPerAxis*axes, mostSites))
	near = slices.DeleteFunc(near, func(n neighbour) bool { return s.log && !v.hasRatio(v.samples[n.index].value) })
	if len(near) < 2 {
		return nil
	}
	m := &patch{style: s, centre: centre, radius: math.Sqrt(near[len(near)-1].squaredDistance), scratch: site{at: make([]float64, axes)}}
	m.sites = make([]site, len(near))
	cells := make([]float64, len(near)*axes)
	for i, n := range near {
		m.sites[i] = site{at: cells[i*axes:][:axes], margin: v.margin(v.samples[n.index].value, s.log)}
		m.locate(&m.sites[i], s.chart.tree.places[n.index])
	}
	m.heightPerMargin = m.slope(near, v)
	for i := range m.sites {
		m.sites[i].margin *= m.heightPerMargin
	}
	for jitter := nugget; m.heightPerMargin > 0 && jitter < 1; jitter *= 1000 {
		if !m.solve(jitter) {
			continue
		}
		m.offset = m.residual(&m.sites[0])
		if !math.IsNaN(m.offset) {
			return m
		}
	}
	return nil
}

// locate sets the coordinates and the height of a site, from a place on the chart.
func (m *patch) locate(s *site, place []float64) {
	s.height = 0
	for i, x := range place {
		s.at[i] = (x - m.centre[i]) / m.radius
		s.height += s.at[i] / float64(len(place))
	}
	if !m.style.additive {
		for i := range s.at {
			s.at[i] -= s.height
		}
	}
}

// slope returns a first guess at the height for each unit of margin: the median
// over the nearest pairs of samples of which one is above the other.
func (m *patch) slope(near []neighbour, v *values) float64 {
	const enoughPairs = 30
	var slopes []float64
	for i := 0; i < len(m.sites) && len(slopes) < enoughPairs; i++ {
		a, p := &m.sites[i], v.samples[near[i].index].at
		for j, b := range m.sites[:i] {
			if slope := (a.height - b.height) / (a.margin - b.margin); slope > 0 && !math.IsInf(slope, 0) && ordered(p, v.samples[near[j].index].at) {
				slopes = append(slopes, slope)
			}
		}
	}
	if len(slopes) > 0 {
		slices.Sort(slopes)
		m.style.slope = slopes[len(slopes)/2] * m.radius
	}
	return m.style.slope / m.radius
}

func ordered(p, q point) bool { return p.Leq(q) || q.Leq(p) }

// solve fits the weights and the coefficients. It reports false if the covariance is singular.
func (m *patch) solve(jitter float64) (ok bool) {
	n, axes := len(m.sites), len(m.centre)
	covariance, data := triangle(n), make([]float64, n)
	// The smaller the patch, the more of it is trend. The margin's coefficient is
	// kept closest to 0, since the first guess at the slope has been taken off.
	terms, precision := make([][]float64, axes+2), make([]float64, axes+2)
	for j := range terms {
		terms[j], precision[j] = make([]float64, n), 1e-2*m.radius*m.radius
	}
	precision[axes], precision[axes+1] = 1e-6*m.radius*m.radius, m.radius*m.radius
	for i := range m.sites {
		s := &m.sites[i]
		for j := range i + 1 {
			covariance[i][j] = m.covariance(s, &m.sites[j])
		}
		covariance[i][i] *= 1 + jitter
		for j, x := range s.at {
			terms[j][i] = x
		}
		terms[axes][i], data[i] = 1, m.datum(s)
		if !m.style.additive {
			terms[axes+1][i] = s.margin
		}
	}
	m.weights, m.coefficients, ok = krige(covariance, terms, precision, data)
	return ok
}

// datum is what the patch fits. It falls as the margin rises.
func (m *patch) datum(s *site) float64 {
	if m.style.additive {
		return -s.margin
	}
	return s.height - s.margin
}

func (m *patch) covariance(a, b *site) float64 {
	apart, kernel := squaredDistance(a.at, b.at), m.style.kernel
	if m.style.additive {
		c := m.style.interplay * smooth(4*apart)
		for i, x := range a.at {
			c += kernel(4 * (x - b.at[i]) * (x - b.at[i]))
		}
		return c
	}
	c := kernel(apart)
	if product := a.margin * b.margin; product != 0 {
		c += slopeVariance * product * kernel(apart+(a.margin-b.margin)*(a.margin-b.margin))
	}
	return c
}

func (m *patch) residual(s *site) float64 {
	axes := len(s.at)
	fitted := dot(s.at, m.coefficients) + m.coefficients[axes] + m.coefficients[axes+1]*s.margin + m.offset
	for i, w := range m.weights {
		fitted += w * m.covariance(s, &m.sites[i])
	}
	return m.datum(s) - fitted
}

// above returns about how far p is over the place on its diagonal that has the
// margin, in the units of the chart.
func (m *patch) above(p point, margin float64) float64 {
	s := &m.scratch
	m.locate(s, m.style.chart.placeIn(s.at, p))
	s.margin = margin * m.heightPerMargin
	return m.residual(s) * m.radius
}

// distance returns how far p is from the centre, in radii.
func (m *patch) distance(p point) float64 {
	return math.Sqrt(squaredDistance(m.style.chart.placeIn(m.scratch.at, p), m.centre)) / m.radius
}

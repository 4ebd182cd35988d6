package measured

import (
	"math"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A chart places points in the unit cube of the axes that have several levels.
// Its tree holds the samples, by their index.
type chart struct {
	axes   []int
	scales []scale
	tree   tree
}

func (c *chart) place(p point) []float64 { return c.placeIn(make([]float64, len(c.axes)), p) }

func (c *chart) placeIn(place []float64, p point) []float64 {
	for i, axis := range c.axes {
		place[i] = c.scales[i](p[axis])
	}
	return place
}

// A style is one way to fit patches, with a measure of how well it has predicted.
type style struct {
	chart        *chart
	log          bool                          // The margin is that of the values' logarithms.
	kernel       func(squared float64) float64 // It takes the square of a distance in radii.
	sitesPerAxis int
	additive     bool    // The patches have the additive form, which [patch] describes.
	interplay    float64 // This is the variance that is not additive, over that of one axis.

	slope float64 // This is the latest patch's slope. A patch with no pair of samples in order uses it.
	loss  float64 // This is a fading sum of the logarithms of the style's errors.
}

// smooth is the inverse multiquadric kernel.
func smooth(squared float64) float64 { return 1 / math.Sqrt(1+squared/4) }

// kinked is the Matérn kernel of order 3/2.
func kinked(squared float64) float64 {
	r := math.Sqrt(squared)
	return (1 + r) * math.Exp(-r)
}

// A model predicts the border from the values so far. It tries several styles on
// new samples before it learns them, and uses the one that has erred least.
type model struct {
	values *values
	top    point
	charts [2]*chart
	styles []*style
	best   *style
}

func newModel(g framework.Grid, axes []int, v *values) *model {
	m := &model{values: v, top: g.Maxima(), charts: [2]*chart{{axes: axes}, {axes: axes}}}
	for _, axis := range axes {
		linear, log := scalesOf(g.Axis(axis))
		m.charts[0].scales, m.charts[1].scales = append(m.charts[0].scales, linear), append(m.charts[1].scales, log)
	}
	for _, c := range m.charts {
		for _, log := range []bool{false, true} {
			m.styles = append(m.styles,
				&style{chart: c, log: log, kernel: smooth, sitesPerAxis: 12},
				&style{chart: c, log: log, kernel: kinked, sitesPerAxis: 12},
				&style{chart: c, log: log, kernel: kinked, sitesPerAxis: 4},
				&style{chart: c, log: log, kernel: smooth, sitesPerAxis: 12, additive: true, interplay: 1e-5},
				&style{chart: c, log: log, kernel: smooth, sitesPerAxis: 12, additive: true, interplay: 10})
		}
	}
	m.best = m.styles[0]
	return m
}

const (
	// lossMemory is how much of a style's loss is left after one more trial.
	lossMemory = 0.9
	// A trial takes a fit in every style, so not every sample is tried. Of many that
	// come at once, as from a journal, only the last triedAtOnce are. Of the others
	// fewer are tried as the run grows, down to one in mostSamplesPerTrial.
	triedAtOnce, mostSamplesPerTrial = 32, 256
)

// learn takes the run's new measurements.
func (m *model) learn(run *framework.Run) {
	fresh := m.values.read(run)
	for i, s := range fresh {
		count := len(m.charts[0].tree.places)
		if len(fresh) > triedAtOnce && len(fresh)-i <= triedAtOnce || len(fresh) <= triedAtOnce && count%min(1+count/48, mostSamplesPerTrial) == 0 {
			m.try(s)
		}
		for _, c := range m.charts {
			c.tree.add(c.place(s.at))
		}
	}
	for _, s := range m.styles {
		if s.loss < m.best.loss {
			m.best = s
		}
	}
}

// try counts by how many levels each style misses a sample, and adds that to its loss.
func (m *model) try(x sample) {
	if m.values.cut() != 0 && !m.values.hasRatio(x.value) {
		return // Only half of the styles could be tried.
	}
	for _, s := range m.styles {
		miss := float64(1 << 31)
		if patch := s.fit(x.at, m.values); patch != nil {
			if steps := math.Abs(patch.above(x.at, m.values.margin(x.value, s.log))) / m.step(patch, x.at); steps < miss {
				miss = steps
			}
		}
		s.loss = lossMemory*s.loss + math.Log(miss+0.01)
	}
}

// step returns the height that p gains, by the patch, from a move along the
// diagonal of the grid that is one level long on the longest axis.
func (m *model) step(patch *patch, p point) float64 {
	c, sum, longest := patch.style.chart, 0.0, 0
	for i, axis := range c.axes {
		level := min(p[axis], m.top[axis]-1)
		sum += (c.scales[i](level+1) - c.scales[i](level)) * float64(m.top[axis])
		longest = max(longest, m.top[axis])
	}
	return sum / float64(len(c.axes)) / float64(longest)
}

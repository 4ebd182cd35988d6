package report

import (
	"cmp"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A lattice places the points of a small grid for a Hasse diagram. Where there is
// room, the place is linear in the point, so the edges along one axis are
// parallel, and a cube looks like a cube.
type lattice struct {
	maxima framework.Point
	points []framework.Point // These are in lexicographic order.
	xs     []float64         // Each point stands this many slots to the right of the middle.
	slots  float64           // The diagram is this many slots wide.
	layers int
}

func newLattice(g framework.Grid) *lattice {
	l := &lattice{maxima: g.Maxima(), points: slices.Collect(framework.Points(g))}
	l.layers = layerOf(l.maxima) + 1
	return l
}

// arrange places the points, and gives up parallel edges if they need more than room slots.
func (l *lattice) arrange(room float64) {
	slopes := l.slopes()
	l.xs = make([]float64, len(l.points))
	for i, p := range l.points {
		for axis, level := range p {
			l.xs[i] += slopes[axis] * float64(level)
		}
	}
	if l.slots = 1 + 2*slices.Max(l.xs); l.slots > room {
		l.pack()
	}
}

// slopes returns how many slots to the right a step up each axis leads.
func (l *lattice) slopes() (slopes []float64) {
	// Each axis in turn takes the least slope that keeps the points of a layer apart.
	type place struct{ layer, slot int }
	taken, slope, lean := []place{{}}, 0, 0
	for _, m := range l.maxima {
		for ; ; slope++ {
			next, seen := []place(nil), map[place]bool{}
			for _, at := range taken {
				for level := range m + 1 {
					moved := place{at.layer + level, at.slot + level*slope}
					next, seen[moved] = append(next, moved), true
				}
			}
			if len(seen) == len(next) {
				taken = next
				break
			}
		}
		slopes, lean = append(slopes, float64(slope)), lean+slope*m
	}
	// Shear the whole, to stand the top above the bottom.
	for i := range slopes {
		slopes[i] -= float64(lean) / float64(max(1, l.layers-1))
	}
	return slopes
}

// pack closes the gaps in each layer, and keeps its order.
func (l *lattice) pack() {
	layers := make([][]int, l.layers)
	for i, p := range l.points {
		layers[layerOf(p)] = append(layers[layerOf(p)], i)
	}
	for _, layer := range layers {
		slices.SortFunc(layer, func(a, b int) int { return cmp.Compare(l.xs[a], l.xs[b]) })
		for place, i := range layer {
			l.xs[i] = float64(place) - float64(len(layer)-1)/2
		}
	}
	l.slots = 1 + 2*slices.Max(l.xs)
}

func layerOf(p framework.Point) (layer int) {
	for _, level := range p {
		layer += level
	}
	return layer
}

// place returns the centre of p, in slots from the left and layers from the top.
func (l *lattice) place(p framework.Point) (x, y float64) {
	return l.xs[l.index(p)] + l.slots/2, float64(l.layers-layerOf(p)) - 0.5
}

// index returns the place of p in l.points.
func (l *lattice) index(p framework.Point) (i int) {
	for axis, level := range p {
		i = i*(l.maxima[axis]+1) + level
	}
	return i
}

// An edge joins two points of a diagram.
type edge [2]framework.Point

// edgesOf returns the pairs of points of g that are one step apart, mapped by origin.
func edgesOf(g framework.Grid, origin func(framework.Point) framework.Point) (edges []edge) {
	for p := range framework.Points(g) {
		for i, m := range g.Maxima() {
			if p[i] < m {
				q := slices.Clone(p)
				q[i]++
				edges = append(edges, edge{origin(p), origin(q)})
			}
		}
	}
	return edges
}

package report

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/framework"
)

// maxMappedAxes is the most axes that maps can show. More get a matrix.
const maxMappedAxes = 4

// relevantAxes returns the axes along which anything that is known changes.
func relevantAxes(results ...*framework.Result) (axes []int) {
	for _, r := range results {
		axes = append(axes, answer.Demanded(r.Grid(), framework.Unit, r.LowerUnits())...)
		if !r.Complete {
			axes = append(axes, answer.Demanded(r.Grid(), framework.Zero, r.UpperZeros())...)
		}
	}
	slices.Sort(axes)
	return slices.Compact(axes)
}

// usualFigures returns the pictures that say most about r, the best first. There are
// none if it is the same everywhere.
func usualFigures(r *framework.Result) ([]*Figure, error) {
	g := r.Grid()
	if answer.AreSets(g) {
		return matrixIfAny(r), nil
	}
	relevant, named := relevantAxes(r), framework.Named(g)
	var diagram []*Figure
	// The paper's grids keep its diagram. A user's gets one only if every axis matters.
	if !named || len(relevant) == len(g.Maxima()) && len(relevant) > 2 {
		diagram = legibleDiagram(r)
	}
	n := len(g.Maxima())
	switch binary := layerOf(g.Maxima()) <= n; {
	case len(relevant) == 0, len(diagram) > 0 && !named && (binary || n > 2):
		return diagram, nil
	case len(relevant) > maxMappedAxes, len(relevant) > 2 && binary:
		return append(matrixIfAny(r), diagram...), nil
	}
	maps, err := Slices(r, SliceOptions{})
	if err != nil || maps.blank {
		return append(matrixIfAny(r), diagram...), err
	}
	return append([]*Figure{maps}, diagram...), nil
}

func legibleDiagram(r *framework.Result) []*Figure {
	const legiblePoints, legibleWidth = 256, 1250
	if _, small := sizeAtMost(r.Grid(), legiblePoints); !small {
		return nil
	}
	f, err := Hasse(r.Grid(), HasseOptions{Result: r})
	if err != nil || f.bare || f.panels[0].Width > legibleWidth || f.panels[0].Height > legibleWidth {
		return nil
	}
	return []*Figure{f}
}

// contourFigures returns one set of maps for all thresholds, or else a matrix for each of the first.
func contourFigures(c *framework.Contours) (figures []*Figure, err error) {
	const mostMatrices = 6
	if !answer.AreSets(c.Grid()) && len(relevantAxes(c.Results...)) <= maxMappedAxes {
		maps, err := ContourSlices(c, SliceOptions{})
		if err != nil || !maps.blank {
			return []*Figure{maps}, err
		}
	}
	for _, r := range c.Results {
		if matrix := matrixIfAny(r); len(matrix) > 0 && len(figures) < mostMatrices {
			matrix[0].Title = "The border for " + clip(r.Threshold.String(), maxText)
			figures = append(figures, matrix[0])
		}
	}
	return figures, nil
}

// An excerpt is as much of a border as bears on a limited number of axes.
type excerpt struct {
	axes   []int                                 // These are in the grid's order.
	points map[framework.Value][]framework.Point // Each point demands nothing of the other axes.
}

// excerptOf takes the border points of the results, the yeses and the simplest first,
// so long as the axes that they demand are few enough. A no among sets brings in no item
// of its own: one that a search met on its way lacks dozens that may never matter.
func excerptOf(results []*framework.Result, mostAxes int) excerpt {
	e := excerpt{points: map[framework.Value][]framework.Point{}}
	for _, side := range []framework.Value{framework.Unit, framework.Zero} {
		if side == framework.Zero && answer.AreSets(results[0].Grid()) {
			mostAxes = len(e.axes)
		}
		for _, r := range results {
			for _, p := range simplest(r, side) {
				axes := slices.Concat(e.axes, answer.Demands(r.Grid(), side, p))
				slices.Sort(axes)
				if axes = slices.Compact(axes); len(axes) <= mostAxes {
					e.axes, e.points[side] = axes, append(e.points[side], p)
				}
			}
		}
	}
	return e
}

// simplest returns a sample of one side's border: the proven points first, and of those the
// ones that demand the fewest axes.
func simplest(r *framework.Result, side framework.Value) []framework.Point {
	type ranked struct {
		point framework.Point
		rank  int
	}
	var all []ranked
	axes := len(r.Grid().Maxima())
	for _, p := range slices.Backward(answer.Head(r, side, min(4000, (1<<21)/max(axes, 1)))) {
		rank := len(answer.Demands(r.Grid(), side, p))
		if !r.Proven(p) {
			rank += axes
		}
		all = append(all, ranked{p, rank})
	}
	slices.SortStableFunc(all, func(a, b ranked) int { return a.rank - b.rank })
	points := make([]framework.Point, len(all))
	for i, a := range all {
		points[i] = a.point
	}
	return points
}

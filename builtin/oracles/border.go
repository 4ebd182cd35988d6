package oracles

import (
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// FromUnits returns the function that is yes at or above any of the points.
func FromUnits(g framework.Grid, units []framework.Point) (framework.InMemory, error) {
	return fromPoints(g, units, true)
}

// FromZeros returns the function that is no at or below any of the points.
func FromZeros(g framework.Grid, zeros []framework.Point) (framework.InMemory, error) {
	return fromPoints(g, zeros, false)
}

// maxScanned is about where a scan of the points gets slower than an index.
const maxScanned = 24

func fromPoints(g framework.Grid, points []framework.Point, unit bool) (framework.InMemory, error) {
	if len(points) > maxScanned {
		known := framework.NewKnowledge(g)
		for _, p := range points {
			if err := known.Add(p, unit); err != nil {
				return nil, err
			}
		}
		return framework.Predicate(func(p framework.Point) bool { return (known.Value(p) != framework.Unknown) == unit }), nil
	}
	own := make([]framework.Point, len(points))
	for i, p := range points {
		if err := framework.CheckPoint(g, p); err != nil {
			return nil, err
		}
		own[i] = slices.Clone(p)
	}
	return framework.Predicate(func(p framework.Point) bool {
		for _, q := range own {
			if unit && q.Leq(p) || !unit && p.Leq(q) {
				return unit
			}
		}
		return !unit
	}), nil
}

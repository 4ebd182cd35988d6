package report

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

// A bound that is drawn by default is left out where it exceeds the largest
// measured count by more than maxBoundRatio times.
const maxBoundRatio = 1000

// A bound is a reference line of a chart.
type bound struct {
	name, label string
	dashes      []vg.Length
	of          func(*experiment.Bounds) *big.Int // This is nil for the floor.
}

var bounds = []bound{
	{"floor", "floor (mean border)", []vg.Length{1.5, 2}, nil},
	{"lower", "lower bound on the worst case, |M|+|N|", []vg.Length{6, 3}, func(b *experiment.Bounds) *big.Int { return b.Lower }},
	{"alekseev", "Alekseev’s bound", []vg.Length{8, 3, 1.5, 3}, func(b *experiment.Bounds) *big.Int { return b.Alekseev }},
	{"hansel", "Hansel’s bound", []vg.Length{3, 3}, func(b *experiment.Bounds) *big.Int { return b.Hansel }},
	{"algorithm1", "bound of Algorithm 1", []vg.Length{1.5, 4}, func(b *experiment.Bounds) *big.Int { return b.Algorithm1 }},
	{"algorithm2", "bound of Algorithm 2", []vg.Length{8, 2, 1.5, 2, 1.5, 2}, func(b *experiment.Bounds) *big.Int { return b.Algorithm2 }},
	{"size", "points of the grid", []vg.Length{13, 4}, func(b *experiment.Bounds) *big.Int { return b.Size }},
}

// boundLines returns the bounds that o asks for, and a note of those left out.
func boundLines(parts []part, o SweepOptions) (lines []series, notes []string, err error) {
	names, ceiling := o.Bounds, 1e300
	if names == nil {
		if names, ceiling = []string{"lower", "alekseev", "algorithm1"}, 0; o.Mean {
			names = []string{"floor"}
		}
		// The bounds are for whole borders, from a test that is never wrong.
		if slices.ContainsFunc(parts, func(p part) bool { return p.rows[0].Goal != "" || p.rows[0].Noise != nil }) {
			names = slices.DeleteFunc(names, func(name string) bool { return name != "floor" })
		}
		for _, p := range parts {
			for _, r := range p.rows {
				ceiling = max(ceiling, maxBoundRatio*float64(r.Worst))
			}
		}
	}
	undercut := false
	known := make([]*experiment.Bounds, len(parts))
	for _, name := range names {
		at := slices.IndexFunc(bounds, func(b bound) bool { return b.name == name })
		if at < 0 {
			var all []string
			for _, b := range bounds {
				all = append(all, b.name)
			}
			return nil, nil, fmt.Errorf("there is no bound %q; choose among %s", name, strings.Join(all, ", "))
		}
		b, cut := bounds[at], false
		for i, p := range parts {
			line, y := series{name: b.label, dashes: b.dashes}, math.Inf(1)
			if b.of == nil {
				line.name, y = p.seriesName(b.label), p.floor()
			} else if known[i] == nil {
				known[i], _ = experiment.BoundsOf(p.grid()) // If a grid has none, the note says that they are left out.
			}
			if b.of != nil && known[i] != nil {
				y, _ = new(big.Float).SetInt(b.of(known[i])).Float64()
			}
			if cut = cut || y > ceiling; 0 < y && y <= ceiling {
				lines = addPoint(lines, line, p.x, y)
				undercut = undercut || name == "lower" && slices.ContainsFunc(p.rows, func(r experiment.Row) bool { return r.Completed > 0 && float64(r.Best) < y })
			}
		}
		if cut {
			notes = append(notes, b.label)
		}
	}
	if len(notes) > 0 {
		notes = []string{"Left out where far above the chart: " + strings.Join(notes, "; ") + "."}
	}
	if undercut {
		notes = append(notes, "The lower bound is on the worst of all functions, so an easier function may take fewer questions.")
	}
	return lines, notes, nil
}

// floor returns the mean size of the border, from the strategy that completed most.
func (p part) floor() float64 {
	return slices.MaxFunc(p.rows, func(a, b experiment.Row) int { return a.Completed - b.Completed }).MeanFloor
}

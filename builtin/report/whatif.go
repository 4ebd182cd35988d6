package report

import (
	"math"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	maxControls   = 120
	maxOptions    = 300    // An axis with more levels is typed as a number, or offered by a sample.
	maxProofBytes = 80_000 // The border points of a page's control take about this much at most.
)

// A whatIf is what assets/whatif.js needs to judge a point, and that file describes the fields.
// Each control gives a rank, which grows towards yes. Axes with no control are at their first level.
type whatIf struct {
	Controls []control `json:"controls"`
	Layers   []layer   `json:"layers"`
	Yes      string    `json:"yes"`
	No       string    `json:"no"`
	Note     string    `json:"note"`
}

type control struct {
	Name    string    `json:"name"`
	Kind    string    `json:"kind"`
	Ranks   []float64 `json:"ranks"`
	Options []string  `json:"options"`
	Sign    float64   `json:"sign"`
	Start   float64   `json:"start"`

	axis int
	rank func(level int) float64
}

type layer struct {
	Label   string  `json:"label"`
	Units   [][]any `json:"units"`
	Zeros   [][]any `json:"zeros"`
	Unknown string  `json:"unknown"`
}

// whatIfJSON returns "" if no choice would change the answer.
func whatIfJSON(results []*framework.Result) string {
	g, e := results[0].Grid(), excerptOf(results, maxControls)
	if len(e.axes) == 0 {
		return ""
	}
	start := make(framework.Point, len(g.Maxima()))
	if standing := results[0].Standing; standing != nil && standing.Best != nil {
		start = standing.Best
	} else if units := e.points[framework.Unit]; len(units) > 0 {
		start = units[0]
	}
	words := answer.WordsFor(results[0])
	w := whatIf{Yes: words.Yes.Does, No: words.No.Does}
	for _, axis := range e.axes {
		c := newControl(g, axis, slices.Concat([]framework.Point{start}, e.points[framework.Unit], e.points[framework.Zero]))
		c.Start = c.rank(start[axis])
		w.Controls = append(w.Controls, c)
	}
	for _, r := range results {
		l := w.newLayer(r, maxProofBytes/len(results)/2)
		if len(results) > 1 {
			l.Label = clip(r.Threshold.String(), maxText)
		}
		w.Layers = append(w.Layers, l)
	}
	partial := slices.ContainsFunc(results, func(r *framework.Result) bool { return !r.Complete })
	switch {
	case len(e.axes) == len(g.Maxima()), !partial && len(e.axes) == len(relevantAxes(results...)):
	case answer.AreSets(g):
		w.Note = "The other items are left out."
	default:
		w.Note = "The other axes stay at their first levels."
	}
	return notation.JSON(w)
}

// newControl offers a long axis as a number to type, or else by a sample of its levels
// that includes those of the first points.
func newControl(g framework.Grid, axis int, points []framework.Point) control {
	a := g.Axis(axis)
	c := control{Name: clip(answer.Item(a), maxText), Kind: "list", axis: axis, rank: func(level int) float64 { return float64(level) }}
	if a.Max() >= maxOptions {
		c.Sign = slope(a)
	}
	levels := []int{0, a.Max()}
	switch {
	case c.Sign != 0:
		c.Kind, c.rank = "number", func(level int) float64 { return c.Sign * numberAt(a, level) }
	case answer.AreSets(g):
		c.Kind = "switch"
	default:
		for i := range maxOptions {
			levels = append(levels, int(int64(i)*int64(a.Max())/maxOptions))
		}
		for _, p := range points[:min(len(points), maxOptions)] {
			levels = append(levels, p[axis])
		}
		slices.Sort(levels)
	}
	for _, level := range slices.Compact(levels) {
		c.Ranks, c.Options = append(c.Ranks, c.rank(level)), append(c.Options, clip(answer.LevelText(a, level), 2*maxLabel))
	}
	return c
}

// numberAt returns NaN for a level that a browser could not hold as a number.
func numberAt(a framework.Axis, level int) float64 {
	switch n := a.Level(level).(type) {
	case float64:
		return n
	case int64:
		if -1<<53 < n && n < 1<<53 {
			return float64(n)
		}
	}
	return math.NaN()
}

// slope is 1 if the levels are numbers that rise, -1 if they fall, and otherwise 0.
func slope(a framework.Axis) float64 {
	sign := math.Copysign(1, numberAt(a, a.Max())-numberAt(a, 0))
	if _, computed := a.Span(); computed || !a.Listed() {
		return sign
	}
	for level := range a.Max() {
		if !(sign*numberAt(a, level) < sign*numberAt(a, level+1)) {
			return 0
		}
	}
	return sign
}

func (w *whatIf) newLayer(r *framework.Result, room int) layer {
	l := layer{Unknown: "No answer of the run settles it."}
	switch {
	case r.Complete:
		l.Unknown = "It lies between two levels, one on each side of the border."
	case r.Stop == framework.StopUntestable:
		l.Unknown = "It could not be tested, and no other answer settles it."
	}
	units, zeros := r.BorderSize()
	var allUnits, allZeros bool
	l.Units, allUnits = w.proofs(r, framework.Unit, units, room)
	l.Zeros, allZeros = w.proofs(r, framework.Zero, zeros, room)
	if !allUnits || !allZeros {
		l.Unknown = "This page holds only a part of the border, and that part does not settle it."
	}
	return l
}

// proofs encodes border points as far as there is room, and reports whether that was all of them.
func (w *whatIf) proofs(r *framework.Result, side framework.Value, total, room int) (proofs [][]any, all bool) {
	const mostSpelled = 12
	g, measured, points := r.Grid(), answer.Measured(r), simplest(r, side)
	proofs = [][]any{}
	for _, p := range points {
		demands := answer.Demands(g, side, p)
		text := clip(answer.PointText(g, side, p, mostSpelled), 2*maxText)
		if value := measured(p); value != "" {
			text += ", where the test gave " + clip(value, maxLabel)
		}
		proof := []any{text}
		for i, c := range w.Controls {
			if _, demanded := slices.BinarySearch(demands, c.axis); demanded {
				proof = append(proof, i, c.rank(p[c.axis]))
			}
		}
		if side == framework.Unit && len(proof) < 1+2*len(demands) {
			continue // The point needs an axis that has no control.
		}
		if room -= len(text) + 4*len(proof); room < 0 {
			return proofs, false
		}
		proofs = append(proofs, proof)
	}
	return proofs, len(points) == total
}

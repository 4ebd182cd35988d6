package report

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	maxHassePoints = 1024
	maxHasseLayers = 64
	// maxLabelledWidth is how wide labels may make a diagram, in pixels.
	maxLabelledWidth = 1500
	// maxLooseWidth is how wide it may get for parallel edges, or for labels that spell out levels.
	maxLooseWidth = 1000
)

// HasseOptions say what a Hasse diagram shows besides the order.
type HasseOptions struct {
	// Result, if set, gives the points their values. It must be of the same grid.
	Result *framework.Result
	// HideAsked leaves out the marks on asked points, and the replay.
	HideAsked bool
	// Cubes and Chains are picked out, each in its own color and dashes.
	Cubes  []framework.Cube
	Chains [][]framework.Point
}

// Hasse draws the Hasse diagram of g, which may have up to 1,024 points in up to
// 64 layers.
func Hasse(g framework.Grid, o HasseOptions) (*Figure, error) {
	d, err := newDiagram(g, g, slices.Clone, o)
	if err != nil {
		return nil, err
	}
	d.label(func(p framework.Point) []string { return []string{levelsLabel(g, p)} })
	var notes []string
	switch named := framework.Named(g); {
	case d.width() <= maxLooseWidth && named:
		notes = append(notes, "Each label gives "+axisNames(g)+".")
	case d.width() <= maxLooseWidth:
	default:
		d.label(func(p framework.Point) []string { return []string{indicesLabel(g, p)} })
		if d.width() <= maxLabelledWidth && levelsLabel(g, g.Maxima()) != indicesLabel(g, g.Maxima()) {
			notes = append(notes, "Each label gives the places, from 0, of the levels of "+axisNames(g)+".")
		}
	}
	return d.figure("Hasse diagram of a grid of "+shape(g), notes), nil
}

// InducedCube draws the binary cube that c, a cube of g, is induced onto. Each
// vertex shows its bits above its origin. The chains and cubes of o are in bits.
func InducedCube(g framework.Grid, c framework.Cube, o HasseOptions) (*Figure, error) {
	bits, err := checkCube(g, c)
	if err != nil {
		return nil, err
	}
	d, err := newDiagram(g, bits, c.Origin, o)
	if err != nil {
		return nil, err
	}
	d.label(func(p framework.Point) []string {
		return []string{indicesLabel(bits, p), "(" + strings.Join(levelTexts(g, c.Origin(p)), ",") + ")"}
	})
	return d.figure("Binary cube induced by the cube of "+pointText(g, c.Vertex()), nil), nil
}

// checkCube returns the grid of the bits of c, if c lies in g.
func checkCube(g framework.Grid, c framework.Cube) (framework.Grid, error) {
	bottom, top := c.Corners()
	for _, corner := range []framework.Point{bottom, top} {
		if err := framework.CheckPoint(g, corner); err != nil {
			return nil, fmt.Errorf("the cube is not of this grid: %w", err)
		}
	}
	return framework.Box(slices.Repeat([]int{1}, c.Dim())...)
}

// newDiagram lays out shown, whose points stand for their origins in g.
func newDiagram(g, shown framework.Grid, origin func(framework.Point) framework.Point, o HasseOptions) (*diagram, error) {
	if _, ok := sizeAtMost(shown, maxHassePoints); !ok {
		return nil, fmt.Errorf("a Hasse diagram holds %s points, and this one has %s; draw slices instead", notation.Count(maxHassePoints), sizeText(shown, "point"))
	}
	if layers := layerOf(shown.Maxima()) + 1; layers > maxHasseLayers {
		return nil, fmt.Errorf("a Hasse diagram holds %d layers, and this one has %d; draw slices instead", maxHasseLayers, layers)
	}
	d := &diagram{lattice: newLattice(shown), edges: edgesOf(shown, slices.Clone)}
	for _, p := range d.points {
		d.nodes = append(d.nodes, node{point: p, tip: pointText(g, origin(p))})
	}
	if o.Result != nil {
		if !slices.Equal(o.Result.Grid().Maxima(), g.Maxima()) {
			return nil, errors.New("the result is of another grid; give one of the grid that is drawn")
		}
		d.paint(newHistory(o.Result), origin, !o.HideAsked)
	}
	for _, c := range o.Cubes {
		bits, err := checkCube(shown, c)
		if err != nil {
			return nil, err
		}
		d.picks = append(d.picks, pick{"cube of " + pointText(shown, c.Vertex()), slices.Collect(c.Points()), edgesOf(bits, c.Origin)})
	}
	for i, chain := range o.Chains {
		p, err := chainPick(shown, chain)
		if err != nil {
			return nil, fmt.Errorf("chain %d: %w", i+1, err)
		}
		d.picks = append(d.picks, p)
	}
	return d, nil
}

func chainPick(g framework.Grid, chain []framework.Point) (pick, error) {
	if len(chain) == 0 {
		return pick{}, errors.New("it has no points")
	}
	p := pick{points: slices.SortedFunc(slices.Values(chain), slices.Compare)}
	p.points = slices.CompactFunc(p.points, slices.Equal)
	for i, q := range p.points {
		if err := framework.CheckPoint(g, q); err != nil {
			return p, err
		}
		if i == 0 {
			p.name = "chain of " + pointText(g, q) + " alone"
			continue
		}
		if below := p.points[i-1]; !below.Leq(q) {
			return p, fmt.Errorf("neither of %s and %s lies below the other, as in a chain it must", pointText(g, below), pointText(g, q))
		}
		p.edges = append(p.edges, edge{p.points[i-1], q})
		p.name = "chain from " + pointText(g, p.points[0]) + " to " + pointText(g, q)
	}
	return p, nil
}

// paint gives each node its value, and the steps at which it was asked and settled.
func (d *diagram) paint(h *history, origin func(framework.Point) framework.Point, markAsked bool) {
	d.history, d.markAsked = h, markAsked
	clues, measured := h.clues(), answer.Measured(h.Result)
	for i := range d.nodes {
		n := &d.nodes[i]
		p := origin(n.point)
		if _, n.skipped = slices.BinarySearchFunc(h.Skipped, p, slices.Compare); n.skipped {
			n.tip += " (skipped)"
		}
		if n.value = h.Value(p); n.value == framework.Unknown {
			continue
		}
		n.border, n.settledAt = answer.OnBorder(h.Knowledge, p), h.settledAt(clues, p)
		n.provisional = n.border && !h.Proven(p)
		n.tip += ": " + h.nodeName(*n)
		if value := measured(p); value != "" {
			n.tip += ", measured " + clip(value, maxLabel)
		}
		if at := slices.IndexFunc(h.answers, func(a framework.Answer) bool { return slices.Equal(a.Point, p) }); at >= 0 && markAsked {
			n.askedAt = h.askedAt(at)
			n.tip += ", question " + notation.Count(at+1)
		}
	}
}

func (h *history) nodeName(n node) string {
	if n.provisional {
		return h.valueName(n.value, true) + " (provisional)"
	}
	return h.valueName(n.value, n.border)
}

func levelTexts(g framework.Grid, p framework.Point) []string {
	texts := make([]string, len(p))
	for i, level := range p {
		texts[i] = clip(g.Axis(i).Text(level), maxLabel)
	}
	return texts
}

// levelsLabel writes p with its own levels, and indicesLabel as the paper does: 143.
func levelsLabel(g framework.Grid, p framework.Point) string {
	for i := range p {
		if g.Axis(i).Listed() {
			return strings.Join(levelTexts(g, p), " · ")
		}
	}
	return indicesLabel(g, p)
}

func indicesLabel(g framework.Grid, p framework.Point) string {
	texts, separator := make([]string, len(p)), ""
	for i, level := range p {
		if texts[i] = strconv.Itoa(level); g.Maxima()[i] > 9 {
			separator = ","
		}
	}
	return strings.Join(texts, separator)
}

func axisNames(g framework.Grid) string {
	names := make([]string, len(g.Maxima()))
	for i := range names {
		names[i] = clip(g.Axis(i).Name(), maxLabel)
	}
	return clip(strings.Join(names, ", "), 2*maxText)
}

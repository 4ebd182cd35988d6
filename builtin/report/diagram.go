package report

import (
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// maxPickKeys is the most cubes and chains that a legend lists.
const maxPickKeys = 12

// maxDarkEdges is the most edges that can be drawn dark without hiding the points.
const maxDarkEdges = 40

// A diagram is a Hasse diagram that is ready to be drawn.
type diagram struct {
	*lattice
	nodes     []node // There is one for each point of the lattice.
	edges     []edge
	picks     []pick
	history   *history // This is nil if no function is shown.
	markAsked bool
	pill      pill
}

// A node is one point of a diagram, with all that is shown of it.
type node struct {
	point                framework.Point
	label                []string
	tip                  string
	value                framework.Value
	border               bool
	provisional, skipped bool
	settledAt            int
	askedAt              int // This is 0 if the point was not asked.
}

// A pick is a cube or a chain that stands out.
type pick struct {
	name   string
	points []framework.Point
	edges  []edge
}

// pickStyle returns the stroke of pick i.
func pickStyle(i int) svg.Style {
	dashes := [][]float64{nil, {7, 4}, {1, 4.5}, {9, 4, 1, 4}, {3, 4}}
	return svg.Style{Stroke: svg.Series[(i+2)%len(svg.Series)], Width: 2.2, Dash: dashes[i%len(dashes)], Round: true}
}

// A pill is the size of a node, and of the room around it.
type pill struct{ w, h, gap float64 }

var (
	barePill = pill{10, 10, 4}
	nodeFont = svg.Font{Size: 11, Anchor: svg.Middle}
)

// label gives each node its lines of text, and sizes and places the nodes to fit.
func (d *diagram) label(lines func(framework.Point) []string) {
	d.pill = pill{w: 18, gap: 7}
	for i := range d.nodes {
		n := &d.nodes[i]
		n.label = lines(n.point)
		d.pill.w, d.pill.h = max(d.pill.w, nodeFont.Widest(n.label)+11), 4+13*float64(len(n.label))
	}
	if len(d.picks) > 0 {
		d.pill.gap += 3
	}
	d.arrange(maxLooseWidth / (d.pill.w + d.pill.gap))
}

// pitch returns the distances between slots and between layers. A small diagram is spread out.
func (d *diagram) pitch() (x, y float64) {
	x = max(d.pill.w+d.pill.gap, min(d.pill.w+36, 440/d.slots))
	return x, max(2*d.pill.h+11, min(110, 0.6*x*d.slots/float64(d.layers)))
}

func (d *diagram) width() float64 {
	x, _ := d.pitch()
	return x * d.slots
}

// at returns the centre of p in the drawing.
func (d *diagram) at(p framework.Point) (x, y float64) {
	const margin = 6
	slot, layer := d.place(p)
	pitchX, pitchY := d.pitch()
	return margin + slot*pitchX, margin + 4 + d.pill.h/2 + (layer-0.5)*pitchY
}

func (d *diagram) figure(kind string, notes []string) *Figure {
	if d.width() > maxLabelledWidth {
		d.pill, notes = barePill, append(notes, "The points have no room for labels.")
		for i := range d.nodes {
			d.nodes[i].label = nil
		}
	}
	f := &Figure{kind: kind, panels: []*svg.Drawing{d.draw()}, legend: d.legend(), notes: notes, bare: d.pill == barePill}
	if len(d.picks) > maxPickKeys {
		f.notes = append(f.notes, fmt.Sprintf("The legend lists %d of the %s cubes and chains.", maxPickKeys, notation.Count(len(d.picks))))
	}
	if d.markAsked {
		f.history, f.notes = d.history, append(f.notes, d.history.markNotes()...)
	}
	return f
}

func (d *diagram) draw() *svg.Drawing {
	x, y := d.at(d.points[0])
	out := &svg.Drawing{Width: 2 * x, Height: y + d.pill.h/2 + 8}
	order := svg.Style{Stroke: svg.Faint, Width: 1}
	if len(d.edges) <= maxDarkEdges {
		order = svg.Style{Stroke: svg.Muted, Width: 0.7}
	}
	out.Path(d.lines(d.edges), order)
	picked := make([]bool, len(d.nodes))
	for i, p := range d.picks {
		out.Path(d.lines(p.edges), pickStyle(i))
	}
	for i, p := range d.picks {
		for _, q := range p.points {
			x, y := d.at(q)
			picked[d.index(q)] = true
			ring, radius := svg.Style{Fill: pickStyle(i).Stroke}, min(11, d.pill.h/2+3)
			if d.history != nil { // A gap parts the ring from the node's own color.
				ring = svg.Style{Fill: svg.Paper, Stroke: ring.Fill, Width: 1.8}
			}
			if d.nodes[d.index(q)].border {
				radius = 2
			}
			out.Pill(x, y, d.pill.w+6, d.pill.h+6, radius, ring)
		}
	}

	settled, marked := map[int][]node{}, map[int][]node{}
	for i, n := range d.nodes {
		x, y := d.at(n.point)
		switch {
		case d.history == nil:
			out.Tip(n.tip, func() {
				d.pill.drawPlain(out, x, y, n.label, picked[i] || len(d.picks) == 0 || len(d.edges) <= maxDarkEdges)
			})
		case n.value == framework.Unknown:
			out.Tip(n.tip, func() { d.pill.draw(out, x, y, n) })
		default:
			if d.markAsked && n.settledAt > 0 {
				out.Live(func() { d.pill.draw(out, x, y, node{label: n.label}) })
			}
			settled[n.settledAt] = append(settled[n.settledAt], n)
			if n.askedAt > 0 {
				marked[n.askedAt] = append(marked[n.askedAt], n)
			}
		}
	}
	drawSteps(out, "settled", settled, func(nodes []node) {
		for _, n := range nodes {
			x, y := d.at(n.point)
			out.Tip(n.tip, func() { d.pill.draw(out, x, y, n) })
		}
	})
	drawSteps(out, "mark", marked, func(nodes []node) {
		for _, n := range nodes {
			x, y := d.at(n.point)
			d.pill.drawMark(out, x, y)
		}
	})
	return out
}

func (d *diagram) lines(edges []edge) *svg.Path {
	path := new(svg.Path)
	for _, e := range edges {
		x0, y0 := d.at(e[0])
		x1, y1 := d.at(e[1])
		path.Line(x0, y0, x1, y1)
	}
	return path
}

// draw draws a node: filled for yes, pale for no, dashed if unknown, and square
// and heavy on the border, where dashes mean provisional. A cross marks a skip.
func (p pill) draw(d *svg.Drawing, x, y float64, n node) {
	style, font, radius := svg.Style{Fill: svg.Paper, Stroke: svg.Muted, Width: 0.8}, nodeFont, min(8.5, p.h/2)
	switch n.value {
	case framework.Unit:
		style.Fill, style.Stroke, font.Color = svg.Yes, svg.Yes, svg.Paper
	case framework.Zero:
		style.Fill, style.Stroke, style.Width = svg.No, svg.NoLine, 0.5
	default:
		style.Dash, font.Color = []float64{2, 2}, svg.Muted
	}
	if n.border {
		style.Stroke, style.Width, font.Bold, radius = svg.Ink, 2, true, 0
	}
	if n.provisional {
		style.Dash = []float64{4, 3}
	}
	d.Pill(x, y, p.w, p.h, radius, style)
	drawLabel(d, x, y, n.label, font)
	if n.skipped {
		d.Path(new(svg.Path).Cross(x+p.w/2-2, y-p.h/2+0.5, 3), svg.Style{Stroke: svg.Ink, Width: 1.6})
	}
}

// drawPlain draws a node of a diagram that shows no function.
func (p pill) drawPlain(d *svg.Drawing, x, y float64, label []string, strong bool) {
	style, font := svg.Style{Fill: svg.Paper, Stroke: svg.Faint, Width: 0.8}, nodeFont
	if font.Color = svg.Muted; strong {
		style.Stroke, font.Color = svg.Muted, svg.Ink
	}
	d.Pill(x, y, p.w, p.h, min(8.5, p.h/2), style)
	drawLabel(d, x, y, label, font)
}

func drawLabel(d *svg.Drawing, x, y float64, lines []string, font svg.Font) {
	for i, line := range lines {
		d.Text(x, y+4+13*float64(i)-6.5*float64(len(lines)-1), line, font)
		font.Size = 10
	}
}

// drawMark puts a dot on the corner of a node that was asked.
func (p pill) drawMark(d *svg.Drawing, x, y float64) {
	d.Path(new(svg.Path).Dot(x+p.w/2-2, y-p.h/2+0.5, min(3.8, p.h/3.5)), svg.Style{Fill: svg.Ink, Stroke: svg.Paper, Width: 1.2})
}

// legend explains the symbols that the diagram uses.
func (d *diagram) legend() (keys []key) {
	small := pill{w: 20, h: 12}
	if d.history != nil {
		for _, sample := range []node{
			{value: framework.Unit}, {value: framework.Zero}, {value: framework.Unknown},
			{value: framework.Unit, border: true}, {value: framework.Zero, border: true},
			{value: framework.Unit, border: true, provisional: true}, {value: framework.Zero, border: true, provisional: true},
		} {
			if slices.ContainsFunc(d.nodes, func(n node) bool { return d.history.nodeName(n) == d.history.nodeName(sample) }) {
				keys = append(keys, newKey(d.history.nodeName(sample), 24, func(out *svg.Drawing, x, y float64) { small.draw(out, x, y, sample) }))
			}
		}
	}
	if slices.ContainsFunc(d.nodes, func(n node) bool { return n.skipped }) {
		keys = append(keys, newKey("skipped", 26, func(out *svg.Drawing, x, y float64) { small.draw(out, x, y, node{skipped: true}) }))
	}
	if slices.ContainsFunc(d.nodes, func(n node) bool { return n.askedAt > 0 }) {
		keys = append(keys, newKey("asked", 26, func(out *svg.Drawing, x, y float64) {
			small.drawPlain(out, x, y, nil, false)
			small.drawMark(out, x, y)
		}))
	}
	for i, p := range d.picks[:min(len(d.picks), maxPickKeys)] {
		keys = append(keys, newKey(clip(p.name, 80), 30, func(out *svg.Drawing, x, y float64) {
			out.Path(new(svg.Path).Line(2, y, 2*x-2, y), pickStyle(i))
		}))
	}
	return keys
}

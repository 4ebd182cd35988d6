package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

const (
	// Every slice is drawn if that takes at most so many maps and cells.
	maxMaps  = 36
	maxCells = 32_000
	// Otherwise chosenMaps are chosen, by the first borderSample points of each border.
	chosenMaps   = 12
	borderSample = 200
	// noAxis stands for the second axis of a map of one axis.
	noAxis = -1
)

// SliceOptions say how a grid is cut into maps. Axes go by name.
type SliceOptions struct {
	// X and Y are the axes of each map. The default is the two longest.
	X, Y string
	// At holds axes at one level each, by its index.
	At map[string]int
	// HideAsked leaves out the marks on asked points, and the replay.
	HideAsked bool
}

// Slices draws r as maps of two axes, one for each setting of the other axes. Of
// more than 36 it draws 12 that the border passes through, and of a long axis
// evenly spaced levels. The figure then says so.
func Slices(r *framework.Result, o SliceOptions) (*Figure, error) {
	s, err := newSlicing(r, o)
	if err != nil {
		return nil, err
	}
	f := &Figure{kind: "Maps of a grid of " + shape(r.Grid())}
	total, few := sizeAtMost(s.others(), maxMaps)
	mostLevels := 51
	if total == 1 {
		mostLevels = 101
	}
	across, up := newRuler(r.Grid(), s.x, mostLevels), newRuler(r.Grid(), s.y, mostLevels)
	var bases []framework.Point
	if few && total*across.cells*up.cells <= maxCells {
		bases, f.columns = s.all()
	} else {
		bases, f.columns = s.chosen(), 4
		f.notes = append(f.notes, fmt.Sprintf("Drawn: %d of %s, chosen for the border points in them.", len(bases), sizeText(s.others(), "slice")))
	}
	f.notes = slices.Concat(f.notes, across.notes(), up.notes())

	titles := make([]string, len(bases))
	for i, base := range bases {
		titles[i] = levelsText(r.Grid(), base, func(axis int) bool { return axis != s.x && axis != s.y })
	}
	frame, used := newFrame(across, up, titles), map[symbol]bool{}
	for i, base := range bases {
		m := s.survey(base, across, up)
		f.panels = append(f.panels, frame.draw(m, titles[i]))
		m.symbols(used)
	}
	f.columns = max(1, min(f.columns, int(1100/(frame.width+panelGap))))
	f.legend = mapLegend(used)
	if !o.HideAsked {
		f.history, f.notes = s.history, append(f.notes, s.markNotes()...)
	}
	return f, nil
}

// A slicing is a choice of the axes of the maps, and of the levels held.
type slicing struct {
	*history
	x, y      int
	held      map[int]int
	markAsked bool
}

func newSlicing(r *framework.Result, o SliceOptions) (*slicing, error) {
	g, s := r.Grid(), &slicing{history: newHistory(r), x: noAxis, y: noAxis, held: map[int]int{}, markAsked: !o.HideAsked}
	named := map[string]int{}
	for i := range g.Maxima() {
		named[g.Axis(i).Name()] = i
	}
	taken := map[int]bool{}
	for i, name := range append([]string{o.X, o.Y}, slices.Sorted(maps.Keys(o.At))...) {
		axis, ok := named[name]
		switch {
		case name == "" && i < 2:
			continue
		case !ok:
			return nil, fmt.Errorf("there is no axis %q; the axes are %s", name, axisNames(g))
		case taken[axis]:
			return nil, fmt.Errorf("the axis %s is given twice; an axis runs across, runs up or is held at one level", name)
		case i == 0:
			s.x = axis
		case i == 1:
			s.y = axis
		case o.At[name] < 0 || o.At[name] > g.Maxima()[axis]:
			return nil, fmt.Errorf("the axis %s has no level with index %d; its last is %d", name, o.At[name], g.Maxima()[axis])
		default:
			s.held[axis] = o.At[name]
		}
		taken[axis] = true
	}
	longest := func() int {
		best := noAxis
		for i, m := range g.Maxima() {
			if !taken[i] && (best == noAxis || m > g.Maxima()[best]) {
				best = i
			}
		}
		taken[best] = true
		return best
	}
	if s.x == noAxis {
		s.x = longest()
	}
	if s.y == noAxis {
		s.y = longest()
	}
	if s.x == noAxis || o.X == "" && o.Y == "" && s.y != noAxis && s.y < s.x {
		s.x, s.y = s.y, s.x
	}
	if s.x == noAxis {
		return nil, fmt.Errorf("no axis is left to draw; hold fewer than all %d", len(g.Maxima()))
	}
	return s, nil
}

// base returns the least point of the slice that is nearest to p.
func (s *slicing) base(p framework.Point) framework.Point {
	base := s.in(p, 0, 0)
	for axis, level := range s.held {
		base[axis] = level
	}
	return base
}

// in returns the point with the levels x and y in the slice of p.
func (s *slicing) in(p framework.Point, x, y int) framework.Point {
	return s.move(slices.Clone(p), x, y)
}

// move is like in, but changes p.
func (s *slicing) move(p framework.Point, x, y int) framework.Point {
	if p[s.x] = x; s.y != noAxis {
		p[s.y] = y
	}
	return p
}

// levels returns the levels of p on the axes of the maps.
func (s *slicing) levels(p framework.Point) (x, y int) {
	if s.y != noAxis {
		y = p[s.y]
	}
	return p[s.x], y
}

// others returns a grid with a point for each slice.
func (s *slicing) others() framework.Grid {
	maxima := s.in(s.Grid().Maxima(), 0, 0)
	for axis := range s.held {
		maxima[axis] = 0
	}
	g, _ := framework.Box(maxima...) // it is part of a valid grid
	return g
}

// all returns the base of every slice, and how many belong in a row.
func (s *slicing) all() (bases []framework.Point, columns int) {
	for p := range framework.Points(s.others()) {
		bases = append(bases, s.base(p))
	}
	for _, m := range s.others().Maxima() {
		if m > 0 {
			columns = m + 1
		}
	}
	if columns < 3 && len(bases) > 4 {
		columns = 4
	}
	return bases, columns
}

// chosen returns the bases of the slices with the most of a sample of the border.
func (s *slicing) chosen() []framework.Point {
	type candidate struct {
		base  framework.Point
		score int
	}
	sample := min(borderSample, 1+(1<<21)/len(s.Grid().Maxima()))
	points := slices.Concat(s.BorderHead(framework.Unit, sample), s.BorderHead(framework.Zero, sample))
	if len(points) == 0 {
		points = append(points, s.Grid().Maxima())
	}
	for i, p := range points {
		points[i] = s.base(p)
	}
	slices.SortFunc(points, slices.Compare)
	var candidates []candidate
	topX, topY := s.levels(s.Grid().Maxima())
	for i, base := range points {
		if i == 0 || !slices.Equal(base, points[i-1]) {
			candidates = append(candidates, candidate{base: base})
		}
		c := &candidates[len(candidates)-1]
		if c.score++; s.Value(base) != s.Value(s.in(base, topX, topY)) { // a map of one color says little
			c.score += len(points)
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	var bases []framework.Point
	for _, c := range candidates[:min(len(candidates), chosenMaps)] {
		bases = append(bases, c.base)
	}
	slices.SortFunc(bases, slices.Compare)
	return bases
}

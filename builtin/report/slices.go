package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

const (
	// If there are too many slices to look at, those to draw are chosen by the
	// first maxBorderSample points of each border.
	maxBorderSample = 200
	// noAxis stands for the second axis of a map of one axis.
	noAxis = -1
)

// SliceOptions say how a grid is cut into maps. Axes go by name.
type SliceOptions struct {
	// X and Y are the axes of each map. The default is the two longest that matter.
	X, Y string
	// At holds axes at one level each, by its index.
	At map[string]int
	// HideAsked leaves out the marks on asked points, and the replay.
	HideAsked bool
}

// Slices draws r as maps of two axes, one for each setting of the other axes. It
// leaves out axes that make no difference, maps of one color and maps that repeat
// another. Of more than 36 it draws 12, and of a long axis evenly spaced levels.
// The figure then says so.
func Slices(r *framework.Result, o SliceOptions) (*Figure, error) {
	s, err := newSlicing([]*framework.Result{r}, o)
	if err != nil {
		return nil, err
	}
	f, frame, views := s.layOut()
	used := map[symbol]bool{}
	for _, v := range views {
		m := s.mapOf(v, frame.across, frame.up)
		f.panels = append(f.panels, frame.draw(m, v.title))
		m.symbols(used)
	}
	f.legend = s.mapLegend(used)
	if frame.across.stride > 1 || frame.up.stride > 1 {
		f.notes = append(f.notes, "A mark stands in the nearest cell on its own side of the border.")
	}
	if !o.HideAsked {
		f.history, f.notes = s.history, append(f.notes, s.markNotes()...)
	}
	return f, nil
}

// A slicing is a choice of the axes of the maps, and of the levels held.
type slicing struct {
	*history                      // This is the history of the first result.
	results   []*framework.Result // There is one result, or one for each threshold.
	x, y      int
	held      map[int]int
	idle      map[int]bool // These axes are left out, since nothing changes along them.
	markAsked bool
}

func newSlicing(results []*framework.Result, o SliceOptions) (*slicing, error) {
	g := results[0].Grid()
	s := &slicing{history: newHistory(results[0]), results: results, x: noAxis, y: noAxis, held: map[int]int{}, idle: map[int]bool{}, markAsked: !o.HideAsked}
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
	// The axes that make no difference are left out, unless no other is left to draw.
	relevant := relevantAxes(results...)
	if o.X+o.Y != "" || slices.ContainsFunc(relevant, func(axis int) bool { return !taken[axis] }) {
		for axis := range g.Maxima() {
			if _, matters := slices.BinarySearch(relevant, axis); !matters && !taken[axis] {
				s.idle[axis], taken[axis] = true, true
			}
		}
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
	for axis := range s.idle {
		base[axis] = 0
	}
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
	for axis := range maxima {
		if _, held := s.held[axis]; held || s.idle[axis] {
			maxima[axis] = 0
		}
	}
	g, _ := framework.Box(maxima...) // A part of a valid grid is valid.
	return g
}

// all returns the base of every slice.
func (s *slicing) all() (bases []framework.Point) {
	for p := range framework.Points(s.others()) {
		bases = append(bases, s.base(p))
	}
	return bases
}

// chosen returns the bases of the slices that hold the most points of a sample of
// the border. It takes a slice of one color only after all the others.
func (s *slicing) chosen() []framework.Point {
	type candidate struct {
		base  framework.Point
		score int
	}
	sample := max(1, min(maxBorderSample, (1<<21)/len(s.Grid().Maxima()))/len(s.results))
	var points []framework.Point
	for _, r := range s.results {
		points = slices.Concat(points, r.BorderHead(framework.Unit, sample), r.BorderHead(framework.Zero, sample))
	}
	if len(points) == 0 {
		points = append(points, s.Grid().Maxima())
	}
	for i, p := range points {
		points[i] = s.base(p)
	}
	slices.SortFunc(points, slices.Compare)
	var candidates []candidate
	for i, base := range points {
		if i == 0 || !slices.Equal(base, points[i-1]) {
			candidates = append(candidates, candidate{base: base})
		}
		c := &candidates[len(candidates)-1]
		if c.score++; !s.isBlank(base) {
			c.score += len(points)
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	var bases []framework.Point
	for _, c := range candidates[:min(len(candidates), maxMaps)] {
		bases = append(bases, c.base)
	}
	slices.SortFunc(bases, slices.Compare)
	return bases
}

package framework

import (
	"fmt"
	"slices"
)

// A View is a grid made of some levels of another, its parent. A reflected view
// reverses every axis and swaps yes with no, so that the function seen through
// any view is increasing.
type View struct {
	parent Grid
	mapping
}

// A mapping sends point p of a view to base, with steps[i]*p[i] added on axis
// axes[i]. The steps of a reflected one are negative.
type mapping struct {
	base        Point
	axes, steps []int
	maxima      Point
	reflected   bool
}

// Whole returns the view that keeps all of g.
func Whole(g Grid) *View {
	return between(g, make(Point, len(g.Maxima())), g.Maxima())
}

// Between returns the view of the points of g from bottom to top.
func Between(g Grid, bottom, top Point) (*View, error) {
	if err := checkCorners(g, bottom, top); err != nil {
		return nil, err
	}
	return between(g, bottom, top), nil
}

func checkCorners(g Grid, bottom, top Point) error {
	for _, p := range []Point{bottom, top} {
		if err := CheckPoint(g, p); err != nil {
			return err
		}
	}
	if !bottom.Leq(top) {
		return fmt.Errorf("the bottom %s is not below the top %s on every axis", Format(g, bottom), Format(g, top))
	}
	return nil
}

func between(g Grid, bottom, top Point) *View {
	n := len(bottom)
	m := mapping{base: slices.Clone(bottom), axes: make([]int, n), steps: make([]int, n), maxima: make(Point, n)}
	for i := range n {
		m.axes[i], m.steps[i], m.maxima[i] = i, 1, top[i]-bottom[i]
	}
	return &View{g, m}
}

// Reflect returns the view of the same points, upside down.
func (v *View) Reflect() *View {
	r := *v
	r.base, r.steps, r.reflected = v.Origin(v.maxima), slices.Clone(v.steps), !v.reflected
	for i := range r.steps {
		r.steps[i] *= -1
	}
	return &r
}

// Reflected reports whether the view is upside down in its parent.
func (v *View) Reflected() bool { return v.reflected }

// Maxima implements [Grid].
func (v *View) Maxima() Point { return v.maxima }

// Axis implements [Grid]. A named axis keeps its name and levels.
func (v *View) Axis(i int) Axis {
	return v.parent.Axis(v.axes[i]).restrict(v.base[v.axes[i]], v.steps[i], v.maxima[i])
}

// Origin returns the point of the parent that p stands for.
func (v *View) Origin(p Point) Point { return v.origin(nil, p) }

// Induced is the inverse of Origin. It reports whether the view has the point.
func (v *View) Induced(origin Point) (Point, bool) { return v.induced(origin) }

// origin writes over dst.
func (m *mapping) origin(dst, p Point) Point {
	dst = append(dst[:0], m.base...)
	for i, level := range p {
		dst[m.axes[i]] += m.steps[i] * level
	}
	return dst
}

func (m *mapping) induced(origin Point) (Point, bool) {
	if len(origin) != len(m.base) {
		return nil, false
	}
	p := make(Point, len(m.axes))
	for i, axis := range m.axes {
		p[i], _ = stepsTo(origin[axis], m.base[axis], m.steps[i], m.maxima[i])
	}
	if !slices.Equal(m.origin(nil, p), origin) {
		return nil, false
	}
	return p, true
}

// compose makes m the mapping that applies inner and then outer.
func (m *mapping) compose(outer, inner *mapping) {
	m.base, m.maxima = outer.origin(m.base, inner.base), inner.maxima
	m.axes, m.steps, m.reflected = m.axes[:0], m.steps[:0], outer.reflected != inner.reflected
	for i, axis := range inner.axes {
		m.axes, m.steps = append(m.axes, outer.axes[axis]), append(m.steps, outer.steps[axis]*inner.steps[i])
	}
}

// nearest sets p to the point of the view whose origin is the least one above
// target, or the greatest one below it. It reports whether there is one. It
// writes over scratch, which has the length of target.
func (m *mapping) nearest(p, scratch, target Point, above bool) bool {
	for i, axis := range m.axes {
		gap, step := target[axis]-m.base[axis], m.steps[i]
		if m.reflected {
			gap, step = -gap, -step
		}
		if above != m.reflected {
			gap += step - 1
		}
		p[i] = min(max(gap, 0)/step, m.maxima[i])
	}
	if above {
		return target.Leq(m.origin(scratch, p))
	}
	return m.origin(scratch, p).Leq(target)
}

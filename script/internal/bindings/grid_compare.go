package bindings

import (
	"fmt"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// difference returns how other differs from g, or "" if they are the same grid.
func (g *grid) difference(other *grid) string {
	if g == other {
		return ""
	}
	if n, m := len(other.Maxima()), len(g.Maxima()); n != m {
		return fmt.Sprintf("it has %d axes, not %d", n, m)
	}
	for i := range g.Maxima() {
		a, b := g.Axis(i), other.Axis(i)
		if a.Name() != b.Name() {
			return fmt.Sprintf("it has the axis %s in place of %s", b.Name(), a.Name())
		}
		if !sameLevels(a, b) {
			return fmt.Sprintf("its axis %s has the levels [%s], not [%s]", a.Name(), listLevels(b), listLevels(a))
		}
	}
	return ""
}

func sameLevels(a, b framework.Axis) bool {
	if a.Max() != b.Max() {
		return false
	}
	if span, ok := a.Span(); ok {
		if other, _ := b.Span(); span == other {
			return true
		}
	}
	last := a.Max()
	if !a.Listed() && !b.Listed() {
		last = min(last, 1) // evenly spaced, so two levels decide
	}
	for i := range last + 1 {
		if at, ok := b.Index(a.Level(i)); !ok || at != i {
			return false
		}
	}
	return true
}

func leq(c *interp.Call, g *grid) (starlark.Value, error) {
	var a, b starlark.Value
	if err := c.Unpack(&a, &b); err != nil {
		return nil, err
	}
	points, err := g.points(c, starlark.Tuple{a, b})
	if err != nil {
		return nil, err
	}
	return starlark.Bool(points[0].Leq(points[1])), nil
}

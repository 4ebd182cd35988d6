package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A function has a value for each point of a grid, in lexicographic order.
type function struct {
	grid    framework.Grid
	strides []int
	units   []bool
}

func newFunction(g framework.Grid) *function {
	f, size := &function{grid: g, strides: make([]int, len(g.Maxima()))}, 1
	for i, m := range slices.Backward(g.Maxima()) {
		f.strides[i], size = size, size*(m+1)
	}
	f.units = make([]bool, size)
	return f
}

func (f *function) index(p framework.Point) (at int) {
	for i, stride := range f.strides {
		at += p[i] * stride
	}
	return at
}

func (f *function) level(at, axis int) int { return at / f.strides[axis] % (f.grid.Maxima()[axis] + 1) }

func (f *function) point(at int) framework.Point {
	p := make(framework.Point, len(f.strides))
	for axis := range p {
		p[axis] = f.level(at, axis)
	}
	return p
}

// neighbours calls visit for each pair of points one step apart along an axis,
// the lower pairs first.
func (f *function) neighbours(axis int, visit func(low, high int)) {
	stride := f.strides[axis]
	block := stride * (f.grid.Maxima()[axis] + 1)
	for start := 0; start < len(f.units) && block > stride; start += block {
		for low := start; low < start+block-stride; low++ {
			visit(low, low+stride)
		}
	}
}

// repair makes the function monotone, and returns how many values it changed.
func (f *function) repair(up bool) (changed int) {
	if !up { // the reversed list is the function on the reflected grid
		slices.Reverse(f.units)
		defer slices.Reverse(f.units)
	}
	for axis := range f.strides {
		f.neighbours(axis, func(low, high int) {
			if f.units[low] == up && f.units[high] != up {
				f.units[high] = up
				changed++
			}
		})
	}
	return changed
}

// missing describes the points that have no line.
func (f *function) missing(lines []int32) string {
	absent := 0
	for _, line := range lines {
		if line == 0 {
			absent++
		}
	}
	first := f.point(slices.Index(lines, 0))
	text := fmt.Sprintf("the table is missing %s of the grid's %s points, such as %s", notation.Count(absent), notation.Count(len(lines)), framework.Format(f.grid, first))
	for axis, level := range first {
		used := f.grid.Maxima()[axis] == 0
		for at := 0; at < len(lines) && !used; at++ {
			used = lines[at] != 0 && f.level(at, axis) == level
		}
		if !used && absent < len(lines) {
			return text + "; no row has " + f.setting(axis, level)
		}
	}
	return text
}

func (f *function) setting(axis, level int) string {
	return f.grid.Axis(axis).Name() + "=" + f.grid.Axis(axis).Text(level)
}

// brokenPairs reports the neighbouring points of which the lower is a unit and
// the upper a zero. It is empty if there are none.
func (f *function) brokenPairs(lines []int32) string {
	var (
		axes    []int
		total   int
		pairs   = make([]int, len(f.strides))
		example = make([]int, len(f.strides))
	)
	for axis := range f.strides {
		f.neighbours(axis, func(low, high int) {
			if f.units[low] && !f.units[high] {
				if pairs[axis]++; pairs[axis] == 1 {
					axes, example[axis] = append(axes, axis), low
				}
				total++
			}
		})
	}
	if total == 0 {
		return ""
	}
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(pairs[b], pairs[a]) })
	worst := axes[0]
	name, low := f.grid.Axis(worst).Name(), example[worst]
	var b strings.Builder
	if total == 1 {
		fmt.Fprintf(&b, "the table is not monotone: 1 neighbouring pair is broken, along the axis %s", name)
	} else if fmt.Fprintf(&b, "the table is not monotone: %s neighbouring pairs are broken", notation.Count(total)); len(axes) == 1 {
		fmt.Fprintf(&b, ", all along the axis %s%s", name, f.common(worst, low))
	} else {
		for _, axis := range axes {
			fmt.Fprintf(&b, ", %s along the axis %s", notation.Count(pairs[axis]), f.grid.Axis(axis).Name())
		}
	}
	high := low + f.strides[worst]
	fmt.Fprintf(&b, "\nFor example, %s.", pair(f.grid, f.point(low), f.point(high), int(lines[low]), int(lines[high])))
	if order := f.betterOrder(worst); order != nil {
		fmt.Fprintf(&b, "\nNo pair along %s is broken if its levels are listed as %s.", name, tabular.Quote(order...))
	}
	b.WriteString("\nList levels from least to most favourable to yes, or correct the rows. " +
		`Otherwise repair="up" turns such a no into yes, and repair="down" such a yes into no.`)
	return b.String()
}

// common describes what all the broken pairs along an axis share with one of them.
func (f *function) common(axis, example int) string {
	const varies = -1
	shared := f.point(example)
	f.neighbours(axis, func(low, high int) {
		for i := 0; f.units[low] && !f.units[high] && i < len(shared); i++ {
			if shared[i] != varies && shared[i] != f.level(low, i) {
				shared[i] = varies
			}
		}
	})
	var text string
	if a, level := f.grid.Axis(axis), shared[axis]; level != varies {
		text = fmt.Sprintf(", from %s to %s", a.Text(level), a.Text(level+1))
	}
	lead := ", at "
	for i, level := range shared {
		if i != axis && level != varies && f.grid.Maxima()[i] > 0 {
			text, lead = text+lead+f.setting(i, level), ", "
		}
	}
	return text
}

// betterOrder returns an order of the axis's levels in which no pair along it
// is broken, or nil. If there is one, sorting by the number of units finds it.
func (f *function) betterOrder(axis int) []string {
	a := f.grid.Axis(axis)
	units, order := make([]int, a.Max()+1), make([]int, a.Max()+1)
	for at, unit := range f.units {
		if unit {
			units[f.level(at, axis)]++
		}
	}
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(units[i], units[j]) })
	broken := false
	f.neighbours(axis, func(low, _ int) {
		level, stride := f.level(low, axis), f.strides[axis]
		base := low - level*stride
		broken = broken || f.units[base+order[level]*stride] && !f.units[base+order[level+1]*stride]
	})
	if broken {
		return nil
	}
	texts := make([]string, len(order))
	for i, level := range order {
		texts[i] = a.Text(level)
	}
	return texts
}

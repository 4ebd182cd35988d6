package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A function has the band of each point of a grid.
type function struct {
	*whole
	bands []int32
}

func (f *function) broken(low, high int) bool { return f.bands[low] > f.bands[high] }

// brokenPairs reports the neighbouring points of which the lower is the better.
// There must be some, and the rows must give one band to every point.
func (t *table) brokenPairs(w *whole, v *misfit) string {
	f := &function{w, make([]int32, w.size)}
	for _, r := range t.rows {
		f.bands[r.place] = v.bandOf(r)
	}
	var (
		axes    []int
		total   int
		pairs   = make([]int, len(f.strides))
		example = make([]int, len(f.strides))
	)
	for axis := range f.strides {
		f.neighbours(axis, func(low, high int) {
			if f.broken(low, high) {
				if pairs[axis]++; pairs[axis] == 1 {
					axes, example[axis] = append(axes, axis), low
				}
				total++
			}
		})
	}
	slices.SortStableFunc(axes, func(a, b int) int { return cmp.Compare(pairs[b], pairs[a]) })
	worst := axes[0]
	name, low := f.grid.Axis(worst).Name(), example[worst]
	var b strings.Builder
	switch {
	case total == 1:
		fmt.Fprintf(&b, "1 neighbouring pair is broken, along the axis %s", name)
	case len(axes) == 1:
		fmt.Fprintf(&b, "%s neighbouring pairs are broken, all along the axis %s%s", notation.Count(total), name, f.common(worst, low))
	default:
		fmt.Fprintf(&b, "%s neighbouring pairs are broken", notation.Count(total))
		for _, axis := range axes {
			fmt.Fprintf(&b, ", %s along the axis %s", notation.Count(pairs[axis]), f.grid.Axis(axis).Name())
		}
	}
	rowAt := func(place int) row {
		return t.rows[slices.IndexFunc(t.rows, func(r row) bool { return int(r.place) == place })]
	}
	fmt.Fprintf(&b, "\nFor example, %s.", t.pair(v, rowAt(low), rowAt(low+f.strides[worst])))
	if order := f.betterOrder(worst); order != nil {
		fmt.Fprintf(&b, "\nNo pair along %s is broken if its levels are listed as %s.", name, tabular.Quote(order...))
	}
	return b.String()
}

// common describes what all the broken pairs along an axis share with one of them.
func (f *function) common(axis, example int) string {
	const varies = -1
	shared := f.point(int32(example))
	f.neighbours(axis, func(low, high int) {
		for i := 0; f.broken(low, high) && i < len(shared); i++ {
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
// is broken, or nil. If there is one, sorting by the sum of the bands finds it.
func (f *function) betterOrder(axis int) []string {
	a := f.grid.Axis(axis)
	sums, order := make([]int, a.Max()+1), make([]int, a.Max()+1)
	for at, band := range f.bands {
		sums[f.level(at, axis)] += int(band)
	}
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(sums[i], sums[j]) })
	broken := false
	f.neighbours(axis, func(low, _ int) {
		level, stride := f.level(low, axis), f.strides[axis]
		base := low - level*stride
		broken = broken || f.broken(base+order[level]*stride, base+order[level+1]*stride)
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

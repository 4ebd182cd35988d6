package store

import (
	"cmp"
	"slices"
)

// bytesPerWord is the memory that a Dense takes for each word of its layout.
const bytesPerWord = 16

// A layout places the points of a grid in an array of words. The shortest axes
// are inner: together they choose a bit, so that one operation covers them all.
// The other axes choose the word. On binary axes, word<<6|bit has a bit set for
// each axis at level 1. A layout never changes, so stores and goroutines may share it.
type layout struct {
	maxima       []int
	inner, outer []stride
	words, bits  int
	above        [64]uint64 // Each inner point has here the inner points at or above it.
	raised       []uint64   // Each inner axis has here the inner points off its level 0.
}

type stride struct{ axis, step int }

func newLayout(maxima []int, maxWords int) (*layout, bool) {
	l := &layout{maxima: slices.Clone(maxima), words: 1, bits: 1}
	var order []int
	for axis, m := range maxima {
		if m > 0 {
			order = append(order, axis)
		}
	}
	// Points tend to come in lexicographic order, so keep the last axes close.
	if slices.ContainsFunc(maxima, func(m int) bool { return m > 1 }) {
		slices.Reverse(order)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(maxima[a], maxima[b]) })
	for _, axis := range order {
		switch levels := maxima[axis] + 1; {
		case levels <= 64/l.bits:
			l.inner = append(l.inner, stride{axis, l.bits})
			l.bits *= levels
		case levels <= maxWords/l.words:
			l.outer = append(l.outer, stride{axis, l.words})
			l.words *= levels
		default:
			return nil, false
		}
	}
	l.raised = make([]uint64, len(l.inner))
	for bit := l.bits - 1; bit >= 0; bit-- {
		l.above[bit] = 1 << bit
		for i, s := range l.inner {
			level := bit / s.step % (maxima[s.axis] + 1)
			if level < maxima[s.axis] {
				l.above[bit] |= l.above[bit+s.step]
			}
			if level > 0 {
				l.raised[i] |= 1 << bit
			}
		}
	}
	return l, true
}

func (l *layout) locate(p []int) (word, bit int) {
	for _, s := range l.inner {
		bit += p[s.axis] * s.step
	}
	for _, s := range l.outer {
		word += p[s.axis] * s.step
	}
	return word, bit
}

// mirror locates the complement of the point at word and bit.
func (l *layout) mirror(word, bit int) (int, int) {
	return l.words - 1 - word, l.bits - 1 - bit
}

// decode is the inverse of locate for the inner axes and a bit, or for the outer
// axes and a word. It leaves the other axes of p alone.
func (l *layout) decode(p []int, axes []stride, index int) {
	rest := uint32(index)
	for _, s := range axes {
		levels := uint32(l.maxima[s.axis] + 1)
		p[s.axis], rest = int(rest%levels), rest/levels
	}
}

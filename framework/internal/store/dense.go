package store

import (
	"context"
	"iter"
	"math/bits"
	"slices"
)

// Dense is a Store of packed bits. Zeros are kept mirrored, which makes them an
// upset like the units, so that one routine serves both. No point is in both sets.
type Dense struct {
	*layout
	units, zeros upset
	firstOpen    int // Every word before this one is settled.
	frontiers    frontiers
}

// An upset has a bit for each point, and with any point holds all above it.
type upset struct {
	words []uint64
	count int
}

// A climb says how a point can rise along one outer axis: by room levels, each of
// which is step words further on.
type climb struct{ step, room int32 }

// maxOuter bounds the number of outer axes, since each at least doubles the words.
const maxOuter = 22

func newDense(l *layout, memoryLimit int64) *Dense {
	words := make([]uint64, 2*l.words)
	return &Dense{
		layout: l, units: upset{words: words[:l.words]}, zeros: upset{words: words[l.words:]},
		frontiers: frontiers{maxima: l.maxima, memoryLimit: memoryLimit},
	}
}

// Reset forgets everything.
func (d *Dense) Reset() {
	clear(d.units.words)
	clear(d.zeros.words)
	d.units.count, d.zeros.count, d.firstOpen = 0, 0, 0
	d.frontiers.upper, d.frontiers.lower = nil, nil
}

// Count returns the numbers of known units, of known zeros, and of all points.
func (d *Dense) Count() (units, zeros, size int) {
	return d.units.count, d.zeros.count, d.words * d.bits
}

// Value implements Store.
func (d *Dense) Value(p []int) Value {
	word, bit := d.locate(p)
	return d.valueAt(word, bit)
}

// VertexValue is Value on a grid of binary axes, where bit i of v is axis i.
func (d *Dense) VertexValue(v uint64) Value { return d.valueAt(int(v>>6), int(v&63)) }

func (d *Dense) valueAt(word, bit int) Value {
	unit := d.units.words[word] >> (bit & 63) & 1
	zero := d.zeros.words[d.words-1-word] >> ((d.bits - 1 - bit) & 63) & 1
	return Value(unit<<1 | zero)
}

// Add implements Store.
func (d *Dense) Add(p []int, unit bool) {
	var buffer [maxOuter]climb
	climbs := buffer[:0]
	for _, s := range d.outer {
		room := p[s.axis]
		if unit {
			room = d.maxima[s.axis] - room
		}
		if room > 0 {
			climbs = append(climbs, climb{int32(s.step), int32(room)})
		}
	}
	set := &d.units
	word, bit := d.locate(p)
	if !unit {
		set = &d.zeros
		word, bit = d.mirror(word, bit)
	}
	set.fill(word, d.above[bit], climbs)
}

// fill sets mask in a word and in all words above it. It stops at a word that
// has the mask, since those above have it too, so the work follows the change.
func (s *upset) fill(word int, mask uint64, climbs []climb) {
	s.count += bits.OnesCount64(mask &^ s.words[word])
	s.words[word] |= mask
	for i, c := range climbs {
		w := word
		for range c.room {
			w += int(c.step)
			if s.words[w]&mask == mask {
				break
			}
			s.fill(w, mask, climbs[i+1:])
		}
	}
}

// AddVertex is Add on a grid of binary axes, where bit i of v is axis i.
func (d *Dense) AddVertex(v uint64, unit bool) {
	set, word, bit := &d.units, int(v>>6), int(v&63)
	if !unit {
		set = &d.zeros
		word, bit = d.mirror(word, bit)
	}
	set.fillBinary(word, d.above[bit], ^word&(d.words-1))
}

// fillBinary is fill with the climbs as the bits of free.
func (s *upset) fillBinary(word int, mask uint64, free int) {
	s.count += bits.OnesCount64(mask &^ s.words[word])
	s.words[word] |= mask
	for free != 0 {
		w := word | free&-free
		free &= free - 1
		if s.words[w]&mask != mask {
			s.fillBinary(w, mask, free)
		}
	}
}

// minimal yields each word's minimal points, where it has any.
func (d *Dense) minimal(unit bool, yield func(word int, found uint64) bool) {
	set := &d.zeros
	if unit {
		set = &d.units
	}
	if set.count == 0 {
		return
	}
	var levels [maxOuter]int
	for word, all := range set.words {
		found := all
		for i := 0; i < len(d.outer) && found != 0; i++ {
			if levels[i] > 0 {
				found &^= set.words[word-d.outer[i].step]
			}
		}
		for i := 0; i < len(d.inner) && found != 0; i++ {
			found &^= all << d.inner[i].step & d.raised[i]
		}
		if found != 0 && !yield(word, found) {
			return
		}
		for i, s := range d.outer {
			levels[i]++
			if levels[i] <= d.maxima[s.axis] {
				break
			}
			levels[i] = 0
		}
	}
}

// Border implements Store.
func (d *Dense) Border(unit bool) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		p := make([]int, len(d.maxima))
		d.minimal(unit, func(word int, found uint64) bool {
			for first := true; found != 0; first, found = false, found&(found-1) {
				w, b := word, bits.TrailingZeros64(found)
				if !unit {
					w, b = d.mirror(w, b)
				}
				if first { // The points of a word share their outer axes.
					d.decode(p, d.outer, w)
				}
				d.decode(p, d.inner, b)
				if !yield(p) {
					return false
				}
			}
			return true
		})
	}
}

// AppendVertices appends the border of a grid of binary axes, where bit i of a
// vertex is axis i.
func (d *Dense) AppendVertices(vertices []uint64, unit bool) []uint64 {
	flip := uint64(d.words*d.bits - 1)
	if unit {
		flip = 0
	}
	d.minimal(unit, func(word int, found uint64) bool {
		for ; found != 0; found &= found - 1 {
			vertices = append(vertices, uint64(word<<6|bits.TrailingZeros64(found))^flip)
		}
		return true
	})
	return vertices
}

// BorderSize implements Store.
func (d *Dense) BorderSize(unit bool) (size int) {
	d.minimal(unit, func(_ int, found uint64) bool {
		size += bits.OnesCount64(found)
		return true
	})
	return size
}

// ScanCost implements Store.
func (d *Dense) ScanCost() int {
	if d.units.count+d.zeros.count == 0 {
		return 0
	}
	return 2*d.words + 64
}

// Unknown implements Store.
func (d *Dense) Unknown(context.Context) ([]int, bool, error) {
	if units, zeros, size := d.Count(); units+zeros == size {
		return nil, false, nil
	}
	for ; ; d.firstOpen++ {
		zeros := bits.Reverse64(d.zeros.words[d.words-1-d.firstOpen]) >> (64 - d.bits)
		if open := d.above[0] &^ (d.units.words[d.firstOpen] | zeros); open != 0 {
			p := make([]int, len(d.maxima))
			d.decode(p, d.outer, d.firstOpen)
			d.decode(p, d.inner, bits.TrailingZeros64(open))
			return p, true, nil
		}
	}
}

// Frontier implements Store.
func (d *Dense) Frontier(ctx context.Context, upper bool, n int) ([][]int, error) {
	if units, zeros, size := d.Count(); units+zeros == size {
		return nil, nil
	}
	return d.frontiers.find(ctx, d, upper, n, true)
}

// FirstOfFrontier implements Store.
func (d *Dense) FirstOfFrontier(ctx context.Context, upper bool) ([]int, error) {
	return first(d.Frontier(ctx, upper, 1))
}

// Slide implements Store.
func (d *Dense) Slide(p, axes []int, up bool) { slide(d, d.maxima, p, axes, up) }

func (d *Dense) implies(p []int, unit bool) bool { return d.Value(p) == ValueOf(unit) }

func (d *Dense) toBorder(p []int, unit bool) {
	for axis, end := range d.maxima {
		if unit {
			end = 0
		}
		moveWhile(p, axis, end, func() bool { return d.implies(p, unit) })
	}
}

// Bytes implements Store.
func (d *Dense) Bytes() int64 { return int64(d.words)*bytesPerWord + d.frontiers.bytes() }

// Clone implements Store.
func (d *Dense) Clone() Store {
	c := *d
	c.frontiers = frontiers{maxima: d.maxima, memoryLimit: d.frontiers.memoryLimit}
	c.units.words, c.zeros.words = slices.Clone(d.units.words), slices.Clone(d.zeros.words)
	return &c
}

package goal

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Minimal returns the prover of count lower units, or of all if there are fewer.
func Minimal(count int) Prover { return &minimal{count: count, seen: coords.Set{}} }

// Every minimal known unit is either proven or pending.
type minimal struct {
	primer
	count   int
	proven  [][]int
	seen    coords.Set // It holds the same points as proven.
	pending []provisional
	open    store.OpenPoint
}

// A provisional unit has yet to be proven minimal. The points just below it on
// the axes before next are known zeros.
type provisional struct {
	point []int
	next  int
	stale bool // An answer may have settled the point just below on axis next.
}

func (m *minimal) Learn(p []int, unit bool) {
	if unit {
		m.pending = slices.DeleteFunc(m.pending, func(u provisional) bool { return coords.Leq(p, u.point) })
		m.pending = append(m.pending, provisional{point: slices.Clone(p), stale: true})
		return
	}
	for i := range m.pending {
		if u := &m.pending[i]; !u.stale && p[u.next] == u.point[u.next]-1 {
			u.point[u.next]--
			u.stale = coords.Leq(u.point, p)
			u.point[u.next]++
		}
	}
}

// advance returns the value of the first point just below u that is not a known
// zero, or Zero if there is none.
func (u *provisional) advance(known store.Store) store.Value {
	for u.stale = false; u.next < len(u.point); u.next++ {
		if u.point[u.next] == 0 {
			continue
		}
		u.point[u.next]--
		value := known.Value(u.point)
		u.point[u.next]++
		if value != store.Zero {
			return value
		}
	}
	return store.Zero
}

func (m *minimal) update(known store.Store) {
	m.prime(known, m)
	pending := m.pending[:0]
	for _, u := range m.pending {
		value := store.Unknown
		if u.stale {
			value = u.advance(known)
		}
		if value == store.Unknown {
			pending = append(pending, u)
		} else if value == store.Zero && m.seen.Add(u.point) {
			m.proven = append(m.proven, u.point)
		}
	}
	clear(m.pending[len(pending):])
	m.pending = pending
}

func (m *minimal) Met(ctx context.Context, known store.Store) (bool, error) {
	m.update(known)
	if len(m.proven) >= m.count {
		return true, nil
	}
	if n := len(m.pending); n > 0 && m.pending[n-1].advance(known) == store.Unknown {
		return false, nil
	}
	return m.open.Complete(ctx, known)
}

// Support returns every proven unit, since the result shows them all as proven, and a
// zero above each point just below one. That there are no more units than these
// rests on the whole border.
func (m *minimal) Support(_ context.Context, known store.Store) ([][]int, error) {
	m.update(known)
	if len(m.proven) < m.count {
		return store.WholeBorder(known), nil
	}
	zeros := store.SortedBorder(known, false)
	var needed [][]int
	for _, u := range m.proven {
		lower := slices.Clone(u)
		above := func(z []int) bool { return coords.Leq(lower, z) }
		for axis, level := range u {
			if level == 0 {
				continue
			}
			lower[axis]--
			if !slices.ContainsFunc(needed, above) {
				needed = append(needed, zeros[slices.IndexFunc(zeros, above)])
			}
			lower[axis]++
		}
	}
	return slices.Concat(m.proven, needed), nil
}

package framework

import (
	"context"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Minimal is the goal of proving Count lower units, or all if there are fewer.
// A lower unit is proven once every point just below it is known to be a zero.
type Minimal struct{ Count int }

func (m *Minimal) String() string {
	if m.Count == 1 {
		return "a minimal yes point"
	}
	return fmt.Sprintf("%d minimal yes points", m.Count)
}

func (m *Minimal) newProver(context.Context, Grid) (prover, error) {
	if m.Count < 1 {
		return nil, fmt.Errorf("the count of minimal points is %d; give 1 or more", m.Count)
	}
	return &minimalProver{count: m.Count, seen: pointSet{}}, nil
}

type minimalProver struct {
	primer
	count   int
	seen    pointSet // of proven
	proven  []Point
	pending []provisional // every minimal known unit is here or in proven
	open    openPoint
}

// A provisional unit has yet to be proven minimal. The points just below it on
// the axes before next are known zeros.
type provisional struct {
	point Point
	next  int
	stale bool // an answer may have settled the point just below on axis next
}

func (m *minimalProver) learn(p Point, unit bool) {
	if unit {
		m.pending = slices.DeleteFunc(m.pending, func(u provisional) bool { return p.Leq(u.point) })
		m.pending = append(m.pending, provisional{point: slices.Clone(p), stale: true})
		return
	}
	for i := range m.pending {
		if u := &m.pending[i]; !u.stale && p[u.next] == u.point[u.next]-1 {
			u.point[u.next]--
			u.stale = u.point.Leq(p)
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

func (m *minimalProver) update(known store.Store) {
	m.prime(known, m)
	pending := m.pending[:0]
	for _, u := range m.pending {
		value := store.Unknown
		if u.stale {
			value = u.advance(known)
		}
		if value == store.Unknown {
			pending = append(pending, u)
		} else if value == store.Zero && m.seen.add(u.point) {
			m.proven = append(m.proven, u.point)
		}
	}
	clear(m.pending[len(pending):])
	m.pending = pending
}

func (m *minimalProver) met(ctx context.Context, known store.Store) (bool, error) {
	m.update(known)
	if len(m.proven) >= m.count {
		return true, nil
	}
	if n := len(m.pending); n > 0 && m.pending[n-1].advance(known) == store.Unknown {
		return false, nil
	}
	return m.open.complete(ctx, known)
}

// support is every proven unit, since the result shows them all as proven, and a
// zero above each point just below one. That there are no more units than these
// rests on the whole border.
func (m *minimalProver) support(_ context.Context, known store.Store) ([]Point, error) {
	m.update(known)
	if len(m.proven) < m.count {
		return wholeBorder(known), nil
	}
	zeros := (&Knowledge{store: known}).UpperZeros()
	var needed []Point
	for _, u := range m.proven {
		lower := slices.Clone(u)
		above := func(z Point) bool { return lower.Leq(z) }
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

func (*minimalProver) standing(context.Context, store.Store) *Standing { return nil }

package experiment

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// An antichain holds a function as one side of its border.
type antichain struct {
	maxima framework.Point
	unit   bool // which side
	points []framework.Point
	index  store.Store
}

func newAntichain(maxima framework.Point, unit bool, points []framework.Point) antichain {
	// Sparse even on a small grid, where packed bits could take megabytes a function.
	a := antichain{maxima, unit, points, store.NewSparse(maxima, framework.DefaultMemoryLimit)}
	a.addTo(a.index)
	return a
}

func (a antichain) addTo(known store.Store) {
	for _, p := range a.points {
		known.Add(p, a.unit)
	}
}

func (a antichain) eval(p framework.Point) bool {
	return (a.index.Value(p) != store.Unknown) == a.unit
}

func (a antichain) border(ctx context.Context, unit bool, yield func(framework.Point) bool) error {
	if unit == a.unit {
		for _, p := range a.points {
			if !yield(slices.Clone(p)) {
				break
			}
		}
		return nil
	}
	// With one side all known, the unknown points nearest to it are the other.
	known := store.New(a.maxima, framework.DefaultMemoryLimit)
	a.addTo(known)
	for {
		points, err := known.Frontier(ctx, !unit, 1024)
		if len(points) == 0 {
			return err
		}
		for _, p := range points {
			if known.Add(p, unit); !yield(slices.Clone(p)) {
				return nil
			}
		}
	}
}

// checkCount refuses to make more points than is quick.
func checkCount(g framework.Grid, count int) error {
	if limit := min(100_000, 2_000_000/max(1, len(g.Maxima()))); count < 0 || count > limit {
		return fmt.Errorf("the count is %d; on this grid give one from 0 to %d", count, limit)
	}
	return nil
}

// keyOf makes a point a map key.
func keyOf(p framework.Point) string {
	key := make([]byte, 0, len(p))
	for _, level := range p {
		key = binary.AppendUvarint(key, uint64(level))
	}
	return string(key)
}

// Package store holds what is known about a monotone function on a grid.
//
// A [Store] has two forms: [Dense], two bits for each point, where the grid is
// small enough, and [Sparse], the two borders alone, where it is not. [New]
// chooses.
//
// Sparse keeps each border as an antichain, on an index of bit columns. Both
// forms find the frontiers of what is unknown with a dualizer for each side.
// Where those stall, Sparse races them against a sampler and a lister.
//
// Throughout the package, work is a count of the 64-bit words that are read. The
// searches share their effort by that count and never by time, so that the same
// answers always lead to the same points.
package store

import (
	"context"
	"iter"
)

// A Value is what a store knows about one point.
type Value int8

// The values are in the order of framework.Value.
const (
	Unknown Value = iota
	Zero
	Unit
)

// ValueOf returns Unit for true and Zero for false.
func ValueOf(unit bool) Value {
	if unit {
		return Unit
	}
	return Zero
}

// A Store holds answers and all that follows from them by monotonicity.
//
// Any number of goroutines may read it at once. Add, Unknown, Frontier,
// FirstOfFrontier and Slide each need it to themselves.
type Store interface {
	// Value tells what is known about p.
	Value(p []int) Value
	// Add records the answer for p, which must be unknown. It does not keep p.
	Add(p []int, unit bool)
	// Border yields the minimal known units or the maximal known zeros, in no
	// set order. The slice is reused, and must not be changed.
	Border(unit bool) iter.Seq[[]int]
	// BorderSize counts what Border yields.
	BorderSize(unit bool) int
	// ScanCost is about how many Value calls cost as much as reading both
	// borders. It is 0 exactly when nothing is known.
	ScanCost() int
	// Unknown returns some unknown point, or false if there is none.
	Unknown(ctx context.Context) ([]int, bool, error)
	// Frontier returns from 1 to n maximal unknown points, or minimal ones
	// unless upper, or none if all is known. Like Unknown, it goes on from
	// where its last call stopped, and may fail with [ErrMemory].
	Frontier(ctx context.Context, upper bool, n int) ([][]int, error)
	// FirstOfFrontier returns one such point, or nil, in an order that no release
	// may change. It can take exponentially longer than Frontier.
	FirstOfFrontier(ctx context.Context, upper bool) ([]int, error)
	// Slide moves the unknown point p up or down each of the axes in turn, as
	// far as it stays unknown.
	Slide(p, axes []int, up bool)
	// Bytes is about how much memory the store holds.
	Bytes() int64
	// Clone returns a copy that shares nothing that changes.
	Clone() Store
}

func first(points [][]int, err error) ([]int, error) {
	if len(points) == 0 {
		return nil, err
	}
	return points[0], err
}

// maxDenseBytes covers 27 binary axes. Beyond it, settling half of the bits
// costs more than most whole runs.
const maxDenseBytes = 32 << 20

// New returns an empty store for a grid, dense if that leaves most of
// memoryLimit free.
func New(maxima []int, memoryLimit int64) Store {
	if l, ok := newLayout(maxima, int(min(maxDenseBytes, memoryLimit/4)/bytesPerWord)); ok {
		return newDense(l, memoryLimit)
	}
	return NewSparse(maxima, memoryLimit)
}

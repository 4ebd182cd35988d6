package framework

import (
	"context"
	"fmt"
)

// A Strategy chooses the questions that settle a grid. One value may serve
// many runs at once.
type Strategy interface {
	// Recognize asks questions through run, and returns when none is in
	// flight. It returns any error that run gives it.
	Recognize(ctx context.Context, run *Run) error
}

// StrategyFunc makes a [Strategy] of a function.
type StrategyFunc func(ctx context.Context, run *Run) error

// Recognize implements [Strategy].
func (f StrategyFunc) Recognize(ctx context.Context, run *Run) error { return f(ctx, run) }

// A CubeRecognizer chooses the questions that settle a binary cube. One value
// serves many cubes at once.
type CubeRecognizer interface {
	// RecognizeCube asks questions through cube until all of it is known, and
	// must not keep it. It returns any error that cube gives it.
	RecognizeCube(ctx context.Context, cube *CubeRun) error
}

// RecognizerFunc makes a [CubeRecognizer] of a function.
type RecognizerFunc func(ctx context.Context, cube *CubeRun) error

// RecognizeCube implements [CubeRecognizer].
func (f RecognizerFunc) RecognizeCube(ctx context.Context, cube *CubeRun) error { return f(ctx, cube) }

// Steady is an optional ability of a recognizer, or of a strategy that serves
// as one. Only a steady one is given several workers for a single cube, so that
// the count of a cube never depends on the workers.
type Steady interface {
	// Steady reports whether it asks the same points on any number of workers.
	Steady() bool
}

// Pipelined is an optional ability of a recognizer that waits between
// questions, as a plugin does, and is quicker with many cubes open.
type Pipelined interface {
	// CubesInFlight is how many independent cubes to keep open. The oracle
	// still gets no more calls at once than there are workers.
	CubesInFlight() int
}

// AsRecognizer lets a strategy serve as a recognizer: a cube is a grid of binary axes.
func AsRecognizer(s Strategy) CubeRecognizer { return strategyRecognizer{s} }

type strategyRecognizer struct{ strategy Strategy }

func (r strategyRecognizer) RecognizeCube(ctx context.Context, cube *CubeRun) error {
	return r.strategy.Recognize(ctx, cube.Run())
}

func (r strategyRecognizer) String() string { return NameOf(r.strategy) }

func (r strategyRecognizer) Steady() bool { return isSteady(r.strategy) }

func (r strategyRecognizer) CubesInFlight() int { return cubesInFlight(r.strategy) }

func isSteady(part any) bool {
	s, ok := part.(Steady)
	return ok && s.Steady()
}

func cubesInFlight(part any) int {
	if p, ok := part.(Pipelined); ok {
		return p.CubesInFlight()
	}
	return 1
}

// NameOf returns what results and errors call a strategy, recognizer or
// splitter: its String, or "custom" if it has none.
func NameOf(part any) string {
	if s, ok := part.(fmt.Stringer); ok {
		return s.String()
	}
	return "custom"
}

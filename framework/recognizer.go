package framework

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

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

// Bits is a vertex of a binary cube of up to 64 axes. Bit j is axis j.
type Bits uint64

// A CubeRun is a recognizer's access to one cube, on which the function is
// increasing in the bits. Ask and Known are the quick way, for one goroutine.
// [CubeRun.Run] offers all that a strategy has, on a cube of any dimension.
type CubeRun struct {
	run  Run
	view View

	dense  *store.Dense   // It is run.known, if that is dense.
	spare  []*store.Dense // There is one for each dimension, for the worker's next cubes.
	at     Bits           // The origin of this vertex is in origin.
	origin [1]Point
	seen   [1]Observation
	answer [1]bool
	// direct is the oracle if the cube may call it without the gate, and uncounted
	// is how many such calls the gate has yet to hear of.
	direct    InMemory
	uncounted int
}

// mostUncounted is how many direct calls may come between two that take the gate.
const mostUncounted = 1024

// Dim returns the number of axes of the cube.
func (c *CubeRun) Dim() int { return len(c.view.axes) }

// Run returns the cube as a run on a grid of binary axes.
func (c *CubeRun) Run() *Run { return &c.run }

// Known tells what is known about v without asking. It is Unknown outside the cube.
func (c *CubeRun) Known(v Bits) Value {
	if v>>uint(c.Dim()) != 0 {
		return Unknown
	}
	if c.dense == nil {
		return c.run.Known(c.point(v))
	}
	return Value(c.dense.VertexValue(uint64(v)))
}

// Ask reports whether v is a unit. The oracle is called only if v is unknown.
func (c *CubeRun) Ask(ctx context.Context, v Bits) (bool, error) {
	if v>>uint(c.Dim()) != 0 {
		return false, fmt.Errorf("the bits %#b are outside a cube of dimension %d", v, c.Dim())
	}
	if c.dense == nil {
		return c.run.Ask(ctx, c.point(v))
	}
	if value := c.dense.VertexValue(uint64(v)); value != store.Unknown {
		return value == store.Unit, nil
	}
	r, origin := &c.run, c.origin[0]
	// Successive questions share most bits, so only the others are mapped.
	for moved := uint64(v ^ c.at); moved != 0; moved &= moved - 1 {
		j := bits.TrailingZeros64(moved)
		axis := r.toRoot.axes[j]
		origin[axis] = r.toRoot.base[axis] + r.toRoot.steps[j]&-int(v>>j&1)
	}
	c.at = v
	if c.direct != nil && c.uncounted < mostUncounted {
		c.answer[0] = c.direct.Eval(origin)
		c.uncounted++
		r.depth++
	} else {
		c.reportCalls()
		r.pass.expectAnswer(1)
		rounds, err := r.read(ctx, c.origin[:], c.seen[:], c.answer[:])
		r.depth += rounds
		if err != nil {
			return false, err
		}
		c.direct = r.directOracle()
	}
	unit := c.answer[0] != r.toRoot.reflected
	c.dense.AddVertex(uint64(v), unit)
	return unit, nil
}

func (c *CubeRun) point(v Bits) Point {
	p := make(Point, c.Dim())
	for j := range p {
		p[j] = int(v >> j & 1)
	}
	return p
}

func (c *CubeRun) reportCalls() {
	if c.uncounted > 0 {
		c.run.pass.engine.gate.CountBypassed(c.uncounted)
		c.uncounted = 0
	}
}

// reset points c at a new cube, of which it knows nothing.
func (c *CubeRun) reset(cube Cube, parentToRoot *mapping) {
	r := &c.run
	c.view.setCube(cube)
	r.toRoot.compose(parentToRoot, &c.view.mapping)
	c.at, c.origin[0], c.direct = 0, append(c.origin[0][:0], r.toRoot.base...), r.directOracle()

	dim := c.Dim()
	if dim < len(c.spare) && c.spare[dim] != nil {
		c.spare[dim].Reset()
		r.known, c.dense = c.spare[dim], c.spare[dim]
		return
	}
	r.known = store.New(c.view.maxima, r.pass.engine.options.MemoryLimit)
	c.dense, _ = r.known.(*store.Dense)
	if c.dense != nil {
		for len(c.spare) <= dim {
			c.spare = append(c.spare, nil)
		}
		c.spare[dim] = c.dense
	}
}

// directOracle is the one place that decides whether the cubes of r may call the
// oracle themselves, and returns nil if not. They may when the gate would only count
// the calls. The first answers of a run take the gate all the same, to make its trace.
func (r *Run) directOracle() InMemory {
	if e := r.pass.engine; r.onlyCounts() && e.history.full.Load() {
		return e.inMemory
	}
	return nil
}

func (r *Run) onlyCounts() bool { return r.pass.engine.onlyCounts && r.quota == nil }

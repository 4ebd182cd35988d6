package framework

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Bits is a vertex of a binary cube of up to 64 axes. Bit j is axis j.
type Bits uint64

// A CubeRun is a recognizer's access to one cube, on which the function is
// increasing in the bits. Ask and Known are the quick way, for one goroutine.
// [CubeRun.Run] offers all that a strategy has, on a cube of any dimension.
type CubeRun struct {
	run  Run
	view View

	dense  *store.Dense   // run.known, if it is one
	spare  []*store.Dense // by dimension, for the worker's next cubes
	at     Bits           // the vertex whose origin is in origin
	origin [1]Point
	seen   [1]Observation
	answer [1]bool
	direct bool // see engine.mayBypass
	owed   int  // direct queries that the engine has not yet counted
}

// handInEvery is how many direct queries pass between two visits to the engine.
const handInEvery = 1024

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
	if c.direct && c.owed < handInEvery {
		c.answer[0] = r.engine.inMemory.Eval(origin)
		c.owed++
		r.depth++
	} else {
		c.handIn()
		r.engine.expectAnswer()
		rounds, err := r.engine.read(ctx, r, c.origin[:], c.seen[:], c.answer[:])
		r.depth += rounds
		if err != nil {
			return false, err
		}
		c.direct = r.engine.mayBypass(r)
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

func (c *CubeRun) handIn() {
	if c.owed > 0 {
		c.run.engine.gate.CountBypassed(c.owed)
		c.owed = 0
	}
}

// reset points c at a new cube, of which it knows nothing.
func (c *CubeRun) reset(cube Cube, parentToRoot *mapping) {
	r := &c.run
	c.view.setCube(cube)
	r.toRoot.compose(parentToRoot, &c.view.mapping)
	c.at, c.origin[0], c.direct = 0, append(c.origin[0][:0], r.toRoot.base...), r.engine.mayBypass(r)

	dim := c.Dim()
	if dim < len(c.spare) && c.spare[dim] != nil {
		c.spare[dim].Reset()
		r.known, c.dense = c.spare[dim], c.spare[dim]
		return
	}
	r.known = store.New(c.view.maxima, r.engine.options.MemoryLimit)
	c.dense, _ = r.known.(*store.Dense)
	if c.dense != nil {
		for len(c.spare) <= dim {
			c.spare = append(c.spare, nil)
		}
		c.spare[dim] = c.dense
	}
}

package framework

import (
	"context"
	"math/bits"
)

// A cubeWorker settles one cube of a pool after another.
//
// A small cube with an oracle in memory takes microseconds, which is less than
// a wait for a lock. So where cubes are independent, a worker takes them by the
// handful, and hands in their borders in bulk. Handing in each at once makes
// Algorithm 1 about a third slower on two cores.
type cubeWorker struct {
	CubeRun
	pool *cubePool
	hand []Cube

	found    []int    // border points that the run has yet to learn, end to end
	units    []bool   // their values
	vertices []uint64 // memory for one cube's border
	deepest  int      // the most rounds of those cubes
}

const (
	handPoints = 1 << 17 // fill a hand
	handCubes  = 128
	keptDim    = 12      // the largest cube whose border is kept
	keptLevels = 1 << 13 // of border points, before the run is told
)

func (p *cubePool) newWorker() *cubeWorker {
	w := &cubeWorker{CubeRun: CubeRun{view: View{parent: p.run.grid}}, pool: p}
	w.run = Run{engine: p.run.engine, grid: &w.view, workers: p.cubeWorkers, quota: p.run.quota, inCube: true}
	return w
}

// work settles cubes until there are no more.
func (w *cubeWorker) work(ctx context.Context) {
	for w.step(ctx) {
		continue
	}
	w.pool.fail(w.tell())
}

// step settles one more hand, if there is one.
func (w *cubeWorker) step(ctx context.Context) bool {
	if len(w.hand) == 0 {
		w.hand = w.pool.deal(ctx, w.hand)
	}
	hand := w.hand
	w.hand = hand[:0]
	for _, c := range hand {
		if err := w.settle(ctx, c); err != nil {
			w.pool.fail(err)
			return false
		}
	}
	return len(hand) > 0
}

func (w *cubeWorker) settle(ctx context.Context, c Cube) error {
	p := w.pool
	if err := c.check(p.run.grid); err != nil {
		return err
	}
	p.open(&w.CubeRun, c)
	err := p.recognize(ctx, &w.CubeRun, c)
	w.handIn()
	if err != nil || w.dense == nil || w.Dim() > keptDim {
		return p.run.absorb(&w.run, &w.view.mapping, err)
	}
	return w.keep()
}

// keep is [Run.absorb] for a small cube: with no allocation, and perhaps put off.
func (w *cubeWorker) keep() error {
	w.deepest = max(w.deepest, w.run.depth)
	for _, unit := range [...]bool{false, true} {
		w.vertices = w.dense.AppendVertices(w.vertices[:0], unit)
		for _, v := range w.vertices {
			w.found, w.units = append(w.found, w.view.base...), append(w.units, unit != w.view.reflected)
			for origin := w.found[len(w.found)-len(w.view.base):]; v != 0; v &= v - 1 {
				j := bits.TrailingZeros64(v)
				origin[w.view.axes[j]] += w.view.steps[j]
			}
		}
	}
	if w.pool.byHandful && len(w.found) < keptLevels {
		return nil
	}
	return w.tell()
}

// tell has the run learn what the worker has kept.
func (w *cubeWorker) tell() error {
	r, found, units := w.pool.run, w.found, w.units
	if len(units) == 0 {
		return nil
	}
	w.found, w.units = found[:0], units[:0]
	r.mu.Lock()
	defer r.mu.Unlock()
	r.depth = max(r.depth, w.deepest)
	n := len(found) / len(units)
	for i, unit := range units {
		if err := r.learn(found[i*n:][:n], unit); err != nil {
			return err
		}
	}
	return r.checkMemory(0)
}

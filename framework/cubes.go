package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math/bits"
	"runtime"
	"slices"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// CubeOptions say what each cube of [Run.Cubes] knows when it opens. By
// default, that is all that the run knows by then.
type CubeOptions struct {
	// Start makes the cubes independent: each knows only this snapshot, so its
	// questions depend on no other cube and on no number of workers.
	Start *Snapshot
	// Area adds to Start the values known for the cube's own points in this view.
	Area *View
}

// Cubes has recognizer settle each of the cubes, which must not overlap, on as
// many at once as there are workers. A cube that opens settled is passed over.
// One that the recognizer leaves unsettled is an error.
func (r *Run) Cubes(ctx context.Context, cubes iter.Seq[Cube], recognizer CubeRecognizer, options CubeOptions) error {
	if options.Start != nil && options.Start.run != r {
		return errors.New("the snapshot is of another run")
	}
	if options.Start != nil {
		r.pass.independent.Add(1)
		defer r.pass.independent.Add(-1)
	}
	next, stop := iter.Pull(cubes)
	defer stop()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	pool := &cubePool{run: r, recognizer: recognizer, options: options, depth: r.currentDepth(), next: next, cancel: cancel}
	pool.shareWorkers()

	width, unasked := r.cubeWidth(recognizer, options.Start != nil)
	pool.width = width
	var group sync.WaitGroup
	first := pool.newWorker()
	// The trace stays in order if cores that nobody asked for wait until it is full.
	for unasked && !r.pass.engine.history.full.Load() && first.step(ctx) {
		continue
	}
	pool.inBatches = width > 1 && options.Start != nil && r.onlyCounts() && cubesInFlight(recognizer) <= 1
	for range width - 1 {
		batch := pool.take(ctx, nil)
		if len(batch) == 0 {
			break
		}
		group.Go(func() {
			w := pool.newWorker()
			w.batch = batch
			w.work(ctx)
		})
	}
	first.work(ctx)
	group.Wait()
	return pool.err
}

// cubeWidth returns how many cubes to keep open, and whether that is to use
// cores which nobody asked for.
func (r *Run) cubeWidth(recognizer CubeRecognizer, independent bool) (width int, unasked bool) {
	if !independent || r.quota != nil || r.inCube {
		return r.workers, false
	}
	if n := cubesInFlight(recognizer); n > 1 {
		return max(n, r.workers), false
	}
	if r.onlyCounts() && r.pass.engine.options.Workers == 0 {
		return runtime.GOMAXPROCS(0), true
	}
	return r.workers, false
}

// A cubePool gives the cubes of one call of Cubes to its workers.
type cubePool struct {
	run                *Run
	recognizer         CubeRecognizer
	options            CubeOptions
	depth              int
	width, cubeWorkers int  // So many cubes are open, each with so many workers.
	inBatches          bool // The comment on cubeWorker says why.
	cancel             context.CancelCauseFunc

	mu     sync.Mutex
	peeked []Cube
	next   func() (Cube, bool)
	taken  int
	err    error
}

// mostWorkersPerCube bounds the questions that one cube has waiting for a slot
// while there are cubes enough for every worker.
const mostWorkersPerCube = 16

// shareWorkers lets each cube ask several questions at once, so that a large
// one does not end up alone on one worker.
func (p *cubePool) shareWorkers() {
	p.cubeWorkers = 1
	if p.run.pass.engine.inMemory != nil || !isSteady(p.recognizer) {
		return
	}
	for len(p.peeked) < p.run.workers {
		c, ok := p.next()
		if !ok {
			p.cubeWorkers = p.run.workers
			return
		}
		p.peeked = append(p.peeked, c)
	}
	p.cubeWorkers = min(p.run.workers, mostWorkersPerCube)
}

// take appends the next cubes to an empty batch, unless the work is over.
func (p *cubePool) take(ctx context.Context, batch []Cube) []Cube {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.err != nil {
		return batch
	}
	if len(p.peeked) > 0 {
		batch, p.peeked = append(batch, p.peeked[0]), p.peeked[1:]
	}
	most := 1
	if p.inBatches {
		// A batch is a small share of the cubes so far, so that the last ones leave no worker idle for long.
		most = min(1+p.taken/(16*p.width), batchCubes)
	}
	for points := 0; len(batch) < most && points < batchPoints; p.taken++ {
		c, ok := p.next()
		if !ok {
			break
		}
		batch, points = append(batch, c), points+1<<min(c.Dim(), 30)
	}
	if len(batch) > 0 {
		p.err = p.run.pass.engine.gate.Err(ctx)
	}
	if p.err != nil {
		return batch[:0]
	}
	return batch
}

// fail ends the work with err, unless that is nil. The first error stands.
func (p *cubePool) fail(err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if err != nil && p.err == nil {
		p.err = err
		p.cancel(err)
	}
}

func (p *cubePool) open(w *CubeRun, c Cube) {
	r := p.run
	w.reset(c, &r.toRoot)
	if start := p.options.Start; start != nil {
		w.run.depth = p.depth
		w.run.inherit(start.known, &w.view.mapping)
		if p.options.Area != nil {
			p.recall(w, c)
		}
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	w.run.depth = r.depth
	w.run.inherit(r.known, &w.view.mapping)
}

// recall tells a cube the values of its points in the area.
func (p *cubePool) recall(w *CubeRun, c Cube) {
	area := p.options.Area
	least, most := area.base, area.Origin(area.maxima)
	if area.reflected {
		least, most = most, least
	}
	bottom, top := c.Corners()
	bottom, top = slices.Clone(bottom), slices.Clone(top)
	for i := range bottom {
		if bottom[i] < least[i] {
			bottom[i] = top[i]
		} else if top[i] > most[i] {
			top[i] = bottom[i]
		}
	}
	if !least.Leq(bottom) || !top.Leq(most) {
		return
	}
	p.run.mu.Lock()
	defer p.run.mu.Unlock()
	for origin := range NewCube(bottom, top).Points() {
		bits, _ := w.view.induced(origin)
		w.run.lookUp(p.run.known, &w.view.mapping, bits, origin)
	}
}

func (p *cubePool) recognize(ctx context.Context, w *CubeRun, c Cube) error {
	if d, ok := w.run.known.(*store.Dense); ok {
		if units, zeros, size := d.Count(); units+zeros == size {
			return nil
		}
	}
	if err := p.recognizer.RecognizeCube(ctx, w); err != nil {
		return err
	}
	bits, open, err := w.run.Unknown(ctx)
	if err != nil || !open {
		return err
	}
	// A recognizer that dropped a refusal is not to blame for the gap.
	if err := cmp.Or(p.run.pass.engine.gate.Err(ctx), p.run.quota.Refusal()); err != nil {
		return err
	}
	return fmt.Errorf("recognizer %s returned with %s unsettled: bits %v, the point %s, are still unknown; it must go on until every vertex is known",
		NameOf(p.recognizer), c.describe(p.run.grid), bits, Format(p.run.pass.engine.grid, w.run.toRoot.origin(nil, bits)))
}

// A cubeWorker settles one cube of a pool after another.
//
// A small cube with an oracle in memory takes microseconds, which is less than
// a wait for a lock. So where cubes are independent, a worker takes them in
// batches, and tells the run many borders at a time. Telling it each at once makes
// Algorithm 1 about a third slower on two cores.
type cubeWorker struct {
	CubeRun
	pool  *cubePool
	batch []Cube

	// found holds, end to end, the border points that the run has yet to learn, and
	// units holds their values. The cubes that they come from took deepest rounds at most.
	found    []int
	units    []bool
	deepest  int
	vertices []uint64 // This memory serves for the border of one cube.
}

const (
	// A batch is full when it has this many points, or this many cubes.
	batchPoints, batchCubes = 1 << 17, 128
	// A worker holds back the borders of cubes of up to keptDim axes, until their
	// points have keptLevels coordinates in all.
	keptDim, keptLevels = 12, 1 << 13
)

func (p *cubePool) newWorker() *cubeWorker {
	w := &cubeWorker{CubeRun: CubeRun{view: View{parent: p.run.grid}}, pool: p}
	w.run = Run{pass: p.run.pass, grid: &w.view, workers: p.cubeWorkers, quota: p.run.quota, inCube: true}
	return w
}

// work settles cubes until there are no more.
func (w *cubeWorker) work(ctx context.Context) {
	for w.step(ctx) {
		continue
	}
	w.pool.fail(w.tell())
}

// step settles one more batch, if there is one.
func (w *cubeWorker) step(ctx context.Context) bool {
	if len(w.batch) == 0 {
		w.batch = w.pool.take(ctx, w.batch)
	}
	batch := w.batch
	w.batch = batch[:0]
	for _, c := range batch {
		if err := w.settle(ctx, c); err != nil {
			w.pool.fail(err)
			return false
		}
	}
	return len(batch) > 0
}

func (w *cubeWorker) settle(ctx context.Context, c Cube) error {
	p := w.pool
	if err := c.check(p.run.grid); err != nil {
		return err
	}
	p.open(&w.CubeRun, c)
	err := p.recognize(ctx, &w.CubeRun, c)
	w.reportCalls()
	if err != nil || w.dense == nil || w.Dim() > keptDim {
		return p.run.absorb(&w.run, &w.view.mapping, err)
	}
	return w.keep()
}

// keep does for a small cube what [Run.absorb] does, but with no allocation, and perhaps later.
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
	if w.pool.inBatches && len(w.found) < keptLevels {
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

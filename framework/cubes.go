package framework

import (
	"context"
	"errors"
	"fmt"
	"iter"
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
	next, stop := iter.Pull(cubes)
	defer stop()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	pool := &cubePool{run: r, recognizer: recognizer, options: options, depth: r.currentDepth(), next: next, cancel: cancel}
	pool.shareWorkers()

	width, unasked := r.cubeWidth(recognizer, options.Start != nil)
	var group sync.WaitGroup
	first := pool.newWorker()
	// The trace stays in order if cores that nobody asked for wait until it is full.
	for unasked && !r.engine.trace.full.Load() && pool.step(ctx, first) {
		continue
	}
	for range width - 1 {
		c, ok := pool.take(ctx)
		if !ok {
			break
		}
		group.Go(func() {
			w := pool.newWorker()
			for pool.settle(ctx, w, c); pool.step(ctx, w); {
				continue
			}
		})
	}
	for pool.step(ctx, first) {
		continue
	}
	group.Wait()
	return pool.err
}

// cubeWidth returns how many cubes to keep open, and whether that is to use
// cores which nobody asked for.
func (r *Run) cubeWidth(recognizer CubeRecognizer, independent bool) (width int, unasked bool) {
	e := r.engine
	if !independent || r.quota != nil || r.inCube {
		return r.workers, false
	}
	if n := cubesInFlight(recognizer); n > 1 {
		return max(n, r.workers), false
	}
	if e.inMemory != nil && e.options.Workers == 0 && e.options.Journal == nil {
		return runtime.GOMAXPROCS(0), true
	}
	return r.workers, false
}

// A cubePool hands the cubes of one call of Cubes to its workers.
type cubePool struct {
	run         *Run
	recognizer  CubeRecognizer
	options     CubeOptions
	depth       int
	cubeWorkers int
	cancel      context.CancelCauseFunc

	mu     sync.Mutex
	peeked []Cube
	next   func() (Cube, bool)
	err    error
}

// crowdedCubeWorkers bounds the questions that one cube has waiting for a slot
// while there are cubes enough for every worker.
const crowdedCubeWorkers = 16

// shareWorkers lets each cube ask several questions at once, so that a large
// one does not end up alone on one worker.
func (p *cubePool) shareWorkers() {
	p.cubeWorkers = 1
	if p.run.engine.inMemory != nil || !isSteady(p.recognizer) {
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
	p.cubeWorkers = min(p.run.workers, crowdedCubeWorkers)
}

func (p *cubePool) newWorker() *CubeRun {
	w := &CubeRun{view: View{parent: p.run.grid}}
	w.run = Run{engine: p.run.engine, grid: &w.view, workers: p.cubeWorkers, quota: p.run.quota, inCube: true}
	return w
}

func (p *cubePool) take(ctx context.Context) (c Cube, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.err != nil {
		return c, false
	}
	if len(p.peeked) > 0 {
		c, p.peeked = p.peeked[0], p.peeked[1:]
	} else if c, ok = p.next(); !ok {
		return c, false
	}
	p.err = p.run.engine.ended(ctx)
	return c, p.err == nil
}

// step settles one more cube, if there is one.
func (p *cubePool) step(ctx context.Context, w *CubeRun) bool {
	c, ok := p.take(ctx)
	if ok {
		p.settle(ctx, w, c)
	}
	return ok
}

func (p *cubePool) settle(ctx context.Context, w *CubeRun, c Cube) {
	err := c.check(p.run.grid)
	if err == nil {
		p.open(w, c)
		err = p.recognize(ctx, w, c)
		w.handIn()
		err = p.run.absorb(&w.run, &w.view.mapping, err)
	}
	if err != nil {
		p.mu.Lock()
		defer p.mu.Unlock()
		if p.err == nil {
			p.err = err
			p.cancel(err)
		}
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
	if err := p.run.engine.ended(ctx); err != nil {
		return err
	}
	for q := p.run.quota; q != nil; q = q.outer {
		if q.ended(nil) {
			return q.spent
		}
	}
	return fmt.Errorf("recognizer %s returned with %s unsettled: bits %v, the point %s, are still unknown; it must go on until every vertex is known",
		NameOf(p.recognizer), c.describe(p.run.grid), bits, Format(p.run.engine.grid, w.run.toRoot.origin(nil, bits)))
}

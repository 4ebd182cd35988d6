package framework

import (
	"cmp"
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
	if options.Start != nil {
		r.engine.independent.Add(1)
		defer r.engine.independent.Add(-1)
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
	for unasked && !r.engine.history.full.Load() && first.step(ctx) {
		continue
	}
	pool.byHandful = width > 1 && options.Start != nil && r.engine.onlyCounts(r) && cubesInFlight(recognizer) <= 1
	for range width - 1 {
		hand := pool.deal(ctx, nil)
		if len(hand) == 0 {
			break
		}
		group.Go(func() {
			w := pool.newWorker()
			w.hand = hand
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
	e := r.engine
	if !independent || r.quota != nil || r.inCube {
		return r.workers, false
	}
	if n := cubesInFlight(recognizer); n > 1 {
		return max(n, r.workers), false
	}
	if e.onlyCounts(r) && e.options.Workers == 0 {
		return runtime.GOMAXPROCS(0), true
	}
	return r.workers, false
}

// A cubePool hands the cubes of one call of Cubes to its workers.
type cubePool struct {
	run                *Run
	recognizer         CubeRecognizer
	options            CubeOptions
	depth              int
	width, cubeWorkers int  // how many cubes are open, and the workers of each
	byHandful          bool // see cubeWorker
	cancel             context.CancelCauseFunc

	mu     sync.Mutex
	peeked []Cube
	next   func() (Cube, bool)
	dealt  int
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

// deal appends the next cube or handful to an empty hand, unless the work is over.
func (p *cubePool) deal(ctx context.Context, hand []Cube) []Cube {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.err != nil {
		return hand
	}
	if len(p.peeked) > 0 {
		hand, p.peeked = append(hand, p.peeked[0]), p.peeked[1:]
	}
	most := 1
	if p.byHandful {
		// Hands grow with the work done, so that the last ones leave no worker idle for long.
		most = min(1+p.dealt/(16*p.width), handCubes)
	}
	for points := 0; len(hand) < most && points < handPoints; p.dealt++ {
		c, ok := p.next()
		if !ok {
			break
		}
		hand, points = append(hand, c), points+1<<min(c.Dim(), 30)
	}
	if len(hand) > 0 {
		p.err = p.run.engine.gate.Err(ctx)
	}
	if p.err != nil {
		return hand[:0]
	}
	return hand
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
	if err := cmp.Or(p.run.engine.gate.Err(ctx), p.run.quota.Refusal()); err != nil {
		return err
	}
	return fmt.Errorf("recognizer %s returned with %s unsettled: bits %v, the point %s, are still unknown; it must go on until every vertex is known",
		NameOf(p.recognizer), c.describe(p.run.grid), bits, Format(p.run.engine.grid, w.run.toRoot.origin(nil, bits)))
}

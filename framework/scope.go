package framework

import (
	"context"
	"errors"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Within runs s on a view of the run's grid. It starts from all that is known,
// and what it finds is known here afterwards, whether it fails or not.
func (r *Run) Within(ctx context.Context, v *View, s Strategy) error {
	if !slices.Equal(v.parent.Maxima(), r.grid.Maxima()) {
		return errors.New("the view is not of the run's grid")
	}
	part := &Run{pass: r.pass, grid: v, workers: r.workers, quota: r.quota, inCube: r.inCube}
	part.toRoot.compose(&r.toRoot, &v.mapping)
	part.known = store.New(v.maxima, r.pass.engine.options.MemoryLimit)
	r.mu.Lock()
	part.depth = r.depth
	part.inherit(r.known, &v.mapping)
	r.mu.Unlock()
	return r.absorb(part, &v.mapping, s.Recognize(ctx, part))
}

// Limit runs s and stops it, with no error, once it has made that many queries.
func (r *Run) Limit(ctx context.Context, queries int, s Strategy) error {
	outer := r.quota
	r.quota = gate.NewQuota(queries, outer)
	defer func() { r.quota = outer }()
	err := s.Recognize(ctx, r)
	if r.quota.Stopped(err) {
		return nil
	}
	return err
}

// Stage calls work and lists its queries under name in [Result.Stages]. A stage
// inside another, or inside a cube, is not listed on its own.
func (r *Run) Stage(name string, work func() error) error {
	g, stages := r.pass.engine.gate, &r.pass.turn.rec.stages
	if r.inCube || stages.open {
		return work()
	}
	before := g.Queries()
	stages.open = true
	defer func() {
		stages.open = false
		stages.add(name, g.Queries()-before)
	}()
	return work()
}

// A stageLog lists the stages of a recognition. Each pass goes through the list
// from its start, so that a stage which is run again is listed once.
type stageLog struct {
	list []Stage
	next int
	open bool
}

func (l *stageLog) rewind() { l.next = 0 }

func (l *stageLog) add(name string, queries int) {
	for l.next < len(l.list) && l.list[l.next].Name != name {
		l.next++
	}
	if l.next == len(l.list) {
		l.list = append(l.list, Stage{Name: name})
	}
	l.list[l.next].Queries += queries
	l.next++
}

// withRest returns the stages, and after them one of that name for any queries that they lack.
func (l *stageLog) withRest(name string, queries int) []Stage {
	stages := slices.Clone(l.list)
	for _, s := range stages {
		queries -= s.Queries
	}
	if queries > 0 || len(stages) == 0 {
		stages = append(stages, Stage{name, queries})
	}
	return stages
}

// A Snapshot is what a run knew at one moment. It is safe for concurrent use.
type Snapshot struct {
	run   *Run
	known store.Store // It is nil if nothing was known.
}

// Snapshot returns what is known now.
func (r *Run) Snapshot() *Snapshot {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.known.ScanCost() == 0 {
		return &Snapshot{run: r}
	}
	return &Snapshot{r, r.known.Clone()}
}

// Known tells what was known about p. It is Unknown outside the grid.
func (s *Snapshot) Known(p Point) Value {
	if s.known == nil || CheckPoint(s.run.grid, p) != nil {
		return Unknown
	}
	return Value(s.known.Value(p))
}

// inherit gives a new part what its parent knows about it, by the cheaper of
// two ways: looking up each of its points, or projecting the parent's border.
func (r *Run) inherit(parent store.Store, toParent *mapping) {
	if parent == nil || parent.ScanCost() == 0 {
		return
	}
	p, origin := make(Point, len(toParent.maxima)), make(Point, len(toParent.base))
	// Most cubes lie wholly on one side, which a corner shows.
	if r.lookUp(parent, toParent, toParent.maxima, origin) == store.Zero || r.lookUp(parent, toParent, p, origin) == store.Unit {
		return
	}
	if coords.SizeAtMost(toParent.maxima, parent.ScanCost()) {
		for coords.Advance(p, toParent.maxima) {
			r.lookUp(parent, toParent, p, origin)
		}
		return
	}
	for _, unit := range []bool{false, true} {
		for q := range parent.Border(unit) {
			if toParent.nearest(p, origin, q, unit) && r.known.Value(p) == store.Unknown {
				r.known.Add(p, unit != toParent.reflected)
			}
		}
	}
}

// lookUp copies the parent's value for p, and returns it as r sees it. It
// writes over scratch.
func (r *Run) lookUp(parent store.Store, toParent *mapping, p, scratch Point) store.Value {
	value := r.known.Value(p)
	if value != store.Unknown {
		return value
	}
	value = parent.Value(toParent.origin(scratch, p))
	if value == store.Unknown {
		return value
	}
	unit := (value == store.Unit) != toParent.reflected
	r.known.Add(p, unit)
	return store.ValueOf(unit)
}

// absorb learns the border of a part that ended with err, and returns the
// error that stands.
func (r *Run) absorb(part *Run, toParent *mapping, err error) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.depth = max(r.depth, part.depth)
	var origin Point
	for _, unit := range [...]bool{false, true} {
		for p := range part.known.Border(unit) {
			origin = toParent.origin(origin, p)
			if err := r.learn(origin, unit != toParent.reflected); err != nil {
				return err
			}
		}
	}
	if err != nil {
		return err
	}
	return r.checkMemory(0)
}

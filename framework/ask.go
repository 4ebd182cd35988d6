package framework

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A flight is the unknown points of one ask while they are with the oracle. Its
// memory is kept for the next.
type flight struct {
	points, origins []Point // in the run's coordinates, and in the root's
	seen            []Observation
	answers         []bool
}

// Ask reports whether p is a unit. The oracle is called only if p is unknown.
func (r *Run) Ask(ctx context.Context, p Point) (bool, error) {
	var answer [1]bool
	err := r.ask(ctx, []Point{p}, answer[:], -1)
	return answer[0], err
}

// ask answers points that were chosen together, when the run had the given
// depth, or just now if that is negative.
func (r *Run) ask(ctx context.Context, points []Point, answers []bool, depth int) error {
	if err := r.engine.gate.Err(ctx); err != nil {
		return err
	}
	for _, p := range points {
		if err := CheckPoint(r.grid, p); err != nil {
			return err
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.inFlight(points) {
		if r.landed.L == nil {
			r.landed.L = &r.mu
		}
		r.landed.Wait()
	}
	if depth < 0 {
		depth = r.depth
	}
	f := r.newFlight()
	defer func() { r.idle = append(r.idle, f) }()
	for i, p := range points {
		value := r.known.Value(p)
		answers[i] = value == store.Unit
		if value == store.Unknown && f.find(p) < 0 {
			f.add(p, &r.toRoot)
		}
	}
	if len(f.points) == 0 {
		return nil
	}
	rounds, err := r.fly(ctx, f)
	r.depth = max(r.depth, depth+rounds)
	if err != nil {
		return err
	}
	for i, p := range points {
		if at := f.find(p); at >= 0 {
			answers[i] = f.answers[at]
		}
	}
	return nil
}

// fly has f answered, with r.mu let go meanwhile, and learns the answers.
func (r *Run) fly(ctx context.Context, f *flight) (rounds int, err error) {
	version := r.version
	r.flying = append(r.flying, f)
	r.engine.expectAnswer()
	func() {
		r.mu.Unlock()
		defer r.mu.Lock()
		rounds, err = r.engine.read(ctx, r, f.origins, f.seen, f.answers)
	}()
	at := slices.Index(r.flying, f)
	r.flying = slices.Delete(r.flying, at, at+1)
	r.landed.Broadcast()
	for i := 0; i < len(f.points) && err == nil; i++ {
		f.answers[i] = f.answers[i] != r.toRoot.reflected
		if r.version == version { // the point is still unknown, which saves a look-up
			r.known.Add(f.points[i], f.answers[i])
			r.version++
		} else {
			err = r.learn(f.points[i], f.answers[i])
		}
	}
	if err != nil {
		return rounds, err
	}
	return rounds, r.checkMemory(0)
}

// learn adds an answer that may be known already. The caller holds r.mu.
func (r *Run) learn(p Point, unit bool) error {
	r.version++
	c := learn(r.known, p, unit)
	switch {
	case c == nil:
		return nil
	case r.engine.gaps != nil:
		// Either answer may be the reading's own. It judges the calls themselves.
		return r.engine.startOver()
	}
	c.Unit, c.Zero = r.toRoot.origin(nil, c.Unit), r.toRoot.origin(nil, c.Zero)
	if r.toRoot.reflected {
		c.Unit, c.Zero = c.Zero, c.Unit
	}
	return r.engine.contradict(c)
}

func (r *Run) inFlight(points []Point) bool {
	for _, f := range r.flying {
		for _, p := range points {
			if f.find(p) >= 0 {
				return true
			}
		}
	}
	return false
}

func (r *Run) newFlight() *flight {
	if len(r.idle) == 0 {
		return new(flight)
	}
	f := r.idle[len(r.idle)-1]
	r.idle = r.idle[:len(r.idle)-1]
	f.points, f.origins, f.seen, f.answers = f.points[:0], f.origins[:0], f.seen[:0], f.answers[:0]
	return f
}

func (f *flight) find(p Point) int {
	for i, q := range f.points {
		if slices.Equal(p, q) {
			return i
		}
	}
	return -1
}

func (f *flight) add(p Point, toRoot *mapping) {
	i := len(f.points)
	f.points, f.origins = slices.Grow(f.points, 1)[:i+1], slices.Grow(f.origins, 1)[:i+1]
	f.points[i], f.origins[i] = append(f.points[i][:0], p...), toRoot.origin(f.origins[i], p)
	f.seen, f.answers = append(f.seen, Observation{}), append(f.answers, false)
}

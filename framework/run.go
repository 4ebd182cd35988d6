package framework

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Run is a strategy's access to the oracle and to what is known, in the
// coordinates of its own grid.
//
// Ask, Known, Unknown, Frontier, Slide and Border are safe for concurrent use.
// Within, Cubes, Limit and Stage each hand the run to other code, and need it to
// themselves.
type Run struct {
	engine  *engine
	grid    Grid
	toRoot  mapping
	workers int
	quota   *quota
	inCube  bool

	mu      sync.Mutex
	known   store.Store
	version int // changes whenever known does
	depth   int // the rounds behind what is known
	flying  []*call
	idle    []*call
	landed  sync.Cond
}

// A call is the memory of one trip through the gate, kept for the next.
type call struct {
	points, origins []Point
	answers         []bool
}

// Grid returns the grid to settle: the user's own, or a [View] of it.
func (r *Run) Grid() Grid { return r.grid }

// Workers returns how many questions the strategy should keep in flight.
func (r *Run) Workers() int { return r.workers }

// Seed returns the seed for the strategy's random choices.
func (r *Run) Seed() int64 { return r.engine.options.Seed }

// Bounded reports whether a budget, a [Run.Limit] or a time limit will end the
// strategy, so that it may begin more than it could ever finish.
func (r *Run) Bounded() bool { return r.quota != nil || r.engine.options.TimeLimit > 0 }

// QueriesLeft returns how many more queries the budget and any [Run.Limit] allow,
// or [math.MaxInt] if there is neither.
func (r *Run) QueriesLeft() int {
	left := math.MaxInt
	for q := r.quota; q != nil; q = q.outer {
		left = min(left, max(int(q.left.Load()), 0))
	}
	return left
}

// Known tells what is known about p without asking. It is Unknown outside the grid.
func (r *Run) Known(p Point) Value {
	if CheckPoint(r.grid, p) != nil {
		return Unknown
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return Value(r.known.Value(p))
}

// Unknown returns some point that is not settled, or false if all are.
func (r *Run) Unknown(ctx context.Context) (Point, bool, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	p, open, err := r.known.Unknown(ctx)
	return p, open, r.searched(err)
}

// Border returns the minimal known units and the maximal known zeros, in
// lexicographic order.
func (r *Run) Border() (lowerUnits, upperZeros []Point) {
	r.mu.Lock()
	defer r.mu.Unlock()
	k := Knowledge{r.grid, r.known}
	return k.LowerUnits(), k.UpperZeros()
}

// CheckMemory returns an error, which ends the run with [StopMemory], if the
// knowledge and that many bytes of the strategy's own pass the memory limit.
func (r *Run) CheckMemory(bytes int64) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.checkMemory(bytes)
}

func (r *Run) checkMemory(bytes int64) error {
	if r.known.Bytes()+bytes > r.engine.options.MemoryLimit {
		return r.engine.fail(errMemory)
	}
	return nil
}

// Ask reports whether p is a unit. The oracle is called only if p is unknown.
func (r *Run) Ask(ctx context.Context, p Point) (bool, error) {
	var answer [1]bool
	err := r.ask(ctx, []Point{p}, answer[:], -1)
	return answer[0], err
}

// ask answers points with one oracle call at most. They were chosen when the
// run had the given depth, or just now if that is negative.
func (r *Run) ask(ctx context.Context, points []Point, answers []bool, depth int) error {
	if err := r.engine.ended(ctx); err != nil {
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
	c := r.newCall()
	defer func() { r.idle = append(r.idle, c) }()
	for i, p := range points {
		value := r.known.Value(p)
		if answers[i] = value == store.Unit; value == store.Unknown && c.find(p) < 0 {
			c.add(p, &r.toRoot)
		}
	}
	if len(c.points) == 0 {
		return nil
	}
	if err := r.fly(ctx, c); err != nil {
		return err
	}
	r.depth = max(r.depth, depth+1)
	for i, p := range points {
		if at := c.find(p); at >= 0 {
			answers[i] = c.answers[at]
		}
	}
	return nil
}

// fly sends c through the gate, with r.mu let go meanwhile, and learns the answers.
func (r *Run) fly(ctx context.Context, c *call) error {
	version := r.version
	r.flying = append(r.flying, c)
	err := func() error {
		r.mu.Unlock()
		defer r.mu.Lock()
		return r.gate(ctx, c.origins, c.answers)
	}()
	at := slices.Index(r.flying, c)
	r.flying = slices.Delete(r.flying, at, at+1)
	r.landed.Broadcast()
	for i := 0; i < len(c.points) && err == nil; i++ {
		c.answers[i] = c.answers[i] != r.toRoot.reflected
		if r.version == version { // still unknown, which saves a look-up
			r.known.Add(c.points[i], c.answers[i])
			r.version++
		} else {
			err = r.learn(c.points[i], c.answers[i])
		}
	}
	if err != nil {
		return err
	}
	return r.checkMemory(0)
}

// learn adds an answer that may be known already. The caller holds r.mu.
func (r *Run) learn(p Point, unit bool) error {
	r.version++
	c := learn(r.known, p, unit)
	if c == nil {
		return nil
	}
	c.Grid, c.Unit, c.Zero = r.engine.grid, r.toRoot.origin(nil, c.Unit), r.toRoot.origin(nil, c.Zero)
	if r.toRoot.reflected {
		c.Unit, c.Zero = c.Zero, c.Unit
	}
	return r.engine.fail(c)
}

func (r *Run) inFlight(points []Point) bool {
	for _, c := range r.flying {
		for _, p := range points {
			if c.find(p) >= 0 {
				return true
			}
		}
	}
	return false
}

func (r *Run) newCall() *call {
	if len(r.idle) == 0 {
		return new(call)
	}
	c := r.idle[len(r.idle)-1]
	r.idle = r.idle[:len(r.idle)-1]
	c.points, c.origins, c.answers = c.points[:0], c.origins[:0], c.answers[:0]
	return c
}

func (c *call) find(p Point) int {
	for i, q := range c.points {
		if slices.Equal(p, q) {
			return i
		}
	}
	return -1
}

func (c *call) add(p Point, toRoot *mapping) {
	i := len(c.points)
	c.points, c.origins = slices.Grow(c.points, 1)[:i+1], slices.Grow(c.origins, 1)[:i+1]
	c.points[i], c.origins[i] = append(c.points[i][:0], p...), toRoot.origin(c.origins[i], p)
	c.answers = append(c.answers, false)
}

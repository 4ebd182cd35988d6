package framework

import (
	"context"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Run is a strategy's access to the oracle and to what is known, in the
// coordinates of its own grid.
//
// It knows only true things: what its parent knew when it opened, the answers to
// its own questions, and all that follows from those. No point is in flight twice.
//
// Ask, Known, Unknown, Frontier, Slide and Border are safe for concurrent use.
// Within, Cubes, Limit and Stage each hand the run to other code, and need it to
// themselves.
type Run struct {
	engine  *engine
	grid    Grid
	toRoot  mapping
	workers int
	quota   *gate.Quota
	inCube  bool

	mu      sync.Mutex // guards the rest, and is never held during a call
	known   store.Store
	version int // changes whenever known does
	depth   int // the rounds behind what is known
	flying  []*flight
	idle    []*flight
	landed  sync.Cond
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
// or math.MaxInt if there is neither.
func (r *Run) QueriesLeft() int { return r.quota.Left() }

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

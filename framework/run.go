package framework

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Strategy chooses the questions that settle a grid. One value may serve
// many runs at once.
type Strategy interface {
	// Recognize asks questions through run, and returns when none is in
	// flight. It returns any error that run gives it.
	Recognize(ctx context.Context, run *Run) error
}

// StrategyFunc makes a [Strategy] of a function.
type StrategyFunc func(ctx context.Context, run *Run) error

// Recognize implements [Strategy].
func (f StrategyFunc) Recognize(ctx context.Context, run *Run) error { return f(ctx, run) }

// NameOf returns what results and errors call a strategy, recognizer or
// splitter: its String, or "custom" if it has none.
func NameOf(part any) string {
	if s, ok := part.(fmt.Stringer); ok {
		return s.String()
	}
	return "custom"
}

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
	pass    *pass
	grid    Grid
	toRoot  mapping
	workers int
	quota   *gate.Quota
	inCube  bool

	mu      sync.Mutex // It guards the rest, and is never held during a call.
	known   store.Store
	version int // It changes whenever known does.
	depth   int // So many rounds lie behind what is known.
	flying  []*flight
	idle    []*flight
	landed  sync.Cond
}

// Grid returns the grid to settle: the user's own, or a [View] of it.
func (r *Run) Grid() Grid { return r.grid }

// Workers returns how many questions the strategy should keep in flight.
func (r *Run) Workers() int { return r.workers }

// Seed returns the seed for the strategy's random choices.
func (r *Run) Seed() int64 { return r.pass.engine.options.Seed }

// Bounded reports whether a budget, a [Run.Limit] or a time limit will end the
// strategy, so that it may begin more than it could ever finish.
func (r *Run) Bounded() bool { return r.quota != nil || r.pass.engine.options.TimeLimit > 0 }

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
	if r.known.Bytes()+bytes > r.pass.engine.options.MemoryLimit {
		return r.pass.engine.fail(store.ErrMemory)
	}
	return nil
}

// Frontier returns some of the unknown points that lie next to one side of what
// is known. Those next to the [Unit] side are the maximal unknown points: if
// one is a zero, it is an upper zero. Those next to the [Zero] side are the
// minimal ones: if one is a unit, it is a lower unit.
//
// It returns from 1 to n points, or none if all is settled. The work of one call
// is kept for the next, and for the proof that the result is complete. Which points
// come first depends on the answers and calls so far alone, but may change between releases.
func (r *Run) Frontier(ctx context.Context, side Value, n int) ([]Point, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	found, err := r.known.Frontier(ctx, side == Unit, max(n, 1))
	points := make([]Point, len(found))
	for i, p := range found {
		points[i] = p
	}
	return points, r.searched(err)
}

// FirstOfFrontier returns one point of the [Run.Frontier], or false if all is
// settled. Its order stays the same in every release, so that a strategy's count
// of questions can be published. On a function with much structure, such as a
// fault tree, it can take far longer than Frontier.
func (r *Run) FirstOfFrontier(ctx context.Context, side Value) (Point, bool, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	p, err := r.known.FirstOfFrontier(ctx, side == Unit)
	return p, p != nil, r.searched(err)
}

// Slide moves p along each of the axes in turn, towards one side, and stops
// each time just short of the points known to have that value. If p is unknown
// and the axes are all there are, it ends on the [Run.Frontier].
func (r *Run) Slide(p Point, side Value, axes []int) error {
	if err := CheckPoint(r.grid, p); err != nil {
		return err
	}
	for _, axis := range axes {
		if axis < 0 || axis >= len(p) {
			return fmt.Errorf("there is no axis %d; the grid's %d axes count from 0", axis, len(p))
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.known.Slide(p, axes, side == Unit)
	return nil
}

// searched ends the run if a search for unknown points ran out of memory.
func (r *Run) searched(err error) error {
	if errors.Is(err, store.ErrMemory) {
		return r.pass.engine.fail(err)
	}
	return err
}

// Threshold returns the rule by which the run reads measurements. It is nil if
// the test says yes or no, and on a view.
func (r *Run) Threshold() *Threshold {
	if r != r.pass.root {
		return nil
	}
	return r.pass.turn.rec.threshold
}

// Measurements returns the calls that gave a number or a grade, oldest first,
// the journal's included, but for the first few that the caller has seen
// already. A grade's Number is its index. Numbers may guide a strategy's
// choices, but only Ask settles a point. The caller must not change the list.
func (r *Run) Measurements(seen int) []Call {
	if r.Threshold() == nil {
		return nil
	}
	all := r.pass.engine.history.measurements()
	return all[min(seen, len(all)):]
}

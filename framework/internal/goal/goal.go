// Package goal proves that a run may stop short of the whole border.
//
// A user who wants only the cheapest yes point, a few minimal ones, or most of
// the grid, names that as the run's goal. The strategy goes on asking as it
// likes. After each answer a [Watch] asks the goal's [Prover] whether the answers
// so far prove the goal, and the engine ends the run as soon as they do. No
// strategy can therefore claim a goal that it has not reached.
//
// # Invariants
//
// A prover follows one store, which only ever learns more. A goal that is proved
// therefore stays proved. When an answer is taken back, the engine begins a new
// pass with a new store and a new prover.
//
// A prover is asked after every answer, and nearly always says no. So each keeps
// the reason for its last no, and searches again only when an answer has removed
// that reason:
//
//   - [Cheapest] keeps an unknown point that would beat the best known yes. The
//     goal is proved when there is no such point. Package cheapest finds them.
//   - [Minimal] keeps, for each minimal known yes, an unknown point just below it.
//     The yes is a lower unit once every point just below it is a known no.
//   - [Settled] keeps a sample of unknown points, and counts the known points
//     exactly only when few of the sample are left. The sample can delay the
//     proof, but is never part of it.
//
// The support of a goal is a set of answers that proves it with no other. Under
// noise only these are confirmed, and the checks look around them. Whatever a
// result claims must therefore follow from its support.
package goal

import (
	"context"
	"sync"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Prover follows one goal through one store. Its methods are called one at a
// time, while the store does not change.
type Prover interface {
	// Learn is told of each answer that the store gains after the first call of
	// any other method, so that Met need not read the whole border again. Answers
	// that were known already do no harm. It does not keep p.
	Learn(p []int, unit bool)
	// Met reports whether the goal is proved.
	Met(ctx context.Context, known store.Store) (bool, error)
	// Support returns the border points on which the outcome rests.
	Support(ctx context.Context, known store.Store) ([][]int, error)
}

// A primer shows a prover what the store held before the prover came.
type primer struct{ primed bool }

func (m *primer) prime(known store.Store, to Prover) {
	if m.primed {
		return
	}
	m.primed = true
	for _, unit := range []bool{false, true} {
		for p := range known.Border(unit) {
			to.Learn(p, unit)
		}
	}
}

// A Watch proves a goal as the answers come. It has a store of its own, since a
// cost may be a script's function, which must not run under the lock of a run's
// store. It is safe for concurrent use. The nil Watch is for a run with no goal,
// and is never met.
type Watch struct {
	mu     sync.Mutex
	prover Prover
	known  store.Store
	met    bool
}

// NewWatch returns a watch that starts from a copy of known.
func NewWatch(p Prover, known store.Store) *Watch { return &Watch{prover: p, known: known.Clone()} }

// Learn adds a value, and reports whether that is what meets the goal. If ctx
// ends meanwhile, the value is kept all the same.
func (w *Watch) Learn(ctx context.Context, p []int, unit bool) (bool, error) {
	if w == nil {
		return false, nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.known.Value(p) != store.Unknown {
		return false, nil
	}
	w.known.Add(p, unit)
	w.prover.Learn(p, unit)
	if w.met {
		return false, nil
	}
	return w.prove(ctx)
}

// Met reports whether the values so far prove the goal.
func (w *Watch) Met(ctx context.Context) (bool, error) {
	if w == nil {
		return false, nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.prove(ctx)
}

func (w *Watch) prove(ctx context.Context) (met bool, err error) {
	if !w.met {
		w.met, err = w.prover.Met(ctx, w.known)
	}
	return w.met, err
}

// Support returns the points on which the goal rests, or false if it has not
// been found to be met.
func (w *Watch) Support(ctx context.Context) (points [][]int, met bool, err error) {
	if w == nil {
		return nil, false, nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.met {
		points, err = w.prover.Support(ctx, w.known)
	}
	return points, w.met, err
}

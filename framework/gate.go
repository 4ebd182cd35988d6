package framework

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
)

// gate is the way to the oracle. The points are in the root's coordinates, and
// the caller holds no lock.
func (r *Run) gate(ctx context.Context, points []Point, answers []bool) error {
	e := r.engine
	switch {
	case e.inMemory != nil:
	case cap(e.slots) == 1: // a lock costs a script function less than a channel does
		e.onlySlot.Lock()
		defer e.onlySlot.Unlock()
	default:
		// No select: whoever holds a slot gives it up when the run ends.
		e.slots <- struct{}{}
		defer func() { <-e.slots }()
	}
	if err := e.ended(ctx); err != nil {
		return err
	}
	if err := r.quota.take(len(points)); err != nil {
		return err
	}
	if err := e.oracle.Ask(e.oracleCtx, points, answers); err != nil {
		r.quota.refund(len(points))
		if e.oracleCtx.Err() != nil {
			return context.Cause(e.oracleCtx)
		}
		return e.fail(&OracleError{e.grid, slices.Clone(points[0]), err})
	}
	if e.verifying {
		e.verified.Add(int64(len(points)))
	} else {
		e.queries.Add(int64(len(points)))
	}
	var failure error
	for i, p := range points {
		if err := r.record(Answer{p, answers[i], e.verifying}); failure == nil {
			failure = err
		}
	}
	return failure
}

// direct reports whether the gate has nothing to do for r but count, so that
// its cube may call the oracle itself and hand in the count later.
func (r *Run) direct() bool {
	e := r.engine
	return e.inMemory != nil && r.quota == nil && e.options.Journal == nil && !e.trace.recording()
}

func (e *engine) ended(ctx context.Context) error {
	if e.ctx.Err() != nil {
		return context.Cause(e.ctx)
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return nil
}

func (r *Run) record(a Answer) error {
	e := r.engine
	journal := e.options.Journal
	if journal != nil {
		if err := journal.Record(a); err != nil {
			return e.failToStore(a, err)
		}
	}
	// The root hears of a part's answers when the part ends. Answers that are
	// few or dear go to it at once too, for progress and early contradictions.
	if traced := e.trace.add(a); r != e.root && (traced || journal != nil) {
		e.root.mu.Lock()
		defer e.root.mu.Unlock()
		return e.root.learn(a.Point, a.Unit)
	}
	return nil
}

// failToStore ends the run, whose error will show a: it is paid for, and kept nowhere else.
func (e *engine) failToStore(a Answer, cause error) error {
	answer := fmt.Sprintf("the answer %t for %s", a.Unit, Format(e.grid, a.Point))
	err := e.fail(fmt.Errorf("%s could not be stored: %w", answer, cause))
	e.mu.Lock()
	defer e.mu.Unlock()
	if !errors.Is(e.failure, err) {
		e.unstored += "\n  also not stored: " + answer
	}
	return err
}

// A trace keeps the first answers of a run, or all of them if it is whole.
type trace struct {
	limit   int
	whole   bool
	full    atomic.Bool
	mu      sync.Mutex
	answers []Answer
	spare   Point // memory for the coming points
}

func (t *trace) recording() bool { return t.whole || !t.full.Load() }

// add reports whether a is among the first answers.
func (t *trace) add(a Answer) bool {
	if !t.recording() {
		return false
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	n := len(a.Point)
	if len(t.spare) < n {
		t.spare = make(Point, n*min(16+len(t.answers), 1024))
	}
	copy(t.spare, a.Point)
	a.Point, t.spare = t.spare[:n:n], t.spare[n:]
	t.answers = append(t.answers, a)
	t.full.Store(len(t.answers) >= t.limit)
	return len(t.answers) <= t.limit
}

// A quota is a number of questions left, within those of an outer quota. The
// nil quota is endless.
type quota struct {
	left    atomic.Int64
	outer   *quota
	refused atomic.Bool
	spent   error
}

func newQuota(queries int, outer *quota) *quota {
	q := &quota{outer: outer, spent: errors.New("no more questions are allowed")}
	q.left.Store(int64(queries))
	return q
}

func (q *quota) take(n int) error {
	if q == nil {
		return nil
	}
	err := q.spent
	if q.left.Add(-int64(n)) < 0 {
		q.refused.Store(true)
	} else if err = q.outer.take(n); err == nil {
		return nil
	}
	q.left.Add(int64(n))
	return err
}

func (q *quota) refund(n int) {
	for ; q != nil; q = q.outer {
		q.left.Add(int64(n))
	}
}

func (q *quota) has(n int) bool {
	return q == nil || q.left.Load() >= int64(n) && q.outer.has(n)
}

// ended reports whether a strategy that returned err was stopped by q.
func (q *quota) ended(err error) bool {
	return errors.Is(err, q.spent) || err == nil && q.refused.Load()
}

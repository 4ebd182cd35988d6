// Package gate is the only way from a run to its test. It limits the calls in
// flight, holds them to a budget, counts them, has each one stored before it is
// used, and stops them when the run ends.
//
// The gate carries observations and never looks at one. What an observation
// means is for the reading in package framework to say.
//
//	gate.go   Pass, and opening and closing
//	slots.go  the limit on calls in flight
//	quota.go  budgets
package gate

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// A Gate lets points of type P through to a test, which gives observations of
// type O. Every call that the test has answered is counted and kept exactly
// once, whatever happens to the run meanwhile.
//
// Open needs the gate to itself. All other methods are safe for concurrent use.
type Gate[P, O any] struct {
	// Timed has the gate measure each call, which costs about as much as the quickest test.
	Timed bool

	test  func(ctx context.Context, points []P, seen []O) error
	keep  func(p P, seen *O, purpose Purpose, took time.Duration) error
	slots *slots
	count [2]atomic.Int64 // by purpose

	// Each context descends from the one before. They differ so that a failure
	// can stop new calls while those in flight, which are paid for, go on.
	run, calls, open context.Context
	endCalls, shut   context.CancelCauseFunc

	mu     sync.Mutex
	reason error // why the gate is closed
	rank   Rank
}

// A Purpose is what a call is counted as.
type Purpose int

// The purposes.
const (
	Query Purpose = iota // to find the result
	Check                // to verify it
)

// A Rank orders the reasons to close the gate, so that a mild one never hides a
// grave one. Among reasons of one rank, the first stands.
type Rank int

// The ranks, from the mildest.
const (
	Done   Rank = iota + 1 // no more questions are needed
	Again                  // the strategy must start over
	Failed                 // the run ends with an error
	Void                   // and has no result either
)

// New returns a gate that lets that many calls of test be in flight until run
// ends. It hands each observation to keep. Call Open before anything else.
func New[P, O any](run context.Context, slots int, test func(context.Context, []P, []O) error, keep func(P, *O, Purpose, time.Duration) error) *Gate[P, O] {
	return &Gate[P, O]{test: test, keep: keep, slots: newSlots(slots), run: run}
}

// Open forgets why the gate was closed. It returns a context that ends when the
// gate closes again. No call may be in flight.
func (g *Gate[P, O]) Open() context.Context {
	if g.open != nil && g.open.Err() == nil {
		return g.open
	}
	if g.endCalls != nil {
		g.endCalls(nil)
	}
	g.calls, g.endCalls = context.WithCancelCause(g.run)
	g.open, g.shut = context.WithCancelCause(g.calls)
	g.mu.Lock()
	defer g.mu.Unlock()
	g.reason, g.rank = nil, 0
	return g.open
}

// Pass makes one call of the test, which sets seen. It waits for a slot, and
// takes one unit of the quota for each point. A failure closes the gate.
func (g *Gate[P, O]) Pass(ctx context.Context, quota *Quota, purpose Purpose, points []P, seen []O) error {
	g.slots.take()
	defer g.slots.give()
	if err := g.Err(ctx); err != nil {
		return err
	}
	if err := quota.take(len(points)); err != nil {
		return err
	}
	var start time.Time
	if g.Timed {
		start = time.Now()
	}
	if err := g.test(g.calls, points, seen); err != nil {
		quota.refund(len(points))
		if g.calls.Err() != nil {
			return context.Cause(g.calls)
		}
		return g.Close(Failed, err)
	}
	g.count[purpose].Add(int64(len(points)))
	var took time.Duration
	if g.Timed {
		took = time.Since(start) / time.Duration(len(points))
	}
	var failure error
	for i, p := range points {
		if err := g.keep(p, &seen[i], purpose, took); err != nil && failure == nil {
			failure = g.Close(Failed, err)
		}
	}
	return failure
}

// Err returns why no call may begin, if the gate is closed or ctx has ended.
func (g *Gate[P, O]) Err(ctx context.Context) error {
	if g.open.Err() != nil {
		return context.Cause(g.open)
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return nil
}

// Close lets no further call begin, and returns the reason. The calls in flight
// go on, and are kept.
func (g *Gate[P, O]) Close(rank Rank, reason error) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if rank > g.rank {
		g.reason, g.rank = reason, rank
	}
	g.shut(reason)
	return reason
}

// Finish closes the gate and cancels the calls in flight, which nobody needs.
func (g *Gate[P, O]) Finish(reason error) {
	g.endCalls(g.Close(Done, reason))
}

// Closed returns the rank and the reason that stand, or 0 and nil.
func (g *Gate[P, O]) Closed() (Rank, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.rank, g.reason
}

// Count returns how many points have been answered for a purpose.
func (g *Gate[P, O]) Count(purpose Purpose) int { return int(g.count[purpose].Load()) }

// CountBypassed adds queries that went round the gate.
func (g *Gate[P, O]) CountBypassed(n int) { g.count[Query].Add(int64(n)) }

// Package gate is the way from a run to its test. It limits the calls in flight,
// holds them to a budget, counts them, has each one stored before it is used, and
// stops them when the run ends. A call may go round it only if it would do nothing
// but count that call, which [Gate.CountBypassed] then does.
//
// The gate carries observations and never looks at one. What an observation
// means is for a threshold or for package reading to say.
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
	keep  func(p P, seen *O, phase Phase, took time.Duration) error
	slots *slots
	count [Diagnose + 1]atomic.Int64 // There is one count for each phase.

	// The context open descends from calls. They differ so that a failure can
	// stop new calls while those in flight, which are paid for, go on.
	calls, open    context.Context
	endCalls, shut context.CancelCauseFunc

	mu      sync.Mutex
	reasons [Void + 1]error // Each is the first reason of its rank since the gate was opened.
}

// A Phase is the part of a recognition that a call belongs to.
type Phase int8

// The calls of the first three phases are queries, which find the result. The
// others are checks.
const (
	Search   Phase = iota // The call answers a strategy's question.
	Probe                 // It looks for points that can be tested, after a skip.
	Confirm               // It repeats an answer that noise has left in doubt.
	Check                 // It tests a value that was inferred.
	Diagnose              // It looks for the cause of a contradiction.
)

// IsCheck reports whether the calls of the phase are checks, and not queries.
func (p Phase) IsCheck() bool { return p >= Check }

// A Rank orders the reasons to close the gate, so that a mild one never hides a
// grave one. Among reasons of one rank, the first stands.
type Rank int

// The ranks, from the mildest.
const (
	Done   Rank = iota + 1 // No more questions are wanted.
	Again                  // The strategy must start over.
	Failed                 // The run ends with an error.
	Void                   // The run ends with an error, and has no result.
)

// New returns a gate that lets that many calls of test be in flight. It
// hands each observation to keep. Call Open before anything else.
func New[P, O any](slots int, test func(context.Context, []P, []O) error, keep func(P, *O, Phase, time.Duration) error) *Gate[P, O] {
	return &Gate[P, O]{test: test, keep: keep, slots: newSlots(slots)}
}

// Open lets calls through until the gate is closed or run ends, and returns a
// context that ends then. It forgets why the gate was closed, and leaves an open
// gate as it is. No call may be in flight.
func (g *Gate[P, O]) Open(run context.Context) context.Context {
	if g.open != nil && g.open.Err() == nil {
		return g.open
	}
	if g.endCalls != nil {
		g.endCalls(nil)
	}
	g.calls, g.endCalls = context.WithCancelCause(run)
	g.open, g.shut = context.WithCancelCause(g.calls)
	g.mu.Lock()
	defer g.mu.Unlock()
	clear(g.reasons[:])
	return g.open
}

// Call makes one call of the test, which sets seen. It waits for a slot, and
// takes one unit of the quota for each point. A failure closes the gate.
func (g *Gate[P, O]) Call(ctx context.Context, quota *Quota, phase Phase, points []P, seen []O) error {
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
	g.count[phase].Add(int64(len(points)))
	var took time.Duration
	if g.Timed {
		took = time.Since(start) / time.Duration(len(points))
	}
	var failure error
	for i, p := range points {
		if err := g.keep(p, &seen[i], phase, took); err != nil && failure == nil {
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
	if g.reasons[rank] == nil {
		g.reasons[rank] = reason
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
	for rank := Void; rank >= Done; rank-- {
		if g.reasons[rank] != nil {
			return rank, g.reasons[rank]
		}
	}
	return 0, nil
}

// ClosedFor reports whether there was a reason of that rank, even if a graver one stands.
func (g *Gate[P, O]) ClosedFor(rank Rank) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.reasons[rank] != nil
}

// Queries returns how many points have been answered to find the result.
func (g *Gate[P, O]) Queries() int {
	return int(g.count[Search].Load() + g.count[Probe].Load() + g.count[Confirm].Load())
}

// Checks returns how many points have been answered to check the result.
func (g *Gate[P, O]) Checks() int { return int(g.count[Check].Load() + g.count[Diagnose].Load()) }

// CountBypassed adds queries that went round the gate.
func (g *Gate[P, O]) CountBypassed(n int) { g.count[Search].Add(int64(n)) }

package framework

import (
	"context"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Where some points cannot be tested, strategies are shown the function
//
//	"some testable point at or below p is yes".
//
// It is monotone, has a value everywhere, and agrees with the test wherever that
// answers. So any strategy can settle it, and one that has done so has settled
// every testable point. Its value at an untestable point is found by asking
// around: a yes below makes it yes, a no above makes it no, and so does having
// no testable point left below. The result holds only what follows from real
// answers, which the engine keeps apart as its facts.

// answer returns the value that strategies are shown for p.
func (q *inquiry) answer(p Point) (bool, error) {
	lowered := q.gaps.lower(p)
	if lowered == nil {
		return false, nil
	}
	// A cube that shares nothing may ask what the root knows, and is then told
	// by the test, unless the root's value is of the reading's own making.
	q.root.mu.Lock()
	shown, fact := q.root.known.Value(lowered), q.facts.Value(lowered)
	q.root.mu.Unlock()
	if shown != store.Unknown && (fact == store.Unknown || !slices.Equal(p, lowered)) {
		return shown == store.Unit, nil
	}
	value, err := q.test(lowered)
	if value == Unknown && err == nil {
		value, err = q.askAround(lowered)
	}
	return value == Unit, err
}

// test returns the answer for p, or Unknown if it is untestable.
func (q *inquiry) test(p Point) (Value, error) {
	if untestable, err := q.knownUntestable(q.ctx, p); untestable || err != nil {
		return Unknown, err
	}
	value, err := q.judge(p)
	if value == Unknown && err == nil {
		err = q.explainSkip(p)
	} else if err == nil {
		err = q.confirmEarly(p, value)
	}
	return value, err
}

func (e *engine) knownUntestable(ctx context.Context, p Point) (bool, error) {
	if e.gaps != nil && e.gaps.onLevelGivenUp(p) || e.evidence.at(p).untestable() {
		return true, nil
	}
	excluded, err := e.excludes(ctx, p)
	if err != nil && ctx.Err() != nil {
		return false, context.Cause(ctx)
	} else if err != nil {
		return false, e.fail(err)
	}
	return excluded, nil
}

func (e *engine) excludes(ctx context.Context, p Point) (bool, error) {
	if e.options.Exclude == nil {
		return false, nil
	}
	e.excluding.Lock()
	defer e.excluding.Unlock()
	excluded, err := e.options.Exclude(ctx, p)
	if err != nil {
		return false, fmt.Errorf("exclude failed at %s: %w", Format(e.grid, p), err)
	}
	return excluded, nil
}

// askAround finds the value to show for an untestable point.
func (q *inquiry) askAround(p Point) (Value, error) {
	below, above := q.newWalk(p, false), q.newWalk(p, true)
	defer below.stop()
	defer above.stop()
	for {
		if value := q.root.Known(p); value != Unknown {
			return value, nil
		}
		next, err := below.peek()
		if err != nil {
			return Unknown, err
		}
		if next == nil {
			return Zero, q.announce(q.ctx, p, false, false)
		}
		// Only the walk below is sure to end the matter. The one above is a short
		// cut, and is taken less and less while it finds only yeses, unless the
		// one below finds nothing at all. On many axes a yes above narrows little.
		w := below
		if above.calls < below.calls && above.answers <= (below.answers+below.skips/len(p))/4 {
			higher, err := above.peek()
			if err != nil {
				return Unknown, err
			} else if higher != nil {
				w = above
			}
		}
		if err := w.step(); err != nil {
			return Unknown, err
		}
	}
}

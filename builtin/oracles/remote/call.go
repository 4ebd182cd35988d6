package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/mrec-lab/mrec-lab/framework"
)

// maxDeaths is how many workers may die with one question. Chance alone seldom
// kills so many, even where machines are often taken away.
const maxDeaths = 5

var errWithdrawn = errors.New("the question was withdrawn")

// handle takes one delivery to its end. Whatever fails to reach the broker here
// is put right by the next delivery.
func (w *worker) handle(serving context.Context, m jetstream.Msg) {
	c := &claim{worker: w, key: w.key(subjectQuestion, m.Subject())}
	ctx, cancel := context.WithCancelCause(serving)
	defer cancel(nil)
	if !w.hold(c.key, cancel) {
		return
	}
	defer w.drop(c.key)
	// A finished answer is stored even if the worker is told to leave.
	tidy, done := linger(serving)
	defer done()
	go w.keepAlive(tidy, m, c.key, cancel)

	switch state, err := c.take(ctx); {
	case err != nil:
	case state == heldElsewhere:
		return // and its holder keeps it alive
	case state == finished:
		_ = m.Ack()
		return
	default:
		if r, ok := w.outcome(ctx, m.Data(), c.lost); ok && c.finish(tidy, r) == nil {
			_ = m.Ack()
			return
		}
	}
	if errors.Is(context.Cause(ctx), errWithdrawn) {
		c.erase(tidy)
		return
	}
	c.release(tidy)
	_ = m.NakWithDelay(pause) // by then this worker pulls no more
}

// keepAlive sends the heartbeats, and cancels a call that nobody waits for.
func (w *worker) keepAlive(ctx context.Context, m jetstream.Msg, key string, cancel context.CancelCauseFunc) {
	for ticks := time.Tick(beat); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		_ = m.InProgress()
		go func() {
			ctx, done := context.WithTimeout(ctx, beat)
			defer done()
			if w.withdrawn(ctx, key) {
				cancel(errWithdrawn)
			}
		}()
	}
}

// outcome returns the answer or the failure, unless the call is cut short.
func (w *worker) outcome(ctx context.Context, data []byte, lost []string) (r record, ok bool) {
	var q question
	err := decode(data, "question", &q)
	if err == nil && q.Grid != w.outline.Digest {
		r.Grid, err = w.outline, errors.New("it serves another grid")
	}
	if err == nil {
		err = framework.CheckPoint(w.grid, q.Point)
	}
	if err != nil {
		r.Error = shorten(err.Error(), maxTextBytes)
		w.notice("refused a question: %s", printable(r.Error))
		return r, true
	}
	if len(lost) >= maxDeaths {
		err = fmt.Errorf("gave up, since %d workers died while they had this question (%s); the cause may be another question that they had at the time",
			len(lost), strings.Join(lost, ", "))
	} else if r.observation, err = w.observe(ctx, q); err == nil {
		r.Point, r.Fingerprint = q.Point, w.fingerprint
		return r, true
	}
	// A job's processes are often all signalled at once, and the oracle's
	// program may be the first to die. That is no failure of the oracle.
	if !sleep(ctx, pause) {
		return r, false
	}
	r.Error = shorten(w.redactor.Replace(cmp.Or(err.Error(), "the oracle failed")), maxTextBytes)
	w.notice("failed at %s: %s", framework.Format(w.grid, q.Point), printable(r.Error))
	return r, true
}

func (w *worker) observe(ctx context.Context, q question) (none observation, err error) {
	for ctx.Err() == nil {
		var seen [1]framework.Observation
		switch err := framework.Observe(ctx, w.oracle, q.wanted(), []framework.Point{q.Point}, seen[:]); {
		case err == nil:
			// Stored as an answer, it would come back to every restart, even after the worker is mended.
			if err := q.wanted().Check(seen[0]); err != nil {
				return none, err
			}
			seen[0].Detail = w.redactor.Replace(seen[0].Detail)
			return observationOf(seen[0]), nil
		case errors.Is(err, framework.ErrUndo):
			w.notice("an answer that has been sent cannot be undone")
		case errors.Is(err, framework.ErrStop):
			w.leave(err)
		default:
			return none, err
		}
	}
	return none, context.Cause(ctx)
}

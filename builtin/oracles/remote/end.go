package remote

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
)

var errClosed = errors.New("the remote oracle is closed")

// cutOff reports whether a call's context ended without the user giving the call
// up: by Close or Suspend, which see to the questions themselves, or by a signal
// other than Ctrl-C, such as that of a job's time limit.
func cutOff(ctx context.Context) bool {
	var cause interface{ Signal() os.Signal }
	return errors.Is(context.Cause(ctx), errClosed) || errors.As(context.Cause(ctx), &cause) && cause.Signal() != os.Interrupt
}

// Close ends a run that has finished, or that the user gives up. Its questions
// leave the queue, the calls under way are cancelled, and the broker forgets its
// answers. After a failure, use [Oracle.Suspend].
func (o *Oracle) Close() error { return o.end(o.discard) }

// Suspend ends a run that is not finished, and leaves it for the next start. The
// workers go on with its questions, and the broker keeps the answers that no
// journal holds. For a run without a ticket it is the same as Close.
func (o *Oracle) Suspend() error {
	if o.ticket.path == "" {
		return o.Close()
	}
	return o.end(func(ctx context.Context) error {
		kept, err := o.kept(ctx)
		switch {
		case err != nil:
			kept = "the run's answers"
		case kept == "":
			return o.discard(ctx)
		}
		o.queue.notice("the broker keeps %s; run the same command to go on, or delete %s to start afresh", kept, o.ticket.path)
		return o.ticket.keep()
	})
}

func (o *Oracle) discard(ctx context.Context) error {
	if o.queue.forget(ctx, o.ticket.run) != nil {
		o.queue.notice("the broker is away, so what it holds of this run stays there until the next start")
		return o.ticket.markEnded()
	}
	return o.ticket.remove()
}

// kept says what only the broker has of the run, if anything. On the way it drops
// the parts that a journal holds in full, or an answer that the user then takes
// out of the journal would come back.
func (o *Oracle) kept(ctx context.Context) (string, error) {
	// A question leaves the queue only after its outcome is stored, hence the order.
	q, all := o.queue, o.ticket.run+".>"
	if open, err := o.hasOpenQuestion(ctx); open || err != nil {
		return "the run's answers, and its workers finish the open questions", err
	}
	records, err := q.allRecords(ctx, all, o.grid)
	if err != nil {
		return "", err
	}
	records = slices.DeleteFunc(records, func(r keyedRecord) bool { return !r.observed() })
	if !slices.ContainsFunc(records, func(r keyedRecord) bool { return !r.Skip }) {
		return "", nil // a test that only skips is broken, and its skips must not outlast its mending
	}
	left := len(records)
	for _, p := range o.parts {
		if n := p.count(records); n > 0 && n == int(p.journaled.Load()) {
			if err := q.purge(ctx, q.records, q.subject(subjectRecord, p.prefix+"*")); err != nil {
				return "", err
			}
			left -= n
		}
	}
	switch left {
	case 0:
		return "", nil
	case 1:
		return "1 answer", nil
	}
	return fmt.Sprintf("%d answers", left), nil
}

// hasOpenQuestion reports whether a question of the run has no outcome yet.
func (o *Oracle) hasOpenQuestion(ctx context.Context) (bool, error) {
	for q := o.queue; ; {
		m, err := q.last(ctx, q.questions, q.subject(subjectQuestion, o.ticket.run+".>"))
		if m == nil {
			return false, err
		}
		r, _, err := q.record(ctx, q.key(subjectQuestion, m.Subject))
		if err != nil || !r.final() {
			return true, err
		}
		// Its worker has yet to acknowledge it.
		if err := q.purge(ctx, q.questions, m.Subject); err != nil {
			return false, err
		}
	}
}

func (o *Oracle) end(tidy func(context.Context) error) error {
	o.mu.Lock()
	ended := o.open.Err() != nil
	o.cancel(errClosed)
	o.mu.Unlock()
	if ended {
		return nil
	}
	o.busy.Wait()
	defer o.queue.close()
	ctx, done := linger(o.open)
	defer done()
	return tidy(ctx)
}

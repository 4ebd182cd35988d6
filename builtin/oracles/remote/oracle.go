package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Options adjust [Open].
type Options struct {
	Broker Config
	// Tickets, if set, let a killed run be resumed. Each is the start of the
	// path of an empty file, and the first that can be made is used. A run
	// continues a dead one that had the same ticket, queue and grid.
	Tickets []string
	// Notice, if set, hears why the run waits, and that it resumes.
	Notice func(message string)
}

// An Oracle puts questions to the workers of a queue. From [Open] to Close it
// is one run: it gets the answers to its own questions, and no others.
type Oracle struct {
	queue   *queue
	grid    framework.Grid
	outline *outline
	ticket  *ticket

	open   context.Context
	cancel context.CancelCauseFunc
	busy   sync.WaitGroup

	mu          sync.Mutex
	parts       []*part                // the last is the current one
	waiting     map[string]chan record // by key
	fingerprint string                 // of the worker that was last heard from
}

// Open starts a run that asks the workers of a queue about g. The broker must
// be there now. Later on, the run waits for it and for workers without limit.
func Open(ctx context.Context, g framework.Grid, queue string, options Options) (*Oracle, error) {
	q, err := openQueue(ctx, options.Broker, queue, "run", options.Notice)
	if err != nil {
		return nil, err
	}
	o := &Oracle{queue: q, grid: g, outline: outlineOf(g), waiting: map[string]chan record{}}
	o.ticket = o.findTicket(ctx, options.Tickets)
	o.parts = []*part{newPart(o.ticket.run, 0)}
	_, err = q.conn.Subscribe(q.subject(subjectRecorded, o.ticket.run+".>"), o.receive)
	if err == nil {
		_, err = q.conn.Subscribe(subjectTrouble+q.name, o.relay)
	}
	if err != nil {
		q.close()
		return nil, errors.Join(err, o.ticket.keep())
	}
	_, _ = o.findWorker(ctx) // for the fingerprint; there may be no worker yet
	o.open, o.cancel = context.WithCancelCause(context.Background())
	o.busy.Go(o.watchWorkers)
	o.busy.Go(func() { q.watchStreams(o.open) })
	return o, nil
}

// Describe implements [framework.Describer]. The queue's name stands for the
// function. The fingerprint is that of one worker, and empty until there is one.
func (o *Oracle) Describe() framework.Description {
	o.mu.Lock()
	defer o.mu.Unlock()
	return framework.Description{Identity: "remote queue " + o.queue.name, Fingerprint: o.fingerprint}
}

// Ask implements [framework.Oracle].
func (o *Oracle) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
	return framework.AskObserver(ctx, o, points, answers)
}

// Observe implements [framework.Observer]. If ctx ends, the question is taken
// back, but an answer that is ready by then is still returned.
//
// If the cause of ctx has a method Signal() os.Signal that gives a signal other
// than Ctrl-C, the question stays in the queue for the run's next start.
func (o *Oracle) Observe(ctx context.Context, scale framework.Scale, points []framework.Point, seen []framework.Observation) error {
	o.mu.Lock()
	if o.open.Err() != nil {
		o.mu.Unlock()
		return errClosed
	}
	o.busy.Add(1)
	o.mu.Unlock()
	defer o.busy.Done()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(o.open, func() { cancel(errClosed) })()
	return framework.ObserverFunc(o.observe).Observe(ctx, scale, points, seen)
}

func (o *Oracle) observe(ctx context.Context, wanted framework.Scale, p framework.Point) (none framework.Observation, err error) {
	if err := framework.CheckPoint(o.grid, p); err != nil {
		return none, err
	}
	asked := question{Grid: o.outline.Digest, Point: p, scale: scaleOf(wanted)}
	asked.Version = versionFor(asked.isSet())
	key, r, err := o.recall(ctx, asked)
	if err == nil && !r.final() {
		r, err = o.await(ctx, key, asked)
	}
	switch {
	case errors.Is(err, nats.ErrMaxPayload):
		return none, fmt.Errorf("a point of %d axes does not fit in the broker's limit of %d bytes for a message", len(p), o.queue.conn.MaxPayload())
	case err != nil:
		return none, err
	case r.observed():
		return r.value(), nil
	case r.Grid != nil:
		r.Error = fmt.Sprintf("%s: %s; give both scripts the same Grid, or each grid a queue of its own", r.Error, o.outline.difference(r.Grid))
	}
	return none, errors.New(printable(fmt.Sprintf("worker %s: %s", cmp.Or(r.Worker, "unknown"), r.Error)))
}

// await sees that the question is in the queue until it has an outcome.
func (o *Oracle) await(ctx context.Context, key string, asked question) (r record, err error) {
	q, outcome := o.queue, make(chan record, 1)
	o.mu.Lock()
	o.waiting[key] = outcome
	o.mu.Unlock()
	defer func() {
		o.mu.Lock()
		delete(o.waiting, key)
		o.mu.Unlock()
		if err == nil {
			return
		}
		if late := o.abandon(ctx, key, outcome); late.observed() {
			r, err = late, nil
		}
	}()
	// The outcome is announced once, and unheard unless the run is listening then.
	for unheard := o.ticket.resumed; ; unheard = true {
		_, renewed := q.epoch()
		if unheard {
			if r, _, err = q.record(ctx, key); err != nil || r.final() {
				return r, err
			}
		}
		if _, err := q.swap(ctx, q.subject(subjectQuestion, key), asked, 0); err != nil {
			return r, err
		}
		select {
		case r := <-outcome:
			return r, nil
		case <-ctx.Done():
			return r, context.Cause(ctx)
		case <-renewed:
		case <-time.After(recheck):
		}
	}
}

// abandon stops waiting for a question. It returns the outcome if that came just
// in time, as it may have while this process was suspended.
func (o *Oracle) abandon(ctx context.Context, key string, outcome <-chan record) (r record) {
	select {
	case r = <-outcome:
		return r
	default:
	}
	if cutOff(ctx) {
		return r
	}
	tidy, done := linger(ctx)
	defer done()
	if o.queue.withdraw(tidy, key) == nil { // or Close tries again
		r, _, _ = o.queue.record(tidy, key)
	}
	return r
}

func (o *Oracle) receive(m *nats.Msg) {
	if r := decodeRecord(m.Data); r.final() {
		o.mu.Lock()
		defer o.mu.Unlock()
		select {
		case o.waiting[o.queue.key(subjectRecorded, m.Subject)] <- r:
		default: // a duplicate, or one that nobody waits for
		}
	}
}

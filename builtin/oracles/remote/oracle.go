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

	mu      sync.Mutex
	part    int                    // how often Resume was called
	asked   map[string]int         // how often each point was, in this part
	waiting map[string]chan record // by key
}

var errClosed = errors.New("the remote oracle is closed")

// Open starts a run that asks the workers of a queue about g. The broker must
// be there now. Later on, the run waits for it and for workers without limit.
func Open(ctx context.Context, g framework.Grid, queue string, options Options) (*Oracle, error) {
	q, err := openQueue(ctx, options.Broker, queue, "run", options.Notice)
	if err != nil {
		return nil, err
	}
	o := &Oracle{queue: q, grid: g, outline: outlineOf(g), asked: map[string]int{}, waiting: map[string]chan record{}}
	o.ticket = o.findTicket(ctx, options.Tickets)
	if _, err := q.conn.Subscribe(q.subject(subjectRecorded, o.ticket.run+".>"), o.receive); err != nil {
		q.close()
		return nil, errors.Join(err, o.ticket.keep())
	}
	o.open, o.cancel = context.WithCancelCause(context.Background())
	o.busy.Go(o.watchWorkers)
	return o, nil
}

// Describe implements [framework.Describer]. The queue's name stands for the function.
func (o *Oracle) Describe() framework.Description {
	return framework.Description{Identity: "remote queue " + o.queue.name}
}

// Ask implements [framework.Oracle]. If ctx ends, the question is taken back.
func (o *Oracle) Ask(ctx context.Context, points []framework.Point, answers []bool) error {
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
	return framework.OracleFunc(o.ask).Ask(ctx, points, answers)
}

func (o *Oracle) ask(ctx context.Context, p framework.Point) (bool, error) {
	if err := framework.CheckPoint(o.grid, p); err != nil {
		return false, err
	}
	key, r, err := o.recall(ctx, p)
	if err == nil && !r.final() {
		r, err = o.await(ctx, key, question{version, o.outline.Digest, p})
	}
	switch {
	case errors.Is(err, nats.ErrMaxPayload):
		return false, fmt.Errorf("a point of %d axes does not fit in the broker's limit of %d bytes for a message", len(p), o.queue.conn.MaxPayload())
	case err != nil:
		return false, err
	case r.Answer != nil:
		return *r.Answer, nil
	case r.Grid != nil:
		r.Error = fmt.Sprintf("%s: %s; give both scripts the same Grid, or each grid a queue of its own", r.Error, o.outline.difference(r.Grid))
	}
	return false, errors.New(printable(fmt.Sprintf("worker %s: %s", cmp.Or(r.Worker, "unknown"), r.Error)))
}

// nextKey names a call by its point and not by its turn, so that it has the same
// name after a restart. A point that is asked again, as in a vote, is a new call.
func (o *Oracle) nextKey(p framework.Point) string {
	point := digest(encode(p))
	o.mu.Lock()
	defer o.mu.Unlock()
	o.asked[point]++
	return fmt.Sprintf("%s.%d.%s-%d", o.ticket.run, o.part, point, o.asked[point])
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
		if err != nil {
			tidy, done := linger(ctx)
			defer done()
			_ = q.withdraw(tidy, key) // Close tries again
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

// watchWorkers says when questions wait with no worker there.
func (o *Oracle) watchWorkers() {
	q, alone := o.queue, false
	for sleep(o.open, beat/2) {
		o.mu.Lock()
		idle := len(o.waiting) == 0
		o.mu.Unlock()
		if idle {
			continue
		}
		name, err := q.ping(o.open, subjectServing+q.name, "")
		switch {
		case err == nil && alone:
			alone = false
			q.notice("worker %s has joined", printable(name))
		case !alone && (errors.Is(err, nats.ErrNoResponders) || errors.Is(err, context.DeadlineExceeded)):
			alone = true
			q.notice("waiting for a worker: none serves the queue %q at %s", q.name, q.broker)
		}
	}
}

// Close ends the run. Its questions leave the queue, the calls under way are
// cancelled, and the broker forgets its answers.
func (o *Oracle) Close() error {
	return o.end(func(ctx context.Context) error {
		if o.queue.forget(ctx, o.ticket.run) != nil {
			o.queue.notice("the broker is away, so what it holds of this run stays there until the next start")
			return o.ticket.markEnded()
		}
		return o.ticket.remove()
	})
}

// Suspend is like Close, but leaves the finished answers for the next start.
func (o *Oracle) Suspend() error {
	return o.end(func(ctx context.Context) error {
		_ = o.queue.withdraw(ctx, o.ticket.run+".>") // what stays is answered for the next start
		return o.ticket.keep()
	})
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

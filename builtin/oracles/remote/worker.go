package remote

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/mrec-lab/mrec-lab/framework"
)

// WorkerOptions adjust [Serve].
type WorkerOptions struct {
	Broker Config
	// Name is shown with the worker's errors. By default it is HOST:PID.
	Name string
	// Slots is the most oracle calls in flight. At 0 it is one.
	Slots int
	// Idle, if positive, ends the worker once it has had no question for so long.
	Idle time.Duration
	// Notice, if set, hears that the worker is ready, and of every failure.
	Notice func(message string)
}

type worker struct {
	*queue
	id, title   string
	grid        framework.Grid
	outline     *outline
	oracle      framework.Oracle
	fingerprint string // of the oracle
	leave       context.CancelCauseFunc

	calls sync.Mutex                         // guards the rest
	held  map[string]context.CancelCauseFunc // by key
	idle  time.Duration                      // since the last question
}

// Serve answers a queue's questions about g with oracle, until ctx ends. Then it
// hands back those it holds, and returns the context's error. It returns nil
// after options.Idle, or if the oracle says [framework.ErrStop].
//
// The broker must be there at the start. The oracle's errors go to the run that
// asked, and the worker carries on.
func Serve(ctx context.Context, g framework.Grid, oracle framework.Oracle, queue string, options WorkerOptions) error {
	if options.Slots < 0 || options.Slots > framework.MaxWorkers {
		return fmt.Errorf("workers is %d; give a number from 1 to %d", options.Slots, framework.MaxWorkers)
	}
	if options.Slots == 0 || framework.Describe(oracle).Serial {
		options.Slots = 1
	}
	host, _ := os.Hostname()
	w := &worker{
		id: rand.Text(), title: shorten(cmp.Or(options.Name, host+":"+strconv.Itoa(os.Getpid())), 4*maxNameBytes),
		grid: g, outline: outlineOf(g), oracle: oracle, fingerprint: framework.Describe(oracle).Fingerprint,
		held: map[string]context.CancelCauseFunc{},
	}
	var err error
	if w.queue, err = openQueue(ctx, options.Broker, queue, "worker "+w.title, options.Notice); err != nil {
		return err
	}
	defer w.close()
	var consumer jetstream.Consumer
	err = w.setUp(ctx, func(ctx context.Context) (err error) {
		consumer, err = w.join(ctx)
		return err
	})
	if err == nil {
		err = w.listen()
	}
	if err != nil {
		return fmt.Errorf("cannot join the queue %q at %s: %w", queue, w.broker, err)
	}
	w.notice("worker %s serves the queue %q at %s, %d at a time", w.title, queue, w.broker, options.Slots)

	serving, leave := context.WithCancelCause(ctx)
	defer leave(nil)
	w.leave = leave
	var slots sync.WaitGroup
	for range options.Slots {
		slots.Go(func() { w.work(serving, consumer) })
	}
	for options.Idle > 0 && sleep(serving, pause) {
		if w.addIdle(pause) > options.Idle {
			w.notice("no question for %v; leaving", options.Idle)
			leave(nil)
		}
	}
	slots.Wait()
	return ctx.Err()
}

// join returns the consumer that all workers of the queue share. It redelivers
// without limit: the claims count the deaths, which a redelivery need not be.
func (w *worker) join(ctx context.Context) (jetstream.Consumer, error) {
	return w.questions.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: w.name, FilterSubject: w.subject(subjectQuestion, ">"),
		AckPolicy: jetstream.AckExplicitPolicy, AckWait: ackWait,
		MaxDeliver: -1, MaxAckPending: -1, MaxWaiting: 1 << 20, InactiveThreshold: consumerLife,
	})
}

// listen answers the requests that are not stored. One who gets no reply asks again.
func (w *worker) listen() error {
	var failed [3]error
	greeting := nats.Header{}
	if w.fingerprint != "" {
		greeting.Set(headerFingerprint, w.fingerprint)
	}
	_, failed[0] = w.conn.QueueSubscribe(subjectServing+w.name, "workers", func(m *nats.Msg) {
		_ = m.RespondMsg(&nats.Msg{Header: greeting, Data: []byte(w.title)})
	})
	_, failed[1] = w.conn.Subscribe(w.subject(subjectWorker, w.id), func(m *nats.Msg) {
		w.calls.Lock()
		defer w.calls.Unlock()
		_ = m.Respond(strconv.AppendBool(nil, w.held[string(m.Data)] != nil))
	})
	_, failed[2] = w.conn.Subscribe(subjectWithdrawn+w.name, func(m *nats.Msg) {
		prefix, all := strings.CutSuffix(string(m.Data), ">")
		w.calls.Lock()
		defer w.calls.Unlock()
		for key, cancel := range w.held {
			if key == prefix || all && strings.HasPrefix(key, prefix) {
				cancel(errWithdrawn)
			}
		}
	})
	return cmp.Or(failed[:]...)
}

// work is one slot. It pulls only when free, so no question waits behind another.
func (w *worker) work(ctx context.Context, consumer jetstream.Consumer) {
	for ctx.Err() == nil {
		pull, cancel := context.WithTimeout(ctx, pullLimit)
		m, err := consumer.Next(jetstream.FetchContext(pull))
		cancel()
		switch {
		case err == nil:
			w.handle(ctx, m)
		case errors.Is(err, nats.ErrTimeout):
		case sleep(ctx, pause):
			// The broker is away, or has come back without the consumer.
			_ = w.retry(ctx, func(ctx context.Context) error {
				_, err := w.join(ctx)
				return err
			})
		}
	}
}

// hold notes that a question is here, unless it already is.
func (w *worker) hold(key string, cancel context.CancelCauseFunc) bool {
	w.calls.Lock()
	defer w.calls.Unlock()
	if w.held[key] != nil {
		return false
	}
	w.held[key] = cancel
	return true
}

func (w *worker) drop(key string) {
	w.calls.Lock()
	defer w.calls.Unlock()
	delete(w.held, key)
	w.idle = 0
}

// addIdle returns for how long the worker has had no question. It adds up short
// waits and reads no clock, so that time spent suspended does not count.
func (w *worker) addIdle(wait time.Duration) time.Duration {
	w.calls.Lock()
	defer w.calls.Unlock()
	if len(w.held) == 0 {
		w.idle += wait
	}
	return w.idle
}

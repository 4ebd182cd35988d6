package remote

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go"
)

// watchWorkers says when questions wait with no worker there.
func (o *Oracle) watchWorkers() {
	q, alone := o.queue, false
	for sleep(o.open, beat/2) {
		name, err := o.findWorker(o.open)
		o.mu.Lock()
		idle := len(o.waiting) == 0
		o.mu.Unlock()
		switch {
		case err == nil && alone:
			alone = false
			q.notice("worker %s has joined", printable(name))
		case !idle && !alone && (errors.Is(err, nats.ErrNoResponders) || errors.Is(err, context.DeadlineExceeded)):
			alone = true
			q.notice("waiting for a worker: none serves the queue %q at %s", q.name, q.broker)
		}
	}
}

// findWorker returns the name of any worker of the queue, and notes its fingerprint.
func (o *Oracle) findWorker(ctx context.Context) (string, error) {
	reply, err := o.queue.ping(ctx, subjectServing+o.queue.name, "")
	if err != nil {
		return "", err
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.fingerprint = reply.Header.Get(headerFingerprint)
	return string(reply.Data), nil
}

// relay tells of a trouble that a worker has with the broker, such as a store
// with no room for its answer.
func (o *Oracle) relay(m *nats.Msg) {
	o.queue.complain(errors.New(printable(shorten(string(m.Data), maxTextBytes))))
}

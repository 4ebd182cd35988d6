package remote

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A subject is one of these and the queue's name. The first three go on with a
// key, which names a question (see part).
const (
	subjectQuestion  = "mrec.question." // stored
	subjectRecord    = "mrec.record."   // stored
	subjectRecorded  = "mrec.recorded." // the broker's copy of a record that it has stored
	subjectWithdrawn = "mrec.withdrawn."
	subjectServing   = "mrec.serving."
	subjectTrouble   = "mrec.trouble."
	subjectWorker    = "mrec.worker." // goes on with a worker's id
)

var queueName = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

// A queue is the broker's storage, as the runs and workers of one name see it.
// Its methods wait out the broker's absence, until their context ends.
type queue struct {
	*link
	name               string
	js                 jetstream.JetStream
	questions, records jetstream.Stream
}

func openQueue(ctx context.Context, broker Config, name, client string, notify func(string)) (*queue, error) {
	if !queueName.MatchString(name) {
		return nil, fmt.Errorf("%.80q cannot name a queue; use 1 to 64 letters, digits, - and _", name)
	}
	l, err := dial(ctx, broker, client, notify)
	if err != nil {
		return nil, err
	}
	q := &queue{link: l, name: name}
	if q.js, err = jetstream.New(l.conn); err == nil {
		err = q.setUp(ctx, func(ctx context.Context) (err error) {
			q.questions, q.records, err = q.streams(ctx)
			return err
		})
	}
	if err == nil {
		q.safeguard(ctx)
		return q, nil
	}
	l.close()
	if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) {
		return nil, fmt.Errorf(`the server at %s offers no JetStream; turn that on, or use "mrec-lab broker"`, broker)
	}
	return nil, fmt.Errorf("cannot set up the streams at %s: %w", broker, err)
}

func (q *queue) subject(kind, key string) string { return kind + q.name + "." + key }

func (q *queue) key(kind, subject string) string {
	return strings.TrimPrefix(subject, q.subject(kind, ""))
}

// retry repeats a request, which must be safe to repeat, until it succeeds.
// One that is under way outlasts ctx a little, so that its fate is known.
func (q *queue) retry(ctx context.Context, request func(context.Context) error) error {
	longer, done := linger(ctx)
	defer done()
	for failures := 1; ctx.Err() == nil; failures++ {
		limited, cancel := context.WithTimeout(longer, requestLimit)
		err := request(limited)
		cancel()
		if err == nil || errors.Is(err, nats.ErrMaxPayload) {
			return err
		}
		if errors.Is(err, nats.ErrReconnectBufExceeded) {
			failures = 0 // the broker is away, which has its own notice
		}
		if sleep(ctx, pause) && q.conn.IsConnected() {
			if failures > 2 {
				q.report(q.explain(err))
			}
			_, _, _ = q.streams(ctx) // the broker may have come back with an empty store
		}
	}
	return context.Cause(ctx)
}

// report tells of a failing request, here and in every run of the queue: those
// that wait for a worker's answer have no other way to learn why.
func (q *queue) report(err error) {
	q.complain(err)
	_ = q.conn.Publish(subjectTrouble+q.name, []byte(q.redactor.Replace(err.Error()))) // the next failure tries again
}

// swap stores a message if the subject's last has the given sequence number, or
// 0 for none. It returns the new number, which is 0 if another came first.
func (q *queue) swap(ctx context.Context, subject string, message any, last uint64) (sequence uint64, err error) {
	data := encode(message)
	err = q.retry(ctx, func(ctx context.Context) error {
		ack, err := q.js.Publish(ctx, subject, data, jetstream.WithExpectLastSequencePerSubject(last), jetstream.WithRetryAttempts(0))
		if err == nil {
			sequence = ack.Sequence
		} else if hasCode(err, jetstream.JSErrCodeStreamWrongLastSequence, jetstream.JSErrCodeStreamWrongLastSequenceConstant) {
			return nil
		}
		return err
	})
	return sequence, err
}

// last returns a subject's message, or nil.
func (q *queue) last(ctx context.Context, s jetstream.Stream, subject string) (m *jetstream.RawStreamMsg, err error) {
	err = q.retry(ctx, func(ctx context.Context) (err error) {
		if m, err = s.GetLastMsgForSubject(ctx, subject); errors.Is(err, jetstream.ErrMsgNotFound) {
			return nil
		}
		return err
	})
	return m, err
}

// record returns a question's record and its sequence number, or zeros.
func (q *queue) record(ctx context.Context, key string) (record, uint64, error) {
	m, err := q.last(ctx, q.records, q.subject(subjectRecord, key))
	if m == nil {
		return record{}, 0, err
	}
	return decodeRecord(m.Data), m.Sequence, nil
}

// withdrawn reports whether a question is known to have left the queue.
func (q *queue) withdrawn(ctx context.Context, key string) bool {
	m, err := q.last(ctx, q.questions, q.subject(subjectQuestion, key))
	return m == nil && err == nil
}

func (q *queue) purge(ctx context.Context, s jetstream.Stream, subject string, more ...jetstream.StreamPurgeOpt) error {
	return q.retry(ctx, func(ctx context.Context) error {
		return s.Purge(ctx, append(more, jetstream.WithPurgeSubject(subject))...)
	})
}

// withdraw takes back a question, or with the key RUN.> all those of a run.
func (q *queue) withdraw(ctx context.Context, key string) error {
	if err := q.purge(ctx, q.questions, q.subject(subjectQuestion, key)); err != nil {
		return err
	}
	// A worker that misses this finds out at its next heartbeat.
	_ = q.conn.Publish(subjectWithdrawn+q.name, []byte(key))
	return nil
}

// forget removes all that the broker holds for a run.
func (q *queue) forget(ctx context.Context, run string) error {
	if err := q.withdraw(ctx, run+".>"); err != nil {
		return err
	}
	return q.purge(ctx, q.records, q.subject(subjectRecord, run+".>"))
}

// ping returns a worker's reply to a request.
func (q *queue) ping(ctx context.Context, subject, text string) (*nats.Msg, error) {
	ctx, cancel := withRunningTime(ctx, pingLimit)
	defer cancel()
	reply, err := q.conn.RequestWithContext(ctx, subject, []byte(text))
	if err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return reply, err
}

package remote

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/mrec-lab/mrec-lab/framework"
)

func (o *Oracle) findTicket(ctx context.Context, prefixes []string) *ticket {
	q := o.queue
	subject := digest([]byte(q.name + " " + o.outline.Digest))[:8]
	var failure error
	for _, prefix := range prefixes {
		t, err := takeTicket(prefix+"-"+subject, func(run string) error { return q.forget(ctx, run) })
		if err != nil {
			failure = err
			continue
		}
		if t.resumed {
			q.notice("resuming a run that was cut off, with the answers that the broker has kept (its ticket is %s)", t.path)
		}
		return t
	}
	if failure != nil {
		q.notice("if this run is killed, it cannot get its answers back from the broker: %v", failure)
	}
	return &ticket{run: rand.Text()}
}

// recall returns the key of the next call that asks q, and its answer if that came
// before the restart. A failure from then is passed over: it may have been mended.
func (o *Oracle) recall(ctx context.Context, q question) (key string, r record, err error) {
	o.mu.Lock()
	part := o.parts[len(o.parts)-1]
	o.mu.Unlock()
	for {
		if key = part.nextKey(q); o.ticket.resumed {
			r, _, err = o.queue.record(ctx, key)
		}
		if r.Error == "" {
			return key, r, err
		}
	}
}

// Resume implements [framework.Resumer]. It returns j, which may be nil, and with
// it the calls that the same recognition made before a restart.
// Those that j lacks are recorded in it, so it has each call once, repeats
// included. The result is a [framework.CallJournal] unless j is a plainer journal.
//
// Even without Resume no call is paid for twice. But a strategy that takes
// another course after the restart would not benefit from the earlier answers.
func (o *Oracle) Resume(ctx context.Context, j framework.Journal) (framework.Journal, error) {
	o.mu.Lock()
	part := newPart(o.ticket.run, len(o.parts))
	o.parts = append(o.parts, part)
	o.mu.Unlock()
	var records []keyedRecord
	if o.ticket.resumed {
		var err error
		if records, err = o.queue.allRecords(ctx, part.prefix+"*", o.grid); err != nil {
			return nil, err
		}
		o.noticeEdits(records)
	}
	switch {
	case j != nil:
		return part.resume(j, records)
	case o.ticket.resumed:
		return part.resume(noJournal{}, records)
	}
	return nil, nil
}

// noticeEdits tells of kept answers that a test gave before it was edited, as it
// may well have been after a failure.
func (o *Oracle) noticeEdits(records []keyedRecord) {
	now := o.Describe().Fingerprint
	if now != "" && slices.ContainsFunc(records, func(r keyedRecord) bool { return r.Fingerprint != "" && r.Fingerprint != now }) {
		o.queue.notice("warning: the workers' test has changed since it gave the answers that the broker has kept; "+
			"if they no longer hold, delete %s and any journal, and start again", o.ticket.path)
	}
}

type keyedRecord struct {
	key string
	record
}

// allRecords returns the records whose keys match a pattern, oldest first, but
// for any answer at a point outside g.
func (q *queue) allRecords(ctx context.Context, keys string, g framework.Grid) (records []keyedRecord, err error) {
	// A server drops a client that has too much on its way to it.
	batch := max(1, (8<<20)/(maxTextBytes+4*len(g.Maxima())))
	err = q.retry(ctx, func(limited context.Context) error {
		records = nil
		reader, err := q.records.CreateConsumer(limited, jetstream.ConsumerConfig{
			FilterSubject: q.subject(subjectRecord, keys), AckPolicy: jetstream.AckNonePolicy,
			MemoryStorage: true, Replicas: 1, InactiveThreshold: time.Minute,
		})
		if err != nil {
			return err
		}
		for left := reader.CachedInfo().NumPending; left > 0; {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			var more []keyedRecord
			if more, left, err = q.fetchRecords(reader, batch); err != nil {
				return err
			}
			records = append(records, more...)
		}
		_ = q.records.DeleteConsumer(limited, reader.CachedInfo().Name) // or it expires
		return nil
	})
	return slices.DeleteFunc(records, func(r keyedRecord) bool { return r.observed() && framework.CheckPoint(g, r.Point) != nil }), err
}

// fetchRecords returns the next few records, and how many are left. Silence is an
// error and not the end, which only the broker's own count can tell.
func (q *queue) fetchRecords(reader jetstream.Consumer, most int) (records []keyedRecord, left uint64, err error) {
	batch, err := reader.FetchNoWait(most)
	if err != nil {
		return nil, 0, err
	}
	for m := range batch.Messages() {
		position, err := m.Metadata()
		if err != nil {
			return nil, 0, err
		}
		records, left = append(records, keyedRecord{q.key(subjectRecord, m.Subject()), decodeRecord(m.Data())}), position.NumPending
	}
	if len(records) == 0 {
		return nil, 0, cmp.Or(batch.Error(), errors.New("it sent too few records"))
	}
	return records, left, batch.Error()
}

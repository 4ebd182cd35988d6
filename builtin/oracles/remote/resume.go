package remote

import (
	"context"
	"crypto/rand"
	"fmt"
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

// recall returns the key of the next call at p, and its answer if that came
// before the restart. A failure from then is passed over: it may have been mended.
func (o *Oracle) recall(ctx context.Context, p framework.Point) (key string, r record, err error) {
	for {
		if key = o.nextKey(p); o.ticket.resumed {
			r, _, err = o.queue.record(ctx, key)
		}
		if r.Error == "" {
			return key, r, err
		}
	}
}

// Resume returns the journal for the next recognition with o: j, which may be
// nil, and with it the answers that the same recognition got before a restart.
// Those that j lacks are recorded in it.
//
// Even without Resume no call is paid for twice. But a strategy that takes
// another course after the restart would not benefit from the earlier answers.
func (o *Oracle) Resume(ctx context.Context, j framework.Journal) (framework.Journal, error) {
	o.mu.Lock()
	o.part++
	clear(o.asked)
	keys := fmt.Sprintf("%s.%d.*", o.ticket.run, o.part)
	o.mu.Unlock()
	if !o.ticket.resumed {
		return j, nil
	}
	records, err := o.queue.allRecords(ctx, keys)
	if err != nil {
		return nil, err
	}
	if j == nil {
		j = noJournal{}
	}
	answers, have := slices.Clone(j.Answers()), map[string]bool{}
	for _, a := range answers {
		have[a.Point.String()] = true
	}
	for _, r := range records {
		if r.Answer == nil || have[r.Point.String()] || framework.CheckPoint(o.grid, r.Point) != nil {
			continue
		}
		a := framework.Answer{Point: r.Point, Unit: *r.Answer}
		if err := j.Record(a); err != nil {
			return nil, err
		}
		answers, have[a.Point.String()] = append(answers, a), true
	}
	return resumedJournal{j, answers}, nil
}

type resumedJournal struct {
	framework.Journal
	answers []framework.Answer
}

func (j resumedJournal) Answers() []framework.Answer { return j.answers }

type noJournal struct{}

func (noJournal) Answers() []framework.Answer   { return nil }
func (noJournal) Record(framework.Answer) error { return nil }
func (noJournal) Retract(framework.Point) error { return nil }

// allRecords returns the records whose keys match a pattern, oldest first.
func (q *queue) allRecords(ctx context.Context, keys string) (records []record, err error) {
	err = q.retry(ctx, func(limited context.Context) error {
		records = nil
		reader, err := q.records.CreateConsumer(limited, jetstream.ConsumerConfig{
			FilterSubject: q.subject(subjectRecord, keys), AckPolicy: jetstream.AckNonePolicy,
			MemoryStorage: true, Replicas: 1, InactiveThreshold: time.Minute,
		})
		if err != nil {
			return err
		}
		for before := -1; before < len(records) && ctx.Err() == nil; {
			before = len(records)
			batch, err := reader.FetchNoWait(1000)
			if err != nil {
				return err
			}
			for m := range batch.Messages() {
				records = append(records, decodeRecord(m.Data()))
			}
			if err := batch.Error(); err != nil {
				return err
			}
		}
		_ = q.records.DeleteConsumer(limited, reader.CachedInfo().Name) // or it expires
		return nil
	})
	return records, err
}

package remote

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A claim is a worker's hold on the record of one question.
//
// A delivery does not prove that the last worker is dead: a broker that has
// been away delivers again whatever had no heartbeat meanwhile. The claim names
// whom to ask.
type claim struct {
	*worker
	key      string
	sequence uint64 // of the record, once it is ours
	lost     []string
}

type claimState int

const (
	taken claimState = iota
	heldElsewhere
	finished
)

func (c *claim) write(ctx context.Context, r record, last uint64) (uint64, error) {
	r.Version, r.Worker = versionFor(r.beyondYesOrNo()), c.title
	return c.swap(ctx, c.subject(subjectRecord, c.key), r, last)
}

// take claims the question, unless it has an outcome or a living holder.
func (c *claim) take(ctx context.Context) (claimState, error) {
	var (
		old  record
		last uint64
		err  error
	)
	for {
		if c.sequence, err = c.write(ctx, record{Holder: c.id, Lost: c.lost}, last); c.sequence != 0 || err != nil {
			return taken, err
		}
		if old, last, err = c.record(ctx, c.key); old.final() || err != nil {
			return finished, err
		}
		if c.lost = old.Lost; old.Holder != "" && old.Holder != c.id {
			switch c.askHolder(ctx, old.Holder) {
			case working:
				return heldElsewhere, nil
			case gone:
				c.lost = append(c.lost, old.Worker)
			case silent:
			}
		}
	}
}

// A holderState is what has become of the worker that a claim names.
type holderState int

const (
	working holderState = iota
	silent              // it is connected, and may only be suspended
	gone
)

// askHolder asks the holder, once that has had time to find a restarted broker.
func (c *claim) askHolder(ctx context.Context, holder string) holderState {
	for ctx.Err() == nil {
		since, renewed := c.epoch()
		settled := time.Since(since) >= grace
		reply, err := c.ping(ctx, c.subject(subjectWorker, holder), c.key)
		switch {
		case err == nil && string(reply.Data) == "true":
			return working
		case err == nil:
			return gone
		}
		// No reply says something of the holder only if the broker was there throughout.
		if _, now := c.epoch(); settled && now == renewed && c.conn.FlushTimeout(pingLimit) == nil {
			if errors.Is(err, nats.ErrNoResponders) {
				return gone
			}
			break
		}
		sleep(ctx, pause)
	}
	return silent
}

// finish stores an outcome. The first one stands, whoever holds the claim by then.
func (c *claim) finish(ctx context.Context, r record) error {
	for last := c.sequence; ; {
		if sequence, err := c.write(ctx, r, last); sequence != 0 || err != nil {
			return err
		}
		old, sequence, err := c.record(ctx, c.key)
		if err != nil || old.final() || sequence == 0 && c.withdrawn(ctx, c.key) {
			return err
		}
		last = sequence
	}
}

// release lets go, so that the worker's leaving does not count as a death.
func (c *claim) release(ctx context.Context) {
	if c.sequence != 0 {
		_, _ = c.write(ctx, record{Lost: c.lost}, c.sequence)
	}
}

// erase removes the claim, but no later record.
func (c *claim) erase(ctx context.Context) {
	if c.sequence != 0 {
		_ = c.purge(ctx, c.records, c.subject(subjectRecord, c.key), jetstream.WithPurgeSequence(c.sequence+1))
	}
}

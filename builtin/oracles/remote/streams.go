package remote

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A stream that is full refuses new messages: the old ones are paid for.
var (
	questionStream = jetstream.StreamConfig{
		Name: "MREC_QUESTIONS", Subjects: []string{subjectQuestion + ">"}, Retention: jetstream.WorkQueuePolicy,
		Storage: jetstream.FileStorage, MaxAge: retention, Discard: jetstream.DiscardNew,
	}
	recordStream = jetstream.StreamConfig{
		Name: "MREC_RECORDS", Subjects: []string{subjectRecord + ">"}, MaxMsgsPerSubject: 1,
		Storage: jetstream.FileStorage, MaxAge: retention, Discard: jetstream.DiscardNew,
		RePublish: &jetstream.RePublish{Source: subjectRecord + ">", Destination: subjectRecorded + ">"},
	}
)

const (
	// replicas is the fewest with which a stream outlives one server.
	replicas = 3
	// These bound the size of a stream, on a server that wants one stated.
	mostStreamBytes, leastStreamBytes = 1 << 30, 1 << 20
)

// The server's error codes for which the client library has no names.
const (
	codeAccountFull      jetstream.ErrorCode = 10002
	codeNoPeers          jetstream.ErrorCode = 10005
	codeNoMetaLeader     jetstream.ErrorCode = 10008
	codeServerFull       jetstream.ErrorCode = 10023
	codeNoRoomForStream  jetstream.ErrorCode = 10047
	codeNotClustered     jetstream.ErrorCode = 10074
	codeStreamFull       jetstream.ErrorCode = 10077
	codeMaxBytesRequired jetstream.ErrorCode = 10113
	codeStreamOffline    jetstream.ErrorCode = 10118
	codeMaxBytesTooLarge jetstream.ErrorCode = 10122
)

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	e, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, e.ErrorCode)
}

var errNoLeader = errors.New("no leader is elected")

// leaderless reports whether err is one that a cluster gives during an election.
func (q *queue) leaderless(err error) bool {
	if errors.Is(err, nats.ErrNoResponders) {
		offered, _ := q.conn.ConnectedServerJetStream()
		return offered && q.conn.ConnectedClusterName() != ""
	}
	return errors.Is(err, errNoLeader) || errors.Is(err, context.DeadlineExceeded) ||
		errors.Is(err, jetstream.ErrNoStreamResponse) || hasCode(err, codeNoMetaLeader, codeStreamOffline)
}

// shortOfServers reports whether err is one that a cluster gives while it has
// too few servers, or too few with room.
func (q *queue) shortOfServers(err error) bool {
	return hasCode(err, codeServerFull, codeNoPeers) && q.conn.ConnectedClusterName() != ""
}

// explain adds the likely cause and its cure to an error of the broker.
func (q *queue) explain(err error) error {
	switch {
	case q.shortOfServers(err):
		return fmt.Errorf("a stream has no leader, or the store is full (%w); most of the cluster's servers must be running, with room to spare", err)
	case hasCode(err, codeAccountFull, codeServerFull, codeStreamFull):
		return fmt.Errorf("its store is full (%w); give it more room, or raise the limit of the account or stream", err)
	case q.leaderless(err) && q.conn.ConnectedClusterName() != "":
		return fmt.Errorf("a stream has no leader (%w); most of the cluster's servers must be running", err)
	}
	return err
}

// setUp makes one of the requests with which a client starts. It waits out an
// election, but not for ever, and fails at once on any other error.
func (q *queue) setUp(ctx context.Context, request func(context.Context) error) error {
	starting, done := withRunningTime(ctx, electionLimit)
	defer done()
	for {
		limited, cancel := context.WithTimeout(starting, requestLimit)
		err := request(limited)
		cancel()
		passing := q.leaderless(err) || q.shortOfServers(err) || errors.Is(err, nats.ErrReconnectBufExceeded)
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case starting.Err() != nil:
			return q.explain(context.Cause(starting))
		case !passing:
			return q.explain(err)
		}
		q.complain(q.explain(err))
		sleep(starting, pause)
	}
}

func (q *queue) streams(ctx context.Context) (questions, records jetstream.Stream, err error) {
	if questions, err = q.stream(ctx, questionStream); err == nil {
		records, err = q.stream(ctx, recordStream)
	}
	return questions, records, err
}

// stream leaves an existing stream as it is: its owner may have tuned it.
func (q *queue) stream(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	s, err := q.js.Stream(ctx, config.Name)
	if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return s, err
	}
	if q.conn.ConnectedClusterName() != "" {
		config.Replicas = replicas
	}
	for {
		s, err = q.js.CreateStream(ctx, config)
		switch {
		case err == nil || q.leaderless(err):
			return s, err
		case errors.Is(err, jetstream.ErrStreamNameAlreadyInUse):
			return q.js.Stream(ctx, config.Name)
		case hasCode(err, codeMaxBytesRequired) && config.MaxBytes == 0:
			config.MaxBytes = q.streamBytes(ctx)
		case config.Replicas > 1 && !hasCode(err, codeNoRoomForStream, codeMaxBytesTooLarge):
			config.Replicas = 1 // until replicate can raise them
		case config.MaxBytes > leastStreamBytes && hasCode(err, codeNoRoomForStream, codeMaxBytesTooLarge, codeNoPeers, codeServerFull):
			config.MaxBytes /= 4
		default:
			return nil, err
		}
	}
}

// streamBytes returns a size at which all replicas of both streams fit in the account.
func (q *queue) streamBytes(ctx context.Context) int64 {
	size := int64(mostStreamBytes)
	account, err := q.js.AccountInfo(ctx)
	if err != nil {
		return size
	}
	fit := func(tier jetstream.Tier) {
		if most := tier.Limits.MaxStore; most > 0 {
			size = min(size, max(1, most/(2*replicas+2)))
		}
	}
	fit(account.Tier)
	for _, tier := range account.Tiers {
		fit(tier)
	}
	return size
}

// safeguard says what could make the streams lose answers, and mends what it may.
func (q *queue) safeguard(ctx context.Context) {
	for _, name := range []string{questionStream.Name, recordStream.Name} {
		ctx, cancel := context.WithTimeout(ctx, requestLimit)
		if s, err := q.js.Stream(ctx, name); err == nil {
			q.checkDiscard(s.CachedInfo().Config)
			q.replicate(ctx, s.CachedInfo().Config)
		}
		cancel()
	}
}

func (q *queue) checkDiscard(config jetstream.StreamConfig) {
	if config.Name == recordStream.Name && config.Discard == jetstream.DiscardOld && (config.MaxBytes > 0 || config.MaxMsgs > 0) {
		q.noticeOnce(fmt.Sprintf(`the stream %s drops its oldest answers when it is full; set its discard policy to "new"`, config.Name))
	}
}

// replicate raises a stream that was made while the cluster was short of
// servers. A description marks a stream whose owner has chosen its replicas.
func (q *queue) replicate(ctx context.Context, config jetstream.StreamConfig) {
	if config.Replicas > 1 || config.Description != "" || q.conn.ConnectedClusterName() == "" {
		return
	}
	config.Replicas = replicas
	switch _, err := q.js.UpdateStream(ctx, config); {
	case err == nil:
		q.notice("the stream %s now has %d replicas", config.Name, replicas)
	case !hasCode(err, codeNotClustered) && !errors.Is(err, context.Canceled):
		q.noticeOnce(fmt.Sprintf("the stream %s has one replica, so it depends on one server; it will get %d when the cluster allows (%v)",
			config.Name, replicas, err))
	}
}

// leaders names the servers that lead the streams, or none outside a cluster.
func (q *queue) leaders(ctx context.Context) (names [2]string, err error) {
	ctx, cancel := context.WithTimeout(ctx, requestLimit)
	defer cancel()
	for i, name := range []string{questionStream.Name, recordStream.Name} {
		s, err := q.js.Stream(ctx, name)
		if err != nil {
			return names, err
		}
		if cluster := s.CachedInfo().Cluster; cluster != nil && cluster.Name != "" {
			if names[i] = cluster.Leader; cluster.Leader == "" {
				return names, errNoLeader
			}
		}
	}
	return names, nil
}

// watchStreams tells of streams that do not work, since a client that only waits
// makes no request that could fail. An election may lose the announcement of
// an outcome, so after one it has those who wait look again.
func (q *queue) watchStreams(ctx context.Context) {
	last, _ := q.leaders(ctx)
	failures, guarded := 0, time.Now()
	for sleep(ctx, beat) {
		leaders, err := q.leaders(ctx)
		switch {
		case ctx.Err() != nil || !q.conn.IsConnected(): // which has its own notice
		case err != nil:
			if failures++; failures > 1 {
				q.complain(q.explain(err))
			}
		case failures > 0 || leaders != last:
			failures, last = 0, leaders
			q.renew()
		case time.Since(guarded) > recheck:
			guarded = time.Now()
			q.safeguard(ctx)
		}
	}
}

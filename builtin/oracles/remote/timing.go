package remote

import (
	"context"
	"os"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/child"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

const (
	// pause is the time between two tries at the broker.
	pause = 250 * time.Millisecond
	// requestLimit is the wait for one reply from the broker.
	requestLimit = 5 * time.Second
	// pingLimit is the wait for a worker that is connected but silent.
	pingLimit = 2 * time.Second
	// grace is the time that all have to come back to a restarted broker, and
	// that one who is starting or leaving waits for it.
	grace = 3 * time.Second
	// electionLimit is how long one who is starting waits for a cluster's leader.
	electionLimit = 2 * time.Minute
	// reminder is the time before a lasting trouble is told again.
	reminder = time.Hour
	// retention is how long the broker keeps what a killed run has left.
	retention = 30 * 24 * time.Hour
)

// beat is the time between a worker's heartbeats. The variable is for tests.
var beat = func() time.Duration {
	if d, ok := notation.ParseDuration(os.Getenv("MREC_INTERNAL_HEARTBEAT")); ok && d > 0 {
		return d
	}
	return 2 * time.Second
}()

// A dead worker's question starts elsewhere within ackWait + grace + pingLimit.
var (
	ackWait = 4 * beat
	// pullLimit is below ackWait, or a frozen worker would be sent its own question again.
	pullLimit = 2 * beat
	// recheck is how often a waiting run makes sure that no message was lost.
	recheck = 15 * beat
	// consumerLife is how long the broker keeps the consumer of a queue with no
	// worker. The questions stay, and the next worker makes it again.
	consumerLife = 30 * beat
)

// withRunningTime is like [context.WithTimeout], but time that this process
// spends suspended does not count. Only the context's cause tells of the limit.
func withRunningTime(ctx context.Context, d time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	stop := child.AfterFunc(d, func() { cancel(context.DeadlineExceeded) })
	return ctx, func() { stop(); cancel(nil) }
}

// sleep reports whether d passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err() == nil
}

// linger returns a context that ends a grace period after ctx, for tidying up.
func linger(ctx context.Context) (context.Context, context.CancelFunc) {
	longer, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		last, done := withRunningTime(longer, grace)
		<-last.Done()
		done()
		cancel()
	})
	return longer, func() { stop(); cancel() }
}

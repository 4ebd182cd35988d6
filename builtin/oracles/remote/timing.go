package remote

import (
	"context"
	"os"
	"time"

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
)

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
		sleep(longer, grace)
		cancel()
	})
	return longer, func() { stop(); cancel() }
}

package remote

import (
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
)

// A suspended worker is connected but silent, and a dead one is not connected.
func TestASuspendedWorkerIsNotCountedAsDead(t *testing.T) {
	t.Parallel()
	q := open(t, startServer(t), square).queue
	must(q.conn.Subscribe(q.subject(subjectWorker, "suspended"), func(*nats.Msg) {}))
	q.mu.Lock()
	q.since = time.Now().Add(-grace)
	q.mu.Unlock()
	for holder, want := range map[string][]string{"suspended": nil, "dead": {"bob"}} {
		must(q.swap(t.Context(), q.subject(subjectRecord, holder), record{Version: 1, Worker: "bob", Holder: holder}, 0))
		c := &claim{worker: &worker{queue: q, id: "ann"}, key: holder}
		if state := must(c.take(t.Context())); state != taken || !slices.Equal(c.lost, want) {
			t.Errorf("from a %s worker: got the state %v and the deaths %v", holder, state, c.lost)
		}
	}
}

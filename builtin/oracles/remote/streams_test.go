package remote

import (
	"context"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/mrec-lab/mrec-lab/framework"
)

func TestAnAccountThatWantsTheSizeOfEachStream(t *testing.T) {
	t.Parallel()
	for name, limits := range map[string]server.JetStreamAccountLimits{
		"a small server":  {MaxStore: -1},
		"a small account": {MaxStore: 4 << 20},
		"small streams":   {MaxStore: -1, StoreMaxStreamBytes: 3 << 20},
	} {
		t.Run(name, func(t *testing.T) {
			s := runServer(t, func(o *server.Options) { o.JetStreamMaxStore, o.JetStreamMaxMemory = 100<<20, 10<<20 })
			limits.MaxBytesRequired, limits.MaxMemory, limits.MaxStreams, limits.MaxConsumers, limits.MaxAckPending = true, -1, -1, -1, -1
			must(0, s.GlobalAccount().UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{"": limits}))
			broker := Config{URL: "nats://" + s.Addr().String()}
			o := open(t, broker, square)
			if startWorker(t, broker, square, above3); !must(ask(t, o, 3, 3)) {
				t.Error("got no, want yes")
			}
			if config := o.queue.records.CachedInfo().Config; config.MaxBytes <= 0 || config.Discard != jetstream.DiscardNew {
				t.Errorf("the stream is %+v", config)
			}
		})
	}
}

// The question and the claim fit, so only the worker's request fails.
func TestARunTellsOfAStoreWithNoRoomForItsAnswer(t *testing.T) {
	t.Parallel()
	var said notices
	broker := startServer(t)
	o := openWith(t, square, Options{Broker: broker, Notice: said.add})
	config := o.queue.records.CachedInfo().Config
	config.MaxBytes = 2000
	must(o.queue.js.UpdateStream(t.Context(), config))
	serve(t, square, framework.ObserverFunc(func(_ context.Context, _ framework.Scale, p framework.Point) (framework.Observation, error) {
		return framework.Observation{Outcome: framework.Yes, Detail: strings.Repeat("x", 1000*p[0])}, nil
	}), WorkerOptions{Broker: broker})
	must(ask(t, o, 0, 0))
	answer := askLater(t, o, 3, 3)
	said.await(t, "its store is full")

	config.MaxBytes = 1 << 20
	must(o.queue.js.UpdateStream(t.Context(), config))
	if !<-answer || len(must(o.queue.allRecords(t.Context(), ">", square))) != 2 {
		t.Error("an answer was lost")
	}

	config.Discard = jetstream.DiscardOld
	must(o.queue.js.UpdateStream(t.Context(), config))
	openWith(t, square, Options{Broker: broker, Notice: said.add})
	said.await(t, "drops its oldest answers")
}

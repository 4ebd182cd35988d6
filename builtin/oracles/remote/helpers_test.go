package remote

import (
	"context"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/mrec-lab/mrec-lab/framework"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var square = must(framework.Box(3, 3))

// startServer runs a server on a free port of loopback.
func startServer(t *testing.T, adjust ...func(*server.Options)) Config {
	options := &server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoSigs: true}
	for _, f := range adjust {
		f(options)
	}
	s := must(server.NewServer(options))
	t.Cleanup(s.Shutdown)
	if s.Start(); !s.ReadyForConnections(time.Minute) {
		t.Fatal("the server did not start")
	}
	return Config{URL: "nats://" + s.Addr().String()}
}

// startWorker serves the queue q as ann until the test ends, and counts its calls.
func startWorker(t *testing.T, broker Config, g framework.Grid, f func(framework.Point) (bool, error)) *atomic.Int64 {
	var (
		calls   atomic.Int64
		serving sync.WaitGroup
	)
	oracle := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		calls.Add(1)
		return f(p)
	})
	serving.Go(func() {
		if err := Serve(t.Context(), g, oracle, "q", WorkerOptions{Broker: broker, Name: "ann", Slots: 3}); t.Context().Err() == nil {
			t.Errorf("the worker ended: %v", err)
		}
	})
	t.Cleanup(serving.Wait)
	return &calls
}

func above3(p framework.Point) (bool, error) { return p[0]+p[1] > 3, nil }

func open(t *testing.T, broker Config, g framework.Grid, tickets ...string) *Oracle {
	t.Helper()
	o, err := Open(t.Context(), g, "q", Options{Broker: broker, Tickets: tickets})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := o.Close(); err != nil {
			t.Error(err)
		}
	})
	return o
}

func ask(t *testing.T, o framework.Oracle, p ...int) (bool, error) {
	var answer [1]bool
	err := o.Ask(t.Context(), []framework.Point{p}, answer[:])
	return answer[0], err
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

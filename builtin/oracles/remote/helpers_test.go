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

func startServer(t *testing.T, adjust ...func(*server.Options)) Config {
	return Config{URL: "nats://" + runServer(t, adjust...).Addr().String()}
}

// runServer runs a server on a free port of loopback.
func runServer(t *testing.T, adjust ...func(*server.Options)) *server.Server {
	options := &server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoSigs: true}
	for _, f := range adjust {
		f(options)
	}
	s := must(server.NewServer(options))
	t.Cleanup(s.Shutdown)
	if s.Start(); !s.ReadyForConnections(time.Minute) {
		t.Fatal("the server did not start")
	}
	return s
}

// startWorker serves the queue q as ann until the test ends, and counts its calls.
func startWorker(t *testing.T, broker Config, g framework.Grid, f func(framework.Point) (bool, error)) *atomic.Int64 {
	var calls atomic.Int64
	oracle := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		calls.Add(1)
		return f(p)
	})
	serve(t, g, oracle, WorkerOptions{Broker: broker, Name: "ann", Slots: 3})
	return &calls
}

// serve serves the queue q until the test ends.
func serve(t *testing.T, g framework.Grid, oracle framework.Oracle, options WorkerOptions) {
	var serving sync.WaitGroup
	serving.Go(func() {
		if err := Serve(t.Context(), g, oracle, "q", options); t.Context().Err() == nil {
			t.Errorf("the worker ended: %v", err)
		}
	})
	t.Cleanup(serving.Wait)
}

func above3(p framework.Point) (bool, error) { return p[0]+p[1] > 3, nil }

func open(t *testing.T, broker Config, g framework.Grid, tickets ...string) *Oracle {
	t.Helper()
	return openWith(t, g, Options{Broker: broker, Tickets: tickets})
}

func openWith(t *testing.T, g framework.Grid, options Options) *Oracle {
	t.Helper()
	o, err := Open(t.Context(), g, "q", options)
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

// askLater gives the answer, or no after an error.
func askLater(t *testing.T, o framework.Oracle, p ...int) <-chan bool {
	answer := make(chan bool, 1)
	go func() {
		yes, _ := ask(t, o, p...)
		answer <- yes
	}()
	return answer
}

func observe(ctx context.Context, o *Oracle, scale framework.Scale, p ...int) (framework.Observation, error) {
	var seen [1]framework.Observation
	err := o.Observe(ctx, scale, []framework.Point{p}, seen[:])
	return seen[0], err
}

func until(t *testing.T, what string, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// notices collects what a client says.
type notices struct {
	mu   sync.Mutex
	text string
}

func (n *notices) add(message string) {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.text += message + "\n"
}

func (n *notices) await(t *testing.T, part string) {
	t.Helper()
	until(t, "the notice "+part, func() bool {
		n.mu.Lock()
		defer n.mu.Unlock()
		return strings.Contains(n.text, part)
	})
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want one with %q", err, part)
	}
}

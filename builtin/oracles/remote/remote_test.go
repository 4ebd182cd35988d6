package remote

import (
	"errors"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func TestRunsOfEveryStrategyShareAQueue(t *testing.T) {
	t.Parallel()
	g := must(framework.Box(3, 2, 4))
	unit := func(p framework.Point) bool { return 2*p[0]+p[1]*p[2] > 5 }
	f := func(p framework.Point) (bool, error) { return unit(p), nil }
	broker := startServer(t)
	one, two := startWorker(t, broker, g, f), startWorker(t, broker, g, f)
	var (
		runs    sync.WaitGroup
		queries atomic.Int64
		ticket  = filepath.Join(t.TempDir(), "ticket")
	)
	for _, s := range []framework.Strategy{
		strategies.Auto(), strategies.Descent(), strategies.Algorithm1(strategies.Splitting{}),
		strategies.Alekseev(), strategies.Growing(), strategies.Exhaustive(),
	} {
		o := open(t, broker, g, ticket)
		runs.Go(func() {
			r := must(framework.Recognize(t.Context(), g, o, s, framework.Options{Workers: 4}))
			for p := range framework.Points(g) {
				if !r.Complete || (r.Value(p) == framework.Unit) != unit(p) {
					t.Errorf("%s is wrong at %v", r.Strategy, p)
				}
			}
			queries.Add(int64(r.Queries))
		})
	}
	if runs.Wait(); one.Load()+two.Load() != queries.Load() {
		t.Errorf("%d and %d calls for %d questions", one.Load(), two.Load(), queries.Load())
	}
}

func TestEachCallOfAVoteIsMadeOnce(t *testing.T) {
	t.Parallel()
	broker, ticket := startServer(t), filepath.Join(t.TempDir(), "ticket")
	var turn atomic.Int64
	calls := startWorker(t, broker, square, func(framework.Point) (bool, error) { return turn.Add(1) > 1, nil })
	for range 2 {
		o := open(t, broker, square, ticket)
		if !must(ask(t, must(oracles.Vote(o, 3)), 1, 1)) || calls.Load() != 3 {
			t.Errorf("want a yes from no, yes, yes; %d calls were made", calls.Load())
		}
		must(0, o.Suspend())
	}
}

func TestResumeKeepsRecognitionsApartAndForgetsFailures(t *testing.T) {
	t.Parallel()
	broker, dir := startServer(t), t.TempDir()
	tickets := []string{filepath.Join(dir, "file", "ticket"), filepath.Join(dir, "ticket")}
	must(0, os.WriteFile(filepath.Join(dir, "file"), nil, 0o666))
	var mended atomic.Bool
	calls := startWorker(t, broker, square, func(p framework.Point) (bool, error) {
		if p[0] == 0 && !mended.Load() {
			return false, errors.New("broken\x1b[2J" + strings.Repeat("x", 2<<20) + "to the end")
		}
		return above3(p)
	})
	o := open(t, broker, square, tickets...)
	must(o.Resume(t.Context(), nil))
	must(ask(t, o, 3, 3))
	must(o.Resume(t.Context(), nil))
	must(ask(t, o, 1, 1))
	_, err := ask(t, o, 0, 0)
	wantError(t, err, "worker ann: broken\uFFFD[2J")
	wantError(t, err, "xto the end")
	must(0, o.Suspend())
	_, err = ask(t, o, 1, 1)
	wantError(t, err, "closed")

	mended.Store(true)
	o = open(t, broker, square, tickets...)
	for _, want := range []string{"(3, 3)", "(1, 1)"} {
		if got := must(o.Resume(t.Context(), nil)).Answers(); len(got) != 1 || got[0].Point.String() != want || got[0].Unit != must(above3(got[0].Point)) {
			t.Errorf("got %v, want the answer at %s", got, want)
		}
	}
	if must(ask(t, o, 0, 0)) || calls.Load() != 4 {
		t.Errorf("want a fourth call to say no; %d were made", calls.Load())
	}

	must(0, o.Close())
	if j := must(open(t, broker, square, tickets...).Resume(t.Context(), nil)); j != nil {
		t.Errorf("a run that ended left %v", j.Answers())
	}
}

func TestGridDifferences(t *testing.T) {
	grid := func(axes ...framework.Axis) *outline { return outlineOf(must(framework.NewGrid(axes...))) }
	long := func(middle any) framework.Axis {
		return framework.Levels("a", strings.Repeat("x", 100), middle, strings.Repeat("y", 100))
	}
	a, levels := framework.Range("a", 2), framework.Levels
	if grid(a).Digest != grid(levels("a", 0, 1.0, 2)).Digest {
		t.Error("the same levels make two grids")
	}
	for want, pair := range map[string][2]*outline{
		"it has 2 axes, not 1":                  {grid(a), grid(a, framework.Range("b", 1))},
		"it has the axis b in place of a":       {grid(a), grid(framework.Range("b", 2))},
		"the levels [2, 1, 0], not [0 to 2]":    {grid(a), grid(levels("a", 2, 1, 0))},
		`the levels ["1", "2"], not [1 to 2]`:   {grid(levels("a", 1, 2)), grid(levels("a", "1", "2"))},
		`["x\", \"y"], not ["x", "y"]`:          {grid(levels("a", "x", "y")), grid(levels("a", `x", "y`))},
		"a has other levels in the middle of [": {grid(long(1)), grid(long(2))},
		"it differs after the first 1000 axes":  {outlineOf(must(framework.Box(make([]int, 1001)...))), outlineOf(must(framework.Box(append(make([]int, 1000), 1)...)))},
	} {
		if got := pair[0].difference(pair[1]); pair[0].Digest == pair[1].Digest || !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	t.Parallel()
	broker := startServer(t, func(o *server.Options) { o.MaxPayload = 2000 })
	for _, name := range []string{"", "a.b", "a b", ">", strings.Repeat("q", 65)} {
		_, err := Open(t.Context(), square, name, Options{Broker: broker})
		wantError(t, err, "cannot name a queue")
	}
	_, err := ask(t, open(t, broker, square), 4, 0)
	wantError(t, err, "outside the grid")
	wide := make([]int, 2000)
	_, err = ask(t, open(t, broker, must(framework.Box(wide...))), wide...)
	wantError(t, err, "a point of 2000 axes does not fit")
	_, err = Open(t.Context(), square, "q", Options{Broker: startServer(t, func(o *server.Options) { o.JetStream = false })})
	wantError(t, err, "offers no JetStream")
}

func TestAPersonWhoStopsHandsTheQuestionBack(t *testing.T) {
	t.Parallel()
	broker := startServer(t)
	o, answer := open(t, broker, square), make(chan bool)
	go func() { answer <- must(ask(t, o, 3, 3)) }()
	person := oracles.NewInterview(strings.NewReader("undo\nstop\n"), new(strings.Builder)).Oracle(square, "Well?")
	if err := Serve(t.Context(), square, person, "q", WorkerOptions{Broker: broker}); err != nil {
		t.Error(err)
	}
	if startWorker(t, broker, square, above3); !<-answer {
		t.Error("got no, want yes")
	}
}

func TestTakeoverIsWithin15Seconds(t *testing.T) {
	if worst := ackWait + grace + pingLimit; worst > 14*time.Second {
		t.Errorf("a dead worker's question may wait %v", worst)
	}
}

func TestABrokerMayStartJustAfterItsClient(t *testing.T) {
	t.Parallel()
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	address := listener.Addr().(*net.TCPAddr)
	must(0, listener.Close())
	broker := Config{URL: "nats://" + address.String()}
	_, err := Open(t.Context(), square, "q", Options{Broker: broker})
	wantError(t, err, "check the address")

	startWorker(t, broker, square, above3)
	time.Sleep(pause)
	startServer(t, func(o *server.Options) { o.Port = address.Port })
	if !must(ask(t, open(t, broker, square), 3, 3)) {
		t.Error("got no, want yes")
	}
}

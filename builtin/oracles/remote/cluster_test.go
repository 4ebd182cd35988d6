package remote

import (
	"fmt"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// A cluster is up to three servers on free ports of loopback.
type cluster struct {
	t      *testing.T
	stores [3]string
	nodes  [3]*server.Server // nil while down
}

// startCluster returns once so many servers have a leader.
func startCluster(t *testing.T, size int) *cluster {
	c := &cluster{t: t, stores: [3]string{t.TempDir(), t.TempDir(), t.TempDir()}}
	for i := range size {
		c.start(i)
	}
	until(t, "the servers to meet", func() bool {
		return slices.ContainsFunc(c.running(), func(s *server.Server) bool { return len(s.JetStreamClusterPeers()) == size })
	})
	return c
}

func (c *cluster) running() []*server.Server {
	return slices.DeleteFunc(slices.Clone(c.nodes[:]), func(s *server.Server) bool { return s == nil })
}

func (c *cluster) start(i int) {
	var routes []string
	for _, s := range c.running() {
		routes = append(routes, "nats://"+s.ClusterAddr().String())
	}
	if routes == nil {
		// The first server must have a route, and no other has a port yet.
		nobody := must(net.Listen("tcp", "127.0.0.1:0"))
		c.t.Cleanup(func() { _ = nobody.Close() })
		routes = []string{"nats://" + nobody.Addr().String()}
	}
	c.nodes[i] = runServer(c.t, func(o *server.Options) {
		o.ServerName, o.StoreDir, o.Routes = fmt.Sprint("n", i), c.stores[i], server.RoutesFromStr(strings.Join(routes, ","))
		o.Cluster = server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: server.RANDOM_PORT}
	})
}

func (c *cluster) stop(i int) {
	c.nodes[i].Shutdown()
	c.nodes[i].WaitForShutdown()
	c.nodes[i] = nil
}

// at returns the way to one server, which tells its clients of the others.
func (c *cluster) at(i int) Config { return Config{URL: "nats://" + c.nodes[i].Addr().String()} }

func (c *cluster) leaderOfRecords() (i int) {
	until(c.t, "a leader", func() bool {
		i = slices.IndexFunc(c.nodes[:], func(s *server.Server) bool {
			return s != nil && s.JetStreamIsStreamLeader(server.DEFAULT_GLOBAL_ACCOUNT, recordStream.Name)
		})
		return i >= 0
	})
	return i
}

func awaitReplicas(t *testing.T, q *queue, want int) {
	t.Helper()
	for _, name := range []string{questionStream.Name, recordStream.Name} {
		until(t, fmt.Sprintf("%d replicas of %s", want, name), func() bool {
			s, err := q.js.Stream(t.Context(), name)
			return err == nil && s.CachedInfo().Config.Replicas == want
		})
	}
}

// The run is connected to the leader, and the worker to another server.
func TestAClusterLosesItsLeaderInMidRun(t *testing.T) {
	t.Parallel()
	c, g := startCluster(t, 3), must(framework.Box(4, 4))
	awaitReplicas(t, open(t, c.at(0), g).queue, 3)
	var (
		leader     = c.leaderOfRecords()
		turn       atomic.Int64
		busy, gone = make(chan struct{}), make(chan struct{})
		run        sync.WaitGroup
	)
	calls := startWorker(t, c.at((leader+1)%3), g, func(p framework.Point) (bool, error) {
		n := turn.Add(1)
		if n == 8 {
			close(busy)
		}
		if n > 5 {
			<-gone
		}
		return above3(p)
	})
	o := open(t, c.at(leader), g)
	run.Go(func() {
		r := must(framework.Recognize(t.Context(), g, o, strategies.Exhaustive(), framework.Options{Workers: 5}))
		for p := range framework.Points(g) {
			if !r.Complete || (r.Value(p) == framework.Unit) != must(above3(p)) {
				t.Errorf("the result is wrong at %v", p)
			}
		}
	})
	<-busy
	c.stop(leader)
	close(gone)
	run.Wait()
	records := must(o.queue.allRecords(t.Context(), o.ticket.run+".>", g))
	if len(records) < 8 || int64(len(records)) != calls.Load() {
		t.Errorf("%d calls were made, and the broker has %d records", calls.Load(), len(records))
	}
}

func TestClientsTellOfAnElectionAndWaitForIt(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 3)
	var run, worker notices
	o := openWith(t, square, Options{Broker: c.at(0), Notice: run.add})
	awaitReplicas(t, o.queue, 3)
	answer := askLater(t, o, 3, 3)
	run.await(t, "waiting for a worker")
	c.stop(1)
	c.stop(2)
	run.await(t, "a stream has no leader")

	serve(t, square, framework.Predicate(func(framework.Point) bool { return true }), WorkerOptions{Broker: c.at(0), Notice: worker.add})
	worker.await(t, "a stream has no leader")
	c.start(1)
	if !<-answer {
		t.Error("got no, want yes")
	}
}

func TestASingleReplicaIsToldOfAndRaised(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 2)
	var first, second notices
	o := openWith(t, square, Options{Broker: c.at(0), Notice: first.add})
	first.await(t, "the stream MREC_RECORDS has one replica")
	calls := startWorker(t, c.at(1), square, above3)
	must(ask(t, o, 3, 3))

	// The owner wants the questions on one server.
	chosen := must(o.queue.js.Stream(t.Context(), questionStream.Name)).CachedInfo().Config
	chosen.Description = "one is enough"
	must(o.queue.js.UpdateStream(t.Context(), chosen))
	c.start(2)
	until(t, "a new run to raise the replicas", func() bool {
		must(0, openWith(t, square, Options{Broker: c.at(0), Notice: second.add}).Close())
		return must(o.queue.js.Stream(t.Context(), recordStream.Name)).CachedInfo().Config.Replicas == 3
	})
	if n := must(o.queue.js.Stream(t.Context(), questionStream.Name)).CachedInfo().Config.Replicas; n != 1 {
		t.Errorf("the owner's choice became %d replicas", n)
	}
	if kept := must(o.queue.allRecords(t.Context(), o.ticket.run+".>", square)); len(kept) != 1 || must(ask(t, o, 0, 0)) || calls.Load() != 2 {
		t.Errorf("%d records were kept, and %d calls made", len(kept), calls.Load())
	}
}

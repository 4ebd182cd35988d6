//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// The oracle notes each call as it starts and finishes. Between the two it waits
// for the file open; the very first call also goes on with open-first.
var killFiles = map[string]string{
	"oracle.sh": `
echo "$1,$2" >> started
echo $$ >> pids
[ -e poison ] && kill -9 $PPID && exit 3
mkdir turn1 2>/dev/null && turn=first
until [ -e open ] || [ -e "open-$turn" ] || [ ! -e started ]; do sleep 0.1; done
echo "$1,$2" >> finished
[ $(($1 + $2)) -ge 3 ]`,
	"worker.star": `
g = Grid([2, param("top", 2)])
serve(g, oracles.command(g, ["sh", "oracle.sh", "{x1}", "{x2}"]), "q", name = param("name", "w"), idle = param("idle", 3600))`,
	"run.star": `
g = Grid([2, 2])
f = oracles.remote(g, "q")
if param("wrapped", False):
    f = oracles.any_of(g, [f])
r = recognize(g, f, strategies.exhaustive(), journal = param("journal", "") or None, time_limit = param("limit", 3600))
print(r.stop, r.lower_units, "queries", r.queries, "replayed", r.replayed)`,
}

const (
	border   = `^complete \[\(1, 2\), \(2, 1\)\] `
	testBeat = 200 * time.Millisecond
)

type killCluster struct {
	*cluster
	first *process // broker
}

func (f killCluster) lines(name string) []string { return strings.Fields(f.read(name)) }

func (f killCluster) awaitLines(name string, n int) {
	f.Helper()
	f.until(fmt.Sprintf("%d lines in %s", n, name), func() bool { return len(f.lines(name)) >= n })
}

func (f killCluster) worker(args ...string) *process {
	p := f.run("worker.star", args...)
	p.await("serves the queue")
	return p
}

// paidOnce checks that no call has started twice.
func (f killCluster) paidOnce() {
	f.Helper()
	calls := slices.Sorted(slices.Values(f.lines("started")))
	if len(slices.Compact(slices.Clone(calls))) != len(calls) {
		f.Errorf("started: %v", calls)
	}
}

func (f killCluster) succeeds(run *process) {
	f.Helper()
	run.await(border)
	run.exits(0)
	f.leftNothing()
}

func (f killCluster) leftNothing() {
	f.Helper()
	f.awaitStored(0, 0)
	if tickets, _ := filepath.Glob(filepath.Join(f.dir, ".mrec-run-*")); tickets != nil {
		f.Errorf("left %v", tickets)
	}
	for _, text := range f.lines("pids") {
		if pid, _ := strconv.Atoi(text); f.read("open") == "" {
			f.until("the calls to be cancelled", func() bool { return syscall.Kill(pid, 0) != nil })
		}
	}
}

func (f killCluster) open() { f.write("open", "yes") }

// TestRemoteKills runs its cases all at once, whatever -parallel says: they mostly wait.
func TestRemoteKills(t *testing.T) {
	t.Parallel()
	var all sync.WaitGroup
	for name, test := range map[string]func(killCluster){
		"worker":                 func(f killCluster) { workerEnds(f, syscall.SIGKILL) },
		"worker leaves":          func(f killCluster) { workerEnds(f, syscall.SIGTERM) },
		"worker freezes":         workerFreezes,
		"every worker":           poison,
		"broker":                 brokerKilled,
		"broker and its store":   storeLost,
		"experiment":             func(f killCluster) { experimentKilled(f, "queries [0-5] replayed 4") },
		"experiment and journal": func(f killCluster) { experimentKilled(f, "queries [0-5] replayed 4", "--set", "journal=j.jsonl") },
		"experiment wrapped":     func(f killCluster) { experimentKilled(f, "queries 9 replayed 0", "--set", "wrapped=true") },
		"experiment and broker":  bothKilled,
		"experiment terminated":  terminated,
		"experiment cancelled":   cancelled,
		"cancelled alone":        cancelledWithoutBroker,
		"experiment fails":       experimentFails,
		"experiment suspended":   experimentSuspended,
		"idle worker suspended":  idleWorkerSuspended,
		"last worker":            lastWorkerLeaves,
		"twins":                  twins,
	} {
		all.Go(func() {
			t.Run(name, func(t *testing.T) {
				f := newCluster(t, killFiles)
				f.env = append(f.env, "MREC_INTERNAL_HEARTBEAT="+testBeat.String())
				f.keepAddress()
				test(killCluster{f, f.broker()})
			})
		})
	}
	all.Wait()
}

func workerEnds(f killCluster, signal syscall.Signal) {
	run := f.run("run.star", "--workers", "2")
	run.await(`waiting for a worker: none serves the queue "q"`)
	first := f.worker("--workers", "2", "--set", "name=ann")
	run.await("worker ann has joined")
	f.awaitLines("started", 2)
	f.worker("--workers", "2")
	time.Sleep(6 * testBeat) // past the wait for a heartbeat
	f.paidOnce()
	first.signal(signal)
	f.awaitLines("started", 4)
	f.open()
	f.succeeds(run)
}

// workerFreezes has two workers answer one question.
func workerFreezes(f killCluster) {
	first := f.worker()
	run := f.run("run.star")
	f.awaitLines("started", 1)
	f.check(first.cmd.Process.Signal(syscall.SIGSTOP))
	f.write("open-first", "")
	f.worker()
	f.awaitLines("started", 2)
	f.check(first.cmd.Process.Signal(syscall.SIGCONT))
	f.open()
	f.succeeds(run)
	run.await("queries 9 ")
}

func poison(f killCluster) {
	f.write("poison", "")
	for i := range 7 {
		f.run("worker.star", "--set", fmt.Sprint("name=w", i))
	}
	run := f.run("run.star")
	run.await(`failed at \(0, 0\): worker w\d: gave up, since 5 workers died while they had this question \((w\d, ){4}w\d\)`)
	if run.exits(1); len(f.lines("started")) != 5 {
		f.Errorf("started %v", f.lines("started"))
	}
	f.awaitStored(0, 0)
}

// brokerKilled has one call finish while the broker is away and two outlast
// that, with their worker the last to come back.
func brokerKilled(f killCluster) {
	busy := f.worker("--workers", "3")
	run := f.run("run.star", "--workers", "3")
	f.awaitLines("started", 3)
	free := f.worker("--workers", "3")
	f.killBroker(f.first)
	run.await("lost the broker")
	f.write("open-first", "")
	f.awaitLines("finished", 1)
	time.Sleep(5 * testBeat) // all three are due for redelivery
	f.check(busy.cmd.Process.Signal(syscall.SIGSTOP))
	f.broker()
	free.await("the broker is back")
	time.Sleep(2 * testBeat)
	f.check(busy.cmd.Process.Signal(syscall.SIGCONT))
	f.awaitLines("started", 4)
	f.open()
	f.succeeds(run)
	f.paidOnce()
}

func storeLost(f killCluster) {
	run := f.run("run.star", "--workers", "2")
	f.worker()
	f.awaitLines("started", 1)
	f.killBroker(f.first)
	f.check(syscall.Rename(filepath.Join(f.dir, "mrec-lab-broker"), filepath.Join(f.dir, "lost")))
	f.broker()
	f.open()
	f.succeeds(run)
}

// experimentKilled has one answer come before the kill. Two calls are under way
// then and one waits in the queue, and those finish while the experiment is dead.
func experimentKilled(f killCluster, counts string, args ...string) {
	args = append(args, "--workers", "3")
	worker := f.run("worker.star", "--workers", "2")
	f.write("open-first", "")
	run := f.run("run.star", args...)
	f.awaitStored(3, 3)
	f.awaitLines("started", 3)
	run.signal(syscall.SIGKILL)
	f.open()
	f.awaitStored(0, 4)
	worker.signal(syscall.SIGKILL)

	run = f.run("run.star", args...)
	run.await("resuming a run that was cut off")
	f.worker("--workers", "2")
	f.succeeds(run)
	run.await(counts)
	f.paidOnce()
	if journal := f.read("j.jsonl"); journal != "" && strings.Count(journal, `"answer"`) != len(f.lines("finished")) {
		f.Errorf("the journal lacks some of %v:\n%s", f.lines("finished"), journal)
	}
}

// bothKilled restarts the experiment while its calls are still under way.
func bothKilled(f killCluster) {
	f.write("open-first", "")
	f.worker("--workers", "4")
	run := f.run("run.star", "--workers", "2")
	f.awaitLines("started", 3)
	run.signal(syscall.SIGKILL)
	f.killBroker(f.first)
	f.broker()
	run = f.run("run.star", "--workers", "4")
	f.awaitLines("started", 5)
	f.open()
	f.succeeds(run)
	run.await("replayed 1$")
	f.paidOnce()
}

// busyRun returns a run with one answer, a call under way and two questions in the queue.
func busyRun(f killCluster) *process {
	f.write("open-first", "")
	f.run("worker.star")
	run := f.run("run.star", "--workers", "3")
	f.awaitLines("started", 2)
	f.awaitStored(3, 2)
	return run
}

// terminated has three calls finish after the experiment has gone.
func terminated(f killCluster) {
	run := busyRun(f)
	run.signal(syscall.SIGTERM)
	run.exits(130)
	run.await("the broker keeps the run's answers, and its workers finish")
	f.open()
	f.awaitStored(0, 4)
	run = f.run("run.star")
	f.succeeds(run)
	run.await("replayed 4$")
	f.paidOnce()
}

func cancelled(f killCluster) {
	run := busyRun(f)
	run.signal(syscall.SIGINT)
	run.exits(130)
	f.leftNothing()

	run = f.run("run.star", "--workers", "3", "--set", "limit=1")
	run.await(`^time_limit \[\] queries 0 replayed 0`)
	run.exits(0)
	f.leftNothing()
}

func cancelledWithoutBroker(f killCluster) {
	run := busyRun(f)
	f.killBroker(f.first)
	run.signal(syscall.SIGINT)
	run.await("the broker is away")
	f.broker()
	f.open()
	run = f.run("run.star")
	f.succeeds(run)
	run.await("queries 9 replayed 0")
}

// twins runs one command twice at once, beside what a killed run with another seed has left.
func twins(f killCluster) {
	f.run("worker.star", "--workers", "3")
	f.write("open-first", "")
	killed := f.run("run.star", "--seed", "1")
	f.awaitLines("started", 2)
	killed.signal(syscall.SIGKILL)
	runs := []*process{f.run("run.star"), f.run("run.star")}
	f.awaitLines("started", 4)
	f.open()
	for _, run := range runs {
		run.await(border + "queries 9 replayed 0")
		run.exits(0)
	}
	if f.awaitStored(0, 2); len(f.lines("finished")) != 2+9+9 {
		f.Errorf("finished %v", f.lines("finished"))
	}
	killed = f.run("run.star", "--seed", "1")
	f.succeeds(killed)
	killed.await("replayed 2$")
}

//go:build unix

package main

import (
	"errors"
	"strings"
	"syscall"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// These are cases of TestRemoteKills.

// experimentFails follows a kill with three failures, and none loses an answer.
func experimentFails(f killCluster) {
	worker := f.worker()
	f.write("open-first", "")
	run := f.run("run.star", "--workers", "3")
	f.awaitStored(3, 2)
	run.signal(syscall.SIGKILL)

	// The calls that are under way go on too.
	script := f.read("run.star")
	f.write("run.star", strings.Replace(script, "time_limit", "timelimit", 1))
	f.run("run.star").exits(1)
	f.open()
	f.awaitStored(0, 4)
	worker.signal(syscall.SIGTERM)

	f.write("run.star", script)
	worker = f.worker("--set", "top=3")
	run = f.run("run.star")
	run.await("the broker keeps 4 answers; run the same command to go on, or delete .*mrec-run")
	run.await("it serves another grid")
	run.exits(1)
	worker.signal(syscall.SIGTERM)

	f.worker()
	f.write("run.star", script+"\nfail('after the recognition')")
	f.run("run.star").exits(1)

	f.write("run.star", script)
	run = f.run("run.star")
	f.succeeds(run)
	run.await("queries 0 ")
	f.paidOnce()
}

// suspend is Ctrl-Z, a wait, and fg.
func (p *process) suspend(meanwhile func()) {
	p.check(p.cmd.Process.Signal(syscall.SIGSTOP))
	meanwhile()
	p.check(p.cmd.Process.Signal(syscall.SIGCONT))
}

func experimentSuspended(f killCluster) {
	run := busyRun(f)
	run.suspend(func() {
		f.open()
		f.awaitStored(0, 4)
		time.Sleep(3 * time.Second) // past the wait for a worker's reply
	})
	f.succeeds(run)
	f.paidOnce()
}

func idleWorkerSuspended(f killCluster) {
	worker := f.worker("--set", "idle=4")
	worker.suspend(func() { time.Sleep(5 * time.Second) })
	woken := time.Now()
	if worker.exits(0); time.Since(woken) < time.Second {
		f.Error("the time spent suspended was counted as idle")
	}
}

// lastWorkerLeaves sees that the consumer goes, and the waiting questions do not.
func lastWorkerLeaves(f killCluster) {
	f.worker().signal(syscall.SIGKILL)
	run := f.run("run.star")
	f.awaitStored(1, 0)
	conn, err := nats.Connect(f.url)
	f.check(err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	f.check(err)
	f.until("the consumer to be deleted", func() bool {
		_, err := js.Consumer(f.Context(), "MREC_QUESTIONS", "q")
		return errors.Is(err, jetstream.ErrConsumerNotFound)
	})
	f.open()
	f.worker()
	f.succeeds(run)
}

//go:build unix

package main

import (
	"fmt"
	"strconv"
	"syscall"
	"testing"
	"time"
)

const benchFunction = `
g = Grid(n = 6, m = 5)
f = oracles.threshold(g, [1, 2, 3, 4, 5, 6], 52)
`

var benchFiles = map[string]string{
	"slow.py": `
import json, sys, time
for line in sys.stdin:
    time.sleep(0.1)
    print(json.dumps(sum(w * x for w, x in enumerate(json.loads(line), 1)) >= 52), flush=True)`,
	"slow.star":  benchFunction + `serve(g, oracles.process(g, ["python3", "slow.py"]), "q")`,
	"quick.star": benchFunction + `serve(g, f, "q")`,
	"run.star": benchFunction + `
r = recognize(g, oracles.remote(g, "q"), strategies.algorithm1(), budget = param("budget", 1000000))
if r.complete and r.lower_units != recognize(g, f, strategies.algorithm1()).lower_units:
    fail("wrong border")
print("result", r.queries, r.seconds)`,
}

func (f *cluster) workers(script string, processes, slots int) (all []*process) {
	for range processes {
		p := f.run(script, "--workers", strconv.Itoa(slots))
		p.await("serves the queue")
		all = append(all, p)
	}
	return all
}

func (f *cluster) measure(args ...string) (run *process, questions, seconds float64) {
	run = f.run("run.star", args...)
	_, err := fmt.Sscan(run.await(`^result (.*)\n`)[1], &questions, &seconds)
	f.check(err)
	run.exits(0)
	return run, questions, seconds
}

// cpu ends the processes, and returns the microseconds that they have used.
func cpu(processes ...*process) (used float64) {
	for _, p := range processes {
		p.signal(syscall.SIGTERM)
		used += float64((p.cmd.ProcessState.UserTime() + p.cmd.ProcessState.SystemTime()).Microseconds())
	}
	return used
}

// The ideal is 64 calls of exactly 100 ms in flight from start to end.
func BenchmarkRemoteSpeedup(b *testing.B) {
	f := newCluster(b, benchFiles)
	f.broker()
	f.workers("slow.star", 8, 8)
	f.measure("--workers=64", "--set=budget=256") // starts the 64 interpreters
	for b.Loop() {
		_, questions, seconds := f.measure("--workers=64")
		speedup := questions * 0.1 / seconds
		b.ReportMetric(questions, "questions")
		b.ReportMetric(speedup, "speedup")
		b.ReportMetric(100*speedup/64, "%-of-ideal")
	}
}

// With an oracle that costs nothing, all the time goes to the messages.
func BenchmarkRemoteMessage(b *testing.B) {
	for _, slots := range []int{1, 64, 2048} {
		b.Run(fmt.Sprint("slots=", slots), func(b *testing.B) {
			for b.Loop() {
				f := newCluster(b, benchFiles)
				broker, processes := f.broker(), min(slots, 8)
				workers := f.workers("quick.star", processes, slots/processes)
				run, questions, seconds := f.measure(fmt.Sprint("--workers=", slots))
				b.ReportMetric(1e6*seconds/questions, "us/question")
				b.ReportMetric(questions/seconds, "questions/s")
				b.ReportMetric(cpu(run)/questions, "experiment-cpu-us")
				b.ReportMetric(cpu(workers...)/questions, "worker-cpu-us")
				b.ReportMetric(cpu(broker)/questions, "broker-cpu-us")
			}
		})
	}
}

// The time from a worker's end until its question starts elsewhere, at the real
// heartbeat. A frozen worker is like a machine that has lost its power.
func BenchmarkRemoteTakeover(b *testing.B) {
	for name, signal := range map[string]syscall.Signal{"killed": syscall.SIGKILL, "frozen": syscall.SIGSTOP} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f := killCluster{cluster: newCluster(b, killFiles)}
				f.broker()
				first := f.worker()
				f.run("run.star")
				f.awaitLines("started", 1)
				f.check(first.cmd.Process.Signal(signal))
				start := time.Now()
				f.worker()
				f.awaitLines("started", 2)
				b.ReportMetric(time.Since(start).Seconds(), "s/takeover")
			}
		})
	}
}

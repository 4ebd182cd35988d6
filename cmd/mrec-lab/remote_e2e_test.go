//go:build unix

package main

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A cluster is a folder in which a broker, workers and experiments run as processes.
type cluster struct {
	testing.TB
	dir, url string
	env      []string
	started  int
	address  atomic.Pointer[string] // of the broker; nil while there is none
}

// A process is one mrec-lab, with both of its streams in a file.
type process struct {
	*cluster
	cmd    *exec.Cmd
	output string
	exited chan struct{}
}

func newCluster(t testing.TB, files map[string]string) *cluster {
	f := &cluster{TB: t, dir: t.TempDir()}
	f.env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + f.dir, "GORACE=atexit_sleep_ms=0"}
	for name, text := range files {
		f.write(name, text)
	}
	return f
}

func (f *cluster) check(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *cluster) write(name, text string) {
	f.check(os.WriteFile(filepath.Join(f.dir, name), []byte(text), 0o666))
}

func (f *cluster) read(name string) string {
	text, _ := os.ReadFile(filepath.Join(f.dir, name)) // not there yet is empty
	return string(text)
}

func (f *cluster) start(args ...string) *process {
	f.started++
	p := &process{f, exec.Command("mrec-lab", args...), fmt.Sprintf("output%d", f.started), make(chan struct{})}
	out, err := os.Create(filepath.Join(f.dir, p.output))
	f.check(err)
	p.cmd.Dir, p.cmd.Env, p.cmd.Stdout, p.cmd.Stderr = f.dir, f.env, out, out
	f.check(p.cmd.Start())
	f.check(out.Close())
	go func() {
		_ = p.cmd.Wait() // status has it
		close(p.exited)
	}()
	f.Cleanup(func() {
		if p.signal(syscall.SIGKILL); f.Failed() {
			f.Logf("mrec-lab %s:\n%s", strings.Join(args, " "), f.read(p.output))
		}
	})
	return p
}

func (f *cluster) run(script string, args ...string) *process {
	return f.start(append([]string{"run", script, "--nats", f.url}, args...)...)
}

// broker starts one on a free port, and returns when it listens.
func (f *cluster) broker() *process {
	p := f.start("broker", "--listen", "127.0.0.1:0")
	address := p.await(listening.String())[1]
	if f.address.Store(&address); f.url == "" {
		f.url = "nats://" + address
	}
	return p
}

// keepAddress gives all of the cluster's brokers one URL, at a port that the test
// holds throughout: a freed port could be taken by another program.
func (f *cluster) keepAddress() {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	f.check(err)
	f.Cleanup(func() { _ = l.Close() })
	f.url = "nats://" + l.Addr().String()
	go func() {
		for client, err := l.Accept(); err == nil; client, err = l.Accept() {
			go forward(client, f.address.Load())
		}
	}()
}

func forward(client net.Conn, address *string) {
	pour := func(to, from net.Conn) {
		_, _ = io.Copy(to, from)
		_, _ = to.Close(), from.Close()
	}
	if address != nil {
		if broker, err := net.Dial("tcp", *address); err == nil {
			go pour(broker, client)
			pour(client, broker)
		}
	}
	_ = client.Close()
}

func (f *cluster) killBroker(p *process) {
	f.address.Store(nil)
	p.signal(syscall.SIGKILL)
}

func (f *cluster) until(what string, done func() bool) {
	f.Helper()
	for start := time.Now(); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Since(start) > 2*time.Minute {
			f.Fatalf("gave up waiting for %s", what)
		}
	}
}

// stored counts the broker's questions, and its claims and outcomes.
func (f *cluster) stored() (questions, records uint64) {
	conn, err := nats.Connect(f.url)
	f.check(err)
	defer conn.Close()
	js, err := jetstream.New(conn)
	f.check(err)
	count := func(name string) uint64 {
		s, err := js.Stream(f.Context(), name)
		if errors.Is(err, jetstream.ErrStreamNotFound) {
			return 0
		}
		f.check(err)
		return s.CachedInfo().State.Msgs
	}
	return count("MREC_QUESTIONS"), count("MREC_RECORDS")
}

func (f *cluster) awaitStored(questions, records uint64) {
	f.Helper()
	f.until(fmt.Sprintf("%d questions and %d records", questions, records), func() bool {
		q, r := f.stored()
		return q == questions && r == records
	})
}

func (p *process) await(pattern string) []string {
	p.Helper()
	re := regexp.MustCompile("(?m)" + pattern)
	p.until(pattern, func() bool { return p.ended() || re.MatchString(p.read(p.output)) })
	match := re.FindStringSubmatch(p.read(p.output))
	if match == nil {
		p.Fatalf("%v ended without %s", p.cmd.Args, pattern)
	}
	return match
}

func (p *process) ended() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

// signal ends p.
func (p *process) signal(s syscall.Signal) {
	_ = p.cmd.Process.Signal(s) // it may have ended
	p.until("an exit", p.ended)
}

func (p *process) exits(status int) {
	p.Helper()
	if p.until("an exit", p.ended); p.cmd.ProcessState.ExitCode() != status {
		p.Fatalf("%v: %v, want status %d", p.cmd.Args, p.cmd.ProcessState, status)
	}
}

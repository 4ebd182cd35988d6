package host

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/child"
	"github.com/mrec-lab/mrec-lab/plugins/internal/wire"
)

// grace bounds each wait for a process that should be ending, or for its output.
const grace = 2 * time.Second

// A process is go-plugin's runner of a plugin. Its own runner would miss what
// the plugin starts, outlive a killed host and drop what the plugin prints.
type process struct {
	spec        child.Spec
	output      *output
	interrupted chan struct{} // This is closed if the start is given up.

	child          *child.Child
	handshake      *io.PipeReader // This gives go-plugin the first line of standard output.
	firstLine      string         // This is set before go-plugin gets the line.
	stdout, stderr *os.File       // These are the ends that the host reads.
	readers        sync.WaitGroup
	marking        sync.Mutex
	ending         sync.Once
}

func (p *process) Start(context.Context) (err error) {
	if p.stdout, p.spec.Stdout, err = os.Pipe(); err != nil {
		return err
	}
	defer closeAll(p.spec.Stdout)
	if p.stderr, p.spec.Stderr, err = os.Pipe(); err == nil {
		p.spec.Output = io.Discard
		p.child, err = child.Start(p.spec)
	}
	if err != nil {
		closeAll(p.stdout, p.stderr, p.spec.Stderr)
		return err
	}
	var handshake *io.PipeWriter
	p.handshake, handshake = io.Pipe()
	p.readers.Go(func() {
		stdout := bufio.NewReader(p.stdout)
		line, _ := stdout.ReadSlice('\n') // Whatever came is judged, even if the read failed.
		p.firstLine = string(line)
		fmt.Fprintln(handshake, strings.TrimSpace(p.firstLine))
		_ = handshake.Close()
		// A program with no handshake is no plugin, and its output may flood the terminal.
		if handshakeLine.MatchString(strings.TrimSpace(p.firstLine)) {
			(&stream{output: p.output}).copy(stdout)
		}
	})
	p.readers.Go(func() { (&stream{output: p.output, stderr: true}).copy(p.stderr) })
	go func() {
		select {
		case <-p.interrupted:
		case <-p.child.Exited():
		}
		p.end() // Otherwise what it started could keep the pipes and the socket open.
	}()
	return nil
}

func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close() // Closing a pipe loses no data.
	}
}

// end ends the process and all that it started, and reads the rest of its output.
func (p *process) end() child.Status {
	status := p.child.End()
	p.ending.Do(func() {
		closeAll(p.spec.Stderr)
		// A daemon that left the group may hold the pipes for ever.
		timer := time.AfterFunc(grace, func() { closeAll(p.stdout, p.stderr) })
		p.readers.Wait()
		timer.Stop()
		closeAll(p.stdout, p.stderr)
	})
	return status
}

// exitsSoon reports whether the process ends by itself.
func (p *process) exitsSoon() bool {
	select {
	case <-p.child.Exited():
		return true
	case <-time.After(grace):
		return false
	}
}

// lastWords returns the tail of all that is written to standard error by now.
func (p *process) lastWords() string {
	if p.child == nil {
		return ""
	}
	p.marking.Lock()
	defer p.marking.Unlock()
	select {
	case <-p.output.marked: // The plugin may have written a mark itself.
	default:
	}
	if _, err := p.spec.Stderr.WriteString(mark); err != nil {
		p.end() // The pipe is closed, so the end has begun. This waits for it.
	} else {
		select {
		case <-p.output.marked:
		case <-time.After(grace):
		}
	}
	return p.output.lastWords()
}

var handshakeLine = regexp.MustCompile(`^1\|(\d+)\|`)

// explain says why go-plugin refused the handshake. It ends the process.
func (p *process) explain(err error, timedOut bool, timeout time.Duration) error {
	if p.child == nil {
		return err
	}
	status := p.end()
	line := strings.TrimSpace(p.firstLine)
	match := handshakeLine.FindStringSubmatch(line)
	switch {
	case match != nil && match[1] != strconv.Itoa(wire.Version):
		return fmt.Errorf("it speaks version %s of the plugin protocol, and this mrec-lab speaks version %d; build it with the SDK of this mrec-lab", match[1], wire.Version)
	case match != nil:
		return fmt.Errorf("its handshake %.100q is not valid: %w", line, err)
	case p.firstLine != "":
		return fmt.Errorf("it printed %.100q before its handshake; either it is no mrec-lab plugin, or it must leave standard output alone until it calls plugins.Serve", line)
	case timedOut:
		return fmt.Errorf("it gave no handshake within %v, so it hangs or is no mrec-lab plugin; if it only starts slowly, raise plugin_timeout", timeout)
	}
	return fmt.Errorf("it %v before its handshake; is it a mrec-lab plugin, which calls plugins.Serve?", status)
}

func (p *process) Name() string                  { return p.output.name }
func (p *process) Stdout() io.ReadCloser         { return p.handshake }
func (*process) Stderr() io.ReadCloser           { return io.NopCloser(strings.NewReader("")) }
func (*process) Diagnose(context.Context) string { return "" }

// ID is empty if there is nothing for go-plugin to kill.
func (p *process) ID() string {
	if p.child == nil {
		return ""
	}
	return p.output.name
}

func (p *process) Wait(context.Context) error {
	<-p.child.Exited()
	return nil
}

func (p *process) Kill(context.Context) error {
	p.end()
	return nil
}

func (*process) PluginToHost(network, address string) (string, string, error) {
	if at, err := netip.ParseAddrPort(address); network == "tcp" && (err != nil || !at.Addr().IsLoopback()) {
		return "", "", errors.New("a plugin must listen on a Unix socket or on 127.0.0.1")
	}
	return network, address, nil
}

func (*process) HostToPlugin(network, address string) (string, string, error) {
	return network, address, nil
}

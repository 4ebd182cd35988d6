// Package child runs a program so that it can be ended together with all that
// it starts, and so that none of them outlives this process.
//
// [Start] returns a [Child]. The system's part is a group: a session with a
// watchdog on Unix, a job object on Windows. A [Tail] keeps the end of a
// child's output for messages, [AfterFunc] times its work, [TempFile] hands it
// what is too long for an argument, and [Fingerprint] tells when it is edited.
package child

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// grace is how long a group has between the request to end and the kill.
	grace = 2 * time.Second
	// drain is how long output may still come once its writer should be gone.
	drain = 100 * time.Millisecond
)

// A Spec says what to run.
type Spec struct {
	// Env has name=value for a variable to add, and a bare name for one to remove.
	Argv, Env []string
	Dir       string
	// PathOnly says that the user can give nothing but the program's path, so
	// that no error advises putting an interpreter before it.
	PathOnly bool
	// Stdin is empty if nil. Stdout and Stderr go to Output if nil.
	Stdin, Stdout, Stderr *os.File
	// Output is not written to once End has returned.
	Output io.Writer
	// Capture, if set, gets standard output in place of Output. Each of the two
	// is written to by a goroutine of its own.
	Capture io.Writer
}

// A Child is a running program. The caller must End it. Its methods are safe
// for concurrent use.
type Child struct {
	group   group
	outlets []*outlet
	state   *os.ProcessState // This is set before exited is closed.
	exited  chan struct{}
	end     sync.Once
}

// Start starts a program in a group of its own, which the terminal's Ctrl-C does not reach.
func Start(s Spec) (*Child, error) {
	c := &Child{exited: make(chan struct{})}
	if err := c.start(s); err != nil {
		c.closeOutlets()
		return nil, fmt.Errorf("could not start: %w", explain(s, err))
	}
	return c, nil
}

func (c *Child) start(s Spec) error {
	output, err := c.addOutlet(s.Output)
	if err != nil {
		return err
	}
	defer func() { _ = output.Close() }()
	stdout := output
	if s.Capture != nil {
		if stdout, err = c.addOutlet(s.Capture); err != nil {
			return err
		}
		defer func() { _ = stdout.Close() }()
	}
	cmd := exec.Command(s.Argv[0], s.Argv[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.Dir, cmp.Or(s.Stdout, stdout), cmp.Or(s.Stderr, output)
	cmd.Env = environment(cmd.Environ(), s.Env)
	if s.Stdin != nil {
		cmd.Stdin = s.Stdin
	}
	started := make(chan error)
	go func() {
		// Linux kills the child when the thread that started it ends.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := c.group.start(cmd)
		started <- err
		if err == nil {
			_ = cmd.Wait() // The process's state holds all that the error would tell.
			c.state = cmd.ProcessState
			close(c.exited)
		}
	}()
	return <-started
}

// LevelPrefix begins the names of the variables that hold levels.
const LevelPrefix = "MREC_LEVEL_"

// environment applies Spec.Env to the inherited variables, less the levels of an outer run.
func environment(inherited, changes []string) []string {
	env := slices.DeleteFunc(inherited, func(v string) bool { return strings.HasPrefix(v, LevelPrefix) })
	for _, change := range changes {
		if strings.Contains(change, "=") {
			env = append(env, change)
		} else {
			env = slices.DeleteFunc(env, func(v string) bool { return strings.HasPrefix(v, change+"=") })
		}
	}
	return env
}

// Exited is closed when the program itself has ended. What it started may go on.
func (c *Child) Exited() <-chan struct{} { return c.exited }

// End ends all that is left of the group, and returns how the program ended.
// It spares a daemon: a process that has left both the session and its parent,
// and let go of the output. Other calls may be using that, as they do a build server.
func (c *Child) End() Status {
	c.end.Do(func() {
		var drained []chan struct{}
		for _, o := range c.outlets {
			drained = append(drained, o.drained)
		}
		select {
		case <-c.exited:
			within(drain, drained...) // A filter such as tee may lag behind.
		default:
		}
		// The output closes when the last process that shares it is gone.
		if c.group.terminate() {
			within(grace, append(drained, c.exited)...)
			c.group.kill()
		}
		<-c.exited
		if !within(drain, drained...) {
			c.group.killStrays()
		}
		c.group.release()
		c.closeOutlets()
	})
	return statusOf(c.state)
}

// within waits for all the events, but no longer than limit, and reports whether they came.
func within(limit time.Duration, events ...chan struct{}) bool {
	over := make(chan struct{})
	defer AfterFunc(limit, func() { close(over) })()
	for _, event := range events {
		select {
		case <-event:
		case <-over:
			return false
		}
	}
	return true
}

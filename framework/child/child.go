// Package child runs a program so that it can be ended together with all that
// it starts, and so that none of them outlives this process.
//
// [Start] returns a [Child]. The system's part is a group: a session with a
// watchdog on Unix, a job object on Windows. A [Tail] keeps the end of a
// child's output for messages.
package child

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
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
	Argv, Env []string
	Dir       string
	// Stdin is empty if nil. Stdout and Stderr go to Output if nil.
	Stdin, Stdout, Stderr *os.File
	// Output is not written to once End has returned.
	Output io.Writer
}

// A Child is a running program. The caller must End it.
type Child struct {
	group   group
	output  *os.File
	state   *os.ProcessState
	exited  chan struct{}
	drained chan struct{}
	end     sync.Once
}

// Start starts a program in a group of its own, which the terminal's Ctrl-C does not reach.
func Start(s Spec) (*Child, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer func() { _ = w.Close() }()
	cmd := exec.Command(s.Argv[0], s.Argv[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = s.Dir, w, w
	cmd.Env = append(inherited(cmd), s.Env...)
	if s.Stdin != nil {
		cmd.Stdin = s.Stdin
	}
	if s.Stdout != nil {
		cmd.Stdout = s.Stdout
	}
	if s.Stderr != nil {
		cmd.Stderr = s.Stderr
	}
	c := &Child{output: r, exited: make(chan struct{}), drained: make(chan struct{})}
	started := make(chan error)
	go func() {
		// Linux kills the child when the thread that started it ends.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := c.group.start(cmd)
		if started <- err; err == nil {
			_ = cmd.Wait() // the state says it all
			c.state = cmd.ProcessState
			close(c.exited)
		}
	}()
	if err := <-started; err != nil {
		_ = r.Close()
		return nil, fmt.Errorf("could not start: %w", explain(s, err))
	}
	go func() {
		defer close(c.drained)
		_, _ = io.Copy(s.Output, r)
	}()
	return c, nil
}

// LevelPrefix begins the names of the variables that hold levels.
const LevelPrefix = "MREC_LEVEL_"

// inherited is this process's environment, less the levels of an outer run.
func inherited(cmd *exec.Cmd) (env []string) {
	for _, v := range cmd.Environ() {
		if !strings.HasPrefix(v, LevelPrefix) {
			env = append(env, v)
		}
	}
	return env
}

// Exited is closed when the program itself has ended. What it started may go on.
func (c *Child) Exited() <-chan struct{} { return c.exited }

// End ends all that is left of the group, and returns how the program ended.
func (c *Child) End() Status {
	c.end.Do(func() {
		select {
		case <-c.exited:
			within(drain, c.drained) // a filter such as tee may lag behind
		default:
		}
		// The output closes when the last process that shares it is gone.
		if c.group.terminate() {
			within(grace, c.exited, c.drained)
			c.group.kill()
		}
		<-c.exited
		c.group.release()
		within(drain, c.drained) // a daemon that left the group may hold it for ever
		_ = c.output.Close()
		<-c.drained
	})
	return statusOf(c.state)
}

// within waits for all the events, but no longer than limit.
func within(limit time.Duration, events ...chan struct{}) {
	timer := time.NewTimer(limit)
	defer timer.Stop()
	for _, event := range events {
		select {
		case <-event:
		case <-timer.C:
			return
		}
	}
}

// A Status is how a program ended.
type Status struct {
	Code   int    // the exit status, or 128 plus the number of the signal, as a shell has it
	Signal string // such as "SIGKILL"; empty if the program exited
}

func (s Status) String() string {
	if s.Signal != "" {
		return "was killed by " + s.Signal
	}
	return fmt.Sprintf("exited with status %d", s.Code)
}

// explain adds the cure to the usual reasons why a program does not start.
func explain(s Spec, err error) error {
	name := s.Argv[0]
	path := name
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.Dir, name)
	}
	_, absent := os.Stat(path)
	unlisted := errors.Is(err, exec.ErrNotFound) || errors.Is(err, exec.ErrDot)
	switch {
	case unlisted && absent == nil:
		return fmt.Errorf("%s is not on the PATH; for the file in the working folder, write ./%[1]s", name)
	case absent != nil && strings.ContainsAny(name, " \t"):
		return fmt.Errorf("there is no program %q; no shell splits the words, so give each as an argument of its own", name)
	case unlisted:
		return fmt.Errorf("%s is not on the PATH; install it, or give its path", name)
	case errors.Is(err, fs.ErrNotExist) && absent != nil:
		return fmt.Errorf("there is no file %s", path)
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("the interpreter that %s names is missing; check its #! line, which must not end in CRLF", name)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%s is not executable; run chmod +x on it, or put its interpreter before it", name)
	case errors.Is(err, syscall.ENOEXEC):
		return fmt.Errorf("%s is not a program for this system; if it is a script, begin it with a #! line, or put its interpreter before it", name)
	}
	return err
}

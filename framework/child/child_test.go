//go:build unix

package child

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func needLinuxWith(t *testing.T, programs ...string) {
	for _, name := range programs {
		if _, err := exec.LookPath(name); err != nil || runtime.GOOS != "linux" {
			t.Skipf("it needs Linux, with %s", name)
		}
	}
}

// sleeper writes its process id to a file, and stays.
const sleeper = `sh -c 'trap "" TERM; echo $$ >pid; exec sleep 300'`

// sleeperIn waits for the sleeper, and returns the function that tells whether it is still there.
func sleeperIn(t *testing.T, dir string) (alive func() bool) {
	var pid int
	eventually(t, "the sleeper has begun", func() bool {
		text, _ := os.ReadFile(filepath.Join(dir, "pid"))
		pid, _ = strconv.Atoi(strings.TrimSpace(string(text)))
		return pid > 0
	})
	alive = func() bool {
		stat, err := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
		return err == nil && !bytes.Contains(stat, []byte(") Z "))
	}
	t.Cleanup(func() {
		if alive() {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	})
	return alive
}

var escapes = map[string]string{
	"a process group":             "timeout 300 " + sleeper + "; true",
	"an orphaned process group":   "timeout 300 " + sleeper + " >/dev/null 2>&1 &",
	"a group with no environment": "env -i timeout 300 " + sleeper + " >/dev/null 2>&1 &",
	"a session":                   "setsid " + sleeper + " >/dev/null 2>&1 & wait",
	"an orphaned session":         "setsid " + sleeper + " &",
}

func TestEndReachesAllThatWasStarted(t *testing.T) {
	needLinuxWith(t, "timeout", "setsid")
	for name, script := range escapes {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			c := must(Start(Spec{Argv: []string{"sh", "-c", script}, Dir: dir, Output: io.Discard}))
			alive := sleeperIn(t, dir)
			c.End()
			eventually(t, "it is gone", func() bool { return !alive() })
		})
	}
}

func TestEndSparesADaemonAndOtherChildren(t *testing.T) {
	needLinuxWith(t, "setsid")
	dirs := []string{t.TempDir(), t.TempDir(), t.TempDir()}
	other := must(Start(Spec{Argv: []string{"sh", "-c", sleeper}, Dir: dirs[0], Output: io.Discard}))
	defer other.End()
	daemon := must(Start(Spec{Argv: []string{"sh", "-c", "setsid " + sleeper + " >/dev/null 2>&1 &"}, Dir: dirs[1], Output: io.Discard}))
	stray := must(Start(Spec{Argv: []string{"sh", "-c", escapes["an orphaned session"]}, Dir: dirs[2], Output: io.Discard}))
	otherAlive, daemonAlive := sleeperIn(t, dirs[0]), sleeperIn(t, dirs[1])
	sleeperIn(t, dirs[2])
	<-daemon.Exited()
	daemon.End()
	stray.End()
	if !otherAlive() || !daemonAlive() {
		t.Errorf("the other child lives: %t; the daemon lives: %t", otherAlive(), daemonAlive())
	}
}

// asHost runs the test again in a process of its own, in which the variable is set.
func asHost(t *testing.T, variable string) *exec.Cmd {
	host := exec.Command(os.Args[0], "-test.run=^"+strings.Split(t.Name(), "/")[0]+"$")
	host.Env = append(os.Environ(), variable)
	host.Dir = t.TempDir()
	host.Path = must(os.Executable())
	return host
}

func TestNothingOutlivesAKill(t *testing.T) {
	needLinuxWith(t, "timeout", "setsid")
	if name := os.Getenv("CHILD_TEST_ESCAPE"); name != "" {
		script, unannounced := escapes[name], name == "before its id is announced"
		if unannounced {
			script = sleeper + " & wait"
		}
		_ = os.WriteFile("path", []byte(must(TempFile("text"))), 0o666)
		c := must(Start(Spec{Argv: []string{"sh", "-c", script}, Output: io.Discard}))
		if unannounced {
			forget(strconv.Itoa(c.group.id))
		}
		sleeperIn(t, ".")
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
		select {}
	}
	names := []string{"before its id is announced"}
	for name := range escapes {
		names = append(names, name)
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			host := asHost(t, "CHILD_TEST_ESCAPE="+name)
			if err := host.Run(); err == nil || !strings.Contains(err.Error(), "killed") {
				t.Fatalf("the host ended with %v", err)
			}
			alive, path := sleeperIn(t, host.Dir), string(must(os.ReadFile(filepath.Join(host.Dir, "path"))))
			eventually(t, "the process and the file are gone", func() bool {
				_, err := os.Stat(path)
				return !alive() && err != nil
			})
		})
	}
}

// A slowWriter stands for a log on a slow disk.
type slowWriter struct{ text []byte }

func (w *slowWriter) Write(p []byte) (int, error) {
	time.Sleep(4 * drain)
	w.text = append(w.text, p...)
	return len(p), nil
}

func TestNoOutputIsLostToASlowReader(t *testing.T) {
	var stdout, stderr slowWriter
	c := must(Start(Spec{Argv: []string{"sh", "-c", "echo first; echo aside >&2; sleep 0.05; echo last"}, Output: &stderr, Capture: &stdout}))
	<-c.Exited()
	c.End()
	if string(stdout.text) != "first\nlast\n" || string(stderr.text) != "aside\n" {
		t.Errorf("got %q and %q", stdout.text, stderr.text)
	}
}

func TestTimerIgnoresSuspension(t *testing.T) {
	const limit = 500 * time.Millisecond
	if os.Getenv("CHILD_TEST_TIMER") != "" {
		began, fired := time.Now(), make(chan struct{})
		AfterFunc(limit, func() { close(fired) })
		// The helper stops this process, so that it cannot go on before it is stopped.
		_ = exec.Command("sh", "-c", "kill -STOP $PPID; sleep 1; kill -CONT $PPID").Run()
		<-fired
		if took := time.Since(began); took < time.Second+late {
			t.Fatalf("it fired after %v", took)
		}
		return
	}
	if output, err := asHost(t, "CHILD_TEST_TIMER=1").CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestTimerLeavesTimeAfterASuspension(t *testing.T) {
	clock := timer{left: time.Second, stride: 50 * time.Millisecond}
	for _, c := range []struct{ took, left time.Duration }{
		{60 * time.Millisecond, 940 * time.Millisecond},
		{time.Hour, 940 * time.Millisecond},
	} {
		clock.count(c.took)
		if clock.left != c.left {
			t.Errorf("after a step of %v, %v is left, want %v", c.took, clock.left, c.left)
		}
	}
	clock.left = time.Millisecond
	clock.count(time.Hour)
	if clock.left != late {
		t.Errorf("%v is left to collect an answer", clock.left)
	}
}

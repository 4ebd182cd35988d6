//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"
	"time"
)

func TestNoPluginOutlivesTheCommand(t *testing.T) {
	t.Parallel()
	flawed, err := exec.LookPath("flawed")
	if err != nil {
		t.Fatal(err)
	}
	for signal, status := range map[syscall.Signal]int{syscall.SIGINT: exitInterrupted, syscall.SIGTERM: exitInterrupted, syscall.SIGKILL: -1} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			sockets, err := os.MkdirTemp("/tmp", "s") // short enough to hold one
			if err != nil {
				t.Fatal(err)
			}
			source := fmt.Sprintf("g = Grid([1])\nrecognize(g, plugin(%q).oracle(g))", flawed)
			if err := os.WriteFile(filepath.Join(dir, "x.star"), []byte(source), 0o666); err != nil {
				t.Fatal(err)
			}
			cmd := exec.CommandContext(t.Context(), "sh", "-c", "exec mrec-lab run x.star 2>log")
			cmd.Dir, cmd.Env = dir, []string{"PATH=" + os.Getenv("PATH"), "TMPDIR=" + sockets, "GORACE=atexit_sleep_ms=0"}
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			pids := regexp.MustCompile(`\[flawed\] pids (\d+) (\d+)\n`)
			if err := awaitMatch(filepath.Join(dir, "log"), pids); err != nil {
				t.Fatal(err)
			}
			if err := cmd.Process.Signal(signal); err != nil {
				t.Fatal(err)
			}
			err = cmd.Wait()
			log, _ := os.ReadFile(filepath.Join(dir, "log")) // it has just matched
			if cmd.ProcessState.ExitCode() != status {
				t.Errorf("got %v and\n%s\nwant status %d", err, log, status)
			}
			for _, pid := range pids.FindStringSubmatch(string(log))[1:] {
				for start := time.Now(); isRunning(pid); time.Sleep(10 * time.Millisecond) {
					if time.Since(start) > time.Minute {
						t.Fatalf("process %s is left", pid)
					}
				}
			}
			if err := os.Remove(sockets); err != nil {
				t.Errorf("a socket is left: %v", err)
			}
		})
	}
}

func isRunning(pid string) bool {
	state, _ := exec.Command("ps", "-o", "stat=", "-p", pid).Output() // it fails if there is none
	return len(state) > 0 && state[0] != 'Z'
}

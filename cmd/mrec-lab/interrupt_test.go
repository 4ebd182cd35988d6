//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
)

func TestInterruptionExitsWith130(t *testing.T) {
	t.Parallel()
	const recognition = `
def f(p):
    if p[0] == 2:
        print("now")
        while True:
            pass
    return False
recognize(Grid([3]), f, strategies.growing())`
	for name, c := range map[string]struct {
		source, shown string
		signal        os.Signal
	}{
		"a recognition":       {recognition, "1 upper zero (maximal no) so far\n  x1  status\n   1  provisional\n", os.Interrupt},
		"a request to end":    {recognition, "interrupted, 50% settled", syscall.SIGTERM},
		"a Starlark function": {`print("now"); max(range(1 << 60))`, "interrupted", os.Interrupt},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if err := os.WriteFile(filepath.Join(dir, "x.star"), []byte(c.source), 0o666); err != nil {
				t.Fatal(err)
			}
			var stderr strings.Builder
			cmd := exec.CommandContext(t.Context(), "sh", "-c", "exec mrec-lab run --quiet x.star >out")
			cmd.Dir, cmd.Stderr, cmd.Env = dir, &stderr, []string{"PATH=" + os.Getenv("PATH")}
			if err := cmd.Start(); err != nil {
				t.Fatal(err)
			}
			if err := awaitMatch(filepath.Join(dir, "out"), regexp.MustCompile("now")); err != nil {
				t.Fatal(err)
			}
			if err := cmd.Process.Signal(c.signal); err != nil {
				t.Fatal(err)
			}
			if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted || !strings.Contains(stderr.String(), c.shown) {
				t.Errorf("got %v and\n%s\nwant status 130 and %q", err, stderr.String(), c.shown)
			}
		})
	}
}

//go:build unix

package oracles

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

var (
	machine, _ = framework.NewGrid(framework.Levels("cpus", 1, 2, 4), framework.Levels("memory size", "1G", "{cpus} $(exit 9); ../é'"))
	middle     = framework.Point{1, 0}
)

// shell returns a program that runs in a folder of its own.
func shell(t *testing.T, script string, args ...string) Program {
	return Program{Argv: append([]string{"sh", "-c", script, "sh"}, args...), Dir: t.TempDir()}
}

func runCommand(ctx context.Context, program Program, p framework.Point, falseCodes ...int) (bool, error) {
	o, err := Command(machine, program, falseCodes...)
	if err != nil {
		return false, err
	}
	return askOne(ctx, o, p)
}

// outcome is what a test expects of a call: "true", "false", or part of an error.
func outcome(unit bool, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	return fmt.Sprint(unit)
}

func wantOutcome(t *testing.T, got, want string) {
	t.Helper()
	if answer := want == "true" || want == "false"; answer && got != want || !strings.Contains(got, want) {
		t.Errorf("got %s\nwant %s", got, want)
	}
}

func contentOf(dir, name string) string {
	text, _ := os.ReadFile(filepath.Join(dir, name)) // a missing file is an empty one
	return string(text)
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// lifeline makes the pipe "alive" in dir. The function that it returns waits
// until no process holds the pipe open for writing.
func lifeline(t *testing.T, dir string) (allGone func()) {
	path := filepath.Join(dir, "alive")
	if err := syscall.Mkfifo(path, 0o666); err != nil {
		t.Fatal(err)
	}
	fd, err := syscall.Open(path, syscall.O_RDONLY|syscall.O_NONBLOCK|syscall.O_CLOEXEC, 0)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = syscall.Close(fd) })
	return func() {
		t.Helper()
		eventually(t, "every process is gone", func() bool {
			n, err := syscall.Read(fd, make([]byte, 1))
			return n == 0 && err == nil
		})
	}
}

// family starts a grandchild, says so, and exits like a no when asked to end.
const family = `exec 3>alive; trap 'exit 1' TERM; sleep 100 & echo > begun; wait`

func TestCommandStatus(t *testing.T) {
	for script, want := range map[string]string{
		"exit 0":                             "true",
		"exit 1":                             "false",
		"exit 7":                             "false",
		"kill -KILL $$":                      "false",
		"read line":                          "false",
		"kill -TERM $$":                      "was killed by SIGTERM; if that means no, list 143",
		"./no-such-program":                  "status 127; a shell exits so when it cannot find or start a program",
		"/dev/null":                          "status 126; a shell exits so",
		"echo out; echo err >&2; exit 2":     "output:\n    out\n    err",
		`printf '\033[31mred\a'; exit 2`:     "output:\n    red\uFFFD",
		"yes | head -c 50000000; exit 3":     "output:\n    ...\n    y\n",
		"echo {cpus} >/dev/null; exit 124 #": "status 124; if that means no, list 124 in false_codes, and if the point cannot be tested, in skip_codes\n  command: sh -c 'echo 2 >",
	} {
		got := outcome(runCommand(t.Context(), shell(t, script), middle, 7, 137))
		if wantOutcome(t, got, want); len(got) > 4000 {
			t.Errorf("a message of %d bytes", len(got))
		}
	}
}

func TestCommandGetsLevelsAsText(t *testing.T) {
	t.Setenv("MREC_LEVEL_OUTER", "stale")
	program := shell(t, `printf '%s\n' "$@" "$MREC_LEVEL_CPUS$MREC_LEVEL_OUTER" "$MREC_LEVEL_MEMORY_SIZE" "$MREC_POINT" "$MREC_SLOT" "$N" > got`,
		"{memory size}", "{{cpus}}-{cpu}-{}-{cpus")
	program.Env, program.Logs = map[string]string{"N": "n{cpus}"}, filepath.Join(program.Dir, "logs")
	for range 2 {
		wantOutcome(t, outcome(runCommand(t.Context(), program, framework.Point{2, 1})), "true")
	}
	level := machine.Axis(1).Text(1)
	want := strings.Join([]string{level, "{4}-{cpu}-{}-{cpus", "4", level, `{"cpus":4,"memory size":"` + level + `"}`, "0", "n4", ""}, "\n")
	if got := contentOf(program.Dir, "got"); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	for _, n := range []string{"1", "2"} {
		wantOutcome(t, contentOf(program.Logs, "cpus=4,memory_size=_cpus____exit_9___.._é_."+n+".log"), "# exited with status 0")
	}
}

func TestAxesThatShareAVariableGetNone(t *testing.T) {
	g, _ := framework.NewGrid(framework.Range("a-b", 1), framework.Range("A_b", 1), framework.Range("c=d", 1))
	if got := levelVariables(g); !slices.Equal(got, []string{"", "", "MREC_LEVEL_C_D"}) {
		t.Errorf("got %q", got)
	}
}

func TestCommandThatCannotStart(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{"crlf": "#!/bin/sh\r\n", "bare": "exit 0\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range map[string]string{
		"crlf": "write ./crlf", "./crlf": "CRLF", "./bare": "#! line", "./gone": "there is no file",
		"no-such-program": "not on the PATH", "sh -c true": "argument of its own", "/dev/null": "not executable",
	} {
		wantOutcome(t, outcome(runCommand(t.Context(), Program{Argv: []string{name}, Dir: dir}, middle)), want)
	}
}

func TestCommandRetries(t *testing.T) {
	for retries, want := range []string{"error: the program exited with status 3", "after 2 tries", "false", "false"} {
		program := shell(t, `printf x >> tries; [ $(cat tries) = xxx ] && exit 1; exit 3`)
		program.Retries = retries
		wantOutcome(t, outcome(runCommand(t.Context(), program, middle)), want)
		if got := len(contentOf(program.Dir, "tries")); got != min(retries+1, 3) {
			t.Errorf("%d tries with %d retries", got, retries)
		}
	}
}

func TestTimeoutEndsTheGroup(t *testing.T) {
	for onTimeout, want := range map[framework.Value]string{framework.Unknown: "timed out after 100ms", framework.Zero: "false", framework.Unit: "true"} {
		program := shell(t, family)
		program.Timeout, program.OnTimeout = 100*time.Millisecond, onTimeout
		allGone := lifeline(t, program.Dir)
		wantOutcome(t, outcome(runCommand(t.Context(), program, middle)), want)
		allGone()
	}
}

func TestCancelIsNeverAnAnswer(t *testing.T) {
	t.Parallel()
	for _, script := range []string{family, strings.Replace(family, "'exit 1'", "''", 1)} {
		program := shell(t, script)
		program.Timeout, program.OnTimeout = time.Hour, framework.Zero
		allGone := lifeline(t, program.Dir)
		ctx, cancel := context.WithCancel(t.Context())
		ended := make(chan error)
		go func() {
			_, err := runCommand(ctx, program, middle, 137, 143)
			ended <- err
		}()
		eventually(t, "it has begun", func() bool { return contentOf(program.Dir, "begun") != "" })
		cancel()
		if err := <-ended; !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		allGone()
	}
}

func TestBackgroundChildIsEnded(t *testing.T) {
	program := shell(t, `exec 3>alive; sleep 1000 & exit 0`)
	allGone := lifeline(t, program.Dir)
	wantOutcome(t, outcome(runCommand(t.Context(), program, middle)), "true")
	allGone()
}

func TestNothingOutlivesAKilledHost(t *testing.T) {
	const variable = "ORACLES_TEST_HOST"
	if dir := os.Getenv(variable); dir != "" {
		go func() { _, _ = runCommand(t.Context(), Program{Argv: []string{"sh", "-c", family}, Dir: dir}, middle) }()
		eventually(t, "it has begun", func() bool { return contentOf(dir, "begun") != "" })
		// Other calls come and go on the watchdog's list.
		_, _ = runCommand(t.Context(), Program{Argv: []string{"true"}}, middle)
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
	}
	dir := t.TempDir()
	allGone := lifeline(t, dir)
	host := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	host.Env = append(os.Environ(), variable+"="+dir)
	wantOutcome(t, outcome(false, host.Run()), "killed")
	allGone()
}

func TestCallsInFlightHaveTheirOwnSlots(t *testing.T) {
	program := shell(t, `: > $MREC_SLOT; until [ -e 0 ] && [ -e 1 ] && [ -e 2 ]; do sleep 0.01; done`)
	program.Timeout = 30 * time.Second
	o, _ := Command(machine, program)
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() { wantOutcome(t, outcome(askOne(t.Context(), o, middle)), "true") })
	}
	group.Wait()
}

func askOne(ctx context.Context, o framework.Oracle, p framework.Point) (bool, error) {
	var answer [1]bool
	err := o.Ask(ctx, []framework.Point{p}, answer[:])
	return answer[0], err
}

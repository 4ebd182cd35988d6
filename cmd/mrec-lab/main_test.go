package main

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the expected output and the pinned listing")

const checkout = "../.."

// testPrograms are on the PATH of every test. Another test file may add more in init.
var testPrograms = map[string]func(){"mrec-lab": main}

func TestMain(m *testing.M) { testscript.Main(m, testPrograms) }

type testCommand = func(ts *testscript.TestScript, negated bool, args []string)

// testCommands add to testscript's own. Another test file may add more in init.
var testCommands = map[string]testCommand{"status": status, "await": await}

// goVariables let a test run the Go tool, though its home folder is empty.
var goVariables = sync.OnceValues(func() ([]string, error) {
	names := []string{"GOCACHE", "GOMODCACHE", "GOPATH", "GOENV", "GOFLAGS", "GOPROXY", "GOSUMDB", "GOTOOLCHAIN"}
	out, err := exec.Command("go", append([]string{"env"}, names...)...).Output()
	for i, value := range strings.Split(strings.TrimSuffix(string(out), "\n"), "\n") {
		names[i] += "=" + value
	}
	return names, err
})

// runTestscripts runs the files, each in a folder and with a home of its own.
func runTestscripts(t *testing.T, p testscript.Params) {
	t.Helper()
	commands, setup := maps.Clone(testCommands), p.Setup
	maps.Copy(commands, p.Cmds)
	p.Cmds, p.Condition, p.UpdateScripts = commands, condition, *update
	p.Setup = func(env *testscript.Env) error {
		root, err := filepath.Abs(checkout)
		variables, goErr := goVariables()
		home := filepath.Join(env.WorkDir, ".home")
		env.Vars = append(env.Vars, variables...)
		env.Vars = append(env.Vars, "CHECKOUT="+root, "HOME="+home, "XDG_CONFIG_HOME="+filepath.Join(home, ".config"),
			"GORACE=atexit_sleep_ms=0") // or each process takes a second more
		if err = errors.Join(err, goErr, os.Mkdir(home, 0o777)); err != nil || setup == nil {
			return err
		}
		return setup(env)
	}
	testscript.Run(t, p)
}

func TestCommands(t *testing.T) {
	t.Parallel()
	runTestscripts(t, testscript.Params{Dir: "testdata"})
}

// status runs a program that must exit with the given status.
func status(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N program [args...]")
	}
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", got, args[0])
	}
}

// await waits until a file that a background program writes has a match.
func await(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: await file regexp")
	}
	ts.Check(awaitMatch(ts.MkAbs(args[0]), regexp.MustCompile("(?m)"+args[1])))
}

func awaitMatch(path string, pattern *regexp.Regexp) error {
	for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		text, err := os.ReadFile(path)
		if err == nil && pattern.Match(text) {
			return nil
		}
		if time.Since(start) > 2*time.Minute {
			return fmt.Errorf("%s never matched %s; it holds:\n%s", path, pattern, text)
		}
	}
}

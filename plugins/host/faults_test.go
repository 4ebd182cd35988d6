//go:build unix

package host_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/plugins/host"
	"github.com/mrec-lab/mrec-lab/strategies"
)

const (
	// shortTimeout is waited out by the tests of a hang, and leaves a busy machine time to start a plugin.
	shortTimeout = 3 * time.Second
	tail         = `.*\nits standard error ends with:\n.*    last words`
)

func TestFaultsAtTheStart(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ name, script, want string }{
		{"absent", "", `it is in none of the plugin folders \(/.*\); add its folder to the setting plugin_dirs`},
		{"./absent", "", `there is no file /.*/absent; build it`},
		{"../", "", `it is a folder`},
		{"text", "", `.*is not executable; run chmod \+x on it$`},
		{"other", "echo last words >&2; exit 4", `it exited with status 4 before its handshake; is it a mrec-lab plugin` + tail},
		{"endless", "echo last words >&2; exec yes", `it printed "y" before its handshake` + tail},
		{"silent", "echo last words >&2; sleep 600", `it gave no handshake within 3s` + tail},
		{"garbled", "echo '1|1|unix'", `its handshake "1\|1\|unix" is not valid`},
		{"deaf", `echo "1|1|unix|$PLUGIN_UNIX_SOCKET_DIR/none|grpc"; echo last words >&2; sleep 600`, `.*connection` + tail},
		{"chatty", "", `it printed "hello" before its handshake`},
		{"stillborn", "", `it exited with status 2 before its handshake.*ends with:\n +panic: no config`},
		{"twins", "", `.*ends with:\n +twins: recognizer "hansel": another has the same name`},
		{"future", "", `it speaks version 2 of the plugin protocol, and this mrec-lab speaks version 1` + tail},
		{"empty", "", `it does not serve the protocol of mrec-lab` + tail},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			var options host.Options
			if c.name == "silent" {
				options.Timeout = shortTimeout
			}
			b := newBench(t, options)
			check(os.WriteFile(filepath.Join(b.dir, "text"), nil, 0o666))
			if c.script != "" {
				writeScript(b.dir, c.name, c.script)
			}
			_, err := b.Open(t.Context(), c.name, b.dir)
			wantError(t, err, "^plugin "+c.name+": "+c.want)
			if n := len(b.output()); n > 10_000 {
				t.Errorf("%d bytes of a program that is no plugin reached the user", n)
			}
		})
	}
}

// use runs a recognition in which the plugin has one part.
func use(ctx context.Context, p *host.Plugin, kind, name string, maxima ...int) error {
	g := must(framework.Box(maxima...))
	var o framework.Oracle = above(1)
	s := strategies.Alekseev()
	switch kind {
	case "recognizer":
		s = strategies.Algorithm1(splitting{Recognizer: must(p.Recognizer(ctx, name, nil))})
	case "strategy":
		s = must(p.Strategy(ctx, name, nil))
	case "splitter":
		s = strategies.Algorithm1(splitting{Splitter: must(p.Splitter(ctx, name, nil))})
	case "oracle":
		o = must(p.Oracle(ctx, g, name, nil))
	}
	_, err := framework.Recognize(ctx, g, o, s, framework.Options{})
	return err
}

func TestFaultsAtWork(t *testing.T) {
	t.Parallel()
	const (
		panics  = `panics failed: panic at \S+/fixtures_test.go:\d+: boom` + tail
		crashes = `it exited with status 2 while it was in use\n.*panic: boom`
		exits   = `it exited with status 3 while it was in use` + tail
	)
	for _, c := range []struct{ plugin, kind, name, want string }{
		{"faulty", "recognizer", "panics", "recognizer " + panics},
		{"faulty", "strategy", "panics", "strategy " + panics},
		{"faulty", "splitter", "panics", "splitter " + panics},
		{"faulty", "oracle", "panics", "oracle " + panics},
		{"faulty", "recognizer", "crashes", crashes},
		{"faulty", "oracle", "crashes", crashes},
		{"faulty", "strategy", "exits", exits},
		{"faulty", "splitter", "exits", exits},
		{"faulty", "recognizer", "hangs", `it hangs: it neither asked anything new nor returned within 3s.*plugin_timeout` + tail},
		{"faulty", "splitter", "hangs", `it hangs: it did not list the next cube within 3s` + tail},
		{"faulty", "oracle", "hangs", `oracle hangs hangs: it gave no answer within 3s.*plugin_answer_timeout` + tail},
		{"faulty", "strategy", "fails", `strategy fails failed: no licence` + tail},
		{"faulty", "recognizer", "returns", `recognizer returns returned early and left its cube unsettled` + tail},
		{"faulty", "splitter", "returns", `splitter returns is wrong: ` + tail},
		{"faulty", "recognizer", "strays", `recognizer strays failed: the bits 0b100 are outside a cube of dimension 2` + tail},
		{"raw", "recognizer", "strays", `recognizer strays asked outside its cube: ` + tail},
		{"raw", "recognizer", "short", `recognizer short asked outside its cube: ` + tail},
		{"raw", "recognizer", "blank", `recognizer blank asked a question with no points` + tail},
		{"raw", "recognizer", "floods", `recognizer floods asked more questions at once than its job has workers` + tail},
		{"raw", "recognizer", "repeats", `it hangs: it neither asked anything new nor returned` + tail},
		{"raw", "oracle", "mute", `oracle mute gave 0 answers for 1 points` + tail},
	} {
		t.Run(c.plugin+" "+c.kind+" "+c.name, func(t *testing.T) {
			t.Parallel()
			var options host.Options
			if c.name == "hangs" || c.name == "repeats" {
				options.Timeout, options.AnswerTimeout = shortTimeout, shortTimeout
			}
			p := must(newBench(t, options).Open(t.Context(), c.plugin, ""))
			wantError(t, use(t.Context(), p, c.kind, c.name, 3, 3), "plugin "+c.plugin+": "+c.want)
		})
	}
}

func TestAPanicSparesTheProcessAndACrashGetsANewOne(t *testing.T) {
	t.Parallel()
	b, p := start(t, "faulty")
	wantError(t, use(t.Context(), p, "recognizer", "panics", 1), "boom")
	if must(b.Open(t.Context(), "./faulty", b.dir)) != p {
		t.Error("a second process was started")
	}
	wantError(t, use(t.Context(), p, "recognizer", "exits", 1), "status 3")
	_, err := p.Recognizer(t.Context(), "fails", nil)
	wantError(t, err, "status 3")
	wantError(t, use(t.Context(), must(b.Open(t.Context(), "faulty", "")), "recognizer", "fails", 1), "no licence")
}

func TestCancellationDoesNotWaitForAHang(t *testing.T) {
	t.Parallel()
	b := newBench(t, host.Options{Timeout: time.Hour})
	writeScript(b.dir, "silent", "echo last words >&2; sleep 600")
	p := must(b.Open(t.Context(), "faulty", ""))
	for i, kind := range []string{"recognizer", "strategy", "splitter", "oracle", "start"} {
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			eventually(func() bool { return strings.Count(b.output(), "last words") > i })
			cancel()
		}()
		var err error
		if kind == "start" {
			_, err = b.Open(ctx, "silent", "")
		} else {
			err = use(ctx, p, kind, "hangs", 1)
		}
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", kind, err)
		}
	}
}

func eventually(holds func() bool) bool {
	for start := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			return false
		}
	}
	return true
}

func TestPrintsReachTheUserLabelled(t *testing.T) {
	t.Parallel()
	b, p := start(t, "good")
	check(use(t.Context(), p, "recognizer", "talker", 1))
	b.Close()
	for _, line := range []string{"[good] a print\n", "[good] a log\n", "[good] no line end\n"} {
		if !strings.Contains(b.output(), line) || strings.Count(b.output(), "\n") != 3 {
			t.Errorf("got %q, want three lines with %q", b.output(), line)
		}
	}
}

func TestCloseLeavesNothing(t *testing.T) {
	t.Parallel()
	b, p := start(t, "good")
	check(use(t.Context(), p, "oracle", "parent", 0))
	b.Close()
	var pids [2]int
	var socketDir string
	must(fmt.Sscanf(b.output(), "[good] pids %d %d in %s", &pids[0], &pids[1], &socketDir))
	if _, err := os.Stat(socketDir); err == nil {
		t.Errorf("%s is left", socketDir)
	}
	for _, pid := range pids {
		if !eventually(func() bool {
			state, _ := exec.Command("ps", "-o", "stat=", "-p", strconv.Itoa(pid)).Output() // it fails if there is none
			return len(state) == 0 || state[0] == 'Z'
		}) {
			t.Errorf("process %d is left", pid)
		}
	}
}

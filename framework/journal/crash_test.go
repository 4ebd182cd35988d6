//go:build unix

package journal_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
)

const (
	victimVariable = "JOURNAL_TEST_VICTIM"
	roomVariable   = "JOURNAL_TEST_ROOM"
	workers        = 4
)

var box = must(framework.Box(5, 5, 5, 5))

func truth(p framework.Point) bool { return p[0]+2*p[1]+p[2]+p[3] > 12 }

// TestMain is also the process that gets killed.
func TestMain(m *testing.M) {
	path := os.Getenv(victimVariable)
	if path == "" {
		os.Exit(m.Run())
	}
	var limit syscall.Rlimit
	if _, err := fmt.Sscan(os.Getenv(roomVariable), &limit.Cur); err == nil {
		limit.Max = limit.Cur
		must(0, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
	}
	fmt.Println("begun")
	if _, err := recognize(path, func(event string, p framework.Point) { fmt.Println(event, p) }); err != nil {
		fmt.Println("failed", err)
		os.Exit(1)
	}
	fmt.Println("complete")
	time.Sleep(time.Minute)
}

func victim(path string, env ...string) *exec.Cmd {
	cmd := exec.Command(must(os.Executable()))
	cmd.Env, cmd.Stderr = slices.Concat(os.Environ(), env, []string{victimVariable + "=" + path}), os.Stderr
	return cmd
}

// witness reports each answer that the journal has vouched for.
type witness struct {
	*journal.Journal
	report func(string, framework.Point)
}

func (w witness) RecordCall(c framework.Call) error {
	err := w.Journal.RecordCall(c)
	if err == nil {
		w.report("stored", c.Point)
	}
	return err
}

func recognize(path string, report func(string, framework.Point)) (*framework.Result, error) {
	o := framework.OracleFunc(func(_ context.Context, p framework.Point) (bool, error) {
		report("asked", p)
		return truth(p), nil
	})
	j, err := journal.Open(path, box, o, journal.Options{Notice: func(m string) { report("notice "+m, nil) }})
	if err != nil {
		return nil, err
	}
	shuffled := framework.StrategyFunc(func(ctx context.Context, r *framework.Run) error {
		points := slices.Collect(framework.Points(box))
		rand.New(rand.NewPCG(uint64(len(j.Answers())), 0)).Shuffle(len(points), func(a, b int) { points[a], points[b] = points[b], points[a] })
		return r.AskEach(ctx, func() (next []framework.Point) {
			next, points = points, nil
			return next
		}, func(framework.Point, bool) {})
	})
	r, err := framework.Recognize(context.Background(), box, o, shuffled, framework.Options{Workers: workers, Journal: witness{j, report}})
	return r, errors.Join(err, j.Close())
}

// kill runs a victim for a random while, and returns what it reported.
func kill(t *testing.T, path string, random *rand.Rand) (events []string) {
	cmd := victim(path)
	lines := bufio.NewScanner(must(cmd.StdoutPipe()))
	check(t, cmd.Start())
	// One in four is killed around opening the journal, the others among answers.
	for wait := 1 + random.IntN(4)*random.IntN(12); len(events) < wait && !slices.Contains(events, "complete") && lines.Scan(); {
		events = append(events, lines.Text())
	}
	time.Sleep(time.Duration(random.IntN(1500)) * time.Microsecond)
	check(t, cmd.Process.Kill())
	for lines.Scan() {
		events = append(events, lines.Text())
	}
	if err := cmd.Wait(); err == nil || !strings.Contains(err.Error(), "killed") {
		t.Fatalf("the victim ended with %v: %q", err, events)
	}
	return events
}

// held reads a copy, so that the next victim meets the file as the last one left it.
func held(t *testing.T, path string) map[string]bool {
	text, _ := os.ReadFile(path) // the victim may not have made it yet
	check(t, os.WriteFile(path+".copy", text, 0o666))
	j, err := journal.Open(path+".copy", box, nil, journal.Options{})
	check(t, err)
	points := map[string]bool{}
	for _, a := range j.Answers() {
		if points[a.Point.String()] = true; a.Unit != truth(a.Point) {
			t.Fatalf("wrong answer %v", a)
		}
	}
	check(t, j.Close())
	return points
}

func finish(t *testing.T, path string) {
	r, err := recognize(path, func(string, framework.Point) {})
	check(t, err)
	for p := range framework.Points(box) {
		if v := r.Value(p); v == framework.Unknown || (v == framework.Unit) != truth(p) {
			t.Fatalf("%v is %v", p, v)
		}
	}
}

func TestKilledAtRandomMoments(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 0))
	for kills := 0; kills < 100; {
		path := filepath.Join(t.TempDir(), "j.jsonl")
		var before map[string]bool
		for complete := false; !complete && kills < 100; kills++ {
			events := kill(t, path, random)
			after, lost := held(t, path), 0
			for p := range before {
				if !after[p] {
					t.Fatalf("the old answer for %s is lost", p)
				}
			}
			for _, e := range events {
				switch event, p, _ := strings.Cut(e, " "); {
				case event == "failed", event == "stored" && !after[p], event == "asked" && before[p]:
					t.Fatalf("kill %d: %s; in the journal before: %t, after: %t", kills, e, before[p], after[p])
				case event == "asked" && !after[p]:
					lost++
				}
			}
			if lost > workers {
				t.Fatalf("kill %d cost %d calls, with %d in flight", kills, lost, workers)
			}
			before, complete = after, slices.Contains(events, "complete")
		}
		finish(t, path)
	}
}

// A limit on file size cuts a write short and fails it, as a full disk does.
func TestFullDisk(t *testing.T) {
	for _, room := range []string{"0", "50", "1000", "3333"} {
		path := filepath.Join(t.TempDir(), "j.jsonl")
		output, err := victim(path, roomVariable+"="+room).Output()
		if err == nil || !strings.Contains(string(output), "file too large; make room") || strings.Contains(string(output), "during the run") {
			t.Fatalf("with %s bytes: %v\n%s", room, err, output)
		}
		points := held(t, path)
		for line := range strings.Lines(string(output)) {
			if p, stored := strings.CutPrefix(strings.TrimSpace(line), "stored "); stored && !points[p] {
				t.Errorf("with %s bytes: %s is lost", room, p)
			}
		}
		finish(t, path)
	}
}

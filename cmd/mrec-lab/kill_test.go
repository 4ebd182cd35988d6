//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const (
	killedWorkers = 3
	killedScript  = `
g = Grid({"a": range(5), "b": range(5), "c": range(5)})
test = oracles.command(g, ["sh", "-c", 'echo {a},{b},{c} >>"$ASKED"; test $(({a} + 2 * {b} + {c})) -gt 8'])
all = [strategies.auto(), strategies.algorithm1(), strategies.algorithm2(), strategies.recursive(share = True),
       strategies.alekseev(), strategies.growing(start = "top"), strategies.descent(), strategies.exhaustive()]
r = recognize(g, test, all[param("turn", 0) % len(all)], journal = "answers.jsonl")
print([p for p in g.points() if r.value(p) != (p.a + 2 * p.b + p.c > 8)])
`
)

// TestKilledAtRandomMoments kills the command again and again, and resumes
// each time under another strategy, until a run gets to its end.
func TestKilledAtRandomMoments(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(4, 0))
	for kills := 0; kills < 200; {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "test.star"), []byte(killedScript), 0o666); err != nil {
			t.Fatal(err)
		}
		var before map[string]bool
		for killed := true; killed; {
			var asked []string
			if asked, killed = runAndKill(t, dir, kills, random); killed {
				kills++
			}
			after, lost := journaled(t, dir), 0
			for _, p := range asked {
				if before[p] {
					t.Fatalf("kill %d: %s was paid for twice", kills, p)
				} else if !after[p] {
					lost++
				}
			}
			if lost > killedWorkers || lost > 0 && !killed {
				t.Fatalf("kill %d cost %d calls, with %d in flight", kills, lost, killedWorkers)
			}
			if maps.DeleteFunc(before, func(p string, _ bool) bool { return after[p] }); len(before) > 0 {
				t.Fatalf("kill %d lost the old answers for %v", kills, before)
			}
			before = after
		}
	}
}

// runAndKill returns the points that a run asked, and whether it was still there to be killed.
func runAndKill(t *testing.T, dir string, turn int, random *rand.Rand) (asked []string, killed bool) {
	log := filepath.Join(dir, fmt.Sprint("asked", turn))
	read := func() []string {
		text, _ := os.ReadFile(log) // absent until the first call
		return strings.Fields(string(text))
	}
	var output strings.Builder
	cmd := exec.Command("mrec-lab", "run", "test.star", "--quiet", fmt.Sprint("--workers=", killedWorkers), fmt.Sprint("--set=turn=", turn))
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &output, &output
	cmd.Env = append(os.Environ(), "ASKED="+log, "GORACE=atexit_sleep_ms=0")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	exited := make(chan error, 1)
	go func() { exited <- cmd.Wait() }()
	calls, delay := random.IntN(6), 3000
	if calls == 0 { // somewhere in the start
		delay = 30_000
	}
	for len(read()) < calls && len(exited) == 0 {
		time.Sleep(time.Millisecond)
	}
	time.Sleep(time.Duration(random.IntN(delay)) * time.Microsecond)
	_ = cmd.Process.Kill() // it may have ended
	err := <-exited
	if killed = !cmd.ProcessState.Exited(); !killed && (err != nil || output.String() != "[]\n") {
		t.Fatalf("after %d kills: %v\n%s", turn, err, &output)
	}
	return read(), killed
}

// journaled reads the points in the journal's whole lines, without the product's reader.
func journaled(t *testing.T, dir string) map[string]bool {
	text, _ := os.ReadFile(filepath.Join(dir, "answers.jsonl")) // absent after an early kill
	points := map[string]bool{}
	for line := range strings.Lines(string(text)) {
		var l struct{ Point *struct{ A, B, C int } }
		if err := json.Unmarshal([]byte(line), &l); err != nil && strings.HasSuffix(line, "\n") {
			t.Fatalf("%q: %v", line, err)
		} else if p := l.Point; p != nil {
			points[fmt.Sprintf("%d,%d,%d", p.A, p.B, p.C)] = true
		}
	}
	return points
}

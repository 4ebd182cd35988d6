package journal_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
)

type (
	point = framework.Point
	seen  = framework.Observation
)

var (
	_ framework.CallJournal = (*journal.Journal)(nil)

	yes, no, skip = framework.Observed(true), framework.Observed(false), seen{Outcome: framework.Skipped}
	lenient       = journal.Options{AllowContradictions: true}

	fixture2 = string(must(os.ReadFile("testdata/version2.jsonl")))
	stored2  = []framework.Call{
		call(point{0, 0, 0}, seen{Remark: framework.TimedOut}),
		call(point{0, 0, 0}, no),
		{Point: point{0, 0, 0}, Observation: yes, Verify: true, Elapsed: 59500 * time.Millisecond},
		call(point{1, 0, 0}, seen{Outcome: framework.Skipped, Detail: "no such\nimage"}),
		call(point{2, 0, 0}, measured(12.5)),
		call(point{2, 1, 0}, measured(math.Inf(-1))),
		call(point{3, 0, 1}, seen{Outcome: framework.Graded, Grade: "good"}),
	}
)

func call(p point, o seen) framework.Call { return framework.Call{Point: p, Observation: o} }
func measured(x float64) seen             { return seen{Outcome: framework.Measured, Number: x} }
func textOf(path string) string           { return string(must(os.ReadFile(path))) }

// callSession opens the journal, checks its calls, records more and closes it.
func callSession(t *testing.T, path string, g framework.Grid, want []framework.Call, more ...framework.Call) {
	t.Helper()
	j, err := journal.Open(path, g, oracle, lenient)
	check(t, err)
	if diff := cmp.Diff(want, j.Calls(), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("calls (-want +got):\n%s\n%.3000s", diff, textOf(path))
	}
	for _, c := range more {
		check(t, j.RecordCall(c))
	}
	check(t, j.Close())
}

func TestVersion2AsSaved(t *testing.T) {
	callSession(t, fileWith(t, fixture2), grid, stored2)
	callSession(t, fileWith(t, fixture2+fixture2), grid, stored2)
	callSession(t, fileWith(t, textOf("testdata/version2-sets.jsonl")), must(framework.Subsets("a", "b", "a", "c")), []framework.Call{
		call(point{0, 0, 0, 0}, no), call(point{0, 1, 0, 1}, no), call(point{1, 1, 0, 1}, yes), call(point{1, 0, 1, 0}, no),
	})
	_, err := journal.Open(fileWith(t, fixture2), grid, oracle, journal.Options{})
	if err == nil || !strings.Contains(err.Error(), "j.jsonl --line 6 --line 2") && runtime.GOOS != "windows" {
		t.Errorf("got %v", err)
	}
}

func TestVersion2OnlyWhenNeeded(t *testing.T) {
	first := call(point{0, 0, 0}, seen{Remark: framework.Crashed, Detail: "KeyError"})
	for _, c := range []struct {
		second  framework.Call
		version int
	}{
		{framework.Call{Point: point{1, 0, 0}, Elapsed: 1001 * time.Millisecond}, 1},
		{call(point{0, 0, 0}, no), 2},
		{call(point{0, 0, 0}, yes), 2},
		{call(point{1, 0, 0}, skip), 2},
		{call(point{1, 0, 0}, measured(0)), 2},
		{call(point{1, 0, 0}, seen{Outcome: framework.Graded}), 2},
	} {
		path := fileWith(t, "")
		callSession(t, path, grid, nil, first)
		before := textOf(path)
		callSession(t, path, grid, []framework.Call{first}, c.second)
		callSession(t, path, grid, []framework.Call{first, c.second})
		if got := must(journal.Read(path)).Version; got != c.version || !strings.HasPrefix(textOf(path), before) {
			t.Errorf("%v gave version %d:\n%s", c.second, got, textOf(path))
		}
	}
}

func TestVersion1MayHaveKeysOfItsOwn(t *testing.T) {
	for _, keys := range []string{`"number":7,"skip":true,`, `"number":"seven","detail":{},"levels":3,`} {
		session(t, fileWith(t, strings.ReplaceAll(fixture, `"time"`, keys+`"time"`)), grid, stored)
	}
}

// The model is a list of calls, under random records, retractions, forgetting and joining.
func TestAgainstAList(t *testing.T) {
	outcomes := []seen{yes, no, no, skip, measured(1), measured(math.Inf(1)), {Outcome: framework.Graded, Grade: "yes"}}
	for seed := range 40 {
		random, path := rand.New(rand.NewPCG(uint64(seed), 0)), fileWith(t, "")
		g := []framework.Grid{grid, must(framework.Subsets("a", "b", "a"))}[seed%2]
		var want []framework.Call
		for range 12 {
			p := point{random.IntN(2), random.IntN(2), 0}
			switch random.IntN(6) {
			case 0:
				j := must(journal.Open(path, g, oracle, lenient))
				check(t, j.Retract(p))
				check(t, j.Close())
				want = slices.DeleteFunc(want, func(c framework.Call) bool { return slices.Equal(c.Point, p) })
			case 1:
				if len(want) > 0 {
					i := random.IntN(len(want))
					must(journal.Forget(path, func(s *journal.Snapshot) ([]journal.Entry, error) { return s.Entries[i : i+1], nil }))
					want = slices.Delete(want, i, i+1)
				}
			default:
				c := call(p, outcomes[random.IntN(len(outcomes))])
				callSession(t, path, g, want, c, c)
				want = append(want, c, c)
			}
		}
		callSession(t, path, g, want)
		if got := must(journal.Read(fileWith(t, textOf(path)+textOf(path)))).Entries; len(got) != len(want) {
			t.Fatalf("joined to itself, it has %d calls and not %d:\n%s", len(got), len(want), textOf(path))
		}
	}
}

func TestOnlySkipsBindNothing(t *testing.T) {
	path := fileWith(t, "")
	j := must(journal.Open(path, grid, identity{text: "command ./typo"}, lenient))
	check(t, j.RecordCall(call(point{0, 0, 0}, skip)))
	check(t, j.Close())
	callSession(t, path, grid, nil)
}

func TestEditedTest(t *testing.T) {
	path := fileWith(t, fixture)
	warnings := func(fingerprint string, keep bool, more ...framework.Answer) string {
		j := must(journal.Open(path, grid, identity{text: oracle.text, fingerprint: fingerprint}, journal.Options{KeepAnswers: keep}))
		for _, a := range more {
			check(t, j.Record(a))
		}
		check(t, j.Close())
		return strings.Join(j.Warnings(), "\n")
	}
	for i, c := range []struct{ got, want string }{
		{warnings("one", false, stored[0]), ""},
		{warnings("two", false, another), "3 of the 3 calls"},
		{warnings("two", false), "3 of the 4 calls"},
		{warnings("", false), ""},
		{warnings("one", false), "1 of the 4 calls"},
		{warnings("three", true), ""},
		{warnings("three", false), ""},
		{warnings("four", false), "journal forget"},
	} {
		if !strings.Contains(c.got, c.want) || c.want == "" && c.got != "" {
			t.Errorf("run %d warned %q, want %q", i, c.got, c.want)
		}
	}
	if s := must(journal.Read(path)); s.Version != 1 || !s.Entries[0].Stale {
		t.Errorf("got %+v", s)
	}
}

func TestLongListsHaveShortLines(t *testing.T) {
	const n = 20_000
	items := make([]any, n)
	few, half, scattered := make(point, n), make(point, n), make(point, n)
	random := rand.New(rand.NewPCG(1, 0))
	for i := range items {
		items[i], half[i], scattered[i] = fmt.Sprint("--flag-", i), 2*i/n, random.IntN(2)
	}
	few[7], half[3] = 1, 1
	g, path := must(framework.Subsets(items...)), fileWith(t, "")
	calls := []framework.Call{call(few, no), call(half, yes), call(scattered, no)}
	callSession(t, path, g, nil, calls...)
	callSession(t, path, g, calls)
	lines := strings.Split(textOf(path), "\n")
	for i, most := range []int{100, 100, 3500} {
		if len(lines[i+1]) > most {
			t.Errorf("line %d has %d bytes", i+2, len(lines[i+1]))
		}
	}
}

func TestChangedList(t *testing.T) {
	path := fileWith(t, "")
	callSession(t, path, must(framework.Subsets("a", "b", "c")), nil, call(point{1, 1, 0}, yes), call(point{1, 0, 1}, no), call(point{0, 1, 0}, no))
	callSession(t, path, must(framework.Subsets("new", "a", "b")), []framework.Call{call(point{0, 1, 1}, yes), call(point{0, 0, 1}, no)}, call(point{1, 0, 0}, no))
	turned := must(framework.Subsets("b", "a", "c"))
	sound := []framework.Call{call(point{0, 1, 1}, no), call(point{1, 0, 0}, no)}
	callSession(t, path, turned, sound)
	check(t, must(journal.Open(path, turned, oracle, journal.Options{KeepAnswers: true})).Close())
	callSession(t, path, turned, append([]framework.Call{call(point{1, 1, 0}, yes)}, sound...))
	if n := must(journal.Forget(path, func(s *journal.Snapshot) ([]journal.Entry, error) { return s.Entries, nil })); n != 4 || len(must(journal.Read(path)).Entries) > 0 {
		t.Errorf("forgot %d:\n%s", n, textOf(path))
	}
}

func TestReadGivesTheLatestGrid(t *testing.T) {
	path := fileWith(t, fixture)
	if s := must(journal.Read(path)); s.Grid != nil || len(s.Entries) != 3 || s.Retracted != 1 {
		t.Errorf("got %+v", s)
	}
	g := must(framework.NewGrid(framework.Range("cpus", 1e9), memory, framework.Levels("share", 10, 9, 8, 7, 6, 5, 4, 3, 2, 1)))
	j := must(journal.Open(path, g, oracle, lenient))
	defer func() { check(t, j.Close()) }()
	check(t, j.Record(another))
	s := must(journal.Read(path))
	if !slices.Equal(s.Grid.Maxima(), g.Maxima()) || s.Entries[0].Point != nil || !slices.Equal(s.Entries[1].Point, point{1, 2, 9}) {
		t.Errorf("got %+v", s)
	}
}

func TestChangedDuringTheRun(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be replaced")
	}
	lines := strings.SplitAfter(fixture, "\n")
	overwrite := func(text string) func(string) error {
		return func(path string) error { return os.WriteFile(path, []byte(text), 0o666) }
	}
	for name, change := range map[string]func(path string) error{
		"deleted":      os.Remove,
		"emptied":      overwrite(""),
		"an old copy":  func(path string) error { return os.Rename(fileWith(t, strings.TrimSpace(fixture)), path) },
		"cut mid-line": overwrite(fixture[:300]),
		"edited":       overwrite(lines[0] + strings.Join(lines[2:], "")),
		"not ours":     overwrite("precious"),
	} {
		for _, recordAfter := range []bool{true, false} {
			path := fileWith(t, fixture)
			j := must(journal.Open(path, grid, oracle, lenient))
			c, want := call(point{1, 0, 0}, skip), 4
			check(t, j.RecordCall(c))
			check(t, j.Retract(stored[2].Point))
			check(t, j.RecordCall(c))
			check(t, change(path))
			if recordAfter {
				_ = j.RecordCall(c) // Close reports the same
				want++
			}
			if err := j.Close(); name != "not ours" {
				check(t, err)
			} else if path += ".rescued"; err == nil || !strings.Contains(err.Error(), path) || textOf(strings.TrimSuffix(path, ".rescued")) != "precious" {
				t.Fatalf("got %v", err)
			}
			if got := must(journal.Read(path)).Entries; len(got) != want {
				t.Errorf("%s: %d calls of %d:\n%s", name, len(got), want, textOf(path))
			}
		}
	}
}

func TestNumbersThatBecameText(t *testing.T) {
	path := fileWith(t, "")
	callSession(t, path, must(framework.NewGrid(framework.Levels("python", 3.8, 3.9, 3.1))), nil, call(point{0}, no), call(point{1}, no), call(point{2}, no))
	g := must(framework.NewGrid(framework.Levels("python", "3.8", "3.9", "3.10")))
	j := must(journal.Open(path, g, oracle, lenient))
	check(t, j.Retract(point{0}))
	check(t, j.Close())
	callSession(t, path, g, []framework.Call{call(point{1}, no)})
}

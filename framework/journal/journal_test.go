package journal_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
)

// identity is an oracle that does nothing but describe itself.
type identity struct {
	framework.Oracle
	text        string
	conventions []string
	fingerprint string
}

func (i identity) Describe() framework.Description {
	return framework.Description{Identity: i.text, Conventions: i.conventions, Fingerprint: i.fingerprint}
}

var (
	cpus   = framework.Levels("cpus", 1, 2, 4, 8)
	memory = framework.Levels("memory", "1G", "2G", "4G")
	share  = framework.Levels("share", 0.5, 1.0)

	grid    = must(framework.NewGrid(cpus, memory, share))
	oracle  = identity{text: "command ./test {cpus}"}
	fixture = string(must(os.ReadFile("testdata/version1.jsonl")))
	stored  = []framework.Answer{
		{Point: framework.Point{2, 1, 0}, Unit: true},
		{Point: framework.Point{0, 2, 1}},
		{Point: framework.Point{3, 1, 0}, Unit: true, Verify: true},
	}
	another = framework.Answer{Point: framework.Point{1, 0, 0}}
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func fileWith(t testing.TB, text string) string {
	path := filepath.Join(t.TempDir(), "j.jsonl")
	check(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

// session opens the journal, checks its answers, records more and closes it.
func session(t testing.TB, path string, g framework.Grid, want []framework.Answer, more ...framework.Answer) (notices string) {
	t.Helper()
	j, err := journal.Open(path, g, oracle, journal.Options{Notice: func(m string) { notices += m }})
	check(t, err)
	if diff := cmp.Diff(want, j.Answers()); diff != "" {
		t.Fatalf("answers (-want +got):\n%s", diff)
	}
	for _, a := range more {
		check(t, j.Record(a))
	}
	check(t, j.Close())
	return notices
}

func TestVersion1AsSaved(t *testing.T) {
	wide := must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(fixture))
	header, _, _ := strings.Cut(fixture, "\n")
	for name, text := range map[string]string{
		"clean":           fixture,
		"mark":            "\uFEFF" + fixture,
		"CRLF":            strings.ReplaceAll(fixture, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(fixture, "\n", "\r"),
		"no last newline": strings.TrimSpace(fixture),
		"blank lines":     "\n" + strings.ReplaceAll(fixture, "\n", " \n\n") + "  ",
		"UTF-16":          wide,
		"other spelling":  strings.NewReplacer(`"cpus":4`, `"cpus": 4.0`, `"time"`, `"note"`).Replace(fixture),
		"joined":          fixture + strings.NewReplacer("old", "test", "conventions", "note").Replace(header) + "\n" + strings.Split(fixture, "\n")[1] + "\n",
		"zeros at end":    fixture + "\x00\x00\x00",
	} {
		t.Run(name, func(t *testing.T) {
			path := fileWith(t, text)
			session(t, path, grid, stored, another)
			session(t, path, grid, append(slices.Clone(stored), another))
		})
	}
}

func TestTornAtEveryByte(t *testing.T) {
	g := must(framework.NewGrid(framework.Levels("größe", "ä", "ö", "ü")))
	answers := []framework.Answer{{Point: framework.Point{0}}, {Point: framework.Point{2}, Unit: true}}
	last := framework.Answer{Point: framework.Point{1}}
	path := filepath.Join(t.TempDir(), "new", "folder", "j.jsonl")
	session(t, path, g, nil, answers...)
	whole := must(os.ReadFile(path))
	for cut := range whole {
		check(t, os.WriteFile(path, whole[:cut], 0o666))
		var want []framework.Answer
		want = append(want, answers[:max(0, strings.Count(string(whole[:cut+1]), "\n")-1)]...)
		session(t, path, g, want, last)
		session(t, path, g, append(want, last))
	}
}

func TestChangedGrid(t *testing.T) {
	path := fileWith(t, fixture)
	g := must(framework.NewGrid(framework.Levels("share", 1, 0.5), framework.Levels("memory", "2G", "3G", "4G"), framework.Levels("cpus", 1, 3, 4)))
	notices := session(t, path, g,
		[]framework.Answer{{Point: framework.Point{1, 0, 2}, Unit: true}, {Point: framework.Point{0, 2, 0}}},
		framework.Answer{Point: framework.Point{0, 0, 0}})
	if !strings.Contains(notices, "unused: 1, such as cpus=8 on line 7") {
		t.Errorf("notices: %s", notices)
	}
	session(t, path, grid, append(slices.Clone(stored), framework.Answer{Point: framework.Point{0, 1, 1}}))
}

func TestAwkwardLevels(t *testing.T) {
	levels := []any{nil, false, true, "true", "", "1", 1, "a\"\\\n\u2028<", int64(math.MaxInt64), float64(1<<62 + 1024), 1e300, 0.1, -5e-324}
	g := must(framework.NewGrid(framework.Levels("a\n\"b", levels...)))
	var answers []framework.Answer
	for p := range framework.Points(g) {
		answers = append(answers, framework.Answer{Point: p, Unit: p[0] > 4})
	}
	path := fileWith(t, "")
	session(t, path, g, nil, answers...)
	session(t, path, g, answers)
}

func TestRefusalsLeaveTheFile(t *testing.T) {
	edit := func(old, with string) string { return strings.Replace(fixture, old, with, 1) }
	header, rest, _ := strings.Cut(fixture, "\n")
	for _, c := range []struct{ text, want string }{
		{"cpus,memory\n1,2G\n", "not a journal"},
		{"precious", "not a journal"},
		{`{"other": 1`, "not a journal"},
		{"\x00\x01\x02", "not a journal"},
		{"\xFF\xFEa\x00", "not a journal"},
		{rest, "header is lost"},
		{edit(`"version":1`, `"version":3`), "newer mrec-lab"},
		{edit(`"axes":[`, `"axes":`), "line 1, the header, is damaged"},
		{edit(`true`, `tru`), "line 2 is damaged"},
		{edit(`true`, `"yes"`), `line 2 is damaged: "answer" cannot be a JSON string`},
		{edit(`"answer"`, `"answr"`), "line 2 is damaged"},
		{edit(`"cpus":4,`, ``), `lacks the axis "cpus"`},
		{edit(`"cpus":4`, `"cpus":4,"gpus":1`), "the header lacks"},
		{edit(`"cpus":4`, `"cpus":[4]`), "no usable level"},
		{edit(`2G`, "2\xE9"), "line 2 is not UTF-8"},
		{fixture + "{\"point\n", "line 8 is damaged"},
		{fixture + header, "line 8 begins a journal"},
		{strings.ReplaceAll(fixture, "cpus\"", "cores\""), "(cores, memory, share), but the grid has (cpus, memory, share)"},
		{edit("./test", "./best"), "then: command ./best {cpus}\n  now:  command ./test {cpus}"},
		{edit(`true,"verify"`, `false,"verify"`), "The yes is on line 2 and the no on line 7"},
		{edit(`"retract"`, `"answer":true,"point"`), "The yes is on line 3 and the no on line 5"},
	} {
		text := c.text
		if strings.HasSuffix(text, "\n") {
			text += `{"torn`
		}
		path := fileWith(t, text)
		if _, err := journal.Open(path, grid, oracle, journal.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if string(must(os.ReadFile(path))) != text {
			t.Errorf("%s: the file was changed", c.want)
		}
	}
}

func TestKeepAnswers(t *testing.T) {
	path := fileWith(t, strings.Replace(fixture, "./test", "./best", 1))
	if _, err := journal.Open(path, grid, oracle, journal.Options{}); !errors.Is(err, journal.ErrOtherOracle) {
		t.Fatalf("got %v", err)
	}
	check(t, must(journal.Open(path, grid, oracle, journal.Options{KeepAnswers: true})).Close())
	session(t, path, grid, stored)
}

func TestConventionsMayBeAddedButNotDropped(t *testing.T) {
	path := fileWith(t, fixture)
	for _, c := range []struct {
		conventions []string
		want        error
	}{
		{[]string{"status 3 means no"}, nil},
		{nil, journal.ErrOtherOracle},
		{[]string{"more than 1s means no", "status 3 means no"}, nil},
		{[]string{"more than 9s means no", "status 3 means no"}, journal.ErrOtherOracle},
		{[]string{"status 3 means no", "more than 1s means no"}, nil},
	} {
		j, err := journal.Open(path, grid, identity{text: oracle.text, conventions: c.conventions}, journal.Options{})
		if !errors.Is(err, c.want) {
			t.Fatalf("with %q: got %v, want %v", c.conventions, err, c.want)
		} else if err == nil {
			check(t, j.Close())
		}
	}
}

func TestOracleInMemoryMustAgree(t *testing.T) {
	path := fileWith(t, "")
	j := must(journal.Open(path, grid, framework.Predicate(func(framework.Point) bool { return false }), journal.Options{}))
	check(t, j.Record(another))
	check(t, j.Close())
	_, err := journal.Open(path, grid, framework.Predicate(func(framework.Point) bool { return true }), journal.Options{})
	if err == nil || !strings.Contains(err.Error(), "disagrees with the answer for (cpus=2, memory=1G, share=0.5) on line 2") {
		t.Fatalf("got %v", err)
	}
}

func TestNoAnswersBindNothing(t *testing.T) {
	path := fileWith(t, "")
	j := must(journal.Open(path, must(framework.Box(3)), identity{text: "command ./typo"}, journal.Options{}))
	check(t, j.Record(framework.Answer{Point: framework.Point{1}}))
	check(t, j.Retract(framework.Point{1}))
	check(t, j.Close())
	session(t, path, grid, nil, another)
	session(t, path, grid, []framework.Answer{another})
}

func TestSecondWriter(t *testing.T) {
	path := fileWith(t, fixture)
	first := must(journal.Open(path, grid, oracle, journal.Options{}))
	check(t, os.Link(path, path+".link"))
	if _, err := journal.Open(path+".link", grid, oracle, journal.Options{}); err == nil || !strings.Contains(err.Error(), "another run") {
		t.Errorf("got %v", err)
	}
	check(t, first.Close())
	if first.Record(another) == nil {
		t.Error("a closed journal took an answer")
	}
	session(t, path, grid, stored)
}

func TestConcurrentRecords(t *testing.T) {
	path := fileWith(t, "")
	j := must(journal.Open(path, grid, oracle, journal.Options{}))
	var group sync.WaitGroup
	for p := range framework.Points(grid) {
		group.Go(func() {
			if err := j.Record(framework.Answer{Point: p}); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	check(t, j.Close())
	j = must(journal.Open(path, grid, oracle, journal.Options{}))
	if got := len(j.Answers()); got != 24 {
		t.Errorf("%d answers of 24", got)
	}
	check(t, j.Close())
}

// FuzzOpen holds that a file is either refused and untouched, or goes on as a journal.
func FuzzOpen(f *testing.F) {
	for i := range 12 {
		cut := len(fixture) * i / 11
		f.Add(fixture[:cut])
		f.Add(fixture[:cut] + "\r\n\x00" + fixture[cut:])
		f.Add(fixture + fixture[cut:])
	}
	f.Add("\xFE\xFF\x00\n")
	f.Add(strings.ReplaceAll(fixture, "0.5", "1e999"))
	f.Fuzz(func(t *testing.T, text string) {
		path := fileWith(t, text)
		j, err := journal.Open(path, grid, oracle, journal.Options{KeepAnswers: true})
		if err != nil {
			if string(must(os.ReadFile(path))) != text {
				t.Fatalf("refused with %v, yet changed", err)
			}
			return
		}
		check(t, j.Retract(another.Point))
		check(t, j.Close())
		want := slices.DeleteFunc(j.Answers(), func(a framework.Answer) bool { return slices.Equal(a.Point, another.Point) })
		session(t, path, grid, append([]framework.Answer(nil), want...))
	})
}

// BenchmarkRecord shows what an answer costs, alone and when workers share syncs.
func BenchmarkRecord(b *testing.B) {
	for name, workers := range map[string]int{"1": 1, "16": 16} {
		b.Run("workers="+name, func(b *testing.B) {
			j := must(journal.Open(fileWith(b, ""), grid, oracle, journal.Options{}))
			var group sync.WaitGroup
			for w := range workers {
				group.Go(func() {
					for i := w; i < b.N; i += workers {
						if err := j.Record(another); err != nil {
							b.Error(err)
						}
					}
				})
			}
			group.Wait()
			check(b, j.Close())
		})
	}
}

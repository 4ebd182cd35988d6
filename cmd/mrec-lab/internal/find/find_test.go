package find

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestAxes(t *testing.T) {
	for levels, want := range map[string][2]string{
		"1..32":              {`range(1, 33)`, "32..1"},
		"5..-5":              {`range(5, -6, -1)`, "-5..5"},
		"100..1000:250":      {`range(100, 1001, 250)`, "850..100:250"},
		"08..10":             {`["08", "09", 10]`, "10..08"},
		"1..3,8,20..10:10":   {`[1, 2, 3, 8, 20, 10]`, "10..20:10,8,3..1"},
		"0..1:0.01":          {`interval(0, 1, 0.01)`, "1..0:0.01"},
		"3.10,007,1G,+1,-2":  {`["3.10", "007", "1G", "+1", -2]`, "-2,+1,1G,007,3.10"},
		`../a,"+fail()+",b\`: {`["../a", "\"+fail()+\"", "b\\"]`, `b\,"+fail()+",../a`},
	} {
		a, err := parseAxis("a=" + levels)
		turned, _ := turnedRound("a=" + levels)
		if err != nil || a.source() != want[0] || turned != "a="+want[1] {
			t.Errorf("%s: got %s, turned round %s, %v", levels, a.source(), turned, err)
		}
	}
}

func TestAnEmptyLevelTurnsRound(t *testing.T) {
	turned, _ := turnedRound("flag=,-O2")
	if a, err := parseAxis(turned); err != nil || !slices.Equal(a.levels, []string{"-O2", ""}) {
		t.Errorf("%s gave %q, %v", turned, a.levels, err)
	}
}

func TestMistakes(t *testing.T) {
	axis := func(text string) func(*Request) { return func(r *Request) { r.Axes[0] = text } }
	for want, change := range map[string]func(*Request){
		"give a name and its levels":  axis("a"),
		`"2" is listed twice`:         axis("a=1..3,2"),
		"unit in the command":         axis("a=1G..4G"),
		"two dots, as in a=1..8":      axis("a=1-8"),
		"positive step":               axis("a=3.8..3.12"),
		"wider step":                  axis("a=1..99999999999"),
		"lists over 1,000,000":        axis("a=0,1..9999999"),
		"missing.txt":                 axis("a=@missing.txt"),
		"not UTF-8":                   axis("a=\xe9"),
		"given twice":                 func(r *Request) { r.Axes = append(r.Axes, "a=1") },
		"nothing to vary":             func(r *Request) { r.Axes = nil },
		"{b}, which names no axis":    func(r *Request) { r.Command = append(r.Command, "{b}") },
		"names no axis; write {a}":    func(r *Request) { r.Command[1] = "--size={A}" },
		"add --at-most X":             func(r *Request) { r.Measure = LastLine },
		"no separators":               func(r *Request) { r.AtMost = []string{"5", "000"} },
		"regular expression":          func(r *Request) { r.AtMost, r.Measure = []string{"5"}, "(" },
		"two goals":                   func(r *Request) { r.One, r.Cheapest = true, []string{"a=1"} },
		"the axes are a":              func(r *Request) { r.Cheapest = []string{"b=1"} },
		"a price for each level":      func(r *Request) { r.Cheapest = []string{"a=1"} },
		"3 prices for 2 levels":       func(r *Request) { r.Cheapest = []string{"a=1:2:3"} },
		`no level "4G"`:               func(r *Request) { r.Exclude = []string{"a=4G"} },
		"--noise 5: give auto":        func(r *Request) { r.Noise = "5" },
		"add --noise":                 func(r *Request) { r.Confidence = "0.9" },
		"add --timeout":               func(r *Request) { r.OnTimeout = "no" },
		"--time-limit soon: give":     func(r *Request) { r.TimeLimit = "soon" },
		"--budget -1: give a number":  func(r *Request) { r.Budget = "-1" },
		"--report r.pdf: end the nam": func(r *Request) { r.Report = "r.pdf" },
	} {
		r := Request{Axes: []string{"a=1G,2G"}, Command: []string{"./test", "{a}"}}
		change(&r)
		if _, err := NewPlan(r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestOldJournalsArePruned(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	now := time.Now()
	var paths []string
	for _, at := range []time.Time{now, now, now.Add(keptFor + time.Hour)} {
		if len(paths) == 2 {
			if err := os.Chtimes(paths[1], at, now.Add(2*time.Hour)); err != nil {
				t.Fatal(err)
			}
		}
		path, err := freshJournal(at)
		if err != nil {
			t.Fatal(err)
		}
		paths = append(paths, path)
	}
	if left, _ := filepath.Glob(filepath.Join(filepath.Dir(paths[0]), "*")); !slices.Equal(left, paths[1:]) {
		t.Errorf("of %q, %q are left", paths, left)
	}
}

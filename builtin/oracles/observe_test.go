//go:build unix

package oracles

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
)

var (
	numbers = framework.Scale{Numbers: true}
	grades  = framework.Scale{Grades: []string{"poor", "skip", "very good"}}
)

// observed is what a test expects of a call: the observation in brackets with its
// remark and detail, or an error.
func observed(t *testing.T, o framework.Oracle, scale framework.Scale, p framework.Point) string {
	var seen [1]framework.Observation
	if err := framework.Observe(t.Context(), o, scale, []framework.Point{p}, seen[:]); err != nil {
		return "error: " + err.Error()
	}
	return fmt.Sprintf("[%v] %s: %s", seen[0], seen[0].Remark, seen[0].Detail)
}

func observedCommand(t *testing.T, g framework.Grid, program Program, scale framework.Scale, p framework.Point) string {
	o, err := Command(g, program)
	if err != nil {
		return "refused: " + err.Error()
	}
	return observed(t, o, scale, p)
}

func TestCommandRules(t *testing.T) {
	for _, c := range []struct {
		script string
		rules  Program
		want   string
	}{
		{"echo no compiler; exit 125", Program{}, "[skip] : the program exited with status 125\nno compiler"},
		{"exit 125", Program{FalseCodes: []int{125}}, "[no]"},
		{"exit 125", Program{SkipCodes: []int{}}, "status 125; if the point cannot be tested, list 125 in skip_codes\n"},
		{"kill -KILL $$", Program{SkipCodes: []int{137}}, "[skip] : the program was killed by SIGKILL"},
		{"[ -e tried ] && exit 0; : >tried; exit 125", Program{Retries: 1}, "[yes]"},
		{"echo >>tries; grep -c '' tries; exit 125", Program{Retries: 2}, "status 125\n3"},
		{"sleep 100", Program{Timeout: time.Millisecond, SkipOnTimeout: true}, "[skip] timeout: the program timed out after 1ms"},
		{"sleep 100", Program{Timeout: time.Millisecond, OnTimeout: framework.Zero, Invert: true}, "[no] timeout"},
		{"echo 12", Program{Invert: true}, "[no] : "},
		{"no-such-program; exit 1", Program{Invert: true}, "[yes] : "},
		{"kill -KILL $$", Program{Invert: true, FalseCodes: []int{137}}, "[yes]"},
		{"exit 125", Program{Invert: true}, "[skip]"},
		{"exit 3", Program{Invert: true}, "if that means yes, list 3"},
		{"echo p99=12.5", Program{}, "[yes] number: p99=12.5"},
		{"echo 3 passed in v1.2", Program{}, "[yes] : "},
		{"", Program{SkipCodes: []int{1}}, "refused: 1 cannot mean skip"},
		{"", Program{SkipOnTimeout: true}, "refused: there is an answer for a time-out, but no timeout"},
		{"", Program{Invert: true, Measure: true}, "refused: a measurement cannot be inverted"},
		{"", Program{Pattern: "("}, "refused: the pattern of measure is not valid"},
		{"", Program{Measure: true}, "give at_most or at_least"},
	} {
		program := c.rules
		program.Argv, program.Dir = []string{"sh", "-c", c.script}, t.TempDir()
		wantOutcome(t, observedCommand(t, machine, program, framework.Scale{}, middle), c.want)
	}
	wantOutcome(t, observedCommand(t, machine, shell(t, "echo 1"), numbers, middle), "give it measure = True")
}

func TestCommandMeasures(t *testing.T) {
	for _, c := range []struct{ script, pattern, want string }{
		{`printf '7\n\357\273\277 -1.5e3 \r\n\n'; echo 9 >&2`, "", "[-1500]"},
		{`printf '10%%\r\033[32m010\033[0m'`, "", "[10]"},
		{"echo 5; exit 1", "", "[no]"},
		{"echo 5; exit 125", "", "[skip]"},
		{"", "", "printed nothing"},
		{"echo 5 >&2", "", "redirect that with 2>&1"},
		{"echo first; echo NaN", "", "not a number; where it has no value, let it exit with 1 for no, or with 125 to skip the point\n  command: sh -c 'echo first; echo NaN' sh\n  output:\n    first\n    NaN"},
		{"echo inf", "", "not a number"},
		{"echo 0x10", "", "not a number"},
		{"echo 1e999", "", "too large"},
		{"echo 12 ms", "", "let measure be a pattern"},
		{"echo 1,234", "", "could be read in two ways"},
		{"echo 1 234", "", "could be read in two ways"},
		{"echo p99=1; echo p99=2.5 p50=1; echo done", `p99=(\S+)`, "[2.5]"},
		{`printf 'a 1\r\nb 2\r\nc 3\r\n'`, `^b (.*)$`, "[2]"},
		{"echo run-3 took 4.", `\d+`, "[4]"},
		{"echo 1; echo 2", `^(.*)$`, "[2]"},
		{"echo 12,34,56", `^\d+,(\d+),`, "[34]"},
		{"echo p99=1,234", `p99=(\S+)`, "could be read in two ways"},
		{"echo p99=1,234", `p99=([\d.]+)`, `printed "1,234", of which the pattern of measure takes only "1"`},
		{"echo 12.5 ms", `(\d+) ms`, `printed "12.5", of which`},
		{"echo gain: -5 dB", `(\d+) dB`, `printed "-5", of which`},
		{"echo t=1e-05", `t=([\d.]+)`, `printed "1e-05", of which`},
		{"echo p50=1", `p99=(\S+)`, "printed nothing on standard output that matches"},
		{"echo p99=8; yes | head -c 9000000", `p99=(\S+)`, "[8]"},
		{"yes 1 | head -c 9000000; echo 2", "", "[2]"},
	} {
		program := shell(t, c.script)
		program.Measure, program.Pattern = true, c.pattern
		wantOutcome(t, observedCommand(t, machine, program, numbers, middle), c.want)
	}
	for script, want := range map[string]string{"echo Very Good": `["very good"]`, "echo 2": "none of the grades poor, skip, very good"} {
		program := shell(t, script)
		program.Measure = true
		wantOutcome(t, observedCommand(t, machine, program, grades, middle), want)
	}
}

// Journals store these, so none may ever change.
func TestRulesInTheIdentity(t *testing.T) {
	for want, program := range map[string]Program{
		`command ./t []`: {SkipCodes: []int{3}, Timeout: time.Second, SkipOnTimeout: true},
		`command ./t (inverted) [status 3 means yes]`: {Invert: true, FalseCodes: []int{1, 3}},
		`command ./t (measured) []`:                   {Measure: true},
		`command ./t (measured by 't=(\S+)') []`:      {Pattern: `t=(\S+)`},
	} {
		program.Argv = []string{"./t"}
		o, _ := Command(machine, program)
		if d := framework.Describe(o); fmt.Sprint(d.Identity, " ", d.Conventions) != want || d.Measures != strings.Contains(want, "measured") || d.Inverted != program.Invert {
			t.Errorf("got %+v, want %s", d, want)
		}
	}
}

func TestTracebacks(t *testing.T) {
	const python = "Traceback (most recent call last):\n  File \"t.py\", line 3, in <module>\n    f()\n"
	for output, want := range map[string]string{
		python + "KeyError: 'cpus'\n":                                              "KeyError: 'cpus'",
		python + "a.b.Trouble: two\nlines\n":                                       "a.b.Trouble: two",
		python + "AssertionError: too slow\n":                                      "",
		python + "KeyError: 1\n\n-------\nRan 1 test\n\nFAILED (1)\n":              "",
		"  File \"t.py\", line 1\n    x x\n      ^\nSyntaxError: invalid syntax\n": "SyntaxError: invalid syntax",
		"/t.js:1\nf()\n^\n\nReferenceError: f is not defined\n    at Object.<anonymous> (/t.js:1:1)\n\nNode.js v20.1.0\n":        "ReferenceError: f is not defined",
		"t.rb:1:in `<main>': undefined local variable 'f' (NameError)\n\tfrom t.rb:2:in `x'\n":                                   "undefined local variable 'f' (NameError)",
		"Exception in thread \"main\" java.lang.NullPointerException: x\n\tat T.main(T.java:3)\n":                                "java.lang.NullPointerException: x",
		"Exception in thread \"main\" A\n\tat T.a(T.java:3)\nCaused by: java.io.IOException\n\tat T.b(T.java:9)\n\t... 1 more\n": "java.io.IOException",
		"panic: no config\n\ngoroutine 1 [running]:\nmain.main()\n\t/t.go:4 +0x25\nexit status 2\n":                              "panic: no config",
		"./t: 2: jq: not found\n":                  "./t: 2: jq: not found",
		"./t: line 2: jq: command not found\nno\n": "./t: line 2: jq: command not found",
		"error: user 7: not found\n":               "",
		"Error: too slow\n":                        "",
		"":                                         "",
	} {
		got := refused(strings.Split(output, "\n"))
		if got.Detail != want || (got.Remark == framework.Crashed) != (want != "") || got.Outcome != framework.No {
			t.Errorf("got %+v, want %q, for\n%s", got, want, output)
		}
	}
}

func TestTracebacksOfRealInterpreters(t *testing.T) {
	for _, c := range [][]string{
		{"ZeroDivisionError: division by zero", "python3", "-c", "1/0"},
		{"ReferenceError: f is not defined", "node", "-e", "f()"},
		{"Error: Cannot find module 'absent'", "node", "-e", "require('absent')"},
		{"Error: ENOENT", "node", "-e", "require('fs').readFileSync('absent')"},
		{"", "sh", "-c", "absent-program || exit 1"},
		{"bash: line 1: absent-program", "bash", "-c", "absent-program || exit 1"},
	} {
		if _, err := exec.LookPath(c[1]); err == nil {
			wantOutcome(t, observedCommand(t, machine, Program{Argv: c[1:], Dir: t.TempDir()}, framework.Scale{}, middle), "[no] traceback: "+c[0])
		}
	}
}

func subsetsOf(t *testing.T, items ...string) framework.Grid {
	var values []any
	for _, item := range items {
		values = append(values, item)
	}
	g, err := framework.Subsets(values...)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestItemsArriveUnharmed(t *testing.T) {
	items := []string{"left out", "", "a b", "a b", "-n", "$(exit 9)'\"\\*", "{file}", "{items}", "file", "items", "x", "é\xff\r"}
	g := subsetsOf(t, items...)
	p := slices.Clone(g.Maxima())
	p[0] = 0
	program := shell(t, `file=$1; shift; printf '%s\n' "$@" >args; cp "${file}" lines; cmp lines "$LIST"; echo {x} "$file" >rest`, "{file}", "{items}")
	program.Env, program.Logs = map[string]string{"LIST": "{file}"}, t.TempDir()
	wantOutcome(t, observedCommand(t, g, program, framework.Scale{}, p), "[yes]")
	want := strings.Join(items[1:], "\n") + "\n"
	if args, lines := contentOf(program.Dir, "args"), contentOf(program.Dir, "lines"); args != want || lines != want {
		t.Errorf("got %q and %q, want %q", args, lines, want)
	}
	path, kept := strings.CutPrefix(strings.TrimSpace(contentOf(program.Dir, "rest")), "{x} ")
	if _, err := os.Stat(path); !kept || !filepath.IsAbs(path) || err == nil {
		t.Errorf("{x} must stay, and the file must go: %q", path)
	}
	wantOutcome(t, observedCommand(t, g, shell(t, `[ $# = 1 ] && [ ! -s "$1" ] && [ "$MREC_POINT" = [] ]`, "{items}", "{file}"), framework.Scale{}, make(framework.Point, len(items))), "[yes]")
}

func TestPlaceholdersOfSets(t *testing.T) {
	plain, _ := framework.NewGrid(framework.Levels("items", "a b"), framework.Levels("file", "f"))
	for _, c := range []struct {
		grid framework.Grid
		argv []string
		want string
	}{
		{plain, []string{"test", "{items}/{file}", "=", "a b/f"}, "[yes]"},
		{subsetsOf(t, "gzip"), []string{"test", "{gzip}", "=", "1"}, "[yes]"},
		{subsetsOf(t, "a\nb"), []string{"test", "{items}", "=", "a\nb"}, "[yes]"},
		{subsetsOf(t, "a\nb"), []string{"cat", "{file}"}, "holds a line end"},
		{subsetsOf(t, "a\x00b"), []string{"test", "-s", "{file}"}, "[yes]"},
		{subsetsOf(t, "a\x00b"), []string{"echo", "{items}"}, "holds a zero byte"},
		{subsetsOf(t, "a"), []string{"sh", "-c", "echo {items}"}, "must be a whole argument"},
		{subsetsOf(t, "a"), []string{"{items}"}, "must be a whole argument"},
	} {
		wantOutcome(t, observedCommand(t, c.grid, Program{Argv: c.argv}, framework.Scale{}, c.grid.Maxima()), c.want)
	}
}

func manyItems(n, width int) (items []string) {
	for i := range n {
		items = append(items, fmt.Sprintf("%0*d", width, i))
	}
	return items
}

func TestTwentyThousandItems(t *testing.T) {
	g := subsetsOf(t, manyItems(20_000, 12)...)
	wantOutcome(t, observedCommand(t, g, shell(t, `[ $# = 20000 ]`, "{items}"), framework.Scale{}, g.Maxima()), "[yes]")
	g = subsetsOf(t, manyItems(20_000, 400)...)
	wantOutcome(t, observedCommand(t, g, shell(t, `[ $(wc -l <"$1") = 20000 ]`, "{file}"), framework.Scale{}, g.Maxima()), "[yes]")
	wantOutcome(t, observedCommand(t, g, shell(t, "", "{items}"), framework.Scale{}, g.Maxima()), "use {file} in place of {items}")
}

func TestVariablesThatDoNotFitAreLeftOut(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the limits are those of Linux")
	}
	t.Setenv("MREC_POINT", "of an outer run")
	for width, wantLevels := range map[int]string{10: "1", 700: ""} {
		var axes []framework.Axis
		for _, name := range manyItems(10_000, width) {
			axes = append(axes, framework.Range(name, 1))
		}
		g, _ := framework.NewGrid(axes...)
		program := shell(t, `cp "$MREC_POINT_FILE" point; echo "$1,${MREC_POINT+set},$MREC_LEVEL_`+axes[7].Name()+`" >got`, placeholder(axes[9]))
		var notices []string
		program.Notice = func(message string) { notices = append(notices, message) }
		wantOutcome(t, observedCommand(t, g, program, framework.Scale{}, g.Maxima()), "[yes]")
		wantOutcome(t, contentOf(program.Dir, "got"), "1,,"+wantLevels+"\n")
		if contentOf(program.Dir, "point") != pointJSON(g, g.Maxima())+"\n" || len(notices) != 1 || !strings.Contains(notices[0], "MREC_POINT_FILE") {
			t.Errorf("the file must hold the point, and one notice name it: %q", notices)
		}
	}
}

func TestProcessReplies(t *testing.T) {
	for _, c := range []struct {
		reply string
		scale framework.Scale
		want  string
	}{
		{"skip", framework.Scale{}, "[skip]"},
		{`"skip"`, numbers, "[skip]"},
		{"1.5e2", numbers, "[150]"},
		{"false", numbers, "[no]"},
		{"true", numbers, `answered "true" to {"cpus":2,"memory size":"1G"}, which is not a number`},
		{"NaN", numbers, "not a number"},
		{"1,234", numbers, "two ways"},
		{`"very\u0020good"`, grades, `["very good"]`},
		{"skip", grades, `["skip"]`},
		{`"fine"`, grades, "none of the grades"},
		{"1", framework.Scale{}, "[1]"},
	} {
		wantOutcome(t, observed(t, process(t, shell(t, `read -r p; printf '%s\n' "$1"`, c.reply)), c.scale, middle), c.want)
	}
	g, _ := framework.Subsets("a", 2, "<c>")
	o, _ := NewProcess(g, shell(t, `read -r p; [ "$p" = '[2,"<c>"]' ] && echo true`))
	defer func() { _ = o.Close() }()
	wantOutcome(t, observed(t, o, framework.Scale{}, framework.Point{0, 1, 1}), "[yes]")
}

func TestProcessFalseCodes(t *testing.T) {
	program := shell(t, `while read -r p; do case $p in '{"cpus":1,'*) kill -KILL $$ ;; esac; echo true; done`)
	wantOutcome(t, observed(t, process(t, program), framework.Scale{}, framework.Point{0, 0}), "list 137 in false_codes")
	program.FalseCodes = []int{137}
	o := process(t, program)
	askAll(t, o)
	askAll(t, o)
	wantOutcome(t, fmt.Sprint(o.Describe().Conventions), "[status 137 means no]")

	// A copy that dies of its earlier work says nothing about the point.
	program = shell(t, `read -r point; `+reply+`; read -r point; kill -KILL $$`)
	program.FalseCodes = []int{137}
	askAll(t, process(t, program))

	// Nor does the signal that ends a copy which has only closed its output.
	program = shell(t, `exec >&-; sleep 100`)
	program.FalseCodes = []int{143}
	wantOutcome(t, observed(t, process(t, program), framework.Scale{}, middle), "closed its output without answering")
}

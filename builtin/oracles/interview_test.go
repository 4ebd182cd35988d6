package oracles_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/mrec-lab/mrec-lab/builtin/oracles"
	"github.com/mrec-lab/mrec-lab/framework"
)

var lunch, _ = framework.NewGrid(framework.Levels("price", 20, 10), framework.Levels("taste", "bland", "good"))

// replies asks until the first error, and spells out what it heard.
func replies(ctx context.Context, o framework.Oracle) (string, error) {
	for heard := ""; ; {
		var answer [1]bool
		switch err := o.Ask(ctx, []framework.Point{{0, 1}}, answer[:]); {
		case errors.Is(err, framework.ErrUndo):
			heard += "u"
		case err != nil:
			return heard, err
		case answer[0]:
			heard += "y"
		default:
			heard += "n"
		}
	}
}

func TestInterviewReplies(t *testing.T) {
	for input, want := range map[string]string{
		"y\nNo\n undo \nYES":               "ynuy",
		"\uFEFFy\r\nn\rmaybe\n\nn\ns\ny\n": "ynn",
		"\xFF\xFEy\x00\r\x00\n\x00n\x00":   "yn",
		"":                                 "",
	} {
		var out strings.Builder
		o := oracles.NewInterview(iotest.DataErrReader(strings.NewReader(input)), &out).Oracle(lunch, "Pay {price}?")
		if got, err := replies(t.Context(), o); got != want || !errors.Is(err, framework.ErrStop) {
			t.Errorf("%q: got %q and %v, want %q", input, got, err, want)
		}
		if !strings.Contains(out.String(), "Pay 20?\n  taste: good\n") {
			t.Errorf("the question was %q", out.String())
		}
	}
}

func TestInterviewRefusesAFileWithATypo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "answers")
	if err := os.WriteFile(path, []byte("y\r\n\r\nyse\r\nrest"), 0o666); err != nil {
		t.Fatal(err)
	}
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	got, err := replies(t.Context(), oracles.NewInterview(f, io.Discard).Oracle(lunch, "?"))
	if got != "y" || !strings.Contains(err.Error(), `line 3 of the input, "yse"`) {
		t.Errorf("got %q and %v", got, err)
	}
	if rest, _ := io.ReadAll(f); string(rest) != "\nrest" {
		t.Errorf("it left %q unread", rest)
	}
}

func TestInterviewCutShortLosesNoInput(t *testing.T) {
	r, w := io.Pipe()
	o := oracles.NewInterview(r, io.Discard).Oracle(lunch, "?")
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := replies(ctx, o); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("got %v", err)
	}
	go func() { _, _ = io.WriteString(w, "n\ns\n") }()
	if got, _ := replies(t.Context(), o); got != "n" {
		t.Errorf("got %q", got)
	}
}

func TestVoteStopsWhenCertain(t *testing.T) {
	for pattern := range 1 << 5 {
		var yes, no int
		flaky := framework.OracleFunc(func(context.Context, framework.Point) (bool, error) {
			if max(yes, no) == 3 {
				t.Errorf("%05b: asked after the majority was certain", pattern)
			}
			if pattern>>(yes+no)&1 == 0 {
				no++
				return false, nil
			}
			yes++
			return true, nil
		})
		o, _ := oracles.Vote(flaky, 5)
		var answer [1]bool
		if err := o.Ask(t.Context(), []framework.Point{{0}}, answer[:]); err != nil || max(yes, no) != 3 || answer[0] != (yes > no) {
			t.Errorf("%05b: got %t and %v after %d yes and %d no", pattern, answer[0], err, yes, no)
		}
	}
	if _, err := oracles.Vote(nil, 4); err == nil {
		t.Error("an even vote was accepted")
	}
}

// Journals store these identities, so none may ever change.
func TestIdentities(t *testing.T) {
	program := oracles.Program{
		Argv: []string{"./t", "{price}", "it's", "a\nb", ""}, Env: map[string]string{"N": "1"},
		Dir: "/anywhere", Timeout: time.Second, OnTimeout: framework.Zero, Retries: 3, Logs: "logs",
	}
	const line = `N=1 ./t {price} 'it'\''s' $'a\nb' ''`
	rules := []string{"more than 1s means no", "status 5 means no"}
	command, _ := oracles.Command(lunch, program, 1, 5)
	process, _ := oracles.NewProcess(lunch, program)
	vote, _ := oracles.Vote(command, 3)
	person := oracles.NewInterview(nil, nil).Oracle(lunch, "Good?")
	swapped, _ := framework.NewGrid(lunch.Axis(1), lunch.Axis(0))
	longer, _ := framework.NewGrid(framework.Levels("price", 20, 15, 10), lunch.Axis(1))
	for _, c := range []struct {
		oracle framework.Oracle
		want   framework.Description
	}{
		{process, framework.Description{Identity: "process " + line, Conventions: rules[:1]}},
		{vote, framework.Description{Identity: "vote of (command " + line + ")", Conventions: rules}},
		{oracles.AllOf(person, framework.OracleFunc(nil)), framework.Description{Identity: "at least 2 of (a function; ask 'Good?')", Serial: true}},
		{oracles.Dual(lunch, command), framework.Description{Identity: "dual on levels 85322ac5 of (command " + line + ")", Conventions: rules}},
		{oracles.Dual(swapped, command), framework.Description{Identity: "dual on levels 85322ac5 of (command " + line + ")", Conventions: rules}},
		{oracles.Dual(longer, command), framework.Description{Identity: "dual on levels e29de9b1 of (command " + line + ")", Conventions: rules}},
	} {
		if got := framework.Describe(c.oracle); !reflect.DeepEqual(got, c.want) {
			t.Errorf("got %+v\nwant %+v", got, c.want)
		}
	}
}

func TestInterviewSkipsAndMeasures(t *testing.T) {
	for _, c := range []struct {
		scale       framework.Scale
		input, want string
	}{
		{framework.Scale{}, "1\nSkip\n0\n12\ns\ny\n", "yes skip no "},
		{framework.Scale{Numbers: true}, "1\n0\ny\n1,234\n2.5\nn\nskip\ns\n3\n", "1 0 2.5 no skip "},
		{framework.Scale{Grades: []string{"S", "M", "good", "Good"}}, "s\nGOOD\nGood\n2\nskip\nstop\nM\n", `"S" "Good" skip `},
	} {
		o, got := oracles.NewInterview(strings.NewReader(c.input), io.Discard).Oracle(lunch, "?"), ""
		seen, err := observe(t, o, c.scale, 0, 0)
		for ; err == nil; seen, err = observe(t, o, c.scale, 0, 0) {
			got += seen.String() + " "
		}
		if got != c.want || !errors.Is(err, framework.ErrStop) {
			t.Errorf("%q: got %q and %v, want %q", c.input, got, err, c.want)
		}
	}
}

func TestInterviewShowsTheChosenItems(t *testing.T) {
	g := must(framework.Subsets("tent", "map", "rope"))
	for question, want := range map[string]string{"Will {items} do?": "Will tent, rope do? [", "Enough?": "Enough?\n  tent\n  rope\n["} {
		var out strings.Builder
		must(observe(t, oracles.NewInterview(strings.NewReader("y\n"), &out).Oracle(g, question), framework.Scale{}, 1, 0, 1))
		if !strings.Contains(out.String(), want) {
			t.Errorf("the question was %q", out.String())
		}
	}
}

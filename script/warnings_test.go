package script_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/script"
)

// runQuietly returns what a quiet run writes to standard error.
func runQuietly(t *testing.T, source string) (string, error) {
	t.Helper()
	var stderr strings.Builder
	_, err := runSource(t.Context(), t, source, script.Options{Stderr: &stderr, Quiet: true})
	return stderr.String(), err
}

func TestWarningsDoNotFlood(t *testing.T) {
	t.Parallel()
	for axis, want := range map[string]int{`"same"`: 1, `"axis%d" % i`: 21} {
		stderr, err := runQuietly(t, `
for i in range(100):
    r = recognize(Grid({"v": range(4), `+axis+`: range(3)}), lambda p: p.v > 1)
    assert.eq(len(r.warnings), 1)`)
		if n := strings.Count(stderr, "warning: "); err != nil || n != want {
			t.Errorf("%s: got %d warnings and error %v, want %d:\n%s", axis, n, err, want, stderr)
		}
	}
}

func TestAJournalWarnsOfAnEditedFunction(t *testing.T) {
	t.Parallel()
	const source = `
LIMIT = 2
calls = [param("unused", 0)]
def big(v): return v > LIMIT
def make(check):
    def test(p):
        calls.append(p)
        return check(p.v) and big(p.v)
    return test
recognize(Grid({"v": range(8)}), make(lambda v: v > 0), journal = %q)`
	for _, edit := range []struct {
		old, new string
		warns    bool
	}{
		{"def big(v): return v > LIMIT", "\n# A comment.\ndef big(v):\n  return v  >  LIMIT", false},
		{"range(8)", "range(9)", false},
		{`"unused", 0`, `"unused", 1`, false},
		{"LIMIT = 2", "LIMIT = 3", true},
		{"v > LIMIT", "v >= LIMIT", true},
		{"v > 0", "v > 1", true},
		{") and big", ") or big", true},
	} {
		first := fmt.Sprintf(source, filepath.Join(t.TempDir(), "j.jsonl"))
		if stderr, err := runQuietly(t, first); err != nil || stderr != "" {
			t.Fatalf("the first run gave %v, and wrote %q", err, stderr)
		}
		stderr, err := runQuietly(t, strings.Replace(first, edit.old, edit.new, 1))
		if err != nil || (strings.Count(stderr, "warning: ") == 1) != edit.warns {
			t.Errorf("after %q: got error %v and %q, want a warning: %v", edit.new, err, stderr, edit.warns)
		}
	}
}

func TestAFailedCheckShowsWhatWasFoundAndItsCureUsesTheJournal(t *testing.T) {
	t.Parallel()
	source := fmt.Sprintf(`r = recognize(Grid({"v": range(16)}), lambda p: p.v >= 3 and p.v != 7, journal = %q, `, filepath.Join(t.TempDir(), "j.jsonl"))
	stderr, err := runQuietly(t, source+`verify = "auto", known = {(7,): False, (8,): True})`)
	if !errors.As(err, new(*framework.ContradictionError)) || !strings.Contains(stderr, "Do not trust") || !strings.Contains(stderr, "least that pass") {
		t.Fatalf("got error %v, and:\n%s", err, stderr)
	}
	if _, err := runQuietly(t, source+"exclude = lambda p: p.v == 7)\nassert.eq(r.lower_units[0].v, 3)\nassert.lt(0, r.replayed)"); err != nil {
		t.Error(err)
	}
}

func TestSkipIsNoTruthValue(t *testing.T) {
	t.Parallel()
	message, _ := runSource(t.Context(), t, "o = oracles.any_of(Grid([1]), [lambda p: SKIP])\nif o((1,)): pass", script.Options{})
	if want := "x.star:2:5: oracles.any_of at (1) gave SKIP, which is neither true nor false"; !strings.HasPrefix(message, want) {
		t.Errorf("got %q, want %q", message, want)
	}
}

func TestASourceIsWordedForItsUser(t *testing.T) {
	t.Parallel()
	var stderr strings.Builder
	err := script.RunSource(t.Context(), script.Source{
		Text:   "g = Grid({'v': range(3), 'w': range(3)})\nrecognize(g, lambda p: p.v > 0)\nrecognize(g, any, workers = 0)",
		Reword: strings.ToUpper,
	}, script.Options{Stderr: &stderr})
	if want := "WORKERS IS 0; GIVE 1 OR MORE"; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	if rest := strings.Replace(stderr.String(), "warning: ", "", 1); rest == stderr.String() || rest != strings.ToUpper(rest) {
		t.Errorf("got %q, want a summary and a warning in capitals", stderr.String())
	}
}

func TestASourceSpellsItsCuresBeforeItRewords(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		`oracles.command(Grid([1]), ["true"], measure = "(")`: "THE PATTERN OF --MEASURE IS NOT VALID",
		`fail("it is broken")`:                                "IT IS BROKEN",
		`x = `:                                                "GOT END OF FILE",
	} {
		err := script.RunSource(t.Context(), script.Source{
			Text: text, Wording: func(c advice.Cure) string { return "--" + c.Option }, Reword: strings.ToUpper,
		}, script.Options{})
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAResumedRunTellsOfSkipsThatItDidNotTryAgain(t *testing.T) {
	t.Parallel()
	source := fmt.Sprintf(`recognize(Grid({"v": range(8)}), lambda p: SKIP if p.v == 4 else p.v > 4, journal = %q)`,
		filepath.Join(t.TempDir(), "j.jsonl"))
	for _, resumed := range []bool{false, true} {
		var stderr strings.Builder
		_, err := runSource(t.Context(), t, source, script.Options{Stderr: &stderr})
		if err != nil || strings.Contains(stderr.String(), "--skips") != resumed {
			t.Errorf("resumed is %v: %v\n%s", resumed, err, &stderr)
		}
	}
}

func TestASourcesNoticeNamesNoBuiltIn(t *testing.T) {
	t.Parallel()
	var stderr strings.Builder
	source := script.Source{Text: `oracles.command(Grid({"cpus": [1, 2]}), ["echo", "{cpu}"])`}
	if err := script.RunSource(t.Context(), source, script.Options{Stderr: &stderr}); err != nil || !strings.HasPrefix(stderr.String(), "{cpu} names no axis") {
		t.Errorf("it wrote %q, with the error %v", stderr.String(), err)
	}
}

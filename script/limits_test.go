package script_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/mrec-lab/mrec-lab/script"
)

// Each of these would run for hours, so the deadline needs no fine tuning.
func TestTheTimeLimitEndsALongBuiltin(t *testing.T) {
	t.Parallel()
	for _, long := range []string{
		"max(range(1 << 60))",
		"min(range(1 << 60), key = abs)",
		"all(range(1, 1 << 60))",
		"any(Grid(n = 1, m = 0).points()) and max(Grid(n = 40, m = 2).points())",
		"sum(range(1 << 60))",
		"[text.count('ab') for _ in range(1 << 40)]",
		"sorted(same)",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
		message, err := runSource(ctx, t, `
text = "a" * 1000000
same = [[0] * 1000000 + [1], [0] * 1000000 + [2]] * 150000
r = recognize(Grid([3]), lambda p: bool(`+long+`), time_limit = 0.1)
assert.eq(r.stop, "time_limit")
assert.eq(recognize(Grid([3]), lambda p: p[0] > 1).lower_units, [(2,)])`, script.Options{})
		cancel()
		if err != nil {
			t.Errorf("%s: %s", long, message)
		}
	}
}

// stuckWriter ends a context, and then holds the script inside print until it is released.
type stuckWriter struct {
	cancel  context.CancelFunc
	release <-chan struct{}
}

func (w stuckWriter) Write(p []byte) (int, error) {
	w.cancel()
	<-w.release
	return len(p), nil
}

func TestAStuckOracleIsLeftBehindAfterASignal(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := script.Options{Stdout: stuckWriter{cancel, t.Context().Done()}, Quiet: true}
	if _, err := runSource(ctx, t, "recognize(Grid([3]), lambda p: print(p))", opts); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestDeepNestingIsRefused(t *testing.T) {
	t.Parallel()
	const deep = "x = ()\nfor i in range(20000): x = [{1: struct(a = (x,))}]\n"
	for source, want := range map[string]string{
		`json.decode("[" * 5000000)`:                               "nested more than 10,000 deep",
		`json.decode(x = '{"a":' * 5000000)`:                       "nested more than 10,000 deep",
		`json.indent("[" * 5000000)`:                               "exceeded max depth",
		deep + "json.encode(x)":                                    "nested more than 10,000 deep",
		deep + "json.encode_indent(x)":                             "nested more than 10,000 deep",
		deep + "print(x)":                                          "nested more than 10,000 deep",
		deep + "Grid({'a': [x]})":                                  "a deeply nested list cannot be a level",
		strings.Repeat("(", 100_000):                               "excessive nesting",
		strings.Repeat("1+", 100_001) + "1":                        "more than 100,000 operations are chained",
		"len" + strings.Repeat("()", 100_001):                      "more than 100,000 operations are chained",
		"[1 for a in [1]" + strings.Repeat(" if 1", 100_001) + "]": "more than 100,000 operations are chained",
	} {
		if message, _ := runSource(t.Context(), t, source, script.Options{}); !strings.Contains(message, want) {
			t.Errorf("%.100s: got %.300q, want %q", source, message, want)
		}
	}
}

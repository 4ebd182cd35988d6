package script_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/script"
)

// runSource runs a script, and takes its folder out of the error.
func runSource(ctx context.Context, t *testing.T, source string, opts script.Options) (message string, err error) {
	t.Helper()
	dir := t.TempDir() + string(filepath.Separator)
	if err := os.WriteFile(dir+"x.star", []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	if err = script.Run(ctx, dir+"x.star", opts); err != nil {
		message = strings.ReplaceAll(err.Error(), dir, "")
	}
	return message, err
}

// TestErrors runs each paragraph of errors.txt, and shows all that a user would see.
func TestErrors(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("testdata/errors.txt")
	if err != nil {
		t.Fatal(err)
	}
	var all strings.Builder
	for source := range strings.SplitSeq(strings.TrimSpace(string(text)), "\n\n") {
		message, err := runSource(t.Context(), t, source+"\n", script.Options{})
		if err == nil || !strings.HasPrefix(message, "x.star:") {
			t.Errorf("%s\ngot %v, want an error with its place", source, err)
		}
		all.WriteString(message + "\n\n")
	}
	golden(t, "testdata/errors.out", all.String())
}

// cancelOnWrite ends a context when the script prints.
type cancelOnWrite context.CancelFunc

func (cancel cancelOnWrite) Write(p []byte) (int, error) {
	cancel()
	return len(p), nil
}

func TestCancellationEndsAnyLoop(t *testing.T) {
	t.Parallel()
	const prelude = `
def spin(_):
    print("now")
    while True:
        pass
def note(p):
    print("now")
    return sum(p) > 40
g, huge = Grid(n = 2, m = 2), Grid(n = 40, m = 2)
`
	for name, source := range map[string]string{
		"while":      `spin(0)`,
		"points":     `print("now"); [0 for p in huge.points() if False]`,
		"cubes":      `print("now"); [0 for c in splitters.upper().cubes(huge) if False]`,
		"sum":        `print("now"); sum(range(1 << 60))`,
		"oracle":     `recognize(g, spin, workers = 4)`,
		"member":     `oracles.any_of(g, [spin])((0, 0))`,
		"nested":     `recognize(g, lambda p: recognize(g, spin))`,
		"strategy":   `recognize(g, note, strategies.custom(spin))`,
		"recognizer": `recognize(g, note, strategies.algorithm1(recognizer = recognizers.custom(spin)), workers = 4)`,
		"splitter":   `recognize(g, note, strategies.algorithm1(splitter = splitters.custom(spin)))`,
		"engine":     `recognize(huge, note, strategies.algorithm1(), budget = 1 << 60)`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			if _, err := runSource(ctx, t, prelude+source, script.Options{Stdout: cancelOnWrite(cancel)}); !errors.Is(err, context.Canceled) {
				t.Errorf("got %v, want the context's error", err)
			}
		})
	}
}

func TestSummariesAreThinned(t *testing.T) {
	t.Parallel()
	var stderr strings.Builder
	const source = `[recognize(Grid([1]), lambda p: True, strategies.exhaustive()) for _ in range(3000)]`
	if _, err := runSource(t.Context(), t, source, script.Options{Stderr: &stderr}); err != nil {
		t.Fatal(err)
	}
	if n := strings.Count(stderr.String(), "exhaustive: complete"); n < 100 || n > 300 || !strings.Contains(stderr.String(), "3,000 runs in all") {
		t.Errorf("got %d summaries, want the first 100, a few more and a total:\n%s", n, stderr.String())
	}
}

package script_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/script"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// BenchmarkFunctionOracle compares a whole recognition, strategy and engine
// included, with a Go loop that only calls the same Starlark function on the
// same points, made beforehand. The target for x-bare is 1.5.
func BenchmarkFunctionOracle(b *testing.B) {
	const (
		plain = "Grid(n = 8, m = 4)"
		named = `Grid({name: [0, 1, 2, 3, 4] for name in "abcdefgh".elems()})`
		sum   = "lambda p: p[0] + 2 * p[1] + p[2] + 3 * p[3] + p[4] + p[5] + 2 * p[6] + p[7] > 24"
		attrs = "lambda p: p.a + 2 * p.b + p.c + 3 * p.d + p.e + p.f + 2 * p.g + p.h > 24"
		zips  = "lambda p: sum([w * a for w, a in zip((1, 2, 1, 3, 1, 1, 2, 1), p)]) > 24"
	)
	for _, c := range []struct{ name, grid, function, strategy string }{
		{"indices", plain, sum, "algorithm1"},
		{"names", named, attrs, "algorithm1"},
		{"zip", plain, zips, "algorithm1"},
		{"exhaustive", plain, sum, "exhaustive"},
	} {
		b.Run(c.name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "bench.star")
			source := fmt.Sprintf(`
g, f, s, asked = %s, %s, strategies.%s(), []
recognize(g, lambda p: asked.append(p) or f(p), s)
benchmark(lambda: recognize(g, f, s), f, asked)`, c.grid, c.function, c.strategy)
			if err := os.WriteFile(path, []byte(source), 0o666); err != nil {
				b.Fatal(err)
			}
			running = b
			if err := script.Run(b.Context(), path, script.Options{}); err != nil {
				b.Fatal(err)
			}
		})
	}
}

var running *testing.B

func init() {
	interp.NewTopic("Benchmarks", "").Value("benchmark", "", starlark.NewBuiltin("benchmark", sideBySide))
}

// sideBySide is benchmark(whole, f, points).
func sideBySide(thread *starlark.Thread, _ *starlark.Builtin, args starlark.Tuple, _ []starlark.Tuple) (starlark.Value, error) {
	whole, f, points := args[0], args[1], args[2].(*starlark.List)
	var wholeTime, bareTime time.Duration
	arg := make(starlark.Tuple, 1)
	for running.Loop() {
		start := time.Now()
		if _, err := starlark.Call(thread, whole, nil, nil); err != nil {
			return nil, err
		}
		wholeTime += time.Since(start)
		start = time.Now()
		for i := range points.Len() {
			arg[0] = points.Index(i)
			if _, err := starlark.Call(thread, f, arg, nil); err != nil {
				return nil, err
			}
		}
		bareTime += time.Since(start)
	}
	running.ReportMetric(float64(wholeTime)/float64(bareTime), "x-bare")
	running.ReportMetric(float64(wholeTime)/float64(running.N*points.Len()), "ns/question")
	return starlark.None, nil
}

package report

import (
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

// markup is text that a page or an SVG file must show, and not obey.
const markup = `</svg><b id="x">&'{{.}}`

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func box(maxima ...int) framework.Grid { return must(framework.Box(maxima...)) }

// shuffled asks the points of a small grid in a random order.
var shuffled = framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
	points := slices.Collect(framework.Points(run.Grid()))
	for _, i := range rand.New(rand.NewPCG(uint64(run.Seed()), 1)).Perm(len(points)) {
		if _, err := run.Ask(ctx, points[i]); err != nil {
			return err
		}
	}
	return nil
})

// anyUnknown serves on a grid of any size.
var anyUnknown = framework.StrategyFunc(func(ctx context.Context, run *framework.Run) error {
	for {
		p, open, err := run.Unknown(ctx)
		if !open || err != nil {
			return err
		}
		if _, err := run.Ask(ctx, p); err != nil {
			return err
		}
	}
})

func recognize(g framework.Grid, f framework.Oracle, s framework.Strategy, o framework.Options) *framework.Result {
	return must(framework.Recognize(context.Background(), g, f, s, o))
}

func middle(g framework.Grid) *framework.Result {
	return recognize(g, experiment.MiddleLayer(g), shuffled, framework.Options{})
}

func compare(name string, g framework.Grid, entries ...experiment.Entry) *experiment.Comparison {
	if entries == nil {
		entries = []experiment.Entry{{Name: "shuffled", Strategy: shuffled}, {Name: "any", Strategy: anyUnknown}}
	}
	cases := []experiment.Case{{Oracle: experiment.MiddleLayer(g)}, {Oracle: experiment.RandomThreshold(g, 1)}}
	return must(experiment.Compare(context.Background(), g, slices.Values(cases), entries, experiment.Options{Name: name}))
}

// markupReport has markup wherever a user's text can stand. Its first item is a result.
func markupReport() Report {
	g := must(framework.NewGrid(framework.Levels(markup, markup, "two\nlines\x00\xff", "漢字"), framework.Range("b", 3), framework.Levels("c", markup, 0.5)))
	r := recognize(g, experiment.MiddleLayer(g), shuffled, framework.Options{Name: markup})
	hasse := must(Hasse(g, HasseOptions{Chains: [][]framework.Point{{{0, 0, 0}, {1, 1, 1}}}}))
	hasse.Title = markup
	entry := experiment.Entry{Name: markup, Strategy: shuffled}
	sweep := experiment.Join(compare(markup, g, entry), compare("other", g, entry))
	return Report{Title: markup, Provenance: []Fact{{markup, markup}}, Items: []any{
		r, hasse, compare(markup, g, entry), sweep, must(Settled(context.Background(), r, r)), must(Sweep(sweep, SweepOptions{XLabel: markup})),
	}}
}

// saved returns what r writes to a file of that name.
func saved(t *testing.T, r Report, name string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := r.Save(t.Context(), path); err != nil {
		t.Fatal(err)
	}
	return string(must(os.ReadFile(path)))
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("missing %q in %s", part, shorten(text, 300))
		}
	}
}

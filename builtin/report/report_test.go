package report

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

// textsOf returns the texts of an SVG file, which must be well formed and plain.
func textsOf(t rapid.TB, file string) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(strings.NewReader(file)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			plain := slices.Contains([]string{"svg", "title", "g", "rect", "path", "text"}, token.Name.Local)
			if attributes := fmt.Sprint(token.Attr); !plain || strings.Contains(attributes, "NaN") || strings.Contains(attributes, "Inf") {
				t.Fatalf("unexpected %v", token)
			}
		case xml.CharData:
			if text := strings.TrimSpace(string(token)); text != "" {
				texts = append(texts, text)
			}
		}
	}
}

func TestSVGKeepsTextAsText(t *testing.T) {
	file := saved(t, markupReport(), "a.svg")
	texts := textsOf(t, file)
	for _, want := range []string{markup, "(a) " + markup, "c=" + markup, "漢字", "two lines\uFFFD\uFFFD"} {
		if !slices.Contains(texts, want) {
			t.Errorf("no text is %q", want)
		}
	}
	if file != saved(t, markupReport(), "a.SVG") {
		t.Error("the same run gave another file")
	}
}

func TestEveryRunCanBeDrawn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := drawRun(t)
		figures := append(must(usualFigures(r)), must(Settled(t.Context(), r)))
		if texts := textsOf(t, svgFile("", figures)); !slices.Contains(texts, "questions") {
			t.Fatalf("got %q", texts)
		}
		s := must(resultSection(t.Context(), r))
		if units, zeros := r.BorderSize(); len(s.Tables[0].Rows) != units || len(s.Tables[1].Rows) != zeros {
			t.Fatalf("got %v for %d lower units and %d upper zeros", s.Tables, units, zeros)
		}
	})
}

func TestLargeResultGivesASmallPage(t *testing.T) {
	budget, wide := 1200, box(slices.Repeat([]int{1}, 119)...)
	for name, c := range map[string]struct {
		result *framework.Result
		says   []string
	}{
		"many questions": {middle(box(9, 9, 9, 9, 9)), []string{
			"The replay shows the first 1,000 of", "These are the first 200 of 6,000 rows", "of the 6,000 lower units",
		}},
		"many slices": {middle(box(20, 20, 20, 20)), []string{"of 441 slices", "Only the first 10,000 of"}},
		"many axes": {recognize(wide, must(experiment.FewZeros(wide, 300, 1)), anyUnknown, framework.Options{Budget: &budget}), []string{
			"119 axes", "estimated from a sample",
		}},
		"long axes": {recognize(box(99_999, 999), experiment.MiddleLayer(box(99_999, 999)), anyUnknown, framework.Options{Budget: &budget}), []string{
			"Of the 100,000 levels of x1, one in 1,000 is drawn", "The search is not finished",
		}},
	} {
		page := saved(t, Report{Items: []any{c.result}}, "a.html")
		if wantAll(t, page, c.says...); len(page) > 700_000 {
			t.Errorf("%s: the page has %d bytes", name, len(page))
		}
	}
}

func TestResultFromAFileHasNoReplay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "r.json")
	if err := middle(box(2, 2)).Save(path); err != nil {
		t.Fatal(err)
	}
	r := must(framework.ReadResult(t.Context(), path))
	page := saved(t, Report{Items: []any{r}}, "from-file.html")
	if wantAll(t, page, "does not hold its questions", "<h1>Result of ", "2 lower units"); strings.Contains(page, `type="range"`) {
		t.Error("the page has a slider")
	}
	_, err := Settled(t.Context(), r)
	wantAll(t, fmt.Sprint(err), "does not hold its questions")
}

func TestFailedStrategiesStayInTheTable(t *testing.T) {
	broken := experiment.Entry{Name: "broken", Strategy: framework.StrategyFunc(func(context.Context, *framework.Run) error { return errors.New("out of luck") })}
	g := box(2, 2)
	wantAll(t, saved(t, Report{Items: []any{compare("", g, broken)}}, "a.html"), "There is no chart", "out of luck")
	both := compare("", g, broken, experiment.Entry{Name: "sound", Strategy: shuffled})
	wantAll(t, saved(t, Report{Items: []any{both}}, "a.html"), "Runs that failed are left out", "out of luck", ">sound</td>")
}

func TestFailureKeepsTheOldFile(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	r := middle(box(1, 1))
	for _, c := range []struct {
		ctx        context.Context
		name, want string
		items      []any
	}{
		{t.Context(), "a.html", "nothing to show", nil},
		{t.Context(), "a.png", "end the name with .html or .svg", []any{r}},
		{t.Context(), "a.svg", "item 2: an SVG file holds only", []any{r, "words"}},
		{t.Context(), "a.html", "item 1: a page cannot show a int", []any{3}},
		{t.Context(), "a.html", "the figure is empty", []any{new(Figure)}},
		{t.Context(), "a.html", "holds 200 items", slices.Repeat([]any{r}, 201)},
		{ended, "a.html", "canceled", []any{r}},
	} {
		path := filepath.Join(t.TempDir(), c.name)
		if err := os.WriteFile(path, []byte("old"), 0o666); err != nil {
			t.Fatal(err)
		}
		wantAll(t, fmt.Sprint(Report{Items: c.items}.Save(c.ctx, path)), c.want)
		if string(must(os.ReadFile(path))) != "old" {
			t.Errorf("%s: the old file is lost", c.want)
		}
	}
}

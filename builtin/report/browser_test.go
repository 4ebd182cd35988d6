package report

import (
	"context"
	"encoding/json"
	"fmt"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
)

// A sight is what testdata/probe.js saw at one width.
type sight struct {
	Steps                          []position
	Played                         []int
	Title, Cell, Paper, Ink        string
	Injected, Links, Overflow, Cut int
	Clipped                        []string
}

type position struct {
	Settled, Latest, Asked int
	Caption                string
}

// browse shows a page in headless Chromium, wide and narrow. The fragment of the address
// chooses what the probe does.
func browse[Sight any](t *testing.T, page, fragment string, dark bool) (sights []Sight) {
	t.Helper()
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("chromium is not installed")
	} else if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	frames := fmt.Sprintf(`<!DOCTYPE html><meta charset="utf-8"><script>%s</script>
		<iframe width="1280" height="720" srcdoc="%s"></iframe><iframe width="360" height="720" srcdoc="%[2]s"></iframe>`,
		must(os.ReadFile("testdata/probe.js")), html.EscapeString(page))
	if err := os.WriteFile(filepath.Join(dir, "frames.html"), []byte(frames), 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, browser, "--headless", "--disable-gpu", "--user-data-dir="+dir,
		"--no-sandbox", // which root in a container cannot have
		"--disable-quic", "--no-first-run", "--disable-component-update", "--disable-sync",
		"--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--blink-settings=preferredColorScheme="+map[bool]string{true: "0", false: "1"}[dark],
		"--virtual-time-budget=60000", "--dump-dom", "file://"+filepath.ToSlash(filepath.Join(dir, "frames.html"))+fragment)
	cmd.WaitDelay = 10 * time.Second
	out, err := cmd.CombinedOutput()
	found := regexp.MustCompile(`BEGIN(\[.*\])END`).FindSubmatch(out)
	if found == nil {
		t.Fatalf("the probe did not finish (%v): %s", err, shorten(string(out), 2000))
	}
	if err := json.Unmarshal([]byte(html.UnescapeString(string(found[1]))), &sights); err != nil || len(sights) != 2 {
		t.Fatalf("%v in %s", err, found[1])
	}
	return sights
}

func TestPageInABrowser(t *testing.T) {
	report := markupReport()
	report.Items = append(report.Items, markup, middle(box(4, 4, 4)), middle(box(30, 30)))
	r := report.Items[0].(*framework.Result)
	want := sight{Title: markup, Cell: markup, Clipped: []string{}}
	for k := range r.Queries + 2 {
		at := position{Asked: min(k, r.Queries)}
		for p := range framework.Points(r.Grid()) {
			if step := fateOf(r, p).Settled; step == k {
				at.Settled, at.Latest = at.Settled+1, at.Latest+1
			} else if step < k {
				at.Settled++
			}
		}
		if want.Steps = append(want.Steps, at); k <= r.Queries {
			want.Played = append(want.Played, k)
		}
	}
	page := saved(t, report, "a.html")
	for _, dark := range []bool{false, true} {
		if want.Paper, want.Ink = "rgb(255, 255, 255)", "rgb(28, 35, 48)"; dark {
			want.Paper, want.Ink = "rgb(23, 27, 35)", "rgb(232, 235, 241)"
		}
		for width, got := range browse[sight](t, page, "", dark) {
			for k := range got.Steps {
				if 0 < k && k <= r.Queries {
					a := r.Trace[k-1]
					wantAll(t, got.Steps[k].Caption, fmt.Sprintf("Question %d of %d", k, r.Queries),
						pointText(r.Grid(), a.Point)+" → "+newHistory(r).answerText(a.Unit), fmt.Sprintf("settled %d point", want.Steps[k].Latest))
				}
				got.Steps[k].Caption = ""
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("dark %v, frame %d (-want +got):\n%s", dark, width, diff)
			}
		}
	}
}

func TestWhatIfInABrowser(t *testing.T) {
	g := must(framework.NewGrid(framework.Levels(markup, "low", markup, "high"), framework.Range("b", 3), framework.Levels("c", 9, 5)))
	partial := recognize(g, experiment.MiddleLayer(g), shuffled, framework.Options{Budget: new(7)})
	items := must(framework.Subsets("-a", "-b", markup, "-d"))
	sets := recognize(items, framework.Predicate(func(p framework.Point) bool { return p[0]+p[2] == 2 }), shuffled, framework.Options{})
	sets.Oracle.Inverted = true
	falling := must(framework.NewGrid(framework.Interval("load", framework.Span{Start: 1000, Stop: 0, Tolerance: 1})))
	long := recognize(falling, framework.Predicate(func(p framework.Point) bool { return p[0] >= 750 }), shuffled, framework.Options{})

	type sight struct {
		Verdicts  [][]string
		AnswerEnd int
	}
	for _, got := range browse[sight](t, saved(t, Report{Items: []any{partial, sets, long}}, "a.html"), "#what-if", false) {
		if got.AnswerEnd <= 0 || got.AnswerEnd > 720 {
			t.Errorf("the answer ends at %d pixels, off the first screen", got.AnswerEnd)
		}
		for i, p := range slices.Collect(framework.Points(g)) {
			want := map[framework.Value]string{framework.Unit: "Yes, it passes.", framework.Zero: "No, it fails.", framework.Unknown: "Unknown."}[partial.Value(p)]
			if !strings.HasPrefix(got.Verdicts[0][i], want) {
				t.Errorf("%v: got %q, want %q", p, got.Verdicts[0][i], want)
			}
		}
		nearest := " For the nearest known point that passes, set load to 250."
		want := [][]string{{
			"No, it passes. The proof is that it passes at all but {-a}. For the nearest known point that fails, add -a and add " + markup + ".",
			"No, it passes. The proof is that it passes at all but {-a}. For the nearest known point that fails, add -a.",
			fmt.Sprintf("No, it passes. The proof is that it passes at all but {%q}. For the nearest known point that fails, add %[1]s.", markup),
			fmt.Sprintf("Yes, it fails. The proof is that it fails at {-a, %q}.", markup),
		}, {
			"Give load a number from 1000 to 0.",
			"Yes, it passes. The proof is that it passes at (load=250).",
			"Unknown. It lies between two levels, one on each side of the border." + nearest,
			"No, it fails. The proof is that it fails at (load=251)." + nearest,
		}}
		got.Verdicts[1][0] = strings.Replace(got.Verdicts[1][0], fmt.Sprintf("{%q}", markup), "{-a}", 1) // either no proves it
		if diff := cmp.Diff(want, got.Verdicts[1:]); diff != "" {
			t.Error(diff)
		}
	}
}

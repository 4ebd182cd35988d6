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
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A sight is what testdata/probe.js saw at one width.
type sight struct {
	Steps                     []position
	Played                    []int
	Title, Cell, Paper, Ink   string
	Injected, Links, Overflow int
	Clipped                   []string
}

type position struct {
	Settled, Latest, Asked int
	Caption                string
}

// browse shows a page in headless Chromium, wide and narrow.
func browse(t *testing.T, page string, dark bool) (sights []sight) {
	t.Helper()
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("chromium is not installed")
	} else if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	frames := fmt.Sprintf(`<!DOCTYPE html><meta charset="utf-8"><script>%s</script>
		<iframe width="1280" srcdoc="%s"></iframe><iframe width="360" srcdoc="%[2]s"></iframe>`,
		must(os.ReadFile("testdata/probe.js")), html.EscapeString(page))
	if err := os.WriteFile(filepath.Join(dir, "frames.html"), []byte(frames), 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, browser, "--headless", "--disable-gpu", "--user-data-dir="+dir,
		"--no-sandbox", // which root in a container cannot have
		"--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--blink-settings=preferredColorScheme="+map[bool]string{true: "0", false: "1"}[dark],
		"--virtual-time-budget=60000", "--dump-dom", filepath.Join(dir, "frames.html"))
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
		for width, got := range browse(t, page, dark) {
			for k := range got.Steps {
				if 0 < k && k <= r.Queries {
					a := r.Trace[k-1]
					wantAll(t, got.Steps[k].Caption, fmt.Sprintf("Question %d of %d", k, r.Queries),
						pointText(r.Grid(), a.Point)+" → "+answerText(a.Unit), fmt.Sprintf("settled %d point", want.Steps[k].Latest))
				}
				got.Steps[k].Caption = ""
			}
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("dark %v, frame %d (-want +got):\n%s", dark, width, diff)
			}
		}
	}
}

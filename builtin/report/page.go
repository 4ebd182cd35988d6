package report

import (
	"cmp"
	"crypto/sha256"
	_ "embed" // The assets are embedded.
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
)

var (
	//go:embed assets/page.html
	pageHTML string
	//go:embed assets/page.css
	pageCSS string
	//go:embed assets/replay.js
	replayJS string
	//go:embed assets/whatif.js
	whatIfJS string
)

// A page is what assets/page.html shows. The template escapes the user's text,
// except inside drawings, where package svg has done so.
type page struct {
	Title      string
	Sections   []*section
	Contents   []*section // This lists the sections with headings, if there are three or more.
	Provenance []Fact
	Style      template.CSS
	Script     template.JS
	Policy     string
}

func newPage(r Report, sections []*section) *page {
	// A browser hashes the script as it parses it, with plain line ends.
	script := strings.ReplaceAll(replayJS+whatIfJS, "\r", "")
	hash := sha256.Sum256([]byte(script))
	p := &page{
		Title: clip(r.Title, maxText),
		Style: template.CSS(svg.StyleSheet() + pageCSS), Script: template.JS(script),
		Policy: "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'",
	}
	p.entitle(sections)
	for i, s := range sections {
		if i > 0 && s.onlyFigures() && sections[i-1].onlyFigures() { // Neighbouring figures share a row.
			last := p.Sections[len(p.Sections)-1]
			last.Figures = append(last.Figures, s.Figures...)
			continue
		}
		p.Sections = append(p.Sections, s)
		if s.ID = fmt.Sprint("item-", i+1); s.Heading != "" {
			p.Contents = append(p.Contents, s)
		}
	}
	if len(p.Contents) < 3 {
		p.Contents = nil
	}
	for _, f := range append(testFacts(sections), r.Provenance...) {
		p.Provenance = append(p.Provenance, Fact{clip(f.Name, maxText), clip(f.Value, maxParagraph)})
	}
	return p
}

// entitle names a page that has no title. If one section has a heading, that moves up.
func (p *page) entitle(sections []*section) {
	headed := slices.DeleteFunc(slices.Clone(sections), func(s *section) bool { return s.Heading == "" })
	switch {
	case p.Title == "" && len(headed) == 1:
		p.Title, headed[0].Heading = headed[0].Heading, ""
	case p.Title == "" && len(headed) > 1:
		p.Title = fmt.Sprintf("%s, and %d more", headed[0].Heading, len(headed)-1)
	case p.Title == "" && len(sections[0].Figures) > 0:
		p.Title = sections[0].Figures[0].Kind
	case p.Title == "":
		p.Title = "Report"
	}
}

func (p *page) write(w io.Writer) error {
	t, err := template.New("page").Parse(pageHTML)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// An inlineFigure is a Figure as a page shows it. Its panels and its legend are
// separate elements, so that they flow to the width of the window.
type inlineFigure struct {
	Title, Kind string
	Panels      []template.HTML
	Width       float64 // This is the width of a full row of panels.
	Legend      []inlineKey
	Notes       string
}

type inlineKey struct {
	Swatch template.HTML
	Text   string
}

func (f *Figure) inline(title string) inlineFigure {
	in := inlineFigure{Title: title, Kind: cmp.Or(title, f.kind), Width: f.rowWidth(), Notes: strings.Join(f.notes, " ")}
	for _, d := range f.panels {
		in.Panels = append(in.Panels, template.HTML(d.Inline()))
	}
	for _, k := range f.legend {
		in.Legend = append(in.Legend, inlineKey{template.HTML(k.swatch.Inline()), k.text})
	}
	return in
}

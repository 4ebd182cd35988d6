package report

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/builtin/internal/answer"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// maxWarnings is the most warnings that a page lists for one item.
const maxWarnings = 50

// A statement is an answer.Statement as a page shows it.
type statement struct {
	Text, After string
	Table       table
}

// A cost is what a run took, and is the last part of its section.
type cost struct {
	Facts  []Fact
	Text   string
	Chart  []inlineFigure
	Folded []table
}

func resultSection(ctx context.Context, r *framework.Result) (*section, error) {
	results := []*framework.Result{r}
	s := answerSection(results, answer.Of(r, maxRows), r.Warnings)
	if borders := borderTables(r, maxRows, ""); framework.Named(r.Grid()) {
		s.Folded = withRows(borders)
	} else {
		s.Tables = borders
	}
	s.Cost = newCost(r)
	if units, zeros := r.BorderSize(); r.Complete {
		s.Cost.Facts = append(s.Cost.Facts, Fact{"floor (border points)", notation.Count(units + zeros)})
	}
	s.Cost.Facts = append(s.Cost.Facts, Fact{"rounds", notation.Count(r.Rounds)})
	if len(r.Stages) > 1 {
		s.Cost.Folded = append(s.Cost.Folded, stageTable(r.Stages))
	}
	figures, err := usualFigures(r)
	if err != nil || len(figures) == 0 {
		return s, err
	}
	for _, f := range figures {
		s.Figures = append(s.Figures, f.inline(f.kind))
	}
	h := figures[0].history
	c, err := s.addReplay(ctx, h)
	if err == nil && s.Replay != "" {
		chart := settledChart([]*history{h}, []curve{c})
		s.Cost.Chart = append(s.Cost.Chart, chart.inline(chart.kind))
	}
	return s, err
}

func contoursSection(c *framework.Contours) (*section, error) {
	rows := max(10, maxRows/len(c.Results))
	s := answerSection(c.Results, answer.OfContours(c, rows), c.Warnings())
	for _, r := range c.Results {
		s.Folded = append(s.Folded, withRows(borderTables(r, rows, ", for "+answer.ThresholdText(r.Threshold)))...)
	}
	whole := *c.Results[0]
	whole.Queries, whole.Replayed, whole.Verified, whole.Elapsed = c.Queries, c.Replayed, c.Verified, c.Elapsed
	s.Cost = newCost(&whole)
	figures, err := contourFigures(c)
	for _, f := range figures {
		s.Figures = append(s.Figures, f.inline(cmp.Or(f.Title, f.kind)))
	}
	return s, err
}

func withRows(tables []table) []table {
	return slices.DeleteFunc(tables, func(t table) bool { return len(t.Rows) == 0 })
}

// answerSection begins a section with the answer, the reasons to doubt it, and the what-if control.
func answerSection(results []*framework.Result, a answer.Answer, warnings []string) *section {
	r := results[0]
	s := &section{Heading: cmp.Or(clip(r.Name, maxText), subjectOf(results)), Test: r.Oracle.Identity, Confidence: a.Confidence, WhatIf: whatIfJSON(results)}
	for _, st := range a.Statements {
		s.Answer = append(s.Answer, statement{clip(st.Text, maxSentences), st.After, answerTable(st.Table)})
	}
	for _, caveat := range a.Caveats {
		s.Caveats = append(s.Caveats, clip(caveat, maxSentences))
	}
	for _, warning := range warnings[:min(len(warnings), maxWarnings)] {
		s.Warnings = append(s.Warnings, clip(warning, maxSentences))
	}
	if more := len(warnings) - maxWarnings; more > 0 {
		s.Warnings = append(s.Warnings, "there are "+notation.Count(more)+" more; save the result to read them")
	}
	return s
}

// subjectOf heads results that have no name.
func subjectOf(results []*framework.Result) string {
	r := results[0]
	g, words := r.Grid(), answer.WordsFor(r)
	subject := "What it takes to " + words.Yes.Do
	switch {
	case !framework.Named(g):
		return "Result of " + resultName(r) + " on " + shape(g)
	case len(results) > 1 && r.Threshold.Grades != nil:
		subject = "What each grade takes"
	case len(results) > 1:
		subject = "What each threshold takes"
	case r.Standing != nil:
		subject = "The cheapest way to " + words.Yes.Do
	}
	if answer.AreSets(g) {
		return subject + ", out of " + notation.Plural(len(g.Maxima()), "item")
	}
	var names []string
	for _, axis := range relevantAxes(results...) {
		names = append(names, clip(g.Axis(axis).Name(), maxLabel))
	}
	if len(names) == 0 || len(names) > maxMappedAxes {
		return subject
	}
	return subject + ": " + strings.Join(names, ", ")
}

// newCost counts the journal's calls as questions too, since the result rests on them.
func newCost(r *framework.Result) *cost {
	g := r.Grid()
	c := &cost{
		Facts:  []Fact{{"questions", notation.Count(r.Replayed + r.Queries)}},
		Text:   fmt.Sprintf("A grid of %s, %s in all. Strategy: %s. Seed: %d.", shape(g), sizeText(g, "point"), clip(r.Strategy, 2*maxText), r.Seed),
		Folded: []table{axisTable(g)},
	}
	if r.Assumed {
		c.Text += " Points that were not asked are inferred, which holds if the function is monotone."
	}
	elapsed := "time"
	if r.Replayed > 0 {
		c.Facts[0].Name, elapsed = "questions in all", "time of this run"
		c.Facts = append(c.Facts, Fact{"from the journal", notation.Count(r.Replayed)}, Fact{"new in this run", notation.Count(r.Queries)})
	}
	for _, f := range []Fact{{"asked to verify", notation.Count(r.Verified)}, {"points skipped", notation.Count(len(r.Skipped))}} {
		if f.Value != "0" {
			c.Facts = append(c.Facts, f)
		}
	}
	c.Facts = append(c.Facts, Fact{elapsed, durationText(r.Elapsed)})
	return c
}

func durationText(d time.Duration) string {
	switch {
	case d < time.Second:
		return fmt.Sprintf("%.3g ms", float64(d.Round(10*time.Microsecond))/1e6)
	case d < time.Minute:
		return fmt.Sprintf("%.3g s", d.Seconds())
	}
	return d.Round(time.Second).String()
}

// testFacts names each distinct test of the sections, such as its command. An
// identity keeps its form for good, so the word that begins a command's can be dropped.
func testFacts(sections []*section) (facts []Fact) {
	for _, s := range sections {
		if f := (Fact{"test", strings.TrimPrefix(s.Test, "command ")}); s.Test != "" && !slices.Contains(facts, f) {
			facts = append(facts, f)
		}
	}
	return facts
}

package report

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A section is what a page shows for one item. Empty parts are left out.
type section struct {
	ID, Heading   string
	Text, Printed string
	Facts         []Fact
	Notes         []string
	Replay        string // the steps, as JSON
	Figures       []inlineFigure
	Tables        []table
	Folded        []table // shown on a click
}

func (s *section) onlyFigures() bool {
	return len(s.Figures) > 0 && s.Heading == "" && s.Replay == "" && len(s.Notes) == 0
}

func newSection(ctx context.Context, item any) (*section, error) {
	switch item := item.(type) {
	case *Figure:
		s := &section{Figures: []inlineFigure{item.inline(clip(item.Title, maxText))}}
		if item.history == nil {
			return s, nil
		}
		_, err := s.addReplay(ctx, item.history)
		return s, err
	case *framework.Result:
		return resultSection(ctx, item)
	case *experiment.Comparison:
		return comparisonSection(item)
	case string:
		return &section{Text: cleanLines(item)}, nil
	case fmt.Stringer:
		return &section{Printed: cleanLines(item.String())}, nil
	}
	return nil, fmt.Errorf("a page cannot show a %T", item)
}

// cleanLines is clip for a text that keeps its lines.
func cleanLines(text string) string {
	lines := strings.Split(shorten(text, maxParagraph), "\n")
	for i, line := range lines {
		lines[i] = svg.Clean(line)
	}
	return strings.Join(lines, "\n")
}

// addReplay gives s a slider, if h holds any questions, and returns their curve.
func (s *section) addReplay(ctx context.Context, h *history) (curve, error) {
	if h.steps == 0 {
		if h.questions > 0 {
			s.Notes = append(s.Notes, "A result that was read from a file does not hold its questions, so they are not marked or replayed.")
		}
		return curve{}, nil
	}
	c, err := h.curve(ctx)
	if err != nil {
		return c, err
	}
	if h.steps < h.questions {
		s.Notes = append(s.Notes, fmt.Sprintf("The replay shows the first %s of %s questions.", notation.Count(h.steps), notation.Count(h.questions)))
	}
	steps, err := json.Marshal(h.captions(c))
	s.Replay = string(steps)
	return c, err
}

func resultSection(ctx context.Context, r *framework.Result) (*section, error) {
	g := r.Grid()
	s := &section{
		Heading: cmp.Or(clip(r.Name, maxText), "Result of "+resultName(r)), Facts: resultFacts(r),
		Text:   fmt.Sprintf("A grid of %s, %s in all. Strategy: %s. Seed: %d.", shape(g), sizeText(g, "point"), clip(r.Strategy, 2*maxText), r.Seed),
		Tables: []table{borderTable(r, framework.Unit), borderTable(r, framework.Zero)},
		Folded: []table{axisTable(g)},
	}
	if len(r.Stages) > 1 {
		s.Folded = append(s.Folded, stageTable(r.Stages))
	}
	if !r.Complete {
		s.Notes = append(s.Notes, "The run stopped before the grid was settled, so these are the borders of what is known.")
	}
	if r.Assumed {
		s.Text += " Points that were not asked are inferred, which holds if the function is monotone."
	}
	figures, err := usualFigures(r)
	if err != nil {
		return nil, err
	}
	for _, f := range figures {
		s.Figures = append(s.Figures, f.inline(f.kind))
	}
	h := figures[0].history
	c, err := s.addReplay(ctx, h)
	if err == nil && s.Replay != "" {
		chart := settledChart([]*history{h}, []curve{c})
		s.Figures = append(s.Figures, chart.inline(chart.kind))
	}
	return s, err
}

func resultFacts(r *framework.Result) []Fact {
	facts := []Fact{{"outcome", "complete"}}
	if !r.Complete {
		facts = []Fact{{"stopped by", strings.ReplaceAll(clip(string(r.Stop), maxLabel), "_", " ")}, {"settled", percent(r.Settled())}}
	}
	facts = append(facts, Fact{"questions", notation.Count(r.Queries)})
	if r.Replayed > 0 {
		facts = append(facts, Fact{"from the journal", notation.Count(r.Replayed)})
	}
	if r.Verified > 0 {
		facts = append(facts, Fact{"asked to verify", notation.Count(r.Verified)})
	}
	if units, zeros := r.BorderSize(); r.Complete {
		facts = append(facts, Fact{"floor (border points)", notation.Count(units + zeros)})
	}
	return append(facts, Fact{"rounds", notation.Count(r.Rounds)}, Fact{"time", durationText(r.Elapsed)})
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

func comparisonSection(c *experiment.Comparison) (*section, error) {
	s := &section{Heading: "Comparison", Tables: []table{comparisonTable(c)}}
	if parts := partsOf(c); len(parts) == 1 {
		s.Heading = cmp.Or(clip(parts[0].name(), maxText), "Comparison on "+gridName(parts[0].grid()))
	}
	for _, mean := range []bool{false, true} {
		f, err := Sweep(c, SweepOptions{Mean: mean})
		if errors.Is(err, errNothingMeasured) || errors.Is(err, errCrowded) {
			s.Notes = append(s.Notes, "There is no chart: "+err.Error()+".")
			break
		}
		if err != nil {
			return nil, err
		}
		// The chart of a single comparison shows both the worst and the mean.
		if s.Figures = append(s.Figures, f.inline(f.kind)); len(partsOf(c)) == 1 {
			break
		}
	}
	return s, nil
}

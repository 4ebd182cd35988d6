package report

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/report/internal/svg"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A section is what a page shows for one item, in this order. Empty parts are left out.
type section struct {
	ID, Heading   string
	Text, Printed string
	Answer        []statement
	Caveats       []string
	Warnings      []string
	Confidence    string
	WhatIf        string // This is a whatIf as JSON.
	Notes         []string
	Replay        string // This holds the steps as JSON.
	Figures       []inlineFigure
	Tables        []table
	Folded        []table // These are shown on a click.
	Cost          *cost
	Test          string // This is the oracle's identity, which the end of the page shows.
}

func (s *section) onlyFigures() bool {
	return len(s.Figures) > 0 && s.Heading == "" && s.Answer == nil && s.Tables == nil && s.Replay == "" && len(s.Notes) == 0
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
	case *framework.Contours:
		return contoursSection(item)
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

func comparisonSection(c *experiment.Comparison) (*section, error) {
	s := &section{Heading: "Comparison", Tables: []table{comparisonTable(c)}}
	if parts := partsOf(c); len(parts) == 1 {
		s.Heading = cmp.Or(clip(parts[0].name(), maxText), "Comparison on "+gridName(parts[0].grid()))
	}
	for _, mean := range []bool{false, true} {
		f, err := Sweep(c, SweepOptions{Mean: mean})
		if errors.Is(err, errNothingMeasured) || errors.Is(err, errTooManyRows) {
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

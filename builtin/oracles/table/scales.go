package table

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/builtin/oracles/table/internal/isotonic"
	"github.com/mrec-lab/mrec-lab/framework"
)

// A ranking puts a table's labels in order, from the worst, which has rank 0.
type ranking struct {
	ofLabel []int32
	values  []framework.Observation // of each rank
	// bands, if set, counts for each rank the limits of the run that it passes.
	// The run cannot tell two ranks in one band apart.
	bands []int32
}

func (s *ranking) top() int32 { return int32(len(s.values) - 1) }

func (s *ranking) band(rank int32) int32 {
	if s.bands == nil {
		return rank
	}
	return s.bands[rank]
}

func (s *ranking) ratings(rows []row) []isotonic.Rating {
	ratings := make([]isotonic.Rating, len(rows))
	for i, r := range rows {
		ratings[i] = isotonic.Rating{Point: r.place, Rank: s.ofLabel[r.label]}
	}
	return ratings
}

func (s *ranking) reversed() *ranking {
	r := &ranking{values: slices.Clone(s.values)}
	slices.Reverse(r.values)
	for _, rank := range s.ofLabel {
		r.ofLabel = append(r.ofLabel, s.top()-rank)
	}
	return r
}

// say returns what a row says, for a message.
func (s *ranking) say(r row) string { return s.values[s.ofLabel[r.label]].String() }

// on checks or repairs the table on a scale. It returns the value of each rank, and
// the rank of each place.
func (t *table) on(ctx context.Context, scale framework.Scale) (values []framework.Observation, ranks []int32, err error) {
	if wantsAnswers(scale) {
		ranks, err = t.answers(ctx)
		return answerValues, ranks, err
	}
	s, err := t.rank(scale)
	if err != nil {
		return nil, nil, err
	}
	ranks, err = t.settle(ctx, s)
	return s.values, ranks, err
}

func wantsAnswers(scale framework.Scale) bool { return !scale.Numbers && scale.Grades == nil }

// rank orders the labels as the numbers or grades that a run wants.
func (t *table) rank(scale framework.Scale) (*ranking, error) {
	switch {
	case t.positive != nil:
		return nil, t.file.Errorf(0, "positive= makes the labels yes and no, but the run wants numbers or grades; leave it out")
	case scale.Grades != nil:
		return t.grades(scale.Grades)
	}
	return t.numbers(scale)
}

func (t *table) grades(grades []string) (*ranking, error) {
	s, levels := new(ranking), make([]any, len(grades))
	for i, grade := range grades {
		levels[i], s.values = grade, append(s.values, framework.Observation{Outcome: framework.Graded, Grade: grade})
	}
	m, err := listMatcher(t.file, levels)
	if err != nil {
		return nil, fmt.Errorf("grades=: %w", err)
	}
	for _, l := range t.labels {
		rank, err := m.index(l.text)
		if err != nil {
			return nil, t.file.Errorf(l.line, "the label %s is not one of the grades %s; correct it, or add it to grades=",
				tabular.Quote(l.text), tabular.Quote(grades...))
		}
		s.ofLabel = append(s.ofLabel, int32(rank))
	}
	return s, nil
}

// numbers ranks the numbers, and below them the labels such as "failed", which are
// no at every threshold.
func (t *table) numbers(scale framework.Scale) (*ranking, error) {
	ofLabel, failed := make([]float64, len(t.labels)), make([]bool, len(t.labels))
	var sorted []float64
	for i, l := range t.labels {
		x, err := t.file.Number(l.text)
		yes, isAnswer := t.answerOf(l.text)
		switch {
		case err == nil:
			ofLabel[i], sorted = x, append(sorted, x)
		case isAnswer && !yes:
			failed[i] = true
		case errors.Is(err, tabular.ErrNotNumber):
			return nil, t.file.Errorf(l.line, "the label %w, and the run compares numbers; correct it, or choose another column with label=", err)
		default:
			return nil, t.file.Errorf(l.line, "%w", err)
		}
	}
	slices.Sort(sorted)
	sorted = slices.Compact(sorted)
	s := &ranking{ofLabel: make([]int32, len(t.labels))}
	if slices.Contains(failed, true) {
		s.values = append(s.values, framework.Observed(false))
	}
	first := len(s.values)
	for _, x := range sorted {
		s.values = append(s.values, framework.Observation{Outcome: framework.Measured, Number: x})
	}
	atMost := scale.AtMost || len(scale.Limits) == 0 && t.falls(ofLabel, failed)
	if atMost {
		slices.Reverse(s.values[first:])
	}
	for i, x := range ofLabel {
		at, _ := slices.BinarySearch(sorted, x)
		if atMost {
			at = len(sorted) - 1 - at
		}
		if !failed[i] {
			s.ofLabel[i] = int32(first + at)
		}
	}
	s.setBands(atMost, scale.Limits)
	return s, nil
}

func (s *ranking) setBands(atMost bool, limits []float64) {
	if len(limits) == 0 {
		return
	}
	s.bands = make([]int32, len(s.values))
	for _, limit := range limits {
		threshold := framework.Threshold{Value: limit, AtMost: atMost}
		for rank, v := range s.values {
			if v.Outcome == framework.Measured && threshold.Passes(v.Number) {
				s.bands[rank]++
			}
		}
	}
}

// falls reports whether the numbers tend to fall as the levels rise. It tells which
// way is better to a caller that does not say.
func (t *table) falls(ofLabel []float64, failed []bool) bool {
	var n, heights, numbers, products float64
	for _, r := range t.rows {
		if failed[r.label] {
			continue
		}
		height := 0.0
		for _, level := range t.domain.point(r.place) {
			height += float64(level)
		}
		x := ofLabel[r.label]
		n, heights, numbers, products = n+1, heights+height, numbers+x, products+height*x
	}
	return n*products < heights*numbers
}

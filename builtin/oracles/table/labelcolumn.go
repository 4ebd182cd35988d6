package table

import (
	"errors"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework"
)

// findLabel takes the one column that is left or, of several, the one that
// holds answers.
func (r *reader) findLabel() error {
	header := r.table.Header
	isAxis := make([]bool, len(header.Cells))
	for _, place := range r.places {
		isAxis[place] = true
	}
	var left []int
	var names []string
	for i, name := range header.Cells {
		if (name != "" || header.Line == 0) && !isAxis[i] {
			left, names = append(left, i), append(names, name)
		}
	}
	if len(left) == 0 {
		return r.file.Errorf(header.Line, "every column is an axis; add one for the answers")
	}
	if border := r.table.BorderColumn(); r.positive == nil && slices.Contains(left, border) {
		left = []int{border}
	}
	if len(left) > 1 {
		found, err := r.holdingAnswers(slices.Clone(left))
		if err == nil && len(found) == 0 && r.positive == nil {
			found, err = r.holdingNumbers(left)
		}
		if err != nil {
			return err
		}
		left = found
		if len(left) != 1 {
			return r.file.Errorf(header.Line, "the answers could be in any of the columns %s; choose one with label=", tabular.Quote(names...))
		}
		r.file.Noticef(0, "the answers are taken from the column %s; choose another with label=", tabular.Quote(header.Cells[left[0]]))
	}
	r.label = left[0]
	return nil
}

// holdingAnswers keeps the columns that have a positive label or, if none is
// listed, that have answers and nothing else.
func (r *reader) holdingAnswers(places []int) ([]int, error) {
	holds, hasVerdicts := map[int]bool{}, map[int]bool{}
	err := r.each(func(row tabular.Row, _ framework.Point) error {
		places = slices.DeleteFunc(places, func(i int) bool {
			cell := row.Cells[i]
			if r.isBlank(cell) || tabular.Fault(cell) != nil {
				return false
			}
			yes, ok := r.answerOf(cell)
			_, isTruth := truth(r.file, cell)
			holds[i], hasVerdicts[i] = holds[i] || yes || r.positive == nil, hasVerdicts[i] || !isTruth && r.positive == nil
			return !ok
		})
		return nil
	})
	places = slices.DeleteFunc(places, func(i int) bool { return !holds[i] })
	if !slices.ContainsFunc(places, func(i int) bool { return hasVerdicts[i] }) {
		return places, err
	}
	// A plain yes and no comes before pass and fail, which may only say that the run
	// ended well. Pass and fail come before a column such as exit_code.
	precedence := func(i int) int {
		switch {
		case hasVerdicts[i]:
			return 1
		case r.positive == nil && inDoubt(r.table.Header.Cells[i], "1"):
			return 2
		}
		return 0
	}
	first := precedence(slices.MinFunc(places, func(i, j int) int { return precedence(i) - precedence(j) }))
	return slices.DeleteFunc(places, func(i int) bool { return precedence(i) != first }), err
}

// holdingNumbers keeps the columns that have numbers and nothing else.
func (r *reader) holdingNumbers(places []int) ([]int, error) {
	holds := map[int]bool{}
	err := r.each(func(row tabular.Row, _ framework.Point) error {
		places = slices.DeleteFunc(places, func(i int) bool {
			if r.isBlank(row.Cells[i]) {
				return false
			}
			_, err := r.file.Number(row.Cells[i])
			holds[i] = true
			return errors.Is(err, tabular.ErrNotNumber)
		})
		return nil
	})
	return slices.DeleteFunc(places, func(i int) bool { return !holds[i] }), err
}

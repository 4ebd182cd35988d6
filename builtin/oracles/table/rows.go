package table

import (
	"context"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework"
)

// A reader turns the rows of a table into points and answers.
type reader struct {
	grid     framework.Grid
	file     *tabular.File
	table    *tabular.Table
	levels   []*matcher // of each axis
	positive *matcher   // nil if the labels say yes and no themselves
	places   []int      // the column of each axis
	label    int
}

func open(ctx context.Context, g framework.Grid, path string, opts Options) (*reader, error) {
	f, err := tabular.Open(ctx, path, opts.File)
	if err != nil {
		return nil, err
	}
	f.SplitAtSpaces() // a table has at least two columns
	r := &reader{grid: g, file: f}
	for i := range g.Maxima() {
		r.levels = append(r.levels, newMatcher(f, g.Axis(i)))
	}
	if len(opts.Positive) > 0 {
		labels, err := framework.NewGrid(framework.Levels("positive", opts.Positive...))
		if err != nil {
			return nil, err
		}
		r.positive = newMatcher(f, labels.Axis(0))
	}
	return r, r.findColumns(opts)
}

// each calls visit for every row, with Unknown where the label is missing.
// The point is reused.
func (r *reader) each(visit func(line int, p framework.Point, v framework.Value) error) error {
	p, values := make(framework.Point, len(r.places)), map[string]framework.Value{}
	var labels []string
	err := r.table.Each(func(row tabular.Row) (err error) {
		for i, place := range r.places {
			if p[i], err = r.levels[i].index(row.Cells[place]); err != nil {
				return r.file.Errorf(row.Line, "%w", err)
			}
		}
		cell := row.Cells[r.label]
		v, seen := values[cell]
		if !seen {
			var ok bool
			if v, ok = r.valueOf(cell); !ok {
				return r.file.Errorf(row.Line, "the label %s is neither yes nor no; correct it, or list the labels that mean yes with positive=", tabular.Quote(cell))
			}
			values[cell], labels = v, append(labels, cell)
		}
		return visit(row.Line, p, v)
	})
	if err != nil || r.positive == nil {
		return err
	}
	return r.checkPositive(slices.DeleteFunc(labels, func(cell string) bool { return values[cell] == framework.Unknown }))
}

// noAnswer has the ways in which spreadsheets, R, pandas and databases write a
// missing value. None of them may pass for a no.
var noAnswer = []string{"", "?", "na", "n/a", "#n/a", "nan", "null"}

func (r *reader) valueOf(cell string) (v framework.Value, ok bool) {
	if r.positive != nil && r.positive.has(cell) {
		return framework.Unit, true
	}
	if slices.Contains(noAnswer, strings.ToLower(cell)) {
		return framework.Unknown, true
	}
	if r.positive != nil {
		// "pass." is more likely a slip than a label that means no.
		return framework.Zero, !r.positive.has(strings.TrimRight(cell, ".,;:!?"))
	}
	if unit, ok := truth(r.file, cell); !ok || !unit {
		return framework.Zero, ok
	}
	return framework.Unit, true
}

// checkPositive catches a misspelt positive label, which would turn yes into no.
func (r *reader) checkPositive(labels []string) error {
	axis := r.positive.axis
	absent := levelTexts(axis)
	for _, cell := range labels {
		if i, err := r.positive.index(cell); err == nil {
			absent = slices.DeleteFunc(absent, func(text string) bool { return text == axis.Text(i) })
		}
	}
	const format = "no row has the label %s, which positive= lists; the labels are %s"
	switch {
	case len(absent) > axis.Max() && len(labels) > 1:
		return r.file.Errorf(0, format, tabular.Quote(absent...), tabular.Quote(labels...))
	case len(absent) > 0 && len(labels) > 0:
		r.file.Noticef(0, format, tabular.Quote(absent...), tabular.Quote(labels...))
	}
	return nil
}

func (r *reader) conflict(line, earlier int, p framework.Point, unit bool) error {
	return r.file.Errorf(line, "the rows conflict: %s is %s here, but %s on line %d; remove the wrong row, or add the axis in which they differ",
		framework.Format(r.grid, p), word(unit), word(!unit), earlier)
}

func word(unit bool) string {
	if unit {
		return "yes"
	}
	return "no"
}

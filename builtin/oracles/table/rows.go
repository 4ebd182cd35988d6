package table

import (
	"context"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// A reader turns the cells of a file into points and labels.
type reader struct {
	grid     framework.Grid
	opts     Options
	file     *tabular.File
	table    *tabular.Table
	levels   []*matcher // of each axis
	positive *matcher   // nil if the labels speak for themselves
	places   []int      // the column of each axis
	label    int
	pointOf  func(cells []string, p framework.Point) error
}

func open(ctx context.Context, g framework.Grid, path string, opts Options) (*reader, error) {
	f, err := tabular.Open(ctx, path, opts.File)
	if err != nil {
		return nil, err
	}
	f.SplitAtSpaces() // a table has at least two columns
	r := &reader{grid: g, opts: opts, file: f}
	for i := range g.Maxima() {
		r.levels = append(r.levels, newMatcher(f, g.Axis(i)))
	}
	if len(opts.Positive) > 0 {
		if r.positive, err = listMatcher(f, opts.Positive); err != nil {
			return nil, fmt.Errorf("positive=: %w", err)
		}
	}
	if r.openSavedSets() {
		return r, nil
	}
	r.pointOf = r.pointByColumns
	return r, r.findColumns(opts)
}

func (r *reader) pointByColumns(cells []string, p framework.Point) (err error) {
	for i := 0; i < len(p) && err == nil; i++ {
		p[i], err = r.levels[i].index(cells[r.places[i]])
	}
	return err
}

// each calls visit for every row but those that add up the others. The point is reused.
func (r *reader) each(visit func(row tabular.Row, p framework.Point) error) error {
	p := make(framework.Point, len(r.levels))
	return r.table.Each(func(row tabular.Row) error {
		err := r.pointOf(row.Cells, p)
		switch {
		case err == nil:
			return visit(row, p)
		case r.isTotal(row):
			r.table.LeaveOutTotal(row)
			return nil
		}
		return r.file.Errorf(row.Line, "%w", err)
	})
}

// isTotal reports whether a row begins with a word such as Total that is no level.
func (r *reader) isTotal(row tabular.Row) bool {
	place := row.TotalAt()
	axis := slices.Index(r.places, place)
	return place >= 0 && (axis < 0 || !r.levels[axis].has(row.Cells[place]))
}

// A table is the rows of a file that have a label. It is not safe for concurrent use.
type table struct {
	*reader
	domain domain
	repair Repair
	rows   []row
	labels []label // each once

	guessed error // set if the latest repair has made up values
}

// A row has a place in the table's domain, and an index in its labels.
type row struct{ line, place, label int32 }

// A label is a cell of the label's column, with the first line that has it.
type label struct {
	text string
	line int
}

const partialCure = "if the table covers only a part of the grid, give it to recognize as known=read_answers(...)"

func readWhole(ctx context.Context, g framework.Grid, path string, opts Options, repair Repair) (*table, error) {
	r, err := open(ctx, g, path, opts)
	if err != nil {
		return nil, err
	}
	if size := framework.Size(g); !size.IsInt64() || size.Int64() > maxPoints {
		return nil, r.file.Errorf(0, "the grid has more than the limit of %d points for a table; %s", maxPoints, partialCure)
	}
	return r.readRows(newWhole(g), repair)
}

func readPart(ctx context.Context, g framework.Grid, path string, opts Options, repair Repair) (*table, *scattered, error) {
	r, err := open(ctx, g, path, opts)
	if err != nil {
		return nil, nil, err
	}
	part := &scattered{places: map[string]int32{}}
	t, err := r.readRows(part, repair)
	return t, part, err
}

func (r *reader) readRows(d domain, repair Repair) (*table, error) {
	t, indices := &table{reader: r, domain: d, repair: repair}, map[string]int32{}
	var blank, firstBlank int
	err := r.each(func(cells tabular.Row, p framework.Point) error {
		cell := cells.Cells[r.label]
		index, seen := indices[cell]
		switch {
		case seen:
		case r.isBlank(cell) && t.needsEveryPoint():
			return r.file.Errorf(cells.Line, "the answer for %s is missing; fill it in, or %s", framework.Format(r.grid, p), partialCure)
		case r.isBlank(cell):
			if blank++; blank == 1 {
				firstBlank = cells.Line
			}
			return nil
		case tabular.Fault(cell) != nil && !r.isPositive(cell):
			return r.file.Errorf(cells.Line, "%w", tabular.Fault(cell))
		default:
			index = int32(len(t.labels))
			indices[cell], t.labels = index, append(t.labels, label{cell, cells.Line})
		}
		t.rows = append(t.rows, row{int32(cells.Line), d.place(p), index})
		return nil
	})
	if err == nil && blank > 0 {
		r.file.Noticef(firstBlank, "rows with no answer are left out: %s, of which this is the first", notation.Count(blank))
	}
	return t, err
}

// needsEveryPoint is false under a repair, which defines a function on the whole
// grid from any rows.
func (t *table) needsEveryPoint() bool {
	_, isWhole := t.domain.(*whole)
	return isWhole && t.repair == Refuse
}

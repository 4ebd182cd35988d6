package table

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework"
)

// findColumns sets r.table, r.places and r.label.
func (r *reader) findColumns(opts Options) error {
	columns, unused := make([]Column, len(r.levels)), maps.Clone(opts.Columns)
	for i := range columns {
		name := r.grid.Axis(i).Name()
		if columns[i] = opts.Columns[name]; columns[i] == nil {
			columns[i] = name
		}
		delete(unused, name)
	}
	if len(unused) > 0 {
		return fmt.Errorf("columns= mentions %s, but the grid has no such axis", tabular.Quote(slices.Sorted(maps.Keys(unused))...))
	}
	var names []string
	for _, c := range append(columns, opts.Label) {
		if name, ok := c.(string); ok {
			names = append(names, name)
		}
	}
	var err error
	switch {
	case opts.Header != nil:
		r.table, err = r.file.Headless(opts.Header)
	case len(names) == 0:
		err = r.openUnnamed()
	default:
		r.table, err = r.file.Table(names...)
	}
	if errors.Is(err, tabular.ErrNoColumn) {
		if len(opts.Columns) > 0 || !r.inGridOrder(opts.Label) {
			return fmt.Errorf("%w; use columns= to name the columns of a file with no header, or to give the column of each axis", err)
		}
		return r.openUnnamed()
	}
	if err != nil {
		return err
	}
	if err := r.place(columns, opts.Label); err != nil {
		return err
	}
	if opts.Label == nil {
		err = r.findLabel()
	}
	return err
}

// place looks the columns up in the header.
func (r *reader) place(columns []Column, label Column) error {
	if label != nil {
		columns = append(columns, label)
	}
	taken := map[int]bool{}
	for i, c := range columns {
		at, err := r.locate(c)
		if err != nil {
			return err
		}
		if taken[at] {
			return r.file.Errorf(0, "the column %v is used twice; give each axis and the label a column of its own", c)
		}
		if taken[at] = true; i < len(r.levels) {
			r.places = append(r.places, at)
		} else {
			r.label = at
		}
	}
	return nil
}

func (r *reader) locate(c Column) (int, error) {
	switch c := c.(type) {
	case string:
		return r.table.Column(c)
	case int:
		width := len(r.table.Header.Cells)
		if c < -width || c >= width {
			return 0, r.file.Errorf(0, "there is no column %d; the places go from 0 to %d", c, width-1)
		}
		return (c + width) % width, nil
	}
	return 0, fmt.Errorf("%v is not a column; give its name or its place", c)
}

// openUnnamed opens a table whose columns go by place. It may have a header.
func (r *reader) openUnnamed() (err error) {
	first := r.file.FirstFull().Cells
	if r.isData(first) {
		r.table, err = r.file.Headless(make([]string, len(first)))
	} else {
		r.table, err = r.file.Table()
	}
	return err
}

// isData reports whether a row has a level for most axes, as no header does.
func (r *reader) isData(cells []string) bool {
	const enoughAxes, enoughCells = 20, 1000 // to tell, however wide the table is
	axes, levels := r.levels[:min(len(r.levels), enoughAxes)], 0
	for _, cell := range cells[:min(len(cells), enoughCells)] {
		if slices.ContainsFunc(axes, func(m *matcher) bool { return m.has(cell) }) {
			levels++
		}
	}
	return 2*levels > len(axes)
}

// inGridOrder takes the columns by place, if there is one for each axis and one
// for the label, and either the file or the grid has no names to go by.
func (r *reader) inGridOrder(label Column) bool {
	n, first := len(r.levels), r.file.FirstFull()
	headless := r.isData(first.Cells)
	if len(first.Cells) != n+1 || !headless && framework.Named(r.grid) {
		return false
	}
	candidates := []int{n, 0}
	switch label := label.(type) {
	case int:
		if label < -n-1 || label > n {
			return false
		}
		candidates = []int{(label + n + 1) % (n + 1)}
	case string:
		candidates = []int{slices.IndexFunc(first.Cells, func(name string) bool { return tabular.Fold(name) == tabular.Fold(label) })}
		if headless || candidates[0] < 0 {
			return false
		}
	}
	r.label = slices.MaxFunc(candidates, func(a, b int) int { return r.fit(a) - r.fit(b) })
	for i := range n + 1 {
		if i != r.label {
			r.places = append(r.places, i)
		}
	}
	r.file.Noticef(0, "the columns are taken in the order of the axes, with the label at place %d; to say otherwise, give columns= and label=", r.label)
	return true
}

// fit counts the first rows that hold levels in all but the label's column.
func (r *reader) fit(label int) (rows int) {
	for _, row := range r.file.Head() {
		fits := len(row.Cells) > len(r.levels)
		for i := 0; fits && i < len(r.levels); i++ {
			place := i
			if i >= label {
				place++
			}
			fits = r.levels[i].has(row.Cells[place])
		}
		if fits {
			rows++
		}
	}
	return rows
}

package table

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
	"github.com/mrec-lab/mrec-lab/framework"
)

// A result on a grid of subsets is saved with no column for each axis. A row names
// the chosen axes in its first cell, or else the others in its second.
var setColumns = []string{"items", "left_out", "border"}

// openSavedSets reports whether the file is such a result, and if so prepares to read it.
func (r *reader) openSavedSets() bool {
	header := r.file.Head()[0].Cells
	if !framework.IsSubsets(r.grid) || len(header) < len(setColumns) || !slices.Equal(header[:len(setColumns)], setColumns) {
		return false
	}
	axes := map[string]int{}
	for i := range r.grid.Maxima() {
		axes[r.grid.Axis(i).Name()] = i
	}
	t, err := r.file.Table(setColumns...)
	if err != nil {
		return false
	}
	r.table, r.label = t, len(setColumns)-1
	r.pointOf = func(cells []string, p framework.Point) error {
		list, level := cells[0], 1
		if list == "" {
			list, level = cells[1], 0
		}
		var names []string
		if json.Unmarshal([]byte(list), &names) != nil {
			return fmt.Errorf(`%s is not a list of items, such as ["a","b"]`, tabular.Quote(list))
		}
		for i := range p {
			p[i] = 1 - level
		}
		for _, name := range names {
			i, ok := axes[name]
			if !ok {
				return fmt.Errorf("the grid has no item %s; the result was saved for other items", tabular.Quote(name))
			}
			p[i] = level
		}
		return nil
	}
	return true
}

package tabular

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
)

// maxValues bounds the memory of Values, which holds every cell at once.
const maxValues = 20_000_000

// Values returns the names of the columns and the rows, with one type for each
// column: int64 if all its cells are whole numbers, else float64 if all are
// numbers, else bool if all are true or false, else string. An empty cell is
// nil. Codes such as 007 are strings. Columns with no name are left out.
func (t *Table) Values() (names []string, rows [][]any, err error) {
	if t.headerLooksLikeData() {
		t.file.Noticef(t.Header.Line, "this row is taken for the header; if it is data, name the columns with columns=")
	}
	var places []int
	seen := map[string]int{}
	for i, name := range t.Header.Cells {
		if j, ok := seen[name]; ok {
			return nil, nil, t.file.Errorf(t.Header.Line, "columns %d and %d are both named %s: rename one or, if the file has no header, give columns=", j+1, i+1, Quote(name))
		}
		if name != "" {
			seen[name], names, places = i, append(names, name), append(places, i)
		}
	}
	columns := make([]columnType, len(places))
	count, unnamed := 0, false
	err = t.Each(func(r Row) error {
		if count += len(places); count > maxValues {
			return t.file.Errorf(r.Line, "the table has more than the limit of %d cells", maxValues)
		}
		named := 0
		for k, i := range places {
			if r.Cells[i] != "" {
				named++
				columns[k].observe(t.file, r.Line, r.Cells[i])
			}
		}
		unnamed = unnamed || named < filled(r.Cells)
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	if unnamed {
		t.file.Noticef(t.Header.Line, "a column with no name is left out")
	}
	for k, c := range columns {
		switch {
		case c.texts == 0 && c.ambiguous != nil:
			return nil, nil, t.file.Errorf(c.ambiguousLine, "column %s: %w", Quote(names[k]), c.ambiguous)
		case c.texts > 0 && c.numbers > 9*c.texts && !c.codes:
			t.file.Noticef(c.textLine, "column %s is read as text, because %s is not a number", Quote(names[k]), Quote(c.text))
		}
	}
	err = t.Each(func(r Row) error {
		row := make([]any, len(places))
		for k, i := range places {
			row[k] = columns[k].value(t.file, r.Cells[i])
		}
		rows = append(rows, row)
		return nil
	})
	return names, rows, err
}

// headerLooksLikeData reports whether at least half of the names are numbers,
// or come again in their own columns.
func (t *Table) headerLooksLikeData() bool {
	alike := 0
	for i, name := range t.Header.Cells {
		again := func(r Row) bool {
			return r.Line >= t.first && i < len(r.Cells) && r.Cells[i] == name && !slices.Equal(r.Cells, t.Header.Cells)
		}
		if name != "" && (looksNumeric(name) || slices.ContainsFunc(t.file.head, again)) {
			alike++
		}
	}
	return t.Header.Line > 0 && !t.file.declared && 2*alike >= len(t.Header.Cells)
}

// A columnType gathers what the cells of one column have in common.
type columnType struct {
	numbers, texts, bools   int
	fractions, codes        bool
	text                    string // the first cell that is not a number
	ambiguous               error
	textLine, ambiguousLine int
}

func (c *columnType) observe(f *File, line int, cell string) {
	x, err := f.Number(cell)
	switch {
	case err == nil:
		c.numbers++
		_, intErr := strconv.ParseInt(cell, 10, 64)
		c.fractions = c.fractions || intErr != nil && (x != math.Trunc(x) || math.Abs(x) > 1<<53)
		leadingZero := len(cell) > 1 && cell[0] == '0' && cell[1] >= '0' && cell[1] <= '9'
		c.codes = c.codes || leadingZero || errors.Is(intErr, strconv.ErrRange) && strings.Trim(cell, "0123456789") == ""
	case errors.Is(err, ErrNotNumber):
		if c.texts++; c.texts == 1 {
			c.text, c.textLine = cell, line
		}
		if strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false") {
			c.bools++
		}
	case c.ambiguous == nil:
		c.ambiguous, c.ambiguousLine = err, line
	}
}

func (c *columnType) value(f *File, cell string) any {
	switch {
	case cell == "":
		return nil
	case c.texts == 0 && !c.codes:
		if n, err := strconv.ParseInt(cell, 10, 64); err == nil && !c.fractions {
			return n
		}
		x, _ := f.Number(cell)
		if !c.fractions {
			return int64(x)
		}
		return x
	case c.numbers == 0 && c.ambiguous == nil && c.bools == c.texts:
		return strings.EqualFold(cell, "true")
	}
	return cell
}

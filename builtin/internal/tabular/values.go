package tabular

import (
	"encoding/json"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxValues bounds the memory of Values, which holds every cell at once.
const maxValues = 20_000_000

// Values returns the names of the columns and the rows, with one type for each
// column: int64 if all its cells are whole numbers, else float64 if all are
// numbers, else bool if all are true or false, else string. An empty cell is
// nil. Codes such as 007 and versions such as 3.10 are strings. Columns with no
// name are left out.
func (t *Table) Values() (names []string, rows [][]any, err error) {
	if t.headerLooksLikeData() {
		t.file.Noticef(t.Header.Line, "this row is taken for the header; if it is data, name the columns with columns=")
	}
	columns, err := t.namedColumns()
	if err != nil {
		return nil, nil, err
	}
	if err := t.observe(columns); err != nil {
		return nil, nil, err
	}
	border := t.BorderColumn()
	for _, c := range columns {
		if err := c.decide(t.file, c.place < border); err != nil {
			return nil, nil, err
		}
		names = append(names, c.name)
	}
	err = t.Each(func(r Row) error {
		row := make([]any, len(columns))
		for k, c := range columns {
			cell := r.Cells[c.place]
			if border >= 0 {
				cell = withoutGuard(cell)
			}
			row[k] = c.value(t.file, cell)
		}
		rows = append(rows, row)
		return nil
	})
	return names, rows, err
}

// withoutGuard drops the apostrophe by which a saved result keeps text such as -O2
// from being taken for a formula.
func withoutGuard(cell string) string {
	if len(cell) > 1 && cell[0] == '\'' && strings.IndexByte("-=+@", cell[1]) >= 0 {
		return cell[1:]
	}
	return cell
}

func (t *Table) namedColumns() (columns []*column, err error) {
	byPlace, seen := map[int]*column{}, map[string]int{}
	for i, name := range t.Header.Cells {
		if j, ok := seen[name]; ok {
			return nil, t.file.Errorf(t.Header.Line, "columns %d and %d are both named %s: rename one or, if the file has no header, give columns=", j+1, i+1, Quote(name))
		}
		if name != "" {
			seen[name], byPlace[i] = i, &column{name: name, place: i}
			columns = append(columns, byPlace[i])
		}
	}
	for _, name := range t.file.opts.Text {
		place, err := t.Column(name)
		if err != nil {
			return nil, err
		}
		byPlace[place].asText = true
	}
	return columns, nil
}

// observe shows each column its cells.
func (t *Table) observe(columns []*column) error {
	count, unnamed, last := 0, false, Row{}
	err := t.Each(func(r Row) error {
		count += len(columns)
		if count > maxValues {
			return t.file.Errorf(r.Line, "the table has more than the limit of %d cells", maxValues)
		}
		named := 0
		for _, c := range columns {
			switch cell := r.Cells[c.place]; {
			case cell == "":
				continue
			case !isUncalculated(cell):
				c.observe(t.file, r.Line, cell)
			case r.TotalAt() < 0:
				return t.file.Errorf(r.Line, "%w", Fault(cell))
			default:
				t.file.Noticef(r.Line, "read as empty: %v", Fault(cell))
			}
			named++
		}
		unnamed, last = unnamed || named < filled(r.Cells), Row{}
		if at := r.TotalAt(); at >= 0 {
			last = Row{r.Line, []string{r.Cells[at]}}
		}
		return nil
	})
	if err != nil {
		return err
	}
	if unnamed {
		t.file.Noticef(t.Header.Line, "a column with no name is left out")
	}
	if last.Line > 0 {
		t.file.Noticef(last.Line, "the last row begins with %s, and is read like any other; if it is a total, drop it with [:-1]", Quote(last.Cells...))
	}
	return nil
}

// headerLooksLikeData reports whether at least half of the names are numbers,
// or come again in their own columns.
func (t *Table) headerLooksLikeData() bool {
	below := slices.DeleteFunc(slices.Clone(t.file.head), func(r Row) bool { return r.Line < t.first || slices.Equal(r.Cells, t.Header.Cells) })
	alike := 0
	for i, name := range t.Header.Cells {
		again := func(r Row) bool { return i < len(r.Cells) && r.Cells[i] == name }
		if name != "" && (looksNumeric(name) || slices.ContainsFunc(below, again)) {
			alike++
		}
	}
	return t.Header.Line > 0 && !t.file.declared && 2*alike >= len(t.Header.Cells)
}

// A column gathers what its cells have in common.
type column struct {
	name               string
	place              int
	asText, asVersions bool

	numbers, texts, bools   int
	fractions, codes        bool
	versions                versionSigns
	text                    string // the first cell that is not a number
	ambiguous               error
	textLine, ambiguousLine int
}

func (c *column) observe(f *File, line int, cell string) {
	x, err := f.Number(cell)
	switch {
	case err == nil:
		c.numbers++
		_, intErr := strconv.ParseInt(cell, 10, 64)
		c.fractions = c.fractions || intErr != nil && (x != math.Trunc(x) || math.Abs(x) > 1<<53)
		leadingZero := len(cell) > 1 && cell[0] == '0' && cell[1] >= '0' && cell[1] <= '9'
		c.codes = c.codes || leadingZero || errors.Is(intErr, strconv.ErrRange) && strings.Trim(cell, "0123456789") == ""
		c.versions.observe(cell)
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

var withUnit = regexp.MustCompile(`^(-?\p{Sc} ?[\d.,]+|-?[\d.,]+ ?[\p{Sc}%])$`)

// decide settles the column's type. A saved result writes a number with no spare
// zero, so a level there that has one was text.
func (c *column) decide(f *File, savedLevels bool) error {
	switch {
	case c.asText || c.codes && c.ambiguous == nil:
		c.asText = true
	case c.texts == 0 && c.ambiguous != nil:
		return f.Errorf(c.ambiguousLine, "column %s: %w", Quote(c.name), c.ambiguous)
	case c.texts > 0 && (c.numbers > c.texts || withUnit.MatchString(c.text)):
		f.Noticef(c.textLine, "column %s is read as text, because %s is not a number", Quote(c.name), Quote(c.text))
	case c.texts > 0 || f.opts.Decimal != "":
	case savedLevels && c.versions.example != "" && !amountName.MatchString(c.name):
		c.asText = true
	case c.versions.areVersions(c.name):
		c.asVersions = true
		f.Noticef(0, `column %s is read as text, because %s looks like a version; if it holds numbers, give decimal="."`, Quote(c.name), Quote(c.versions.example))
	case !c.fractions && c.versions.example != "" && !c.versions.refuted && !amountName.MatchString(c.name):
		f.Noticef(0, "column %s is read as whole numbers; to keep a cell such as %s as it is written, name the column in text=", Quote(c.name), Quote(c.versions.example))
	}
	return nil
}

func (c *column) value(f *File, cell string) any {
	switch {
	case cell == "" || isUncalculated(cell):
		return nil
	case c.asText:
	case c.asVersions:
		return pointedVersion(cell)
	case c.texts == 0:
		return c.number(f, cell)
	case c.numbers == 0 && c.ambiguous == nil && c.bools == c.texts:
		return strings.EqualFold(cell, "true")
	}
	return cell
}

func (c *column) number(f *File, cell string) any {
	if n, err := strconv.ParseInt(cell, 10, 64); err == nil && !c.fractions {
		return n
	}
	x, _ := f.Number(cell) // observe has seen that it is one
	switch {
	case !c.fractions:
		return int64(x)
	case f.opts.KeepSpelling && !f.workbook && isRespelt(cell, x):
		return json.Number(cell)
	}
	return x
}

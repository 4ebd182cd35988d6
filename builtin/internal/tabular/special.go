package tabular

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// This file knows the rows and cells that look like data, and are not.

// missing has the ways in which people, spreadsheets, R, pandas and databases write
// that there is no value.
var missing = []string{"", "?", "na", "n/a", "#n/a", "<na>", "nan", "null", `\n`}

// IsMissing reports whether a cell says that it has no value.
func IsMissing(cell string) bool {
	return len(cell) <= len("null") && slices.Contains(missing, strings.ToLower(cell))
}

var totalWord = regexp.MustCompile(`(?i)^((grand |sub[ -]?)?totals?|sum|summe|gesamt):?$`)

// IsTotal reports whether a cell names a row or a column that adds up the others.
func IsTotal(cell string) bool { return len(cell) < 20 && totalWord.MatchString(cell) }

// TotalAt returns the place of the row's first cell that is not empty, if it is a
// word such as Total, and otherwise -1.
func (r Row) TotalAt() int {
	place := slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" })
	if place < 0 || !IsTotal(r.Cells[place]) {
		return -1
	}
	return place
}

// LeaveOutTotal tells the user that a row is left out: once, however often the
// table is read, and only for the first few.
func (t *Table) LeaveOutTotal(r Row) {
	const most = 3
	if t.totals[r.Line] || len(t.totals) == most {
		return
	}
	t.totals[r.Line] = true
	word := r.Cells[slices.IndexFunc(r.Cells, IsTotal)]
	t.file.Noticef(r.Line, "the row %s is taken for a total, and left out, as is any other like it", Quote(word))
}

// spreadsheetError matches what a failed formula shows, in Excel in its commoner
// languages, Google Sheets and LibreOffice, and what a column too narrow exports.
var spreadsheetError = regexp.MustCompile(`^(#[¡¿]?(DIV/0|VALUE|REF|NAME|NUM|NULL|SPILL|CALC|FIELD|BLOCKED|CONNECT|BUSY|UNKNOWN|PYTHON|ERROR|` +
	`WERT|BEZUG|ZAHL|VALEUR|NOM|NOMBRE|NOME|VALOR|VALORE|RIF|NÚM|WAARDE|VERW|DEEL/0|ДЕЛ/0|ЗНАЧ|ССЫЛКА|ИМЯ)[!?]|#(N/A|N/D|NV|Н/Д|GETTING_DATA)|#{4,}|Err:\d{3})$`)

// uncalculated begins the cell that stands for a formula with no value. The cell's
// name follows. No other cell has a NUL.
const uncalculated = "\x00"

func isUncalculated(cell string) bool { return strings.HasPrefix(cell, uncalculated) }

// Fault returns an error if a cell holds no value because its formula has failed,
// or was never calculated. The error does not name the file.
func Fault(cell string) error {
	switch {
	case cell == "" || cell[0] != '#' && cell[0] != 'E' && cell[0] != uncalculated[0]:
	case isUncalculated(cell):
		return fmt.Errorf("the formula in cell %s has no stored value; open the workbook in a spreadsheet program, recalculate it and save it", cell[1:])
	case spreadsheetError.MatchString(cell):
		return fmt.Errorf("%s is a spreadsheet's error, not a value; mend the cell, or remove the row", Quote(cell))
	}
	return nil
}

var borderWords = []string{"lower_unit", "upper_zero", "skipped"}

// BorderColumn returns the place of the column that says lower_unit or upper_zero in
// a result that was saved as CSV. It returns -1 for any other table.
func (t *Table) BorderColumn() int {
	for place, name := range slices.Backward(t.Header.Cells) {
		other := func(r Row) bool {
			return r.Line >= t.first && place < len(r.Cells) && !slices.Contains(borderWords, r.Cells[place])
		}
		if strings.TrimRight(name, "_") == "border" && !slices.ContainsFunc(t.file.head, other) {
			return place
		}
	}
	return -1
}

// SavedValue returns what a saved result says of itself in the first row of a column
// to the right of its border. It is empty if there is no such column.
func (t *Table) SavedValue(name string) string {
	border := t.BorderColumn()
	first := slices.IndexFunc(t.file.head, func(r Row) bool { return r.Line >= t.first })
	if border < 0 || first < 0 {
		return ""
	}
	cells := t.file.head[first].Cells
	for place := border + 1; place < min(len(cells), len(t.Header.Cells)); place++ {
		if strings.TrimRight(t.Header.Cells[place], "_") == name {
			return withoutGuard(cells[place])
		}
	}
	return ""
}

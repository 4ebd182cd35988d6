package tabular

import (
	"errors"
	"slices"
	"strings"
)

// ErrNoColumn is wrapped by the error for a name that no column has.
var ErrNoColumn = errors.New("no column")

// A Table is the rows of a [File] below its header.
type Table struct {
	// Header names the columns; a name may be empty. In a table with no
	// header its Line is 0.
	Header Row

	file     *File
	first    int // the first line that may hold data
	capacity int // the most cells that a row may fill
	columns  map[string][]int
	totals   map[int]bool // the lines of which LeaveOutTotal has told
}

// Table finds the header: the first row that has all the given names or, given
// none, the first that is as full as the rows below. Rows above it are titles.
func (f *File) Table(names ...string) (*Table, error) {
	if len(names) == 0 {
		at := f.firstFullRow()
		f.noticeTitles(at)
		return f.below(f.head[at]), nil
	}
	wanted := map[string]bool{}
	for _, name := range names {
		wanted[foldName(name)] = true
	}
	closest := f.head[f.firstFullRow()]
	most := countNames(closest, wanted)
	for _, r := range f.head {
		found := countNames(r, wanted)
		if found == len(wanted) {
			return f.below(r), nil
		}
		if found > most {
			closest, most = r, found
		}
	}
	t := f.below(closest)
	return nil, t.noColumn(t.missing(names)...)
}

// countNames counts the folded names that a row has.
func countNames(r Row, folded map[string]bool) int {
	found := map[string]bool{}
	for _, cell := range r.Cells {
		if key := foldName(cell); cell != "" && folded[key] {
			found[key] = true
		}
	}
	return len(found)
}

// Headless gives names to all the columns of a file that has no header. Titles
// are skipped as by [File.Table]. If the file has a header with just these
// names after all, that header counts.
func (f *File) Headless(names []string) (*Table, error) {
	at := f.firstFullRow()
	first := f.head[at]
	if len(names) < extent(first.Cells) || len(names) > len(first.Cells) {
		return nil, f.Errorf(first.Line, "columns= has %d names, but the row has %d cells: %s; name every column, in the file's order",
			len(names), extent(first.Cells), Quote(first.Cells...))
	}
	f.noticeTitles(at)
	if t := f.below(first); extent(names) > 0 && len(t.missing(names)) == 0 {
		return t, nil
	}
	t := f.below(Row{Cells: names})
	t.Header.Cells, t.first = names, first.Line
	if f.declared {
		t.first++
	}
	return t, nil
}

// FirstFull returns the first row below any titles: the header, if there is one.
func (f *File) FirstFull() Row {
	r := f.head[f.firstFullRow()]
	return Row{r.Line, r.Cells[:extent(r.Cells)]}
}

func (f *File) firstFullRow() int {
	if f.declared {
		return 0
	}
	typical := typicalFill(f.head)
	for i, r := range f.head {
		n := filled(r.Cells)
		if n > 0 && r.Cells[0] == "" && i+1 < len(f.head) && f.head[i+1].Cells[0] != "" {
			n++ // pandas and R leave the column of row names unnamed
		}
		if n < typical {
			continue
		}
		if i > 0 && isShortHeader(f.head[i-1], r) {
			return i - 1
		}
		return i
	}
	return 0
}

// isShortHeader reports whether above, though less full than r, is no title:
// it is several words, right on top of numbers.
func isShortHeader(above, r Row) bool {
	return above.Line+1 == r.Line && filled(above.Cells) > 1 &&
		!slices.ContainsFunc(above.Cells, looksNumeric) && slices.ContainsFunc(r.Cells, looksNumeric)
}

// typicalFill is the median count of filled cells in the later half of the
// rows, where titles are not.
func typicalFill(head []Row) int {
	var counts []int
	for _, r := range head[len(head)/2:] {
		counts = append(counts, filled(r.Cells))
	}
	slices.Sort(counts)
	typical := counts[len(counts)/2]
	// In a sparse table a row has one cell, but so has a title.
	if typical == 1 && slices.ContainsFunc(head, func(r Row) bool { return filled(r.Cells) > 2 }) {
		return 2
	}
	return typical
}

func (f *File) noticeTitles(n int) {
	if n > 0 {
		r := f.head[0]
		f.Noticef(f.head[n].Line, "the table starts here; the text above is taken for a title (%s)", Quote(r.Cells[:extent(r.Cells)]...))
	}
}

func (f *File) below(header Row) *Table {
	t := &Table{file: f, first: header.Line + 1, capacity: len(header.Cells), columns: map[string][]int{}, totals: map[int]bool{}}
	t.Header = Row{header.Line, header.Cells[:extent(header.Cells)]}
	for i, name := range t.Header.Cells {
		if name != "" {
			key := foldName(name)
			t.columns[key] = append(t.columns[key], i)
		}
	}
	return t
}

var nameJoiners = strings.NewReplacer(" ", "", "_", "", "-", "")

// foldName makes InvoiceNo, invoice_no and "Invoice No" one name. It drops the
// apostrophe that keeps a name such as -O2 text in a spreadsheet.
func foldName(name string) string {
	return nameJoiners.Replace(Fold(strings.TrimPrefix(name, "'")))
}

func (t *Table) missing(names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return t.columns[foldName(name)] != nil })
}

func (t *Table) noColumn(names ...string) error {
	return t.file.Errorf(t.Header.Line, "%w %s; the columns are %s", ErrNoColumn, Quote(names...), Quote(t.Header.Cells...))
}

// Column returns the place of the named column. Letter case, spaces, hyphens
// and underscores count only where two columns differ in nothing else.
func (t *Table) Column(name string) (int, error) {
	found := t.columns[foldName(name)]
	if len(found) == 0 {
		return 0, t.noColumn(name)
	}
	if len(found) == 1 {
		return found[0], nil
	}
	exact := slices.DeleteFunc(slices.Clone(found), func(i int) bool { return strings.TrimPrefix(t.Header.Cells[i], "'") != name })
	if len(exact) != 1 {
		return 0, t.file.Errorf(t.Header.Line, "columns %d and %d are both named %s: rename one", found[0]+1, found[1]+1, Quote(name))
	}
	return exact[0], nil
}

// Each calls visit for each row of data, until it fails. Every row has a cell
// for each column. A repeat of the header, as in joined files, is skipped.
func (t *Table) Each(visit func(Row) error) error {
	names := t.Header.Cells
	mayRepeat := t.Header.Line > 0 && !t.file.declared && len(names) > 1 &&
		slices.ContainsFunc(names, func(name string) bool { return name != "" && !looksNumeric(name) })
	return t.file.Each(func(r Row) error {
		switch {
		case r.Line < t.first:
			return nil
		case len(r.Cells) < len(names) && r.TotalAt() >= 0:
			t.LeaveOutTotal(r)
			return nil
		case len(r.Cells) < len(names):
			return t.file.Errorf(r.Line, "the row has %d of the table's %d cells: %s", len(r.Cells), len(names), Quote(r.Cells...))
		case len(r.Cells) > t.capacity && extent(r.Cells) > t.capacity:
			return t.file.Errorf(r.Line, "the row has %d cells, but the table has %d columns; put quotes around a cell that holds the separator",
				extent(r.Cells), len(names))
		}
		r.Cells = r.Cells[:len(names)]
		if mayRepeat && r.Cells[0] == names[0] && slices.Equal(r.Cells, names) {
			return nil
		}
		return visit(r)
	})
}

// Package tabular is the one reader of tables: CSV, TSV, ARFF and xlsx, as
// people and spreadsheets save them.
//
// [Open] tells the format from the content and gives a [File] of rows.
// [File.Table] finds the header among them and gives a [Table], whose rows are
// checked against it. [File.Number] and [Fold] interpret cells. What is
// ambiguous is an error that names the file, the line and the cure; what was
// inferred goes to [Options.Notice].
//
// Each format has a source file (csv.go, arff.go, xlsx.go) that yields rows.
// Nothing here is safe for concurrent use.
package tabular

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

// Limits on input, stated in docs/files.md.
const (
	maxFileBytes     = 1 << 30
	maxColumns       = 200_000
	maxWorkbookBytes = 512 << 20
	maxWorkbookCells = 50_000_000
)

// The separator and the header are found in the first headRows rows. In a very wide
// file they are fewer: headCells in all, but at least leastHeadRows.
const (
	headRows      = 100
	headCells     = 1_000_000
	leastHeadRows = 10
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	Sheet     string // the worksheet of a workbook
	Encoding  string // the code page of text that is not Unicode, such as "windows-1251"
	Separator string // one character; " " stands for any run of white space
	Decimal   string // "." or ","

	// Text and KeepSpelling are for [Table.Values]. Text names columns to keep as
	// strings. With KeepSpelling, a float such as 2.50 that would be written
	// otherwise is a json.Number.
	Text         []string
	KeepSpelling bool

	// Notice, if set, is told what was inferred or left out.
	Notice func(message string)
}

// A Row is a line of a file that is not blank.
type Row struct {
	Line int // from 1; in a workbook, the row number

	// Cells have no surrounding space. The slice is reused for the next row,
	// and the strings share the file's memory: clone those that you keep.
	Cells []string
}

// A source calls visit for each row of a file, from the top, until it fails.
type source func(visit func(Row) error) error

// A File is a table's rows, before any is taken for the header.
type File struct {
	ctx       context.Context
	path      string
	opts      Options
	rows      source
	head      []Row
	text      string // of delimited text, from the line textLine on
	textLine  int
	separator byte // 0 unless the file is delimited text
	declared  bool // the format itself says that the first row is the header
	workbook  bool
	decimal   byte // 0 until decimalMark has looked
}

// Open reads the file at path. A file with no rows is an error. Once ctx
// ends, so does every pass over the rows.
func Open(ctx context.Context, path string, opts Options) (*File, error) {
	raw, err := textfile.ReadRaw(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return parse(ctx, path, raw, opts)
}

func parse(ctx context.Context, path, raw string, opts Options) (*File, error) {
	f := &File{ctx: ctx, path: path, opts: opts}
	switch opts.Decimal {
	case "":
	case ".", ",":
		f.decimal = opts.Decimal[0]
	default:
		return nil, fmt.Errorf(`decimal= must be "." or ",", not %s`, Quote(opts.Decimal))
	}
	err := f.open(raw)
	if err == nil {
		f.head, err = firstRows(f.rows)
	}
	if err != nil {
		return nil, err
	}
	if len(f.head) == 0 {
		return nil, f.Errorf(0, "the file is empty")
	}
	return f, nil
}

func (f *File) open(raw string) error {
	switch {
	case strings.HasPrefix(raw, "PK\x03\x04"):
		return f.openWorkbook(raw)
	case strings.HasPrefix(raw, "\xD0\xCF\x11\xE0"):
		return f.Errorf(0, "this is an old .xls workbook, or one with a password: save it as plain .xlsx or CSV")
	case strings.HasPrefix(raw, "\x1F\x8B"):
		return f.Errorf(0, "the file is compressed with gzip: unpack it first")
	case f.opts.Sheet != "":
		return f.Errorf(0, "sheet= is given, but the file is not an xlsx workbook")
	}
	text, err := f.decode(raw)
	if err != nil {
		return f.Errorf(0, "%w", err)
	}
	if isARFF(text) {
		return f.openARFF(text)
	}
	return f.openCSV(text)
}

var errEnough = errors.New("enough rows")

// firstRows copies up to headRows rows, and returns them with any error that
// came before the last.
func firstRows(rows source) ([]Row, error) {
	var head []Row
	cells := 0
	err := rows(func(r Row) error {
		head = append(head, Row{r.Line, append([]string(nil), r.Cells...)})
		cells += len(r.Cells)
		if len(head) == headRows || len(head) >= leastHeadRows && cells >= headCells {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return head, err
}

// Head returns the first rows, at least one, for telling the file's layout.
func (f *File) Head() []Row { return f.head }

// Each calls visit for every row, titles and header too, until it fails.
// Rows may differ in length.
func (f *File) Each(visit func(Row) error) error { return f.interruptible(f.rows)(visit) }

func (f *File) interruptible(rows source) source {
	return func(visit func(Row) error) error {
		cells := 0
		return rows(func(r Row) error {
			if cells += len(r.Cells); cells >= 1<<16 {
				if cells = 0; f.ctx.Err() != nil {
					return context.Cause(f.ctx)
				}
			}
			return visit(r)
		})
	}
}

// Errorf returns an error that names the file, and the line unless it is 0.
func (f *File) Errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s: %w", f.where(line), fmt.Errorf(format, args...))
}

// Noticef sends a message, placed as by Errorf, to [Options.Notice].
func (f *File) Noticef(line int, format string, args ...any) {
	if f.opts.Notice != nil {
		f.opts.Notice(f.where(line) + ": " + fmt.Sprintf(format, args...))
	}
}

func (f *File) where(line int) string {
	if line == 0 {
		return f.path
	}
	return fmt.Sprintf("%s: %s %d", f.path, f.RowNoun(), line)
}

// RowNoun is what a message calls a [Row.Line]: line, or in a workbook row.
func (f *File) RowNoun() string {
	if f.workbook {
		return "row"
	}
	return "line"
}

// Quote shows cells in a message, cut short where they are long or many.
func Quote(cells ...string) string {
	const mostCells, mostRunes = 12, 60
	var quoted []string
	for _, c := range cells[:min(len(cells), mostCells)] {
		if isUncalculated(c) {
			c = "(formula in " + c[len(uncalculated):] + ")"
		}
		q := fmt.Sprintf("%.*q", mostRunes, c)
		if utf8.RuneCountInString(c) > mostRunes {
			q += "…"
		}
		quoted = append(quoted, q)
	}
	if len(cells) > mostCells {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(cells)-mostCells))
	}
	return strings.Join(quoted, ", ")
}

// trim removes surrounding space, the invisible kinds too.
func trim(s string) string {
	if s == "" || plainByte(s[0]) && plainByte(s[len(s)-1]) {
		return s
	}
	return strings.TrimFunc(s, isSpace)
}

func plainByte(c byte) bool { return c > ' ' && c < utf8.RuneSelf }

// isSpace includes the byte-order marks inside joined files, and the
// end-of-file mark of DOS.
func isSpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' || r == '\x1A'
}

// filled counts the cells that are not empty.
func filled(cells []string) int {
	n := 0
	for _, c := range cells {
		if c != "" {
			n++
		}
	}
	return n
}

// extent is the number of cells up to the last that is not empty.
func extent(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

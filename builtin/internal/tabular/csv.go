package tabular

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// The splitting is our own, not encoding/csv's, so that cells are slices of the
// text (no allocation for each row), space around quotes is allowed, and a bare
// quote (12" ruler) is text while an unclosed one is still an error.

// separators are in order of preference: a file that splits as evenly at
// semicolons as at commas has decimal commas.
const separators = "\t;,|"

var (
	sepLine = regexp.MustCompile(`^"?(?i:sep)=([[:ascii:]])"?[,;\t ]*(?:\n|$)`)
	fence   = regexp.MustCompile("^```\\w*\n")
)

func (f *File) openCSV(text string) error {
	line := 1
	if m := fence.FindString(text); m != "" {
		text, line = strings.TrimSuffix(strings.TrimRight(text[len(m):], "\n "), "```"), line+1
	}
	sep := f.opts.Separator
	if m := sepLine.FindStringSubmatch(text); m != nil {
		text, line = text[len(m[0]):], line+1
		if sep == "" {
			sep = m[1]
		}
	}
	switch {
	case sep == "":
		f.separator = f.detectSeparator(text)
	case len(sep) != 1 || sep[0] >= utf8.RuneSelf || sep == "\n" || sep == `"`:
		return f.Errorf(0, `the separator must be one character such as ";" or "\t", not %s`, Quote(sep))
	default:
		f.separator = sep[0]
	}
	f.text, f.textLine, f.rows = text, line, f.delimited(text, line, f.separator)
	return nil
}

// SplitAtSpaces makes white space the separator of text whose first rows have
// no other, or are mostly numbers between spaces. It reports whether that is the
// separator now.
func (f *File) SplitAtSpaces() bool {
	single, spaced := 0, 0
	for _, r := range f.head {
		if len(r.Cells) == 1 {
			single++
			if line := PlainSpaces(r.Cells[0]); strings.Contains(line, " ") && strings.Trim(line, " 0123456789") == "" {
				spaced++
			}
		}
	}
	if f.separator != 0 && f.opts.Separator == "" && (single == len(f.head) || 2*spaced >= len(f.head)) {
		rows := f.delimited(f.text, f.textLine, ' ')
		if head, err := firstRows(rows); err == nil && len(head) > 0 {
			f.separator, f.rows, f.head = ' ', rows, head
		}
	}
	return f.separator == ' '
}

// detectSeparator picks the separator that gives the longest run of equally
// wide rows. A file with none has one column, unless its rows are ragged.
func (f *File) detectSeparator(text string) byte {
	best, bestScore := byte(','), 0
	for _, sep := range []byte(separators) {
		head, _ := firstRows(f.delimited(text, 1, sep))
		longest, run, split := 0, 0, 0
		for i, r := range head {
			if len(r.Cells) == 1 {
				run = 0
				continue
			}
			if i > 0 && len(r.Cells) != len(head[i-1].Cells) {
				run = 0
			}
			run++
			split++
			longest = max(longest, run)
		}
		if score := longest + split; score > bestScore {
			best, bestScore = sep, score
		}
	}
	return best
}

// PlainSpaces turns the spaces that only look like one, such as the non-breaking
// space of text pasted from a page, into the plain one.
func PlainSpaces(text string) string {
	if !strings.ContainsFunc(text, isOddSpace) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if isOddSpace(r) {
			return ' '
		}
		return r
	}, text)
}

func isOddSpace(r rune) bool { return r >= utf8.RuneSelf && unicode.Is(unicode.Zs, r) }

func (f *File) delimited(text string, firstLine int, sep byte) source {
	if sep == ' ' {
		text = PlainSpaces(text)
	}
	return func(visit func(Row) error) error {
		s := splitter{file: f, rest: text, line: firstLine, sep: sep}
		for s.rest != "" {
			line := s.line
			if err := s.next(); err != nil {
				return err
			}
			if len(s.cells) > maxColumns {
				return f.Errorf(line, "more than the limit of %d columns", maxColumns)
			}
			if extent(s.cells) > 0 {
				if err := visit(Row{line, s.cells}); err != nil {
					return err
				}
			}
		}
		return nil
	}
}

// A splitter cuts text into rows of cells.
type splitter struct {
	file  *File
	rest  string
	line  int
	sep   byte
	cells []string
}

// next splits one row into s.cells. It stops early once there are too many.
func (s *splitter) next() error {
	text, sep, cells := s.rest, s.sep, s.cells[:0]
	for len(cells) <= maxColumns {
		i := 0
		for i < len(text) && (text[i] == ' ' || text[i] == '\t' && sep != '\t') {
			i++
		}
		text, i = text[i:], 0
		cell, quoted := "", false
		if text != "" && text[0] == '"' {
			var err error
			if cell, i, quoted, err = s.quoted(text); err != nil {
				return err
			}
		}
		if !quoted {
			for i < len(text) && !endsCell(text[i], sep) {
				i++
			}
			cell = text[:i]
		}
		if cell != "" || sep != ' ' {
			cells = append(cells, trim(cell))
		}
		if i == len(text) || text[i] == '\n' {
			s.rest = text[min(i+1, len(text)):]
			break
		}
		text = text[i+1:]
	}
	s.cells = cells
	s.line++
	return nil
}

func endsCell(c, sep byte) bool { return c == sep || c == '\n' || c == '\t' && sep == ' ' }

// quoted reads the cell that text begins with, and returns the place of the
// separator after it. A cell such as `"Best" mug` turns out not to be quoted.
func (s *splitter) quoted(text string) (cell string, end int, ok bool, err error) {
	for end = 1; ; end++ {
		i := strings.IndexByte(text[end:], '"')
		if i < 0 {
			return "", 0, false, s.file.Errorf(s.line, "a quote is opened and never closed")
		}
		if end += i + 1; end == len(text) || text[end] != '"' {
			break
		}
	}
	cell = text[1 : end-1]
	for end < len(text) && text[end] == ' ' && s.sep != ' ' {
		end++
	}
	lines := strings.Count(cell, "\n")
	if end < len(text) && !endsCell(text[end], s.sep) {
		if lines > 0 {
			err = s.file.Errorf(s.line, `a quote is opened and not closed at the end of a cell; write a quote inside a cell as ""`)
		}
		return "", 0, false, err
	}
	s.line += lines
	return strings.ReplaceAll(cell, `""`, `"`), end, true, nil
}

package tabular

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// ARFF is Weka's format: @attribute lines name the columns, and rows follow
// @data. A row is dense (a, b, c) or sparse ({0 a, 2 c}); ? is an empty cell.

func isARFF(text string) bool {
	for line := range strings.Lines(text) {
		if line = trim(line); line != "" && line[0] != '%' {
			word, _ := arffKeyword(line)
			return word == "@relation" || word == "@attribute"
		}
	}
	return false
}

func arffKeyword(line string) (word, rest string) {
	end := strings.IndexAny(line, " \t")
	if end < 0 {
		end = len(line)
	}
	return strings.ToLower(line[:end]), trim(line[end:])
}

// maxSparseCells stops a small sparse file from expanding for minutes.
const maxSparseCells = 1 << 31

func (f *File) openARFF(text string) error {
	f.declared = true
	if f.decimal == 0 {
		f.decimal = '.'
	}
	var names, defaults []string
	for n := 1; text != ""; n++ {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		switch word, rest := arffKeyword(trim(line)); {
		case word == "" || word[0] == '%' || word == "@relation":
		case word == "@attribute":
			name, omitted, err := arffAttribute(rest)
			if err != nil {
				return f.Errorf(n, "%w", err)
			}
			if len(names) == maxColumns {
				return f.Errorf(n, "more than the limit of %d columns", maxColumns)
			}
			names, defaults = append(names, name), append(defaults, omitted)
		case word == "@data" && len(names) > 0:
			if int64(len(names))*int64(strings.Count(text, "{")) > maxSparseCells {
				return f.Errorf(0, "the sparse rows stand for more than the limit of %d cells", int64(maxSparseCells))
			}
			f.rows = f.arffRows(Row{n, names}, defaults, text)
			return nil
		default:
			return f.Errorf(n, "expected @attribute lines and then @data, not %s", Quote(trim(line)))
		}
	}
	return f.Errorf(0, "the ARFF file has no @data line")
}

// arffAttribute returns a column's name, and its value where a sparse row omits it.
func arffAttribute(s string) (name, omitted string, err error) {
	if name, s, err = arffValue(s, " \t{"); err != nil {
		return "", "", err
	}
	switch kind, _ := arffKeyword(s); {
	case name == "" || kind == "":
		return "", "", errors.New("@attribute needs a name and a type")
	case kind == "relational":
		return "", "", fmt.Errorf("attribute %s is relational, and a table cannot hold that", Quote(name))
	case kind[0] == '{':
		omitted, _, err = arffValue(s[1:], ",}")
	case kind != "string" && kind != "date":
		omitted = "0"
	}
	return name, omitted, err
}

func (f *File) arffRows(header Row, defaults []string, text string) source {
	return func(visit func(Row) error) error {
		if err := visit(header); err != nil {
			return err
		}
		r := Row{Line: header.Line}
		for line := range strings.Lines(text) {
			r.Line++
			var err error
			switch line = trim(line); {
			case line == "" || line[0] == '%':
				continue
			case line[0] == '{':
				r.Cells = append(r.Cells[:0], defaults...)
				err = arffSparse(r.Cells, line[1:])
			default:
				r.Cells, err = arffDense(r.Cells[:0], line)
			}
			if err != nil {
				return f.Errorf(r.Line, "%w", err)
			}
			if err := visit(r); err != nil {
				return err
			}
		}
		return nil
	}
}

func arffDense(cells []string, s string) ([]string, error) {
	for len(cells) < maxColumns {
		value, rest, err := arffValue(s, ",\t%")
		cells = append(cells, value)
		if err != nil || rest == "" || rest[0] == '%' {
			return cells, err
		}
		s = strings.TrimPrefix(rest, ",")
	}
	return nil, fmt.Errorf("more than the limit of %d columns", maxColumns)
}

func arffSparse(cells []string, s string) error {
	for s = trim(s); !strings.HasPrefix(s, "}"); s = trim(strings.TrimPrefix(s, ",")) {
		index, rest := arffKeyword(s)
		i, err := strconv.Atoi(index)
		if err != nil || i < 0 || i >= len(cells) {
			return fmt.Errorf("a sparse row is {index value, ...} with indices from 0 to %d, but has %s", len(cells)-1, Quote(s))
		}
		if cells[i], s, err = arffValue(rest, ",}"); err != nil {
			return err
		}
	}
	return nil
}

// arffValue reads a quoted value, or a bare one up to any byte of stop.
func arffValue(s, stop string) (value, rest string, err error) {
	if s = trim(s); s == "" || s[0] != '\'' && s[0] != '"' {
		end := strings.IndexAny(s, stop)
		if end < 0 {
			end = len(s)
		}
		if value = trim(s[:end]); value == "?" {
			value = ""
		}
		return value, trim(s[end:]), nil
	}
	var b strings.Builder
	for i := 1; i < len(s); i++ {
		c := s[i]
		if c == s[0] {
			return trim(b.String()), trim(s[i+1:]), nil
		}
		if c == '\\' && i+1 < len(s) {
			i++
			c = s[i]
			if k := strings.IndexByte("ntr", c); k >= 0 {
				c = "\n\t\r"[k]
			}
		}
		b.WriteByte(c)
	}
	return "", "", errors.New("a quote is opened and never closed")
}

package tabular

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Excelize's rows are the text that a sheet shows, and they end without a word
// where the XML is broken. So the sheet is also scanned here, strictly, for what
// that text hides. xlsx_mend.go then corrects the rows.

// A scan is what one pass over a sheet's XML has found.
type scan struct {
	cells  []storedCell // in order: the dates, codes, long numbers and formulas
	merged []string     // ranges such as A2:A5
}

// A storedCell is a cell as the file has it.
type storedCell struct {
	row, column int // from 1
	kind        string
	value       string
	style       styleKind
	formula     bool
	hasValue    bool
}

// sheetXML returns the part of the archive that holds a sheet.
func sheetXML(book *excelize.File, sheet string) ([]byte, error) {
	parts := map[string][]byte{}
	book.Pkg.Range(func(name, content any) bool {
		parts[strings.ToLower(name.(string))], _ = content.([]byte)
		return true
	})
	var id string
	for _, s := range book.WorkBook.Sheets.Sheet {
		if s.Name == sheet {
			id = s.ID
		}
	}
	for name, content := range parts {
		if !strings.HasSuffix(name, "workbook.xml.rels") {
			continue
		}
		var links struct {
			Relationship []struct {
				ID     string `xml:"Id,attr"`
				Target string `xml:",attr"`
			}
		}
		if err := newDecoder(book, content).Decode(&links); err != nil {
			return nil, err
		}
		for _, link := range links.Relationship {
			target := strings.ToLower(strings.ReplaceAll(link.Target, `\`, "/"))
			if !path.IsAbs(target) {
				target = path.Join(path.Dir(name), "..", target)
			}
			if content, ok := parts[strings.TrimPrefix(target, "/")]; ok && link.ID == id {
				return content, nil
			}
		}
	}
	return nil, errors.New("the archive lacks its part")
}

func newDecoder(book *excelize.File, content []byte) *xml.Decoder {
	d := xml.NewDecoder(bytes.NewReader(content))
	d.CharsetReader = book.CharsetReader
	return d
}

// maxDepth is far more than any sheet needs, and bounds the decoder's stack.
const maxDepth = 1000

// A scanner holds the state of one pass.
type scanner struct {
	scan
	styles  []styleKind
	strings int // how many the workbook shares
	cell    storedCell
	inValue bool
	depth   int
}

func scanSheet(ctx context.Context, book *excelize.File, sheet string, styles []styleKind) (*scan, error) {
	content, err := sheetXML(book, sheet)
	if err != nil {
		return nil, err
	}
	s, d := &scanner{styles: styles}, newDecoder(book, content)
	if book.SharedStrings != nil {
		s.strings = len(book.SharedStrings.SI)
	}
	for n := 0; n%4096 != 0 || ctx.Err() == nil; n++ {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return &s.scan, nil
		}
		if err == nil {
			err = s.take(token)
		}
		if err != nil {
			return nil, fmt.Errorf("at row %d: %w", max(s.cell.row, 1), err)
		}
	}
	return nil, context.Cause(ctx)
}

func (s *scanner) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		s.depth++
		if s.depth > maxDepth {
			return fmt.Errorf("its XML is nested deeper than the limit of %d", maxDepth)
		}
		return s.start(token)
	case xml.CharData:
		if s.inValue {
			s.cell.value += string(token)
		}
	case xml.EndElement:
		s.depth, s.inValue = s.depth-1, false
		if token.Name.Local == "c" {
			return s.endCell()
		}
	}
	return nil
}

func (s *scanner) start(e xml.StartElement) error {
	switch e.Name.Local {
	case "row":
		row := s.cell.row + 1
		if number := attribute(e, "r"); number != "" {
			row, _ = strconv.Atoi(number) // 0 is out of order too
		}
		if row <= s.cell.row || row > excelize.TotalRows {
			return errors.New("the rows are out of order")
		}
		s.cell = storedCell{row: row}
	case "c":
		return s.startCell(e)
	case "f":
		s.cell.formula = true
	case "v", "is":
		s.cell.hasValue, s.inValue = true, e.Name.Local == "v"
	case "mergeCell":
		s.merged = append(s.merged, attribute(e, "ref"))
	}
	return nil
}

func (s *scanner) startCell(e xml.StartElement) (err error) {
	c := storedCell{row: s.cell.row, column: s.cell.column + 1, kind: attribute(e, "t")}
	if name := attribute(e, "r"); name != "" {
		if c.column, _, err = excelize.CellNameToCoordinates(name); err != nil {
			return err
		}
	}
	if c.column <= s.cell.column || c.row == 0 {
		return errors.New("the cells are out of order")
	}
	if style := attribute(e, "s"); style != "" {
		i, err := strconv.Atoi(style)
		if err != nil {
			return fmt.Errorf("a cell has the style %s", Quote(style))
		}
		if i >= 0 && i < len(s.styles) {
			c.style = s.styles[i]
		}
	}
	s.cell = c
	return nil
}

func (s *scanner) endCell() error {
	c := s.cell
	c.value = strings.TrimSpace(c.value)
	if c.kind == "s" && c.value != "" {
		if i, err := strconv.Atoi(c.value); err != nil || i < 0 || i >= s.strings {
			return fmt.Errorf("the text of cell %s is missing", c.name())
		}
	}
	mayBeHidden := c.style != plainStyle || len(c.value) > spreadsheetDigits || strings.ContainsAny(c.value, "eE")
	if c.formula || c.value != "" && (c.kind == "d" || c.isNumber() && mayBeHidden) {
		s.cells = append(s.cells, c)
	}
	return nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (c storedCell) isNumber() bool { return c.kind == "" || c.kind == "n" }

func (c storedCell) name() string {
	name, _ := excelize.CoordinatesToCellName(c.column, c.row) // empty for a cell beyond the sheet
	return name
}

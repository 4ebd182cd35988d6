package tabular

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

func (f *File) openWorkbook(raw string) (err error) {
	f.workbook = true
	defer func() {
		if p := recover(); p != nil { // excelize trusts parts of a file that may be absent
			err = f.Errorf(0, "the workbook is damaged: %v", p)
		}
	}()
	if err := checkArchive(raw); err != nil {
		return f.Errorf(0, "%w", err)
	}
	// With equal limits excelize makes no temporary files, so there is nothing to close.
	book, err := excelize.OpenReader(strings.NewReader(raw), excelize.Options{
		UnzipSizeLimit: maxWorkbookBytes, UnzipXMLSizeLimit: maxWorkbookBytes, ShortDatePattern: "yyyy-mm-dd",
	})
	if err != nil {
		return f.Errorf(0, "the workbook is damaged: %w", err)
	}
	dropNumberFormats(book)
	sheet, err := f.chooseSheet(book)
	if err != nil {
		return err
	}
	var rows []Row
	width := 0
	err = f.interruptible(f.sheetRows(book, sheet))(func(r Row) error {
		rows, width = append(rows, r), max(width, len(r.Cells))
		if len(rows)*width > maxWorkbookCells {
			return f.Errorf(r.Line, "the sheet has more than the limit of %d cells; save it as CSV", maxWorkbookCells)
		}
		return nil
	})
	f.rows = func(visit func(Row) error) error {
		cells := make([]string, width)
		for _, r := range rows {
			clear(cells[copy(cells, r.Cells):])
			if err := visit(Row{r.Line, cells}); err != nil {
				return err
			}
		}
		return nil
	}
	return err
}

// checkArchive refuses a workbook by its declared sizes, which archive/zip then
// enforces. It also finds the damage that excelize would read as a shorter sheet.
func checkArchive(raw string) error {
	archive, err := zip.NewReader(strings.NewReader(raw), int64(len(raw)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	var total uint64
	isWorkbook := false
	for _, part := range archive.File {
		if total += min(part.UncompressedSize64, maxWorkbookBytes+1); total > maxWorkbookBytes {
			return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save the sheet as CSV", maxWorkbookBytes>>20)
		}
		isWorkbook = isWorkbook || strings.HasSuffix(strings.ToLower(part.Name), "workbook.xml")
	}
	if !isWorkbook {
		return errors.New("this zip archive is not an xlsx workbook: unpack it, or save it as .xlsx or CSV")
	}
	for _, part := range archive.File {
		if err := checkPart(part); err != nil {
			return fmt.Errorf("the workbook is damaged: %s: %w", Quote(part.Name), err)
		}
	}
	return nil
}

func checkPart(part *zip.File) error {
	r, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = r.Close() }()
	const tailBytes = 4096
	if _, err := io.CopyN(io.Discard, r, max(0, int64(part.UncompressedSize64)-tailBytes)); err != nil {
		return err
	}
	tail, err := io.ReadAll(r) // reaching the end verifies the checksum
	if isSheet, _ := path.Match("xl/worksheets/*.xml", part.Name); err == nil && isSheet && !bytes.Contains(tail, []byte("worksheet>")) {
		return io.ErrUnexpectedEOF
	}
	return err
}

var (
	formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)
	keptFormat     = regexp.MustCompile(`(?i)[ydh]|m:s|^00+$`)
)

// dropNumberFormats makes cells read as their values: 0.125 shown as 13% is
// 0.125. Dates, times and zero-padded codes stay as they are shown.
func dropNumberFormats(book *excelize.File) {
	styles := book.Styles
	if styles == nil || styles.CellXfs == nil {
		return
	}
	keep := map[int]bool{14: true, 15: true, 16: true, 17: true, 18: true, 19: true, 20: true, 21: true, 22: true, 45: true, 46: true, 47: true}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			keep[format.NumFmtID] = keptFormat.MatchString(formatLiterals.ReplaceAllString(format.FormatCode, ""))
		}
	}
	none := -1
	for i, xf := range styles.CellXfs.Xf {
		if xf.NumFmtID == nil || !keep[*xf.NumFmtID] {
			styles.CellXfs.Xf[i].NumFmtID = &none
		}
	}
}

// chooseSheet returns the sheet that the options name, or else the only visible
// one that holds a table. Sheets of notes, one cell wide, do not compete.
func (f *File) chooseSheet(book *excelize.File) (string, error) {
	names := book.GetSheetList()
	if f.opts.Sheet != "" {
		for _, name := range names {
			if Fold(name) == Fold(f.opts.Sheet) {
				return name, nil
			}
		}
		return "", f.Errorf(0, "no sheet %s; the sheets are %s", Quote(f.opts.Sheet), Quote(names...))
	}
	var used, tables []string
	for _, name := range names {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		head, err := firstRows(f.sheetRows(book, name))
		if err != nil {
			return "", err
		}
		if len(head) > 0 {
			used = append(used, name)
		}
		if len(head) > 1 && typicalFill(head) > 1 {
			tables = append(tables, name)
		}
	}
	switch {
	case len(used) == 0:
		return "", f.Errorf(0, "the workbook is empty")
	case len(used) == 1:
		return used[0], nil
	case len(tables) == 1:
		f.Noticef(0, "read the sheet %s, the only one with a table; choose another with sheet=", Quote(tables[0]))
		return tables[0], nil
	}
	return "", f.Errorf(0, "several sheets hold data (%s): choose one with sheet=", Quote(used...))
}

func (f *File) sheetRows(book *excelize.File, sheet string) source {
	return func(visit func(Row) error) error {
		damaged := func(err error) error { return f.Errorf(0, "the sheet %s is damaged: %w", Quote(sheet), err) }
		rows, err := book.Rows(sheet)
		if err != nil {
			return damaged(err)
		}
		total := 0
		for n := 1; rows.Next(); n++ {
			cells, err := rows.Columns()
			if err != nil {
				return damaged(err)
			}
			if total += len(cells); total > maxWorkbookCells {
				return f.Errorf(n, "the sheet has more than the limit of %d cells; save it as CSV", maxWorkbookCells)
			}
			for i, c := range cells {
				cells[i] = trim(c)
			}
			if cells = cells[:extent(cells)]; len(cells) > 0 {
				if err := visit(Row{n, cells}); err != nil {
					return err
				}
			}
		}
		if err := rows.Close(); err != nil {
			return damaged(err)
		}
		return nil
	}
}

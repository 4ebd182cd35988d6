package tabular

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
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
	styles := dropNumberFormats(book)
	name, err := f.chooseSheet(book)
	if err != nil {
		return err
	}
	rows, err := f.readSheet(book, name, styles)
	if err != nil {
		return err
	}
	used, width := 0, 0
	for _, cells := range rows {
		used, width = used+min(len(cells), 1), max(width, len(cells))
	}
	if used*width > maxWorkbookCells {
		return f.tooManyCells(0)
	}
	f.rows = func(visit func(Row) error) error {
		padded := make([]string, width)
		for i, cells := range rows {
			if len(cells) == 0 {
				continue
			}
			clear(padded[copy(padded, cells):])
			if err := visit(Row{i + 1, padded}); err != nil {
				return err
			}
		}
		return nil
	}
	return nil
}

func (f *File) tooManyCells(row int) error {
	return f.Errorf(row, "the sheet has more than the limit of %d cells; save it as CSV", maxWorkbookCells)
}

func (f *File) damagedSheet(name string, err error) error {
	if f.ctx.Err() != nil {
		return context.Cause(f.ctx)
	}
	return f.Errorf(0, "the sheet %s is damaged: %w; export it again, or have a spreadsheet program repair it", Quote(name), err)
}

// readSheet returns the values of a sheet's cells.
func (f *File) readSheet(book *excelize.File, name string, styles []styleKind) (rows sheet, err error) {
	err = f.interruptible(f.sheetRows(book, name))(func(r Row) error {
		rows = append(append(rows, make(sheet, r.Line-1-len(rows))...), r.Cells)
		return nil
	})
	if err != nil {
		return nil, err
	}
	found, err := scanSheet(f.ctx, book, name, styles)
	if err != nil {
		return nil, f.damagedSheet(name, err)
	}
	settings, calc := book.WorkBook.WorkbookPr, book.WorkBook.CalcPr
	rows.mendNumbers(found.cells)
	for _, c := range rows.mendTimes(found.cells, settings != nil && settings.Date1904) {
		f.Noticef(0, "the format of cell %s hides how its time differs from another, so that column is read in full, as in %s",
			c.name(), Quote(rows.get(c.row, c.column)))
	}
	rows.markUncalculated(found.cells, calc != nil && calc.FullCalcOnLoad != nil && *calc.FullCalcOnLoad)
	merged, err := rows.fillMerged(found.merged)
	if err != nil {
		return nil, f.damagedSheet(name, err)
	}
	if merged != "" {
		f.Noticef(0, "a merged cell, such as %s, counts in each row that it spans", merged)
	}
	return rows, nil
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
		// Damage near the top must not make a sheet look empty, and another be read.
		if len(head) < 2 {
			if _, err := scanSheet(f.ctx, book, name, nil); err != nil {
				return "", f.damagedSheet(name, err)
			}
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
		damaged := func(err error) error { return f.damagedSheet(sheet, err) }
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
				return f.tooManyCells(n)
			}
			for i, c := range cells {
				cells[i] = trim(strings.ReplaceAll(c, uncalculated, ""))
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

// Package datafile reads tables as people and spreadsheets save them: CSV, TSV,
// ARFF and xlsx. The table oracle and the baskets use the same reader, and take
// the same [Options].
package datafile

import (
	"context"

	"github.com/mrec-lab/mrec-lab/builtin/internal/tabular"
)

// Options settle what a file leaves open. The zero value detects everything.
//
//	Sheet         the worksheet of a workbook
//	Encoding      the code page of text that is not Unicode, such as "windows-1251"
//	Separator     one character; " " stands for any run of white space
//	Decimal       "." or ","
//	Text          for ReadTable, the columns to keep as strings
//	KeepSpelling  for ReadTable, gives a float such as 2.50 as a json.Number, which framework.Levels takes
//	Notice        if set, is told what was inferred or left out
type Options = tabular.Options

// ReadTable returns the names of a table's columns, and its rows. For a file
// with no header, header names the columns; otherwise it is nil.
//
// A column holds int64, float64, bool or string, whichever fits all its cells.
// Codes such as 007 and versions such as 3.10 are strings. An empty cell is nil.
func ReadTable(ctx context.Context, path string, header []string, opts Options) (names []string, rows [][]any, err error) {
	f, err := tabular.Open(ctx, path, opts)
	if err != nil {
		return nil, nil, err
	}
	var t *tabular.Table
	if header != nil {
		t, err = f.Headless(header)
	} else {
		t, err = f.Table()
	}
	if err != nil {
		return nil, nil, err
	}
	return t.Values()
}

// Bool reads true, yes, t, y and their opposites, in any letter case.
func Bool(cell string) (value, ok bool) { return tabular.Bool(cell) }

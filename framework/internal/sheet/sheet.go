// Package sheet writes CSV that is safe to open in a spreadsheet: text that
// would be taken for a formula, such as =1+1, gets a leading apostrophe.
package sheet

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strconv"
)

// A Writer writes rows of CSV.
type Writer struct {
	csv    *csv.Writer
	record []string
}

// NewWriter returns a Writer to w. Call Flush after the last row.
func NewWriter(w io.Writer) *Writer { return &Writer{csv: csv.NewWriter(w)} }

// Row writes one row. A nil is an empty cell, and any other value is written
// as fmt prints it. Flush reports a failure.
func (w *Writer) Row(cells ...any) {
	w.record = w.record[:0]
	for _, c := range cells {
		w.record = append(w.record, format(c))
	}
	_ = w.csv.Write(w.record)
}

// Flush writes what is buffered, and returns the first error of any write.
func (w *Writer) Flush() error {
	w.csv.Flush()
	return w.csv.Error()
}

var (
	formula = regexp.MustCompile(`^(?:[\t\r\n]|[\s\pZ]*[-=+@＝＋－＠])`)
	number  = regexp.MustCompile(`^-\d+(?:\.\d+)?(?:[eE][-+]?\d+)?$`)
)

func format(cell any) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case int64:
		return strconv.FormatInt(v, 10)
	}
	text := fmt.Sprint(cell)
	if formula.MatchString(text) && !number.MatchString(text) {
		return "'" + text
	}
	return text
}

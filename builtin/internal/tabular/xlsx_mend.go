package tabular

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// spreadsheetDigits is how many digits of a number a spreadsheet shows.
const spreadsheetDigits = 15

// A styleKind is what a cell's number format makes of it.
type styleKind int8

const (
	plainStyle styleKind = iota
	dateStyle            // a date or a time
	codeStyle            // a whole number padded with zeros, such as 007
)

var (
	formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)
	dateFormat     = regexp.MustCompile(`(?i)[ydh]|m:s`)
	codeFormat     = regexp.MustCompile(`^00+$`)
)

// dropNumberFormats makes cells read as their values: 0.125 shown as 13% is
// 0.125. Dates, times and codes stay as they are shown. It returns the kind of
// each style.
func dropNumberFormats(book *excelize.File) (styles []styleKind) {
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return nil
	}
	kinds := map[int]styleKind{}
	for _, builtIn := range []int{14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47} {
		kinds[builtIn] = dateStyle
	}
	if book.Styles.NumFmts != nil {
		for _, format := range book.Styles.NumFmts.NumFmt {
			switch code := formatLiterals.ReplaceAllString(format.FormatCode, ""); {
			case dateFormat.MatchString(code):
				kinds[format.NumFmtID] = dateStyle
			case codeFormat.MatchString(code):
				kinds[format.NumFmtID] = codeStyle
			default:
				kinds[format.NumFmtID] = plainStyle
			}
		}
	}
	none := -1
	styles = make([]styleKind, len(book.Styles.CellXfs.Xf))
	for i, xf := range book.Styles.CellXfs.Xf {
		if xf.NumFmtID != nil {
			styles[i] = kinds[*xf.NumFmtID]
		}
		if styles[i] == plainStyle {
			book.Styles.CellXfs.Xf[i].NumFmtID = &none
		}
	}
	return styles
}

// A sheet is the text of the cells. Row n has the index n-1, and may be empty.
type sheet [][]string

func (s sheet) get(row, column int) string {
	if row < 1 || row > len(s) || column > len(s[row-1]) {
		return ""
	}
	return s[row-1][column-1]
}

func (s *sheet) set(row, column int, text string) {
	*s = append(*s, make(sheet, max(0, row-len(*s)))...)
	cells := &(*s)[row-1]
	*cells = append(*cells, make([]string, max(0, column-len(*cells)))...)
	(*cells)[column-1] = text
}

// mendNumbers restores the digits that a format, or the limit of 15, has hidden.
// A column that is padded with zeros holds no codes if it has a fraction.
func (s *sheet) mendNumbers(cells []storedCell) {
	hasFraction := map[int]bool{}
	for _, c := range cells {
		if x, err := strconv.ParseFloat(c.value, 64); err == nil && c.style == codeStyle && x != math.Trunc(x) {
			hasFraction[c.column] = true
		}
	}
	for _, c := range cells {
		x, err := strconv.ParseFloat(c.value, 64)
		switch {
		case err != nil || !c.isNumber() || c.style == dateStyle:
		case c.style == codeStyle && hasFraction[c.column]:
			s.set(c.row, c.column, strconv.FormatFloat(x, 'g', spreadsheetDigits, 64))
		case math.Abs(x) < 1e15:
		case strings.Trim(c.value, "-0123456789") == "":
			s.set(c.row, c.column, c.value)
		case x == math.Trunc(x) && math.Abs(x) < 1<<63:
			s.set(c.row, c.column, strconv.FormatFloat(x, 'f', -1, 64))
		}
	}
}

// mendTimes writes out in full the columns whose format shows two different times
// alike, and returns the first such cell of each.
func (s *sheet) mendTimes(cells []storedCell, from1904 bool) (first []storedCell) {
	type shown struct {
		column int
		text   string
	}
	times, merging := map[shown]string{}, map[int]bool{}
	cells = slices.DeleteFunc(slices.Clone(cells), func(c storedCell) bool {
		return c.value == "" || c.kind != "d" && (c.style != dateStyle || !c.isNumber())
	})
	for _, c := range cells {
		key, full := shown{c.column, s.get(c.row, c.column)}, fullTime(c.value, from1904)
		if earlier, seen := times[key]; seen && earlier != full && !merging[c.column] {
			merging[c.column], first = true, append(first, c)
		}
		times[key] = full
	}
	for _, c := range cells {
		if merging[c.column] {
			s.set(c.row, c.column, fullTime(c.value, from1904))
		}
	}
	return first
}

// fullTime writes a count of days to the millisecond. Less than two months is taken
// for a time of day, or a duration.
func fullTime(value string, from1904 bool) string {
	days, err := strconv.ParseFloat(value, 64)
	if err != nil || !(days >= 0 && days < 3e6) {
		return value
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	t := time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*24*3600*1000))).UTC()
	if days < 61 {
		return fmt.Sprintf("%02d:%s", int(t.Sub(epoch).Hours()), t.Format("04:05.999"))
	}
	return t.Format("2006-01-02 15:04:05.999")
}

// markUncalculated marks the formulas that have no value. A library that writes
// formulas cannot calculate them, so it stores nothing, or else 0 with a request
// to recalculate. Another value in the column shows that the zeros are real.
func (s *sheet) markUncalculated(cells []storedCell, recalculate bool) {
	isPlaceholder := func(c storedCell) bool { return c.value == "" || c.value == "0" && c.isNumber() }
	calculated := map[int]bool{}
	for _, c := range cells {
		calculated[c.column] = calculated[c.column] || c.formula && !isPlaceholder(c)
	}
	for _, c := range cells {
		isText := c.hasValue && (c.kind == "str" || c.kind == "inlineStr") // which may be empty
		if c.formula && !isText && (c.value == "" || isPlaceholder(c) && recalculate && !calculated[c.column]) {
			s.set(c.row, c.column, uncalculated+c.name())
		}
	}
}

// fillMerged repeats a merged cell in the rows that it spans, and returns the first
// range where that changed something. It is not repeated to the right, since a
// title that spans the table would pass for the header.
func (s *sheet) fillMerged(ranges []string) (first string, err error) {
	budget := maxWorkbookCells
	for _, name := range ranges {
		from, to, _ := strings.Cut(name, ":")
		column, top, errFrom := excelize.CellNameToCoordinates(from)
		_, bottom, errTo := excelize.CellNameToCoordinates(cmp.Or(to, from))
		if errFrom != nil || errTo != nil {
			return "", fmt.Errorf("the merged cells %s are no range", Quote(name))
		}
		text := s.get(top, column)
		for row := top + 1; row <= min(bottom, len(*s)) && text != ""; row++ {
			budget -= max(1, column-len((*s)[row-1]))
			if budget < 0 {
				return "", fmt.Errorf("its merged cells span more than the limit of %d cells", maxWorkbookCells)
			}
			if len((*s)[row-1]) > 0 && s.get(row, column) == "" {
				s.set(row, column, text)
				first = cmp.Or(first, name)
			}
		}
	}
	return first, nil
}

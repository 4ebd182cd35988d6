package tabular

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Fold returns the form in which two spellings of a name or level are equal:
// without letter case or full-width forms, with one space for each run, with
// accents composed.
func Fold(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r >= utf8.RuneSelf }) {
		return strings.ToLower(s)
	}
	return norm.NFC.String(cases.Fold().String(width.Fold.String(strings.Join(strings.FieldsFunc(s, isSpace), " "))))
}

// Narrow turns the full-width digits and letters of East Asian keyboards into plain ones.
func Narrow(s string) string {
	if !strings.Contains(s, "\xEF") { // the first byte of them all
		return s
	}
	return width.Fold.String(s)
}

// Bool reads true, yes, t, y and their opposites, in any letter case.
func Bool(cell string) (value, ok bool) {
	if len(cell) > len("false") {
		return false, false
	}
	switch strings.ToLower(cell) {
	case "true", "yes", "t", "y":
		return true, true
	case "false", "no", "f", "n":
		return false, true
	}
	return false, false
}

// ErrNotNumber is wrapped by the error for a cell that is no number at all,
// unlike one that could be either of two.
var ErrNotNumber = errors.New("is not a number")

var (
	// In a number such as 1,234 the mark may be decimal or separate thousands.
	eitherMark = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	pointed    = numberPattern(`\.`, `,`)
	commaed    = numberPattern(`,`, `\.`)
	grouping   = strings.NewReplacer(" ", "", "\u00A0", "", "\u202F", "", "'", "", "’", "", "−", "-")
)

func numberPattern(decimal, thousands string) *regexp.Regexp {
	whole := `(?:\d+|[1-9]\d{0,2}(?:[` + thousands + ` \x{A0}\x{202F}'’]\d{3})+)`
	return regexp.MustCompile(`^[-+−]?(?:` + whole + `(?:` + decimal + `\d*)?|` + decimal + `\d+)(?:[eE][-+]?\d+)?$`)
}

func looksNumeric(cell string) bool {
	if cell == "" || len(cell) > 400 || cell[0] > '9' && !strings.HasPrefix(cell, "−") {
		return false
	}
	return pointed.MatchString(cell) || commaed.MatchString(cell)
}

// Number reads a finite number, with a decimal point or comma and optional
// thousands marks. One such as 1,234 is settled by the options, by the file's
// other numbers or by its separator, or else is an error.
// Errors do not name the file.
func (f *File) Number(cell string) (float64, error) {
	if x, ok := plainNumber(cell); ok {
		return x, nil
	}
	cell = Narrow(cell)
	if !looksNumeric(cell) {
		return 0, fmt.Errorf("%s %w", Quote(cell), ErrNotNumber)
	}
	mark := byte('.')
	if eitherMark.MatchString(cell) {
		if mark = f.markOf(cell); mark == 0 {
			return 0, fmt.Errorf(`%s may have a decimal mark or a thousands mark: give decimal="." or decimal=","`, Quote(cell))
		}
	} else if !pointed.MatchString(cell) {
		mark = ','
	}
	return withMark(cell, mark)
}

// Readings returns the two numbers that a cell such as 1,234 may be. It reports
// false for any other cell, and if the options or the file's other numbers tell.
func (f *File) Readings(cell string) (decimal, thousands float64, open bool) {
	if !eitherMark.MatchString(cell) || f.statedMark(cell) != 0 {
		return 0, 0, false
	}
	own := cell[len(cell)-4]
	decimal, _ = withMark(cell, own) // the pattern admits only numbers
	thousands, _ = withMark(cell, '.'+','-own)
	return decimal, thousands, true
}

func withMark(cell string, mark byte) (float64, error) {
	text := grouping.Replace(cell)
	if mark == ',' {
		text = strings.Replace(strings.ReplaceAll(text, ".", ""), ",", ".", 1)
	} else {
		text = strings.ReplaceAll(text, ",", "")
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, fmt.Errorf("%s %w", Quote(cell), ErrNotNumber)
	}
	return x, nil
}

// plainNumber is the fast path: a few digits, with a sign, and one mark that
// cannot separate thousands.
func plainNumber(cell string) (float64, bool) {
	digits := strings.TrimPrefix(cell, "-")
	if digits == "" || len(digits) > 15 {
		return 0, false
	}
	n, scale := int64(0), int64(0)
	for i := range len(digits) {
		switch c := digits[i]; {
		case c >= '0' && c <= '9':
			n, scale = n*10+int64(c-'0'), scale*10
		case (c == '.' || c == ',') && scale == 0 && i > 0:
			scale = 1
		default:
			return 0, false
		}
	}
	if len(digits) < len(cell) {
		n = -n
	}
	return float64(n) / float64(max(scale, 1)), scale != 1000
}

// markOf returns the decimal mark to assume for a cell that matches
// eitherMark, or 0 if nothing tells.
func (f *File) markOf(cell string) byte {
	switch own, stated := cell[len(cell)-4], f.statedMark(cell); {
	case stated != 0:
		return stated
	case own == '.' && f.separator != ';':
		return '.'
	case own == ',' && f.separator == ';' && !strings.HasSuffix(cell, "000"):
		return ','
	}
	return 0
}

// statedMark is markOf without the guess from the separator.
func (f *File) statedMark(cell string) byte {
	if f.opts.Decimal == "" && f.workbook && cell[len(cell)-4] == '.' {
		return '.' // a workbook stores its numbers so
	}
	if f.decimal == 0 {
		f.decimal = f.decimalMark()
	}
	if f.decimal == '?' {
		return 0
	}
	return f.decimal
}

// decimalMark returns the mark that the file's unambiguous numbers agree on, or '?'.
func (f *File) decimalMark() byte {
	const enoughRows = 10_000
	var point, comma bool
	rows := 0
	_ = f.rows(func(r Row) error { // the caller's own pass reports errors
		for _, c := range r.Cells {
			if strings.ContainsAny(c, ".,") && looksNumeric(c) && !eitherMark.MatchString(c) {
				point, comma = point || pointed.MatchString(c), comma || commaed.MatchString(c)
			}
		}
		if rows++; rows == enoughRows {
			return errEnough
		}
		return nil
	})
	switch {
	case point && !comma:
		return '.'
	case comma && !point && f.separator != ',':
		return ','
	}
	return '?'
}

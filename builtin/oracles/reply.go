package oracles

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// measuring reports whether a run wants numbers or grades.
func measuring(scale framework.Scale) bool { return scale.Numbers || len(scale.Grades) > 0 }

const decimal = `[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?`

var (
	plainNumber     = regexp.MustCompile(`^` + decimal + `$`)
	separatedNumber = regexp.MustCompile(`^[+-]?\d+([,. '\x{A0}\x{202F}]\d+)+$`)
)

// readMeasurement reads a grade, or a number if the scale has no grades. An error
// completes a sentence that has quoted the text.
func readMeasurement(scale framework.Scale, text string) (seen framework.Observation, err error) {
	if len(scale.Grades) > 0 {
		seen.Outcome = framework.Graded
		seen.Grade, err = readGrade(scale.Grades, text)
	} else {
		seen.Outcome = framework.Measured
		seen.Number, err = readNumber(text)
	}
	return seen, err
}

// readGrade overlooks the case of letters, unless that is what tells two grades apart.
func readGrade(grades []string, text string) (string, error) {
	if slices.Contains(grades, text) {
		return text, nil
	}
	alike := slices.DeleteFunc(slices.Clone(grades), func(grade string) bool { return !strings.EqualFold(grade, text) })
	if len(alike) != 1 {
		return "", fmt.Errorf("which is none of the grades %s", strings.Join(grades, ", "))
	}
	return alike[0], nil
}

var errNotANumber = errors.New("which is not a number")

// readNumber takes only what every reader would take for the same finite number.
// So it refuses a unit too: the next call may print 1.2s where this one has 900ms.
func readNumber(text string) (float64, error) {
	if !plainNumber.MatchString(text) {
		if separatedNumber.MatchString(text) {
			return 0, errors.New("which could be read in two ways; write a number with a decimal point and no separators, as in 1234.5")
		}
		return 0, errNotANumber
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, errors.New("which is too large a number")
	}
	return number, nil
}

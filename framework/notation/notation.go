// Package notation writes and reads the small pieces of text that every layer
// shows in the same way: counts, shares, durations, JSON values and the columns
// of a table. Its functions are safe for concurrent use.
package notation

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"
)

// Count formats an integer of any type or size with thousands separators.
func Count(n any) string {
	s := fmt.Sprint(n)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Plural formats a count with its noun: "1 question", "1,200 questions".
func Plural(n any, noun string) string {
	s := Count(n)
	if s != "1" {
		noun += "s"
	}
	return s + " " + noun
}

// Percent formats a share from 0 to 1. It rounds down, so that only everything is
// 100%. A share that is not exact is worded as an estimate: "about 62.5%".
func Percent(share float64, exact bool) string {
	tenths := math.Floor(share*1000 + 1e-9) // A binary fraction may fall just short of the tenth that it stands for.
	if share < 1 {
		tenths = min(tenths, 999)
	}
	text := strconv.FormatFloat(tenths/10, 'f', -1, 64) + "%"
	switch {
	case share < 0.001 && (share > 0 || !exact):
		return "under 0.1%"
	case exact:
		return text
	case share == 1:
		return "nearly 100%"
	}
	return "about " + text
}

// JSON encodes v on one line, and leaves <, > and & as they are. It is for
// values that always encode, such as levels, and returns "" for any other.
func JSON(v any) string {
	var text strings.Builder
	e := json.NewEncoder(&text)
	e.SetEscapeHTML(false)
	_ = e.Encode(v)
	return strings.TrimSuffix(text.String(), "\n")
}

// Align pads the cells of a column to the width that the widest takes on a
// terminal. Cells are aligned to the left, unless right is set.
func Align(cells []string, right bool) []string {
	width := 0
	for _, cell := range cells {
		width = max(width, runewidth.StringWidth(cell))
	}
	pad := runewidth.FillRight
	if right {
		pad = runewidth.FillLeft
	}
	padded := make([]string, len(cells))
	for i, cell := range cells {
		padded[i] = pad(cell, width)
	}
	return padded
}

var daysPrefix = regexp.MustCompile(`^(\d+(?:\.\d+)?)d`)

// ParseDuration reads a number of seconds, or a text such as "90s", "1h30m" or
// "2d". It reports false for any other text, and for a negative duration.
// Anything longer than a century is a century, which is far from overflow.
func ParseDuration(text string) (time.Duration, bool) {
	seconds, ok := parseSeconds(strings.Join(strings.Fields(text), ""))
	if !ok || !(seconds >= 0) {
		return 0, false
	}
	const century = 100 * 365 * 24 * 3600
	nanoseconds := math.Round(min(seconds, century) * 1e9)
	if seconds > 0 {
		nanoseconds = max(nanoseconds, 1) // To many callers, 0 means no limit.
	}
	return time.Duration(nanoseconds), true
}

func parseSeconds(text string) (float64, bool) {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		return seconds, true
	}
	days := 0.0
	if m := daysPrefix.FindStringSubmatch(text); m != nil {
		days, _ = strconv.ParseFloat(m[1], 64) // The pattern admits only numbers.
		text = "0s" + text[len(m[0]):]
	}
	d, err := time.ParseDuration(text)
	return days*24*3600 + d.Seconds(), err == nil
}

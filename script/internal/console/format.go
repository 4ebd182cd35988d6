package console

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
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

// Percent formats a share. It rounds down, so that only everything is 100%.
func Percent(share float64) string {
	if share > 0 && share < 0.001 {
		return "under 0.1%"
	}
	return strconv.FormatFloat(math.Floor(share*1000)/10, 'f', -1, 64) + "%"
}

// Duration formats d to about three digits.
func Duration(d time.Duration) string {
	unit := time.Microsecond
	for unit < time.Second && d >= 1000*unit {
		unit *= 10
	}
	if d >= time.Minute {
		unit = time.Second
	}
	return strings.Replace(d.Round(unit).String(), "µ", "u", 1)
}

package console

import (
	"math"
	"strconv"
	"strings"
	"time"
)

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

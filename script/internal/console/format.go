package console

import (
	"strings"
	"time"
)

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

package framework

import (
	"fmt"
	"math"
	"sort"

	"github.com/mrec-lab/mrec-lab/framework/internal/ruler"
)

// A Span is a stretch of real numbers, and how finely to divide it.
type Span struct {
	// Start is the least favourable level, and may be the greater number.
	Start, Stop float64
	// Tolerance is the widest step between two levels: their difference, or
	// their ratio if Log is set.
	Tolerance float64
	Log       bool
}

// String writes the span as a script does.
func (s Span) String() string {
	log := ""
	if s.Log {
		log = ", log = True"
	}
	return fmt.Sprintf("interval(%s, %s, %s%s)", levelText(s.Start), levelText(s.Stop), levelText(s.Tolerance), log)
}

// An interval is a span with its levels, which are computed and not held. It
// never changes.
type interval struct {
	Span
	marks *ruler.Ruler
}

// Interval returns an axis of float64 levels: the two ends of the span, and round
// numbers between them. A finer tolerance keeps every level of a coarser one. So
// the steps are even where the tolerance is 1 or 5 times a power of ten, and may
// be uneven elsewhere. An interval has at most 2^31 - 1 levels.
func Interval(name string, s Span) Axis {
	a := Axis{name: name, step: 1}
	if a.err = s.check(); a.err != nil {
		return a
	}
	divide := ruler.Linear
	if s.Log {
		divide = ruler.Log
	}
	marks, ok := divide(min(s.Start, s.Stop), max(s.Start, s.Stop), s.Tolerance)
	switch {
	case !ok:
		a.err = fmt.Errorf("%v needs more than %d digits to tell its levels apart; give a wider tolerance", s, ruler.MaxDigits)
	case marks.Len() > maxLevels:
		a.err = fmt.Errorf("%v has %d levels, and the limit is %d; give a wider tolerance", s, marks.Len(), maxLevels)
	default:
		a.max, a.interval = int(marks.Len()-1), &interval{s, marks}
	}
	return a
}

func (s Span) check() error {
	for _, x := range []float64{s.Start, s.Stop, s.Tolerance} {
		if size := math.Abs(x); x != 0 && !(size >= 1e-200 && size <= 1e200) {
			return fmt.Errorf("%v has the number %v; give 0, or a size from 1e-200 to 1e200", s, x)
		}
	}
	switch {
	case s.Start == s.Stop:
		return fmt.Errorf("%v starts where it stops; for a single level, write [%s]", s, levelText(s.Start))
	case s.Log && min(s.Start, s.Stop) <= 0:
		return fmt.Errorf("%v cannot reach 0 or less by ratios; give two positive ends, or leave out log", s)
	case s.Log && s.Tolerance <= 1:
		return fmt.Errorf("the tolerance of %v is a ratio, and must be over 1; for steps of up to 5%%, write 1.05", s)
	case s.Tolerance <= 0:
		return fmt.Errorf("the tolerance of %v is not positive; give the widest step that will do", s)
	}
	return nil
}

// Span returns what [Interval] made the axis of. It reports false for any other
// axis, and for a view's part of an interval. An interval may have too many
// levels to go through, and its span then stands for them.
func (a Axis) Span() (Span, bool) {
	if a.interval == nil || a.offset != 0 || a.step != 1 || a.max != a.interval.last() {
		return Span{}, false
	}
	return a.interval.Span, true
}

func (v *interval) last() int { return int(v.marks.Len() - 1) }

// turn converts between the order of the levels and that of the marks, which rise.
func (v *interval) turn(i int) int {
	if v.Start > v.Stop {
		return v.last() - i
	}
	return i
}

func (v *interval) level(i int) float64 { return v.marks.At(int64(v.turn(i))) }

// index takes a key from levelKey.
func (v *interval) index(key any) (int, bool) {
	x, ok := key.(float64)
	if n, whole := key.(int64); whole {
		x, ok = float64(n), true
	}
	at := sort.Search(v.last(), func(i int) bool { return v.marks.At(int64(i)) >= x })
	return v.turn(at), ok && v.marks.At(int64(at)) == x
}

package framework

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"sort"
	"strconv"

	"github.com/mrec-lab/mrec-lab/framework/internal/ruler"
)

// maxLevels keeps a level index within 32 bits.
const maxLevels = math.MaxInt32

// An Axis is an ordered list of levels, from the least favourable to a yes to
// the most. A level is a string, an int64, a float64, a bool or nil.
type Axis struct {
	name         string
	unnamed      bool
	max          int
	labels       *labels   // It is nil unless the levels are held in a list.
	interval     *interval // It is nil unless they are computed from a span.
	offset, step int       // Level i is the label, mark or integer numbered offset+step*i.
	item         *any      // It is set for an axis of [Subsets].
	err          error     // NewGrid reports it.
}

type labels struct {
	levels []any
	index  map[any]int
	texts  map[int]string // It has the text of each number that keeps its spelling.
}

// Range returns the axis with the levels 0 to maximum. An axis with no name is
// called x1, x2 and so on, by its place in the grid.
func Range(name string, maximum int) Axis {
	a := Axis{name: name, max: maximum, step: 1}
	if maximum < 0 || maximum >= maxLevels {
		a.err = fmt.Errorf("its maximum is %d; give one from 0 to %d", maximum, maxLevels-1)
	}
	return a
}

// Levels returns the axis with the given levels, which must differ. An int is
// taken as an int64. A [json.Number] is a float64 whose [Axis.Text] is its own
// spelling, such as 2.50.
func Levels(name string, levels ...any) Axis {
	l := &labels{levels: make([]any, len(levels)), index: make(map[any]int, len(levels)), texts: map[int]string{}}
	a := Axis{name: name, max: len(levels) - 1, labels: l, step: 1}
	if len(levels) == 0 {
		a.err = errors.New("it has no levels; give at least one")
	}
	for i, level := range levels {
		switch n := level.(type) {
		case int:
			level = int64(n)
		case json.Number:
			if x, err := n.Float64(); err == nil {
				level, l.texts[i] = x, n.String()
			}
		}
		key, ok := levelKey(level)
		if !ok {
			a.err = fmt.Errorf("%v cannot be a level; use strings, finite numbers or booleans", level)
			break
		}
		if _, twice := l.index[key]; twice {
			a.err = fmt.Errorf("level %s is listed twice; list each level once", levelText(level))
			break
		}
		l.levels[i], l.index[key] = level, i
	}
	return a
}

// levelKey makes equal numbers equal keys, whatever their types.
func levelKey(level any) (key any, ok bool) {
	switch v := level.(type) {
	case int:
		return int64(v), true
	case float64:
		if v == math.Trunc(v) && math.Abs(v) < 1<<63 {
			return int64(v), true
		}
		return v, !math.IsNaN(v) && !math.IsInf(v, 0)
	case string, int64, bool, nil:
		return v, true
	}
	return nil, false
}

func levelText(level any) string {
	switch v := level.(type) {
	case nil:
		return "null"
	case float64:
		if size := math.Abs(v); size >= 1e-6 && size < 1e21 {
			return strconv.FormatFloat(v, 'f', -1, 64)
		}
	}
	return fmt.Sprint(level)
}

// Name returns the axis's name.
func (a Axis) Name() string { return a.name }

// Named reports whether the axis was given its name, and not x1, x2 and so on.
func (a Axis) Named() bool { return !a.unnamed && a.name != "" }

// Listed reports whether the levels are values of their own ([Levels], [Interval]),
// and not counted ([Range]).
func (a Axis) Listed() bool { return a.labels != nil || a.interval != nil }

// Max returns the index of the last level.
func (a Axis) Max() int { return a.max }

// Level returns the level with index i.
func (a Axis) Level(i int) any {
	at := a.offset + a.step*i
	switch {
	case a.labels != nil:
		return a.labels.levels[at]
	case a.interval != nil:
		return a.interval.level(at)
	}
	return int64(at)
}

// Text returns the level with index i as plain text, with no quotes.
func (a Axis) Text(i int) string {
	if a.labels != nil {
		if text, ok := a.labels.texts[a.offset+a.step*i]; ok {
			return text
		}
	}
	return levelText(a.Level(i))
}

// Index returns the index of a level. Numbers match by value, so 2.0 finds 2.
func (a Axis) Index(level any) (int, bool) {
	key, ok := levelKey(level)
	if !ok {
		return 0, false
	}
	var at int
	switch n, whole := key.(int64); {
	case a.labels != nil:
		at, ok = a.labels.index[key]
	case a.interval != nil:
		at, ok = a.interval.index(key)
	default:
		at, ok = int(n), whole && n >= 0 && n < maxLevels
	}
	if !ok {
		return 0, false
	}
	return stepsTo(at, a.offset, a.step, a.max)
}

// stepsTo solves at = offset+step*i for an i from 0 to most.
func stepsTo(at, offset, step, most int) (int, bool) {
	if i := (at - offset) / step; offset+step*i == at && i >= 0 && i <= most {
		return i, true
	}
	return 0, false
}

// restrict keeps the levels offset+step*i. An unnamed axis has nothing to
// remember, and counts from 0 again.
func (a Axis) restrict(offset, step, maximum int) Axis {
	if a.Named() || a.Listed() {
		a.offset, a.step = a.offset+a.step*offset, a.step*step
	}
	a.max = maximum
	return a
}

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

package answer

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// An order has the words for going on along an axis, and for going back. The zero
// value is for levels whose names do not show their order.
type order struct{ on, back string }

var (
	byAmount = order{"more", "less"}
	byAge    = order{"later", "earlier"}
)

// falls reports whether the levels shrink, as those of a load do.
func (o order) falls() bool { return o.on == byAmount.back }

func (o order) towards(side framework.Value) string {
	if side == framework.Unit {
		return o.on
	}
	return o.back
}

var (
	timelyName = regexp.MustCompile(`(?i)(^|[^a-z])(version|release|revision|commit|date|year)s?($|[^a-z])`)
	version    = regexp.MustCompile(`^[vV]\d+(\.\d+)*|^\d+([.-]\d+)+`)
	quantity   = regexp.MustCompile(`^([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) ?([\pL%]*)$`)
	sizeUnit   = regexp.MustCompile(`^(?i)([kmgt])i?b?$`)
	digits     = regexp.MustCompile(`\d+`)
)

// orderOf looks at every level of a list, since one out of line would make "or more" untrue.
func orderOf(a framework.Axis) order {
	var direction int
	words := byAmount
	if timelyName.MatchString(a.Name()) {
		words = byAge
	}
	if _, isInterval := a.Span(); isInterval || !a.Listed() {
		read := amountReader()
		direction = slices.Compare(read(a, a.Max()), read(a, 0))
	} else {
		direction = trend(a, amountReader(), false)
		// Text such as 3.12 may be a number or a version, and 3.8 then comes after it or before.
		_, isText := a.Level(0).(string)
		switch asVersions := trend(a, readVersion, true); {
		case direction == 0, isText && isMinorSeries(a):
			words, direction = byAge, asVersions
		case isText && asVersions == -direction && readVersion(a, 0)[0] > 0:
			direction = 0
		}
	}
	switch direction {
	case 0:
		return order{}
	case -1:
		return order{words.back, words.on}
	}
	return words
}

// A reader turns a level into numbers that compare in turn, or into nil if it cannot.
type reader func(a framework.Axis, level int) []float64

// trend is 1 if the levels rise, -1 if they fall, and otherwise 0. Ties are allowed for
// versions, since a release has the numbers of its candidates.
func trend(a framework.Axis, read reader, ties bool) (direction int) {
	var last []float64
	for level := range a.Max() + 1 {
		key := read(a, level)
		if key == nil {
			return 0
		}
		if step := slices.Compare(key, last); last != nil && (step != 0 || !ties) {
			if step == 0 || step == -direction {
				return 0
			}
			direction = step
		}
		last = key
	}
	return direction
}

// amountReader reads numbers that share a unit, and sizes such as 512M and 2G.
func amountReader() reader {
	var firstUnit string
	return func(a framework.Axis, level int) []float64 {
		switch n := a.Level(level).(type) {
		case int64:
			return []float64{float64(n)}
		case float64:
			return []float64{n}
		}
		parts := quantity.FindStringSubmatch(a.Text(level))
		if parts == nil {
			return nil
		}
		amount, _ := strconv.ParseFloat(parts[1], 64) // the pattern admits only numbers
		unit := parts[2]
		if size := sizeUnit.FindStringSubmatch(unit); size != nil {
			amount, unit = amount*float64(int64(1024)<<(10*strings.Index("kmgt", strings.ToLower(size[1])))), ""
		}
		if level == 0 {
			firstUnit = unit
		}
		if unit != firstUnit {
			return nil
		}
		return []float64{amount}
	}
}

func readVersion(a framework.Axis, level int) (key []float64) {
	for _, part := range digits.FindAllString(version.FindString(a.Text(level)), -1) {
		n, _ := strconv.ParseFloat(part, 64) // it is all digits
		key = append(key, n)
	}
	return key
}

// isMinorSeries recognises text such as 3.10, 3.11, 3.12, which would do as numbers too.
func isMinorSeries(a framework.Axis) bool {
	first, last := readVersion(a, 0), readVersion(a, a.Max())
	return len(first) == 2 && len(last) == 2 && first[0] > 0 && first[0] == last[0] &&
		first[1] >= 10 && last[1]-first[1] == float64(a.Max())
}

func (t *teller) order(axis int) order {
	o, found := t.orders[axis]
	if !found {
		o = orderOf(t.grid.Axis(axis))
		t.orders[axis] = o
	}
	return o
}

// reach words the levels of an axis from one level towards a side, as in "4 or more".
func (t *teller) reach(axis, level int, side framework.Value) string {
	const mostListed = 4
	a := t.grid.Axis(axis)
	if word := t.order(axis).towards(side); word != "" && !isSwitch(a) && (side == framework.Unit || level > 0) {
		return LevelText(a, level) + " or " + word
	}
	first, last, rest := level, a.Max(), "after"
	if side == framework.Zero {
		first, last, rest = 0, level, "before"
	}
	if last-first >= mostListed {
		return LevelText(a, level) + " or any level " + rest + " it"
	}
	var levels []string
	for i := first; i <= last; i++ {
		levels = append(levels, LevelText(a, i))
	}
	return list(levels, "or")
}

package advice

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Script is the [Wording] of scripts: what it returns can be pasted into one.
// Errors and a result's warnings are in this wording.
func Script(c Cure) string {
	switch c.Option {
	case ForgetOption:
		return fmt.Sprintf("mrec-lab journal forget FILE --%v", c.Value)
	case ResumeOption:
		return "run again to resume"
	case "grades": // Only contours takes this argument.
		return "contours(..., grades = [...])"
	}
	switch value := c.Value.(type) {
	case nil, []string:
		return c.Option
	case *regexp.Regexp:
		return `r"` + value.String() + `"`
	case Level:
		return fmt.Sprintf("%s = lambda p: p[%s] == %s", c.Option, source(value.Key), levelSource(value.Axis, value.Index))
	case Reversed:
		return reversedSource(value.Axis)
	}
	if c.Function != "" {
		return fmt.Sprintf("%s(..., %s = %s)", c.Function, c.Option, source(c.Value))
	}
	return c.Option + " = " + source(c.Value)
}

// source returns a value as Starlark.
func source(value any) string {
	switch value := value.(type) {
	case nil:
		return "None"
	case bool:
		if value {
			return "True"
		}
		return "False"
	case string:
		return strconv.Quote(value)
	case map[string]float64:
		var items []string
		for _, key := range slices.Sorted(maps.Keys(value)) {
			items = append(items, source(key)+": "+source(value[key]))
		}
		return "{" + strings.Join(items, ", ") + "}"
	}
	return fmt.Sprint(value)
}

// levelSource writes a fraction without an exponent, unless it is very large or very small.
func levelSource(a Axis, index int) string {
	level := a.Level(index)
	if number, ok := level.(float64); ok && (number >= 1e-6 && number < 1e21 || number <= -1e-6 && number > -1e21) {
		return strconv.FormatFloat(number, 'f', -1, 64)
	}
	return source(level)
}

// reversedSource returns the entry of a grid's dict that lists the levels of a from last to first.
func reversedSource(a Axis) string {
	const mostListed = 40
	first, evenSteps := a.Level(a.Max()).(int64)
	second, _ := a.Level(a.Max() - 1).(int64)
	step := second - first
	for i := 0; evenSteps && a.Listed() && i <= a.Max(); i++ {
		evenSteps = a.Level(a.Max()-i) == first+step*int64(i)
	}
	var levels string
	switch {
	case evenSteps && a.Max() > 3:
		levels = fmt.Sprintf("range(%d, %d, %d)", first, first+step*int64(a.Max()+1), step)
	case a.Max() >= mostListed:
		return fmt.Sprintf("from %s to %s", a.Text(a.Max()), a.Text(0))
	default:
		var list []string
		for i := a.Max(); i >= 0; i-- {
			list = append(list, levelSource(a, i))
		}
		levels = "[" + strings.Join(list, ", ") + "]"
	}
	return strconv.Quote(a.Name()) + ": " + levels
}

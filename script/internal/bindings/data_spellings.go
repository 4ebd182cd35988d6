package bindings

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// A script's float cannot remember that its cell said 2.50, or 3.10. So the session
// remembers it for each column that read_table has read, and an axis that is made of
// such a column gets the spellings back. The level is still the number.

// spelledColumns are the columns of floats in which some cell has a spelling of its
// own. Only built-ins use them, and those take turns.
type spelledColumns struct{ list []*spelledColumn }

type spelledColumn struct {
	path, name string
	texts      map[float64]json.Number // of every number in the column; empty for the shortest form
	twice      map[float64]bool        // the numbers that are written in two ways
}

func sessionSpellings(c *interp.Call) *spelledColumns {
	type key struct{}
	s, _ := interp.Shared(c.Session, key{}, func() (*spelledColumns, error) { return new(spelledColumns), nil })
	return s
}

// take notes the spellings in one column of the rows, and leaves plain floats there.
func (s *spelledColumns) take(path, name string, rows [][]any, place int) {
	if !slices.ContainsFunc(rows, func(row []any) bool { _, spelled := row[place].(json.Number); return spelled }) {
		return
	}
	column := &spelledColumn{path, name, map[float64]json.Number{}, map[float64]bool{}}
	for _, row := range rows {
		text, spelled := row[place].(json.Number)
		if spelled {
			row[place], _ = text.Float64() // the reader has checked it
		}
		x, ok := row[place].(float64)
		if !ok {
			continue
		}
		if first, seen := column.texts[x]; !seen {
			column.texts[x] = text
		} else if first != text {
			column.twice[x] = true
		}
	}
	s.list = append(s.list, column)
}

// gave reports whether the levels of an axis come from the column: all are in it, and
// the axis has the column's name or all of its numbers.
func (column *spelledColumn) gave(axis string, levels []any) bool {
	foreign := func(level any) bool {
		x, isFloat := level.(float64)
		_, has := column.texts[x]
		return !isFloat || !has
	}
	return (strings.EqualFold(axis, column.name) || len(levels) == len(column.texts)) && !slices.ContainsFunc(levels, foreign)
}

// restoreSpellings changes the levels that came from a table to what the table wrote.
func restoreSpellings(c *interp.Call, axis string, levels []any) {
	for _, column := range slices.Backward(sessionSpellings(c).list) {
		if !column.gave(axis, levels) {
			continue
		}
		for i, level := range levels {
			x := level.(float64)
			if column.twice[x] {
				c.Console.Notice("%s: column %q writes %v in two ways, which are one level of the axis %s; to keep them apart, give read_table text = [%[2]q]",
					column.path, column.name, x, axis)
			}
			if text := column.texts[x]; text != "" {
				levels[i] = text
			}
		}
		return
	}
}

// levelSource writes a level as a script would, or as its table did.
func levelSource(axis framework.Axis, i int) string {
	if x, ok := axis.Level(i).(float64); ok && axis.Text(i) != strconv.FormatFloat(x, 'f', -1, 64) {
		return axis.Text(i)
	}
	return levelValue(axis.Level(i)).String()
}

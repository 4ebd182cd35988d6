package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
)

// A field is one thing that a row tells, in scripts, tables and files alike.
type field struct {
	name     string
	heading  string // in a table
	decimals int    // in a table, or asText
	value    func(Row) any
}

const asText = -1

var firstFields = []field{
	{"name", "name", asText, func(r Row) any { return r.Name }},
	{"grid", "grid", asText, func(r Row) any { return shape(r.Grid) }},
	{"n", "n", 0, func(r Row) any { return len(r.Grid.Maxima()) }},
	{"m", "m", 0, func(r Row) any { return slices.Max(append([]int{0}, r.Grid.Maxima()...)) }},
	{"strategy", "strategy", asText, func(r Row) any { return r.Strategy }},
	{"seed", "seed", 0, func(r Row) any { return r.Seed }},
	{"functions", "functions", 0, func(r Row) any { return r.Completed + r.Failed }},
	{"failed", "failed", 0, func(r Row) any { return r.Failed }},
	{"failure", "failure", asText, func(r Row) any { return only(r.Failed > 0, r.Failure) }},
	{"best", "best", 0, func(r Row) any { return r.measured(r.Best) }},
	{"mean", "mean", 3, func(r Row) any { return r.measured(r.Mean) }},
	{"sd", "sd", 2, func(r Row) any { return r.measured(r.StdDev) }},
	{"worst", "worst", 0, func(r Row) any { return r.measured(r.Worst) }},
	{"mean_floor", "floor", 2, func(r Row) any { return r.ofBorder(r.MeanFloor) }},
	{"mean_ratio", "ratio", 2, func(r Row) any { return r.ofBorder(r.MeanRatio) }},
	{"worst_ratio", "worst ratio", 2, func(r Row) any { return r.ofBorder(r.WorstRatio) }},
	{"mean_rounds", "rounds", 1, func(r Row) any { return r.measured(r.MeanRounds) }},
	{"worst_rounds", "worst rounds", 0, func(r Row) any { return r.measured(r.WorstRounds) }},
	{"seconds", "seconds", 3, func(r Row) any { return r.measured(r.Elapsed.Seconds()) }},
	{"worst_index", "worst index", 0, func(r Row) any { return r.measured(r.WorstIndex) }},
	{"worst_name", "worst on", asText, func(r Row) any { return r.measured(r.WorstName()) }},
	{"worst_units", "worst units", asText, func(r Row) any { return only(r.WorstUnits != nil, r.WorstUnits) }},
}

// laterFields are those that version 1 of the saved formats lacks. They are saved
// only if some row has a goal or noise.
var laterFields = []field{
	{"goal", "goal", asText, func(r Row) any { return only(r.Goal != "", r.Goal) }},
	{"false_no", "false no", 3, func(r Row) any { return only(r.Noise != nil, r.rates().FalseNo) }},
	{"false_yes", "false yes", 3, func(r Row) any { return only(r.Noise != nil, r.rates().FalseYes) }},
	{"confidence", "confidence", 3, func(r Row) any { return only(r.Noise != nil, r.Confidence) }},
	{"exact", "exact", 3, func(r Row) any {
		return only(r.Noise != nil, float64(r.Exact)/float64(max(1, r.Completed+r.Failed)))
	}},
}

var fields = slices.Concat(firstFields, laterFields)

func only(present bool, value any) any {
	if !present {
		return nil
	}
	return value
}

func (r Row) measured(value any) any { return only(r.Completed > 0, value) }

// ofBorder is for a figure that needs the whole border.
func (r Row) ofBorder(value any) any { return only(r.Goal == "", r.measured(value)) }

func (r Row) rates() framework.Noise {
	if r.Noise == nil {
		return framework.Noise{}
	}
	return *r.Noise
}

// Fields yields the row's values under the names that files, scripts and
// [Comparison.Select] use. A value is a string, an int, an int64, a float64, a
// slice of [framework.Point], or nil where there is none.
func (r Row) Fields(yield func(name string, value any) bool) {
	for _, f := range fields {
		if !yield(f.name, f.value(r)) {
			return
		}
	}
}

// Select returns a comparison with the same rows, which prints and saves only
// the named fields, in that order. With no names it has the usual ones again.
func (c *Comparison) Select(names ...string) (*Comparison, error) {
	selected := &Comparison{Rows: c.Rows}
	for i, name := range names {
		at := slices.IndexFunc(fields, func(f field) bool { return f.name == name })
		if at < 0 {
			var known []string
			for _, f := range fields {
				known = append(known, f.name)
			}
			return nil, fmt.Errorf("there is no column %q; the columns are %s", name, strings.Join(known, ", "))
		}
		if slices.Contains(names[:i], name) {
			return nil, fmt.Errorf("the column %q is given twice", name)
		}
		selected.selected = append(selected.selected, fields[at])
	}
	return selected, nil
}

// saved returns the fields of the formats that programs read.
func (c *Comparison) saved() []field {
	if c.selected != nil {
		return c.selected
	}
	if c.version() == 1 {
		return firstFields
	}
	return fields
}

// shown returns the fields of the formats that people read.
func (c *Comparison) shown() []field {
	if c.selected != nil {
		return c.selected
	}
	return slices.DeleteFunc(slices.Clone(fields), func(f field) bool {
		switch f.name {
		case "name":
			return !slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Name != "" })
		case "failed":
			return !slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Failed > 0 })
		case "mean_ratio":
			return !slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Goal == "" }) && len(c.Rows) > 0
		case "exact":
			return !slices.ContainsFunc(c.Rows, func(r Row) bool { return r.Noise != nil })
		case "goal", "false_no", "false_yes", "confidence": // shown where they tell the parts of a sweep apart
			return !slices.ContainsFunc(c.Rows, func(r Row) bool { return f.value(r) != f.value(c.Rows[0]) })
		case "grid", "strategy", "functions", "best", "mean", "sd", "worst", "mean_rounds", "seconds", "worst_name":
			return false
		}
		return true
	})
}

// shape names a grid as a script would make it, leaving out names and levels.
func shape(g framework.Grid) string {
	maxima := g.Maxima()
	if len(maxima) > 0 && slices.Min(maxima) == slices.Max(maxima) {
		return fmt.Sprintf("n=%d, m=%d", len(maxima), maxima[0])
	}
	return "[" + strings.Trim(maxima.String(), "()") + "]"
}

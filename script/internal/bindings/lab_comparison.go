package bindings

import (
	"errors"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

var comparisonType = interp.NewType[*experiment.Comparison](topicLab, "comparison", `
	What some strategies cost on some functions. ´print´ shows it as a table, with a note on each
	strategy that failed.`)

func init() {
	topicLab.Func("join_comparisons(comparisons)", `
		Returns the rows of a list of comparisons as one, as for a sweep over ´n´ or ´m´.`,
		func(c *interp.Call) (starlark.Value, error) {
			var parts []*experiment.Comparison
			if err := c.Unpack(&parts); err != nil {
				return nil, err
			}
			if len(parts) == 0 {
				return nil, errors.New("the list is empty; give at least one comparison")
			}
			return comparisonType.New(experiment.Join(parts...)), nil
		})

	comparisonType.Format((*experiment.Comparison).String)
	comparisonType.Attr("rows", `
		A list with a struct for each strategy, in the order given. The figures cover the runs that
		completed, and are ´None´ if there were none.

		| Field | Meaning |
		|---|---|
		| ´name´, ´strategy´, ´seed´ | As given to ´compare´. |
		| ´grid´, ´n´, ´m´ | The grid's shape as text, its number of axes, and its largest maximum. |
		| ´functions´, ´failed´, ´failure´ | The runs, those that did not complete, and why the first of them did not. |
		| ´best´, ´mean´, ´sd´, ´worst´ | Of the number of questions. ´sd´ is the standard deviation of the population. |
		| ´mean_floor´ | The mean number of border points, which any strategy must ask. |
		| ´mean_ratio´, ´worst_ratio´ | Of each run's questions to its function's floor. |
		| ´mean_rounds´, ´worst_rounds´ | Of the longest sequence of dependent questions. |
		| ´seconds´ | The times of the runs, added up. It alone differs between repeats. |
		| ´worst_index´, ´worst_name´ | The first function that cost ´worst´: its place from 0, and its name. |
		| ´worst_units´ | That function's lower units, for ´oracles.from_units´; ´None´ if it has over 1,000. |
		| ´goal´ | The goal in words, or ´None´. Under one, the floor, the ratios and ´worst_units´ are ´None´. |
		| ´false_no´, ´false_yes´, ´confidence´ | As given to ´compare´, or ´None´ without ´noise´. |
		| ´exact´ | Under ´noise´, the share of all the runs that completed with a right border or goal. |`,
		func(c *experiment.Comparison) (starlark.Value, error) {
			rows := make([]starlark.Value, len(c.Rows))
			for i, r := range c.Rows {
				rows[i] = rowValue(r)
			}
			return starlark.NewList(rows), nil
		})
	comparisonType.Method("select(*columns)", `
		Returns the same comparison, set to print and save only these fields of its rows, in this order.`,
		func(c *interp.Call, whole *experiment.Comparison) (starlark.Value, error) {
			var columns []string
			if err := c.Unpack(&columns); err != nil {
				return nil, err
			}
			selected, err := whole.Select(columns...)
			return comparisonType.New(selected), err
		})
	comparisonType.Method("save(path)", `
		Writes a ´.csv´ or ´.json´ file with every field at full precision, or a ´.md´ or ´.tex´ file with
		the table as it prints.`, func(c *interp.Call, saved *experiment.Comparison) (starlark.Value, error) {
		var path interp.Path
		if err := c.Unpack(&path); err != nil {
			return nil, err
		}
		return nil, saved.Save(string(path))
	})
}

func rowValue(r experiment.Row) starlark.Value {
	fields := starlark.StringDict{}
	for name, value := range r.Fields {
		switch value := value.(type) {
		case int:
			fields[name] = starlark.MakeInt(value)
		case []framework.Point:
			fields[name] = newGrid(r.Grid).pointList(value)
		default:
			fields[name] = levelValue(value)
		}
	}
	return starlarkstruct.FromStringDict(starlarkstruct.Default, fields)
}

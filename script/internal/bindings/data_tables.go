package bindings

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/oracles/table"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

const tableParameters = "g, path, label=None, positive=None, columns=None, repair=None, *, " + fileParameters + ", overruled=None"

func init() {
	topicOracles.Func("oracles.table("+tableParameters+")", `
		Looks the answer up in a file with a row for each point. The file is checked whole: for missing
		points, unknown levels and rows that conflict. With no ´positive´, a column of numbers serves
		´at_most´ and ´at_least´, and a column of classes serves ´contours(grades = ...)´.

		- ´label´: the column of the answers, by name or by place (0 is the first, -1 the last). By default
		  it is the column that is no axis.
		- ´positive´: the label that means yes, or a list of them. By default the labels are yes and no,
		  true and false, pass and fail, or 1 and 0.
		- ´columns´: a list that names every column of a file with no header, or a dict from an axis's name
		  to its column. By default a column is named after its axis.
		- ´repair´: for rows that conflict. ´"fewest"´ overrules as few as possible, ´"up"´ takes the least
		  monotone function above the rows, and ´"down"´ the greatest below them. A repair also fills in
		  missing points, with a notice.
		- ´overruled´: a file to write, with the line number of each row that the repair overruled.

		The other parameters are those of ´read_table´.`, tableOracle)
	topicData.Func("read_answers("+tableParameters+")", `
		Reads a table that covers only a part of the grid, for ´recognize(known = ...)´. It checks that the
		rows agree with each other, or repairs them, and returns a ´(point, answer)´ pair for each point
		that has a row. The parameters are those of ´oracles.table´.`, readAnswers)
}

// A tableCall holds the arguments that oracles.table and read_answers share.
type tableCall struct {
	grid   *grid
	path   interp.Path
	repair table.Repair
	table.Options
}

func unpackTable(c *interp.Call) (*tableCall, error) {
	var (
		t                                = new(tableCall)
		label, positive, columns, repair starlark.Value
		overruled                        interp.Path
	)
	err := unpackWithFile(c, &t.File, []any{&t.grid, &t.path, &label, &positive, &columns, &repair}, &overruled)
	if err != nil {
		return nil, err
	}
	if err := t.setRepair(repair, overruled); err != nil {
		return nil, err
	}
	if label != nil {
		if t.Label, err = columnOf(label); err != nil {
			return nil, fmt.Errorf("for parameter label: %w", err)
		}
	}
	if positive != nil {
		if t.Positive, err = labelsOf(c, positive); err != nil {
			return nil, fmt.Errorf("for parameter positive: %w", err)
		}
	}
	if columns != nil {
		if err = t.setColumns(c, columns); err != nil {
			return nil, fmt.Errorf("for parameter columns: %w", err)
		}
	}
	return t, nil
}

var repairs = map[string]table.Repair{"fewest": table.Fewest, "up": table.Up, "down": table.Down}

func (t *tableCall) setRepair(name starlark.Value, overruled interp.Path) error {
	if name != nil && name.Truth() {
		text, _ := starlark.AsString(name)
		if t.repair = repairs[text]; t.repair == table.Refuse {
			return fmt.Errorf(`repair is %s; give "up" or "down", or "fewest"`, interp.Brief(name))
		}
	}
	switch {
	case overruled == "":
		return nil
	case t.repair == table.Refuse:
		return errors.New("only a repair overrules rows; give repair, or leave out overruled")
	case sameFile(overruled, t.path):
		return errors.New("overruled names the table itself, which would be lost; give the name of a file to write")
	}
	t.Overruled = func(lines []int) error {
		return textfile.Write(string(overruled), func(w io.Writer) error {
			for _, line := range lines {
				if _, err := fmt.Fprintln(w, line); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return nil
}

func sameFile(a, b interp.Path) bool {
	first, _ := os.Stat(string(a)) // a missing file is the same as no other
	second, _ := os.Stat(string(b))
	return os.SameFile(first, second)
}

func columnOf(v starlark.Value) (table.Column, error) {
	if name, ok := v.(starlark.String); ok {
		return string(name), nil
	}
	place, err := starlark.AsInt32(v)
	if err != nil {
		return nil, interp.Mismatch(v, "a column's name, or its place as an int")
	}
	return place, nil
}

// oneOrMany converts a sequence, or a single value as a sequence of one.
func oneOrMany[T any](c *interp.Call, v starlark.Value) (list []T, err error) {
	if _, many := v.(starlark.Iterable); !many {
		list = make([]T, 1)
		return list, c.Convert(v, &list[0])
	}
	if err = c.Convert(v, &list); err == nil && len(list) == 0 {
		err = fmt.Errorf("the %s is empty", v.Type())
	}
	return list, err
}

func labelsOf(c *interp.Call, v starlark.Value) (labels []any, err error) {
	values, err := oneOrMany[starlark.Value](c, v)
	for _, value := range values {
		label := levelOf(value)
		if label == (notLevel{}) {
			return nil, interp.Mismatch(value, "a string, a number or a boolean")
		}
		labels = append(labels, label)
	}
	return labels, err
}

// setColumns takes a dict by axis or a list. A list with an entry for each axis
// has none for the label, so it cannot be the file's whole header.
func (t *tableCall) setColumns(c *interp.Call, v starlark.Value) error {
	var items []starlark.Tuple
	names := t.grid.names()
	if dict, ok := v.(*starlark.Dict); ok {
		items = dict.Items()
	} else if list, ok := v.(starlark.Indexable); !ok || list.Len() != len(names) || v.Type() == "string" {
		return c.Convert(v, &t.Header)
	} else {
		for i, name := range names {
			items = append(items, starlark.Tuple{starlark.String(name), list.Index(i)})
		}
		if slices.ContainsFunc(items, t.namesAnotherAxis) {
			return fmt.Errorf("%s lists the axes in another order; name the label's column too, or give a dict from axis to column", interp.Brief(v))
		}
	}
	t.Columns = map[string]table.Column{}
	for _, item := range items {
		name, _ := starlark.AsString(item[0])
		if _, ok := t.grid.byName[name]; !ok {
			return t.grid.noAxis(item[0])
		}
		column, err := columnOf(item[1])
		if err != nil {
			return err
		}
		if column != name {
			t.Columns[name] = column
		}
	}
	return nil
}

func (t *tableCall) namesAnotherAxis(item starlark.Tuple) bool {
	column, _ := starlark.AsString(item[1])
	_, isAxis := t.grid.byName[column]
	return isAxis && item[0] != item[1]
}

func tableOracle(c *interp.Call) (starlark.Value, error) {
	t, err := unpackTable(c)
	if err != nil {
		return nil, err
	}
	o, err := table.Open(c.Context(), t.grid, string(t.path), t.Options, t.repair)
	return made(c, t.grid, o, err)
}

func readAnswers(c *interp.Call) (starlark.Value, error) {
	t, err := unpackTable(c)
	if err != nil {
		return nil, err
	}
	answers, err := table.RepairedAnswers(c.Context(), t.grid, string(t.path), t.Options, t.repair)
	pairs := make([]starlark.Value, len(answers))
	for i, a := range answers {
		pairs[i] = starlark.Tuple{t.grid.pointValue(a.Point), starlark.Bool(a.Unit)}
	}
	return starlark.NewList(pairs), err
}

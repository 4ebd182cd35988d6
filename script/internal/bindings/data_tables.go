package bindings

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/datafile"
	"github.com/mrec-lab/mrec-lab/builtin/oracles/table"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// fileParameters end the signature of each function that reads a table.
const fileParameters = "sheet=None, encoding=None, separator=None, decimal=None"

func init() {
	topicData.Func("read_table(path, columns=None, *, "+fileParameters+")", `
		Returns the rows of a CSV, TSV, ARFF or xlsx file, each as a dict by column name.

		A column holds ints, floats, booleans or strings, whichever fits all its cells, and an empty cell
		is ´None´. ´columns´ names the columns of a file with no header. The rest are needed only where a
		message asks for them:

		- ´sheet´: the name of a workbook's sheet.
		- ´encoding´: the code page of text that is not Unicode, such as ´"windows-1251"´.
		- ´separator´: one character; ´" "´ stands for any white space.
		- ´decimal´: ´"."´ or ´","´.`, readTable)
	topicOracles.Func("oracles.table(g, path, label=None, positive=None, columns=None, repair=None, *, "+fileParameters+")", `
		Looks the answer up in a file with a row for each point. The file is checked whole when it is
		loaded: for missing points, unknown levels, conflicting rows and broken monotonicity.

		- ´label´: the column of the answers, by name or by place (0 is the first, -1 the last). By default
		  it is the column that is no axis.
		- ´positive´: the label that means yes, or a list of them. By default the labels are yes and no,
		  true and false, or 1 and 0.
		- ´columns´: a list that names every column of a file with no header, or a dict from an axis's name
		  to its column. By default a column is named after its axis.
		- ´repair´: ´"up"´ takes the least monotone function above a table that is not monotone, and
		  ´"down"´ the greatest below it.

		The other parameters are those of ´read_table´.`, tableOracle)
	topicData.Func("read_answers(g, path, label=None, positive=None, columns=None, *, "+fileParameters+")", `
		Reads a table that covers only a part of the grid, for ´recognize(known = ...)´. It checks that the
		rows agree with each other, and returns a list of ´(point, answer)´ pairs. The parameters are those
		of ´oracles.table´.`, readAnswers)
}

func fileOptions(c *interp.Call) datafile.Options {
	return datafile.Options{Notice: func(message string) { c.Console.Notice("%s", message) }}
}

// unpackWithFile unpacks the leading parameters into ptrs, and then fileParameters.
func unpackWithFile(c *interp.Call, o *datafile.Options, ptrs ...any) error {
	*o = fileOptions(c)
	return c.Unpack(append(ptrs, &o.Sheet, &o.Encoding, &o.Separator, &o.Decimal)...)
}

func readTable(c *interp.Call) (starlark.Value, error) {
	var (
		path    interp.Path
		header  []string
		options datafile.Options
	)
	if err := unpackWithFile(c, &options, &path, &header); err != nil {
		return nil, err
	}
	names, rows, err := datafile.ReadTable(c.Context(), string(path), header, options)
	if err != nil {
		return nil, err
	}
	keys, dicts := stringTuple(names), make([]starlark.Value, len(rows))
	for i, row := range rows {
		dict := starlark.NewDict(len(row))
		for j, cell := range row {
			_ = dict.SetKey(keys[j], levelValue(cell)) // a string is a valid key
		}
		if dicts[i], rows[i] = dict, nil; i%4096 == 0 && c.Context().Err() != nil {
			return nil, c.Context().Err()
		}
	}
	return starlark.NewList(dicts), nil
}

func stringTuple(texts []string) starlark.Tuple {
	t := make(starlark.Tuple, len(texts))
	for i, text := range texts {
		t[i] = starlark.String(text)
	}
	return t
}

// A tableCall holds the arguments that oracles.table and read_answers share.
type tableCall struct {
	grid *grid
	path interp.Path
	table.Options
}

func unpackTable(c *interp.Call, more ...any) (*tableCall, error) {
	t := new(tableCall)
	var label, positive, columns starlark.Value
	err := unpackWithFile(c, &t.File, append([]any{&t.grid, &t.path, &label, &positive, &columns}, more...)...)
	if err != nil {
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
	var name starlark.Value = starlark.None
	t, err := unpackTable(c, &name)
	if err != nil {
		return nil, err
	}
	repair := table.Refuse
	switch text, _ := starlark.AsString(name); {
	case text == "up":
		repair = table.Up
	case text == "down":
		repair = table.Down
	case bool(name.Truth()):
		return nil, fmt.Errorf(`repair is %s; give "up" or "down"`, interp.Brief(name))
	}
	o, err := table.Load(c.Context(), t.grid, string(t.path), t.Options, repair)
	return made(c, t.grid, o, err)
}

func readAnswers(c *interp.Call) (starlark.Value, error) {
	t, err := unpackTable(c)
	if err != nil {
		return nil, err
	}
	answers, err := table.Answers(c.Context(), t.grid, string(t.path), t.Options)
	pairs := make([]starlark.Value, len(answers))
	for i, a := range answers {
		pairs[i] = starlark.Tuple{t.grid.pointValue(a.Point), starlark.Bool(a.Unit)}
	}
	return starlark.NewList(pairs), err
}

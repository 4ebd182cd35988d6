package bindings

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/datafile"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// fileParameters end the signature of each function that reads a table.
const fileParameters = "sheet=None, encoding=None, separator=None, decimal=None"

func init() {
	topicData.Func("read_table(path, columns=None, *, "+fileParameters+", text=None)", `
		Returns the rows of a CSV, TSV, ARFF or xlsx file, each as a dict by column name.

		A column holds ints, floats, booleans or strings, whichever fits all its cells, and an empty cell
		is ´None´. Codes such as 007 are strings, and so is a column that shows itself to be of versions.
		An axis that is made of a column of floats, and has its name or all its numbers, keeps them as they
		were written: a test gets 2.50 and not 2.5.

		´columns´ names the columns of a file with no header, and ´text´ those to keep as strings. The rest
		are needed only where a message asks for them:

		- ´sheet´: the name of a workbook's sheet.
		- ´encoding´: the code page of text that is not Unicode, such as ´"windows-1251"´.
		- ´separator´: one character; ´" "´ stands for any white space.
		- ´decimal´: ´"."´ or ´","´.`, readTable)
}

func fileOptions(c *interp.Call) datafile.Options {
	return datafile.Options{Notice: func(message string) { c.Console.Notice("%s", message) }}
}

// unpackWithFile unpacks fileParameters, and the parameters before and after them.
func unpackWithFile(c *interp.Call, o *datafile.Options, before []any, after ...any) error {
	*o = fileOptions(c)
	return c.Unpack(slices.Concat(before, []any{&o.Sheet, &o.Encoding, &o.Separator, &o.Decimal}, after)...)
}

func readTable(c *interp.Call) (starlark.Value, error) {
	var (
		path    interp.Path
		header  []string
		text    starlark.Value
		options datafile.Options
	)
	err := unpackWithFile(c, &options, []any{&path, &header}, &text)
	if err != nil {
		return nil, err
	}
	if text != nil && text.Truth() {
		if options.Text, err = oneOrMany[string](c, text); err != nil {
			return nil, fmt.Errorf("for parameter text: %w", err)
		}
	}
	options.KeepSpelling = true
	names, rows, err := datafile.ReadTable(c.Context(), string(path), header, options)
	if err != nil {
		return nil, err
	}
	for place, name := range names {
		sessionSpellings(c).take(string(path), name, rows, place)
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

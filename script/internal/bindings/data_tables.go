package bindings

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/datafile"
	"github.com/mrec-lab/mrec-lab/builtin/oracles/table"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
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
			_ = dict.SetKey(keys[j], levelValue(cell)) // A string is always a valid key.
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

const tableParameters = "g, path, label=None, positive=None, columns=None, repair=None, *, " + fileParameters + ", overruled=None"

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
	first, _ := os.Stat(string(a)) // A missing file is the same as no other.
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

// A script's float cannot remember that its cell said 2.50, or 3.10. So the session
// remembers it for each column that read_table has read, and an axis that is made of
// such a column gets the spellings back. The level is still the number.

// spelledColumns are the columns of floats in which some cell has a spelling of its
// own. Only built-ins use them, and those take turns.
type spelledColumns struct{ list []*spelledColumn }

type spelledColumn struct {
	path, name string
	texts      map[float64]json.Number // Every number has its spelling here, or "" if that is the shortest.
	twice      map[float64]bool        // These numbers are written in two ways.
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
			row[place], _ = text.Float64() // The reader has checked the text.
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

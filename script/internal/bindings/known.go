package bindings

import (
	"fmt"
	"path/filepath"
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/datafile"
	"github.com/mrec-lab/mrec-lab/builtin/oracles/table"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// answersInFile reads a saved result, or a partial table.
func (g *grid) answersInFile(c *interp.Call, v starlark.Value) ([]framework.Answer, error) {
	var path interp.Path
	if err := c.Convert(v, &path); err != nil {
		return nil, err
	}
	if !strings.EqualFold(filepath.Ext(string(path)), ".json") {
		answers, err := table.Answers(c.Context(), g, string(path), table.Options{File: fileOptions(c)})
		if err != nil {
			return nil, fmt.Errorf("%w\nFor options such as label= and positive=, write known = read_answers(g, path, ...)", err)
		}
		return answers, nil
	}
	r, err := framework.ReadResult(c.Context(), string(path))
	if err != nil {
		return nil, err
	}
	return g.answersOfResult(&result{Result: r, grid: newGrid(r.Grid())})
}

// pairOfRow splits a row of read_table into its point and its answer.
func (g *grid) pairOfRow(row *starlark.Dict) (starlark.Value, error) {
	point, rest := starlark.NewDict(row.Len()), []starlark.Value{}
	for key, v := range row.Entries() {
		name, _ := starlark.AsString(key)
		if _, isAxis := g.byName[name]; isAxis {
			_ = point.SetKey(key, v) // it is a key already
			continue
		}
		text, _ := starlark.AsString(v)
		if yes, ok := datafile.Bool(text); ok {
			v = starlark.Bool(yes)
		}
		rest = append(rest, v)
	}
	if len(rest) != 1 {
		return nil, fmt.Errorf("the row %s must have the axes and one more column for the answer; read_answers(g, path, label = ...) reads any table", interp.Brief(row))
	}
	return starlark.Tuple{point, rest[0]}, nil
}

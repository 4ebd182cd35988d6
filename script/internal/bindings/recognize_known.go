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

// answers converts the argument known.
func (g *grid) answers(c *interp.Call, v starlark.Value) ([]framework.Answer, error) {
	if r, ok := resultType.Get(v); ok {
		return g.answersOfResult(r)
	}
	if _, ok := v.(starlark.String); ok {
		return g.answersInFile(c, v)
	}
	var pairs []starlark.Value
	if dict, ok := v.(*starlark.Dict); ok {
		for _, item := range dict.Items() {
			pairs = append(pairs, item)
		}
	} else if _, ok := v.(starlark.Iterable); !ok {
		return nil, interp.Mismatch(v, "a result, a file name, a dict from point to answer, or a list of (point, answer) pairs")
	} else if err := c.Convert(v, &pairs); err != nil {
		return nil, err
	}
	answers := make([]framework.Answer, len(pairs))
	for i, item := range pairs {
		var err error
		if row, ok := item.(*starlark.Dict); ok {
			if item, err = g.pairOfRow(row); err != nil {
				return nil, err
			}
		}
		pair, ok := item.(starlark.Indexable)
		if !ok || pair.Len() != 2 {
			return nil, fmt.Errorf("got %s, want a (point, answer) pair", interp.Brief(item))
		}
		if answers[i].Point, err = g.point(pair.Index(0)); err != nil {
			return nil, err
		}
		if answers[i].Unit, ok = answerOf(pair.Index(1)); !ok {
			return nil, fmt.Errorf("the answer for %s is %s, want True or False", interp.Brief(pair.Index(0)), interp.Brief(pair.Index(1)))
		}
	}
	return answers, nil
}

// answersOfResult goes by names and levels, so g may have more levels than the
// result's own grid.
func (g *grid) answersOfResult(r *result) (answers []framework.Answer, err error) {
	for _, side := range []framework.Value{framework.Unit, framework.Zero} {
		for _, p := range r.BorderHead(side, -1) {
			if p, err = g.point(r.grid.pointValue(p)); err != nil {
				return nil, fmt.Errorf("the result is for another grid: %w", err)
			}
			answers = append(answers, framework.Answer{Point: p, Unit: side == framework.Unit})
		}
	}
	return answers, nil
}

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

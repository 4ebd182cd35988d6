package bindings

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/oracles/table"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// A prior is the argument known, read under the threshold of one run.
type prior struct {
	grid      *grid
	threshold *framework.Threshold // It is nil if the test says yes or no.

	answers      []framework.Answer
	measurements []framework.Call
	doubt        float64 // It is the probability that some answer is wrong.
}

// prior converts the argument known for a run under a threshold, which may be nil.
func (r *recognition) prior(c *interp.Call, threshold *framework.Threshold) (*prior, error) {
	k := &prior{grid: r.grid, threshold: threshold}
	var err error
	if earlier, ok := resultType.Get(r.known); ok {
		err = k.readResult(earlier.Result)
	} else if _, ok := r.known.(starlark.String); ok {
		err = k.readFile(c, r.known)
	} else if r.known != nil {
		err = k.readPairs(c, r.known)
	}
	if err != nil {
		return nil, fmt.Errorf("for parameter known: %w", err)
	}
	return k, nil
}

// addDoubt lowers the confidence of a result, which the engine has worked out as
// if the known answers were certain.
func (k *prior) addDoubt(found *framework.Result) {
	if k.doubt == 0 {
		return
	}
	f := advice.New("noisy known", "%s= is the result of a noisy run, which is exact with a probability of %s, and its answers "+
		"were not checked again; to have them checked, give both runs one %s= instead",
		advice.Cure{Option: "known"}, notation.Percent(1-k.doubt, true), advice.Cure{Option: "journal"})
	found.Confidence = max(0, found.Confidence-k.doubt)
	found.Findings, found.Warnings = append(found.Findings, f), append(found.Warnings, f.Text(advice.Script))
}

func (k *prior) measure(p framework.Point, seen framework.Observation) {
	k.measurements = append(k.measurements, framework.Call{Point: p, Observation: seen})
}

// readPairs reads a dict from point to answer, or a list of pairs or of rows.
func (k *prior) readPairs(c *interp.Call, v starlark.Value) error {
	var pairs []starlark.Value
	if dict, ok := v.(*starlark.Dict); ok {
		for _, item := range dict.Items() {
			pairs = append(pairs, item)
		}
	} else if _, ok := v.(starlark.Iterable); !ok {
		return interp.Mismatch(v, "a result, a file name, a dict from point to answer, or a list of (point, answer) pairs")
	} else if err := c.Convert(v, &pairs); err != nil {
		return err
	}
	for _, item := range pairs {
		if err := k.readPair(item); err != nil {
			return err
		}
	}
	return nil
}

func (k *prior) readPair(item starlark.Value) (err error) {
	if row, ok := item.(*starlark.Dict); ok {
		if item, err = k.pairOfRow(row); err != nil {
			return err
		}
	}
	pair, ok := item.(starlark.Indexable)
	if !ok || pair.Len() != 2 {
		return fmt.Errorf("got %s, want a (point, answer) pair", interp.Brief(item))
	}
	p, err := k.grid.point(pair.Index(0))
	if err != nil {
		return err
	}
	v := pair.Index(1)
	if _, ok := v.(skip); ok {
		return nil // A skip says nothing, and the point may be asked again.
	}
	// Under a threshold, 0 and 1 are numbers like any other.
	if unit, ok := answerOf(v); ok && (k.threshold == nil || v.Type() == "bool") {
		k.answers = append(k.answers, framework.Answer{Point: p, Unit: unit})
		return nil
	}
	if k.threshold == nil {
		return fmt.Errorf("the answer for %s is %s, want True or False", interp.Brief(pair.Index(0)), interp.Brief(v))
	}
	seen, err := observationOf(v, framework.Scale{Numbers: k.threshold.Grades == nil, Grades: k.threshold.Grades})
	if err != nil {
		return fmt.Errorf("the answer for %s is %s, want True, False or what the test measures", interp.Brief(pair.Index(0)), interp.Brief(v))
	}
	k.measure(p, seen)
	return nil
}

// readResult goes by names and levels, so the grid may have more levels than
// the result's own.
func (k *prior) readResult(r *framework.Result) error {
	if r.Noise != nil {
		if !r.HasWholeBorder() || r.Goal != "" {
			return errors.New("the result is of a noisy run that did not confirm its whole border, so some of its answers " +
				"may be wrong; to go on from it, give both runs one journal= instead")
		}
		k.doubt = 1 - r.Confidence
	}
	sides, err := k.sidesThatHold(r.Threshold)
	if err != nil {
		return err
	}
	from := newGrid(r.Grid())
	for _, side := range sides {
		for _, p := range r.BorderHead(side, -1) {
			if p, err = k.grid.point(from.pointValue(p)); err != nil {
				return fmt.Errorf("the result is for another grid: %w", err)
			}
			k.answers = append(k.answers, framework.Answer{Point: p, Unit: side == framework.Unit})
		}
	}
	if k.threshold == nil || r.Noise != nil { // A single call of a noisy test may be wrong.
		return nil
	}
	for _, call := range r.Measurements {
		p, err := k.grid.point(from.pointValue(call.Point))
		if err != nil {
			return fmt.Errorf("the result is for another grid: %w", err)
		}
		k.measure(p, call.Observation)
	}
	return nil
}

// sidesThatHold returns the borders of a run under an earlier threshold that
// still hold: its units under a looser one, and its zeros under a stricter one.
// If either run has no threshold, the script vouches that both mean the same.
func (k *prior) sidesThatHold(earlier *framework.Threshold) ([]framework.Value, error) {
	now := k.threshold
	switch {
	case earlier == nil || now == nil:
	case earlier.AtMost != now.AtMost || !slices.Equal(earlier.Grades, now.Grades):
		return nil, fmt.Errorf("the result is for %q, which says nothing about %q", earlier, now)
	case earlier.Value == now.Value:
	case now.Passes(earlier.Value):
		return []framework.Value{framework.Unit}, nil
	default:
		return []framework.Value{framework.Zero}, nil
	}
	return []framework.Value{framework.Unit, framework.Zero}, nil
}

// readFile reads a saved result, or a partial table.
func (k *prior) readFile(c *interp.Call, v starlark.Value) error {
	var path interp.Path
	if err := c.Convert(v, &path); err != nil {
		return err
	}
	if !strings.EqualFold(filepath.Ext(string(path)), ".json") {
		return k.readTable(c, string(path))
	}
	r, err := framework.ReadResult(c.Context(), string(path))
	if err != nil {
		return err
	}
	return k.readResult(r)
}

func (k *prior) readTable(c *interp.Call, path string) error {
	calls, err := table.Known(c.Context(), k.grid, path, table.Options{File: fileOptions(c)}, k.threshold)
	if err != nil {
		return fmt.Errorf("%w\nFor options such as label=, positive= and repair=, write known = read_answers(g, path, ...)", err)
	}
	for _, call := range calls {
		if call.Outcome == framework.Yes || call.Outcome == framework.No {
			k.answers = append(k.answers, framework.Answer{Point: call.Point, Unit: call.Outcome == framework.Yes})
		} else {
			k.measure(call.Point, call.Observation)
		}
	}
	return nil
}

// pairOfRow splits a row of read_table into its point and its answer.
func (k *prior) pairOfRow(row *starlark.Dict) (starlark.Value, error) {
	point, rest := starlark.NewDict(row.Len()), []starlark.Tuple{}
	for key, v := range row.Entries() {
		name, _ := starlark.AsString(key)
		if _, isAxis := k.grid.byName[name]; isAxis {
			_ = point.SetKey(key, v) // It is a key already.
		} else {
			rest = append(rest, starlark.Tuple{key, v})
		}
	}
	if len(rest) != 1 {
		return nil, fmt.Errorf("the row %s must have the axes and one more column for the answer; read_answers(g, path, label = ...) reads any table", interp.Brief(row))
	}
	column, _ := starlark.AsString(rest[0][0])
	v := rest[0][1]
	label, isText := starlark.AsString(v)
	if !isText {
		label = v.String()
	}
	_, isAnswer := answerOf(v)
	isMeasured := k.threshold != nil && (v.Type() == "int" || slices.Contains(k.threshold.Grades, label))
	if isMeasured || !isText && !isAnswer {
		return starlark.Tuple{point, v}, nil
	}
	yes, err := table.ReadLabel(column, label)
	if err != nil {
		return nil, fmt.Errorf("the row %s: %w\nFor positive=, write known = read_answers(g, path, ...)", interp.Brief(row), err)
	}
	return starlark.Tuple{point, starlark.Bool(yes)}, nil
}

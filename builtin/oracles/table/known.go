package table

import (
	"context"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
)

// Known is [Answers] for a run under a threshold, which may be nil. It gives the
// numbers or grades of a table that has them, and otherwise yes and no. It refuses a
// saved result whose answers may not hold for the run.
func Known(ctx context.Context, g framework.Grid, path string, opts Options, threshold *framework.Threshold) ([]framework.Call, error) {
	t, part, err := readPart(ctx, g, path, opts, Refuse)
	if err != nil {
		return nil, err
	}
	if err := t.checkSaved(threshold); err != nil {
		return nil, err
	}
	var scale framework.Scale
	if threshold != nil && t.positive == nil && slices.ContainsFunc(t.labels, func(l label) bool { return t.isMeasured(l.text, threshold) }) {
		scale = framework.Scale{Numbers: threshold.Grades == nil, Grades: threshold.Grades, AtMost: threshold.AtMost, Limits: []float64{threshold.Value}}
	}
	values, ranks, err := t.on(ctx, scale)
	if err != nil {
		return nil, err
	}
	calls := make([]framework.Call, len(part.points))
	for i, p := range part.points {
		calls[i] = framework.Call{Point: p, Observation: values[ranks[i]]}
	}
	return calls, nil
}

// isMeasured is true of 0 and 1 too: under a threshold they are numbers like any other.
func (t *table) isMeasured(cell string, threshold *framework.Threshold) bool {
	_, isAnswer := t.answerOf(cell)
	_, err := t.file.Number(cell)
	return !isAnswer || err == nil || slices.Contains(threshold.Grades, cell)
}

// checkSaved looks at what a saved result says of itself, in its first row.
func (t *table) checkSaved(threshold *framework.Threshold) error {
	const cure = "save it as .json, or give both runs one journal="
	if t.table.SavedValue("confidence") != "" {
		return t.file.Errorf(0, "the result is of a noisy run, so some of its answers may be wrong; %s", cure)
	}
	if earlier := t.table.SavedValue("threshold"); earlier != "" && threshold != nil && earlier != threshold.String() {
		return t.file.Errorf(0, "the result is for %q, and this run for %q; %s", earlier, threshold, cure)
	}
	return nil
}

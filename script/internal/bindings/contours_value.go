package bindings

import (
	"fmt"
	"math"
	"slices"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/explain"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// A contourSet is a framework.Contours with the script's values for its parts.
type contourSet struct {
	*framework.Contours
	grid *grid
	// keys are the thresholds from the easiest to the hardest, and results are
	// theirs. With grades both begin with the worst, which Contours.Results lacks.
	keys    starlark.Tuple
	results []starlark.Value
}

var contourSetType = interp.NewType[*contourSet](topicRecognition, "contour_set", `
	What ´contours´ found. ´c[x]´ is the ´result´ for the threshold or grade ´x´, and means "´x´ or better".
	´for x in c´ goes through the thresholds, from the easiest to the hardest. ´print´ shows them all.`)

// newContourSet returns found as a script value.
func newContourSet(found *framework.Contours) contoursValue {
	set := &contourSet{Contours: found, grid: newGrid(found.Grid())}
	results := found.Results
	if results[0].Threshold.Grades != nil && results[0].Threshold.Value > 0 {
		results = slices.Insert(slices.Clone(results), 0, worstGrade(results[0]))
	}
	for _, r := range results {
		set.keys, set.results = append(set.keys, thresholdValue(r.Threshold)), append(set.results, newResult(r))
	}
	return contoursValue{contourSetType.Object(set)}
}

func thresholdValue(t *framework.Threshold) starlark.Value {
	switch {
	case t.Grades != nil:
		return starlark.String(t.Grades[int(t.Value)])
	case t.Value == math.Trunc(t.Value) && math.Abs(t.Value) < 1<<53:
		return starlark.MakeInt64(int64(t.Value))
	}
	return starlark.Float(t.Value)
}

// worstGrade returns the result for the worst grade or better, which needs no question.
func worstGrade(next *framework.Result) *framework.Result {
	known := framework.NewKnowledge(next.Grid())
	_ = known.Add(make(framework.Point, len(next.Grid().Maxima())), true) // Nothing is there to contradict it.
	return &framework.Result{
		Knowledge: known, Name: next.Name, Strategy: next.Strategy, Seed: next.Seed, Complete: true, Stop: framework.StopComplete,
		Threshold: &framework.Threshold{Grades: next.Threshold.Grades}, Measurements: next.Measurements,
	}
}

// A contoursValue maps thresholds to results.
type contoursValue struct{ *interp.Object[*contourSet] }

func (v contoursValue) Len() int                   { return len(v.Go.keys) }
func (v contoursValue) Iterate() starlark.Iterator { return v.Go.keys.Iterate() }

// Get fails for a threshold that is not there. The operator "in" takes that for false.
func (v contoursValue) Get(key starlark.Value) (starlark.Value, bool, error) {
	graded := v.Go.Results[0].Threshold.Grades != nil
	for i, k := range v.Go.keys {
		if equal, _ := starlark.Equal(k, key); equal || graded && gradeName(k) == gradeName(key) {
			return v.Go.results[i], true, nil
		}
	}
	return nil, false, fmt.Errorf("there is no contour for %s; there is one for each of %s", interp.Brief(key),
		abridge(len(v.Go.keys), func(i int) string { return v.Go.keys[i].String() }))
}

func init() {
	contourSetType.Format(func(set *contourSet) string { return formatContours(set.Contours) })
	attr := func(name, doc string, get func(*contourSet) starlark.Value) {
		contourSetType.Attr(name, doc, func(set *contourSet) (starlark.Value, error) { return get(set), nil })
	}
	attr("queries", `The oracle calls made for all thresholds together. Each result counts those made for it.`,
		func(set *contourSet) starlark.Value { return starlark.MakeInt(set.Queries) })
	attr("replayed", `The calls taken from the journal.`, func(set *contourSet) starlark.Value { return starlark.MakeInt(set.Replayed) })
	attr("verified", `The extra oracle calls spent by ´verify´.`, func(set *contourSet) starlark.Value { return starlark.MakeInt(set.Verified) })
	attr("complete", `Whether every result is complete.`, func(set *contourSet) starlark.Value { return starlark.Bool(set.Complete) })
	attr("stop", `Why the calls ended, as for a ´result´. It is ´"goal"´ only if every threshold has met its goal.`,
		func(set *contourSet) starlark.Value { return starlark.String(set.Stop) })
	attr("confidence", `The least probability that all results are exact together, or ´None´ without ´noise´.`, (*contourSet).confidence)
	attr("warnings", `The warnings of all results, each once.`,
		func(set *contourSet) starlark.Value { return starlark.NewList(stringTuple(set.Warnings())) })
	attr("seconds", `The time that the run took.`, func(set *contourSet) starlark.Value { return starlark.Float(set.Elapsed.Seconds()) })
	attr("grid", `The grid.`, func(set *contourSet) starlark.Value { return gridValue(set.grid) })
	contourSetType.Method("value(p)", `
		Returns the grade of ´p´, or the hardest threshold that it meets. It is ´False´ if ´p´ meets none of
		the numbers, and ´None´ where that is not settled.`, contourValue)
	contourSetType.Method("measured(p)", `Returns the number or grade that the test gave at ´p´, or ´None´.`,
		func(c *interp.Call, set *contourSet) (starlark.Value, error) {
			last, _ := resultType.Get(set.results[len(set.results)-1])
			return measured(c, last)
		})
	contourSetType.Method("save(path)", `
		Writes all results to a ´.json´ file, which ´read_contours´ reads back, or their borders to a ´.csv´ file.`,
		func(c *interp.Call, set *contourSet) (starlark.Value, error) { return nil, saveTo(c, set.Save) })
	contourSetType.Method("json()", `Returns the text that ´save´ writes to a ´.json´ file.`,
		func(_ *interp.Call, set *contourSet) (starlark.Value, error) { return jsonValue(set.WriteJSON) })
	contourSetType.Method("explain()", `Returns the answer for each threshold in plain sentences, as a ´result´ does.`,
		func(_ *interp.Call, set *contourSet) (starlark.Value, error) {
			return starlark.String(explain.Contours(set.Contours)), nil
		})
	topicRecognition.Func("read_contours(path)", `Reads a ´contour_set´ that ´save´ wrote as JSON.`, readContours)
}

func (set *contourSet) confidence() starlark.Value {
	if set.Results[0].Noise == nil {
		return starlark.None
	}
	doubt := 0.0
	for _, r := range set.Results {
		doubt += 1 - r.Confidence
	}
	return starlark.Float(max(1-doubt, 0))
}

func contourValue(c *interp.Call, set *contourSet) (starlark.Value, error) {
	p, err := set.grid.pointArgument(c)
	if err != nil {
		return nil, err
	}
	least, most := set.Met(p)
	switch at := least - 1 + len(set.keys) - len(set.Results); {
	case least < most:
		return starlark.None, nil
	case at < 0:
		return starlark.False, nil
	default:
		return set.keys[at], nil
	}
}

func readContours(c *interp.Call) (starlark.Value, error) {
	var path interp.Path
	if err := c.Unpack(&path); err != nil {
		return nil, err
	}
	found, err := framework.ReadContours(c.Context(), string(path))
	if err != nil {
		return nil, err
	}
	return newContourSet(found), nil
}

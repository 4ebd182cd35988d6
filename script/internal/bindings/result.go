package bindings

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"github.com/mrec-lab/mrec-lab/builtin/explain"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// A result is a framework.Result with what it takes to convert its points.
type result struct {
	*framework.Result
	grid     *grid
	borders  map[framework.Value][]starlark.Value                // Each side is listed on first use.
	measured func(framework.Point) (framework.Observation, bool) // It is made on first use.
}

var resultType = interp.NewType[*result](topicRecognition, "result", `
	What a run found, and what that cost. ´print´ shows both borders as tables, cut short when long,
	and a map if the grid has two axes.`)

// newResult returns r as a script value.
func newResult(r *framework.Result) starlark.Value {
	return resultType.New(&result{Result: r, grid: newGrid(r.Grid()), borders: map[framework.Value][]starlark.Value{}})
}

func init() {
	resultType.Format(func(r *result) string { return formatResult(r.Result) })
	attr := func(name, doc string, get func(*result) starlark.Value) {
		resultType.Attr(name, doc, func(r *result) (starlark.Value, error) { return get(r), nil })
	}
	attr("lower_units", `
		The minimal yes points, as a list in lexicographic order of level index. If the result is not
		complete, this is the border of what is known.`, func(r *result) starlark.Value { return r.border(framework.Unit) })
	attr("upper_zeros", `The maximal no points, in the same way.`, func(r *result) starlark.Value { return r.border(framework.Zero) })
	attr("proven_units", `
		Those of ´lower_units´ that are proven minimal. The others are yes too, but more questions may find
		a lesser one.`, func(r *result) starlark.Value { return r.proven(framework.Unit) })
	attr("proven_zeros", `Those of ´upper_zeros´ that are proven maximal.`, func(r *result) starlark.Value { return r.proven(framework.Zero) })
	attr("complete", `Whether the engine has proved that every point is settled.`,
		func(r *result) starlark.Value { return starlark.Bool(r.Complete) })
	attr("stop", `
		Why the run ended. It is ´"complete"´, ´"goal"´ (the goal is met), ´"budget"´, ´"time_limit"´,
		´"untestable"´ (all that is unknown cannot be tested), ´"noise"´ (the test was wrong more often than
		´noise´ allows), ´"strategy"´ (it returned with points unsettled), ´"memory"´ or ´"user"´; more may be
		added.`, func(r *result) starlark.Value { return starlark.String(r.Stop) })
	attr("warnings", `A list of reasons to doubt the result, each with its cure. They go to standard error too.`,
		func(r *result) starlark.Value { return starlark.NewList(stringTuple(r.Warnings)) })
	attr("skipped", `A list of the points that were asked and could not be tested.`,
		func(r *result) starlark.Value { return r.grid.pointList(r.Skipped) })
	attr("confidence", `
		The probability that the border, or what the goal rests on, is exact. It is ´None´ without ´noise´.`,
		func(r *result) starlark.Value {
			if r.Noise == nil {
				return starlark.None
			}
			return starlark.Float(r.Confidence)
		})
	attr("best", `
		The cheapest yes point known, also if the run was cut short. It is ´None´ if there is none, or if
		the goal was not ´goals.cheapest´.`, func(r *result) starlark.Value {
		if r.Standing == nil || r.Standing.Best == nil {
			return starlark.None
		}
		return r.grid.pointValue(r.Standing.Best)
	})
	attr("cost", `The cost of ´best´, or ´None´.`, func(r *result) starlark.Value {
		if r.Standing == nil || r.Standing.Best == nil {
			return starlark.None
		}
		return starlark.Float(r.Standing.Cost)
	})
	attr("bound", `
		A cost that no yes point is under. It is infinite once it is proved that there is no yes point, and
		´None´ if the goal was not ´goals.cheapest´.`, func(r *result) starlark.Value {
		if r.Standing == nil {
			return starlark.None
		}
		return starlark.Float(r.Standing.Bound)
	})
	attr("settled", `
		The share of the grid that is known, from 0 to 1. For a partial result on a grid too large to list,
		it is an estimate.`, func(r *result) starlark.Value {
		share, _ := r.Settled()
		return starlark.Float(share)
	})
	attr("queries", `The oracle calls made for recognition in this run.`,
		func(r *result) starlark.Value { return starlark.MakeInt(r.Queries) })
	attr("replayed", `The answers taken from the journal.`,
		func(r *result) starlark.Value { return starlark.MakeInt(r.Replayed) })
	attr("verified", `The extra oracle calls spent by ´verify´.`,
		func(r *result) starlark.Value { return starlark.MakeInt(r.Verified) })
	attr("rounds", `The longest sequence of calls in which each depended on the one before.`,
		func(r *result) starlark.Value { return starlark.MakeInt(r.Rounds) })
	attr("stages", `A list with the ´name´ and ´queries´ of each stage. They add up to ´queries´.`, (*result).stages)
	attr("seconds", `The time that the run took.`,
		func(r *result) starlark.Value { return starlark.Float(r.Elapsed.Seconds()) })
	attr("name", `The ´name´ given to ´recognize´, or ´""´.`, func(r *result) starlark.Value { return starlark.String(r.Name) })
	attr("strategy", `The name of the strategy.`, func(r *result) starlark.Value { return starlark.String(r.Strategy) })
	attr("grid", `The grid.`, func(r *result) starlark.Value { return gridValue(r.grid) })
	resultType.Method("value(p)", `Returns ´True´, ´False´, or ´None´ where the value is unknown.`,
		func(c *interp.Call, r *result) (starlark.Value, error) {
			p, err := r.grid.pointArgument(c)
			if err != nil {
				return nil, err
			}
			return knownValue(r.Value(p)), nil
		})
	resultType.Method("measured(p)", `
		Returns the number or grade that the test gave at ´p´, or ´None´ if it gave none there. Of repeated
		calls it returns the median, which is the lower one if there are two.`, measured)
	resultType.Method("count_units(*, bounds=False)", `
		Returns the exact number of yes points, without listing the grid.

		A result that is not complete has no such number. With ´bounds = True´, any result gives the pair of
		the least and the most that it could be. That is never refused: on a border too irregular to
		count, the two lie further apart.`, countUnits)
	resultType.Method("probability(dists, *, bounds=False)", `
		Returns the exact probability of yes, when each axis takes its level independently.

		´dists´ is a list with a distribution for each axis, or a dict of them by axis name. A distribution
		is a list with a probability for each level, or a dict from level to probability. ´bounds´ is as in
		´count_units´.`, probability)
	resultType.Method("save(path)", `
		Writes the result to a ´.json´ file, which ´read_result´ reads back, or both borders to a ´.csv´
		file. An old file is replaced whole or not at all.`,
		func(c *interp.Call, r *result) (starlark.Value, error) { return nil, saveTo(c, r.Save) })
	resultType.Method("explain()", `
		Returns the answer in plain sentences, such as "Passes when semver is 5.7.0 or later. ms makes no
		difference."

		A longer border becomes a table of up to 100 rows, and a goal gives the point that it sought. The text
		also says what is unfinished or undecided, and gives the confidence. It leaves out the ´warnings´. Its
		wording may change, so programs should read the attributes instead.`,
		func(_ *interp.Call, r *result) (starlark.Value, error) {
			return starlark.String(explain.Result(r.Result)), nil
		})
	resultType.Method("json()", `Returns the text that ´save´ writes to a ´.json´ file.`,
		func(_ *interp.Call, r *result) (starlark.Value, error) { return jsonValue(r.WriteJSON) })
	topicRecognition.Func("read_result(path)", `Reads a result that ´save´ wrote as JSON.`, readResult)
}

func measured(c *interp.Call, r *result) (starlark.Value, error) {
	p, err := r.grid.pointArgument(c)
	if err != nil {
		return nil, err
	}
	if r.measured == nil {
		r.measured = r.MeasuredValues()
	}
	seen, ok := r.measured(p)
	if !ok {
		return starlark.None, nil
	}
	return observationValue(seen), nil
}

func (r *result) proven(side framework.Value) starlark.Value {
	return r.grid.pointList(slices.DeleteFunc(r.BorderHead(side, -1), func(p framework.Point) bool { return !r.Proven(p) }))
}

// border returns a new list each time, which the script may change.
func (r *result) border(side framework.Value) starlark.Value {
	if _, listed := r.borders[side]; !listed {
		var values []starlark.Value
		for _, p := range r.BorderHead(side, -1) {
			values = append(values, r.grid.pointValue(p))
		}
		r.borders[side] = values
	}
	return starlark.NewList(append([]starlark.Value(nil), r.borders[side]...))
}

func (r *result) stages() starlark.Value {
	stages := make([]starlark.Value, len(r.Stages))
	for i, s := range r.Stages {
		stages[i] = starlarkstruct.FromStringDict(starlarkstruct.Default, starlark.StringDict{
			"name": starlark.String(s.Name), "queries": starlark.MakeInt(s.Queries),
		})
	}
	return starlark.NewList(stages)
}

// saveTo calls save with the path that is the call's one argument.
func saveTo(c *interp.Call, save func(path string) error) error {
	var path interp.Path
	if err := c.Unpack(&path); err != nil {
		return err
	}
	return save(string(path))
}

// jsonValue returns what write writes, without the last line end.
func jsonValue(write func(io.Writer) error) (starlark.Value, error) {
	var text strings.Builder
	err := write(&text)
	return starlark.String(strings.TrimSuffix(text.String(), "\n")), err
}

func readResult(c *interp.Call) (starlark.Value, error) {
	var path interp.Path
	if err := c.Unpack(&path); err != nil {
		return nil, err
	}
	r, err := framework.ReadResult(c.Context(), string(path))
	if err != nil {
		return nil, err
	}
	return newResult(r), nil
}

// checkExact refuses an exact figure of a partial result.
func (r *result) checkExact() error {
	if r.Complete {
		return nil
	}
	return fmt.Errorf("the result is not complete (its stop is %q), so there is no exact figure; bounds = True gives the least and the most", r.Stop)
}

func countUnits(c *interp.Call, r *result) (starlark.Value, error) {
	var bounds bool
	if err := c.Unpack(&bounds); err != nil {
		return nil, err
	}
	if bounds {
		least, most, err := r.CountBounds(c.Context())
		if err != nil {
			return nil, err
		}
		return starlark.Tuple{starlark.MakeBigInt(least), starlark.MakeBigInt(most)}, nil
	}
	if err := r.checkExact(); err != nil {
		return nil, err
	}
	n, err := r.Count(c.Context(), framework.Unit)
	if err != nil {
		return nil, err
	}
	return starlark.MakeBigInt(n), nil
}

func probability(c *interp.Call, r *result) (starlark.Value, error) {
	var (
		list   starlark.Value
		bounds bool
	)
	if err := c.Unpack(&list, &bounds); err != nil {
		return nil, err
	}
	values, err := perAxis[starlark.Value](c, r.grid, list)
	if err != nil {
		return nil, fmt.Errorf("for parameter dists: %w", err)
	}
	dists := make([][]float64, len(values))
	for i, v := range values {
		if dists[i], err = r.grid.distribution(c, i, v); err != nil {
			return nil, fmt.Errorf("axis %s: %w", r.grid.Axis(i).Name(), err)
		}
	}
	if bounds {
		least, most, err := r.ProbabilityBounds(c.Context(), dists)
		return starlark.Tuple{starlark.Float(least), starlark.Float(most)}, err
	}
	if err := r.checkExact(); err != nil {
		return nil, err
	}
	p, err := r.Probability(c.Context(), framework.Unit, dists)
	return starlark.Float(p), err
}

// distribution converts a list of chances, or a dict of them by level.
func (g *grid) distribution(c *interp.Call, axis int, v starlark.Value) (chances []float64, err error) {
	dict, ok := v.(*starlark.Dict)
	if !ok {
		err = c.Convert(v, &chances)
		return chances, err
	}
	if g.Maxima()[axis] >= maxListedLevels {
		return nil, fmt.Errorf("it has more than the limit of %d levels for a distribution", maxListedLevels)
	}
	chances = make([]float64, g.Maxima()[axis]+1)
	for level, chance := range dict.Entries() {
		at, err := g.index(axis, level)
		if err == nil {
			err = c.Convert(chance, &chances[at])
		}
		if err != nil {
			return nil, err
		}
	}
	return chances, nil
}

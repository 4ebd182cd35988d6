package bindings

import (
	"slices"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// A result is a framework.Result with what it takes to convert its points.
type result struct {
	*framework.Result
	grid     *grid
	borders  map[framework.Value][]starlark.Value                // listed on first use
	measured func(framework.Point) (framework.Observation, bool) // made on first use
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

package bindings

import (
	"fmt"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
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
		file. An old file is replaced whole or not at all.`, func(c *interp.Call, r *result) (starlark.Value, error) {
		var path interp.Path
		if err := c.Unpack(&path); err != nil {
			return nil, err
		}
		return nil, r.Save(string(path))
	})
	topicRecognition.Func("read_result(path)", `Reads a result that ´save´ wrote as JSON.`, readResult)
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

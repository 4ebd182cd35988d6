package bindings

import (
	"fmt"
	"math/big"

	"go.starlark.net/starlark"
	"go.starlark.net/starlarkstruct"

	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// gridBounds are bounds with the grid that they are of.
type gridBounds struct {
	*experiment.Bounds
	grid *grid
}

var boundsType = interp.NewType[gridBounds](topicLab, "grid_bounds", `
	Exact integers that follow from the shape of a grid. ´print´ shows them all.`)

func init() {
	topicLab.Func("bounds(g)", `
		Returns the paper's bounds on the number of questions, as a ´grid_bounds´. The axes may be of any
		lengths, and there may be 2,000 of them.`, func(c *interp.Call) (starlark.Value, error) {
		var g *grid
		if err := c.Unpack(&g); err != nil {
			return nil, err
		}
		b, err := experiment.BoundsOf(g)
		return boundsType.New(gridBounds{b, g}), err
	})

	boundsType.Format(gridBounds.String)
	attr := func(name, doc string, get func(gridBounds) starlark.Value) {
		boundsType.Attr(name, doc, func(b gridBounds) (starlark.Value, error) { return get(b), nil })
	}
	figure := func(name, doc string, get func(gridBounds) *big.Int) {
		attr(name, doc, func(b gridBounds) starlark.Value { return starlark.MakeBigInt(get(b)) })
	}
	attr("grid", "The grid.", func(b gridBounds) starlark.Value { return gridValue(b.grid) })
	figure("size", "The number of points.", func(b gridBounds) *big.Int { return b.Size })
	attr("middle_layers", `
		The sizes of the two middle layers M and N, as a pair. The level indices of a point of M add up to
		half of the top's, rounded down, and those of N to one more.`,
		func(b gridBounds) starlark.Value { return bigTuple(b.M, b.N) })
	figure("lower", "The lower bound M + N. Every strategy asks at least that on ´middle_layer(g)´.",
		func(b gridBounds) *big.Int { return b.Lower })
	figure("alekseev", "The most that ´strategies.alekseev()´ may ask: M + floor(log2 k) N, with k the most levels of an axis.",
		func(b gridBounds) *big.Int { return b.Alekseev })
	figure("hansel", `
		The worst case of Hansel's algorithm on the largest cube of the split. That cube is the whole grid
		only if no axis has over two levels.`, func(b gridBounds) *big.Int { return b.Hansel })
	figure("area", "The size of the upper area, and so the number of cubes.", func(b gridBounds) *big.Int { return b.Area })
	attr("cubes", "The number of cubes of each dimension from 0 to ´g.n´, as a tuple.",
		func(b gridBounds) starlark.Value { return bigTuple(b.Cubes...) })
	figure("algorithm1", "The most that ´strategies.algorithm1()´ may ask: Hansel's worst case, added up over the cubes.",
		func(b gridBounds) *big.Int { return b.Algorithm1 })
	figure("algorithm2", `
		The most that ´strategies.algorithm2()´ may ask: Alekseev's bound on the area, plus Hansel's worst
		case for every cube with its top known.`, func(b gridBounds) *big.Int { return b.Algorithm2 })
	boundsType.Method("optimum()", `
		Searches all decision trees for the best possible strategy. It returns a struct with the least
		´worst´ case, the least ´mean´, and the number of ´functions´. The grid may have 64 points and
		8,000 functions, as ´n = 5, m = 1´ and ´n = 3, m = 2´ do.`, optimum)
}

func bigTuple(ints ...*big.Int) starlark.Tuple {
	t := make(starlark.Tuple, len(ints))
	for i, n := range ints {
		t[i] = starlark.MakeBigInt(n)
	}
	return t
}

func optimum(c *interp.Call, b gridBounds) (starlark.Value, error) {
	if err := c.Unpack(); err != nil {
		return nil, err
	}
	bar := c.Console.Bar("optimum")
	defer bar.Close()
	o, err := experiment.OptimumOf(c.Context(), b.grid)
	return starlarkstruct.FromStringDict(starlarkstruct.Default, starlark.StringDict{
		"functions": starlark.MakeInt(o.Functions), "worst": starlark.MakeInt(o.Worst), "mean": starlark.Float(o.Mean),
	}), err
}

func (b gridBounds) String() string {
	var cubes []string
	for d, count := range b.Cubes {
		if count.Sign() > 0 {
			cubes = append(cubes, fmt.Sprintf("%s of dimension %d", notation.Count(count), d))
		}
	}
	text := b.grid.String() + ": " + notation.Plural(b.Size, "point")
	for _, line := range [][2]string{
		{"middle layers", notation.Count(b.M) + " and " + notation.Count(b.N)},
		{"lower bound", notation.Count(b.Lower)},
		{"Alekseev", "at most " + notation.Count(b.Alekseev)},
		{"Algorithm 1", "at most " + notation.Count(b.Algorithm1)},
		{"Algorithm 2", "at most " + notation.Count(b.Algorithm2)},
		{"Hansel", "at most " + notation.Count(b.Hansel) + " in one cube"},
		{"upper area", notation.Plural(b.Area, "point")},
		{"cubes", abridge(len(cubes), func(i int) string { return cubes[i] })},
	} {
		text += fmt.Sprintf("\n  %-15s%s", line[0], line[1])
	}
	return text
}

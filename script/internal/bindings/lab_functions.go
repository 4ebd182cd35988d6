package bindings

import (
	"context"
	"fmt"
	"iter"
	"sync"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// maxCountedFunctions is the most functions that len counts, which takes about a second.
const maxCountedFunctions = 20_000_000

// A monotoneFunction is an oracle that knows its own border.
type monotoneFunction struct {
	*experiment.Function
	grid *grid
	ctx  context.Context // This tells of Ctrl-C, since an attribute gets no Call.
}

var monotoneType = interp.NewType[monotoneFunction](topicLab, "monotone_function", `
	A member of one of the families of functions. It serves as an oracle, is callable on a point, and
	knows its borders without being asked.`)

func init() {
	topicLab.Func("all_functions(g)", `
		Yields every monotone function on a small grid, lazily, from always no to always yes. The grid may
		have 4,096 points, but the functions outgrow any patience long before: ´n = 3, m = 3´ has 232,848.
		´len´ counts up to 20 million of them.`, allFunctions)
	topicLab.Func("random_function(g, seed=None)", `
		Draws one of all the monotone functions on ´g´, each with exactly the same probability. The grid
		may have 4,096 points, or 32,768 if it has at most six axes.

		Here and in the other families, ´seed´ is by default the setting, or else 0.`,
		seeded(experiment.RandomFunction))
	topicLab.Func("scattered_units(g, count, seed=None, *, layer=None)", `
		A function with exactly ´count´ lower units, drawn from the points whose level indices add up to
		´layer´. By default that is the middle layer.`, scatteredUnits)
	topicLab.Func("few_units(g, count, seed=None)", `
		A function with exactly ´count´ yes points, grown at random from the top of the grid. With one
		seed, a larger count only adds yes points.`, counted(experiment.FewUnits))
	topicLab.Func("few_zeros(g, count, seed=None)", `
		A function with exactly ´count´ no points, grown at random from the bottom of the grid.`,
		counted(experiment.FewZeros))
	topicLab.Func("random_threshold(g, seed=None)", `
		A function that is yes where a weighted sum of the level indices reaches its value at a random
		point. The weights are drawn from 1 to 1,000.`,
		seeded(func(_ context.Context, g framework.Grid, seed int64) (*experiment.Function, error) {
			return experiment.RandomThreshold(g, seed), nil
		}))
	topicLab.Func("middle_layer(g)", `
		The function whose borders are the two middle layers. It forces ´bounds(g).lower´ questions from
		every strategy.`, func(c *interp.Call) (starlark.Value, error) {
		var g *grid
		if err := c.Unpack(&g); err != nil {
			return nil, err
		}
		return newMonotone(c, g, experiment.MiddleLayer(g)), nil
	})

	monotoneType.Format(func(f monotoneFunction) string { return f.String() })
	monotoneType.Callable("(p)", func(c *interp.Call, f monotoneFunction) (starlark.Value, error) {
		p, err := f.grid.pointArgument(c)
		if err != nil {
			return nil, err
		}
		return starlark.Bool(f.Eval(p)), nil
	})
	monotoneType.Attr("grid", "The grid.", func(f monotoneFunction) (starlark.Value, error) { return gridValue(f.grid), nil })
	monotoneType.Attr("lower_units", `
		The minimal yes points, as a list in lexicographic order of level index. More than a million
		points, or 20 million coordinates, are an error.`,
		func(f monotoneFunction) (starlark.Value, error) { return f.border(f.LowerUnits) })
	monotoneType.Attr("upper_zeros", "The maximal no points, in the same way.",
		func(f monotoneFunction) (starlark.Value, error) { return f.border(f.UpperZeros) })
}

func newMonotone(c *interp.Call, g *grid, f *experiment.Function) starlark.Value {
	return monotoneType.New(monotoneFunction{f, g, c.Context()})
}

func (f monotoneFunction) border(list func(context.Context) ([]framework.Point, error)) (starlark.Value, error) {
	if f.ctx.Err() != nil { // The REPL keeps values from inputs that are over.
		f.ctx = context.WithoutCancel(f.ctx)
	}
	points, err := list(f.ctx)
	return f.grid.pointList(points), err
}

// asOracle returns the oracle inside v, if there is one.
func asOracle(v starlark.Value) (*oracle, bool) {
	if f, ok := monotoneType.Get(v); ok {
		return &oracle{grid: f.grid, name: "the family of functions", impl: f.Function}, true
	}
	return oracleType.Get(v)
}

func seeded(draw func(context.Context, framework.Grid, int64) (*experiment.Function, error)) interp.Builtin {
	return func(c *interp.Call) (starlark.Value, error) {
		var g *grid
		seed := c.Options.Seed
		if err := c.Unpack(&g, &seed); err != nil {
			return nil, err
		}
		f, err := draw(c.Context(), g, seed)
		return newMonotone(c, g, f), err
	}
}

func counted(draw func(framework.Grid, int, int64) (*experiment.Function, error)) interp.Builtin {
	return func(c *interp.Call) (starlark.Value, error) {
		var g *grid
		count, seed := 0, c.Options.Seed
		if err := c.Unpack(&g, &count, &seed); err != nil {
			return nil, err
		}
		f, err := draw(g, count, seed)
		return newMonotone(c, g, f), err
	}
}

func scatteredUnits(c *interp.Call) (starlark.Value, error) {
	var g *grid
	count, seed, layer := 0, c.Options.Seed, int64(experiment.Middle)
	if err := c.Unpack(&g, &count, &seed, &layer); err != nil {
		return nil, err
	}
	if layer < 0 && c.Given("layer") {
		return nil, fmt.Errorf("layer is %d; give 0 or more, or None for the middle", layer)
	}
	f, err := experiment.ScatteredUnits(g, count, layer, seed)
	return newMonotone(c, g, f), err
}

// A functionSequence is the value of all_functions. Compare reads its Go side,
// and so runs no script code for a function.
type functionSequence struct {
	starlark.Iterable
	grid  *grid
	all   iter.Seq[*experiment.Function]
	count func() (int, bool)
}

// Len implements starlark.Sequence, where -1 is a length that is not known.
func (s *functionSequence) Len() int {
	if count, ok := s.count(); ok {
		return count
	}
	return -1
}

func allFunctions(c *interp.Call) (starlark.Value, error) {
	var g *grid
	if err := c.Unpack(&g); err != nil {
		return nil, err
	}
	all, err := experiment.AllFunctions(g)
	if err != nil {
		return nil, err
	}
	values := lazy("functions", all, func(f *experiment.Function) starlark.Value { return newMonotone(c, g, f) })
	count := sync.OnceValues(func() (int, bool) { return experiment.CountFunctions(g, maxCountedFunctions) })
	return &functionSequence{values, g, all, count}, nil
}

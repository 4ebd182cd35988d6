package bindings

import (
	"fmt"
	"slices"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/chains"
	"github.com/mrec-lab/mrec-lab/builtin/splitters"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// maxChainAxes keeps the list that hansel_chains returns under a gigabyte.
const maxChainAxes = 20

// A cube is a framework.Cube with its grid.
type cube struct {
	framework.Cube
	grid *grid
}

var (
	splitterType = interp.NewType[splitter](topicSplitters, "splitter", `A value for ´splitter=´.`)
	cubeType     = interp.NewType[cube](topicSplitters, "cube", `
		The points of a grid that take each level from one of two corners. Its ´bits´ are a sequence of 0
		and 1, one for each of its ´axes´; a 1 is the vertex's level.`)
)

func init() {
	topicSplitters.Func("splitters.upper()", `
		The paper's splitter, and the default. Each point of the upper area, which has every level at or
		above the middle, is the vertex of one cube.`, plainSplitter(splitters.Upper()))
	topicSplitters.Func("splitters.lower()", `
		The mirror image of ´upper´: the same cubes, each with its least point as vertex. Their recognizer
		sees the complement of the function, which is increasing in the bits.`, plainSplitter(splitters.Lower()))
	topicLab.Func("hansel_chains(n)", `
		Returns Hansel's chains of the binary cube of ´n´ axes, shortest first. Each is a list of bit tuples,
		from the least to the greatest. ´n´ is at most 20.`, hanselChains)

	splitterType.Format(splitter.String)
	splitterType.Method("cubes(g)", `Yields the cubes of ´g´, lazily, in lexicographic order of vertex.`, listCubes)
	interp.Converter(func(_ *interp.Call, v starlark.Value) (splitter, error) {
		if s, ok := splitterType.Get(v); ok {
			return s, nil
		}
		return splitter{}, notAPart(v, "splitter", "splitters", "upper")
	})

	cubeType.Format(func(q cube) string { return "<cube of " + q.grid.pointValue(q.Vertex()).String() + ">" })
	cubeType.Attr("vertex", "The point whose bits are all 1.", func(q cube) (starlark.Value, error) {
		return q.grid.pointValue(q.Vertex()), nil
	})
	cubeType.Attr("dim", "The number of axes.", func(q cube) (starlark.Value, error) { return starlark.MakeInt(q.Dim()), nil })
	cubeType.Attr("axes", "The grid's axes along which it extends, as a tuple of places from 0.", func(q cube) (starlark.Value, error) {
		return intTuple(q.Axes()), nil
	})
	cubeType.Method("origin(bits)", "The paper's reverse mapping: returns the point that ´bits´ stand for.",
		func(c *interp.Call, q cube) (starlark.Value, error) {
			bits, err := bitsArgument(c, q.Dim())
			if err != nil {
				return nil, err
			}
			return q.grid.pointValue(q.Origin(bits)), nil
		})
	cubeType.Method("induced(point)", "The paper's forward mapping: returns the bits of a point of the cube, as a tuple.", induced)
	cubeType.Method("points()", "Yields the cube's points, lazily, in lexicographic order.",
		func(_ *interp.Call, q cube) (starlark.Value, error) {
			return lazy("points", q.Points(), q.grid.pointValue), nil
		})
}

func plainSplitter(s framework.Splitter) interp.Builtin {
	return func(*interp.Call) (starlark.Value, error) { return splitterType.New(splitter{impl: s}), nil }
}

func listCubes(c *interp.Call, s splitter) (starlark.Value, error) {
	var g *grid
	if err := c.Unpack(&g); err != nil {
		return nil, err
	}
	cubes, err := s.impl.Split(c.Context(), g)
	if err != nil {
		return nil, err
	}
	return lazy("cubes", cubes, func(q framework.Cube) starlark.Value { return cubeType.New(cube{q, g}) }), nil
}

func induced(c *interp.Call, q cube) (starlark.Value, error) {
	p, err := q.grid.pointArgument(c)
	if err != nil {
		return nil, err
	}
	bits, ok := q.Induced(p)
	if !ok {
		bottom, top := q.Corners()
		return nil, fmt.Errorf("%s is not in the cube, whose points take each level from %s or %s",
			framework.Format(q.grid, p), framework.Format(q.grid, bottom), framework.Format(q.grid, top))
	}
	return intTuple(bits), nil
}

// bitsArgument returns the one argument of a call, which is a vertex of a cube.
func bitsArgument(c *interp.Call, dim int) (framework.Point, error) {
	var v starlark.Value
	if err := c.Unpack(&v); err != nil {
		return nil, err
	}
	list, ok := v.(starlark.Indexable)
	ok = ok && list.Len() == dim
	bits := make(framework.Point, dim)
	for i := 0; ok && i < dim; i++ {
		var set bool
		if set, ok = answerOf(list.Index(i)); set {
			bits[i] = 1
		}
	}
	if !ok {
		return nil, fmt.Errorf("got %s, want a sequence of 0 and 1 of length %d, the cube's dim", interp.Brief(v), dim)
	}
	return bits, nil
}

// binaryGrid returns the grid of the bits of a cube of n axes.
func binaryGrid(n int) (*grid, error) {
	box, err := framework.Box(slices.Repeat([]int{1}, n)...)
	if err != nil {
		return nil, err
	}
	return newGrid(box), nil
}

func hanselChains(c *interp.Call) (starlark.Value, error) {
	var n int
	if err := c.Unpack(&n); err != nil {
		return nil, err
	}
	if n < 0 || n > maxChainAxes {
		return nil, fmt.Errorf("n is %d; give 0 to %d, since all 2^n vertices are listed", n, maxChainAxes)
	}
	g, err := binaryGrid(n)
	if err != nil {
		return nil, err
	}
	var list []starlark.Value
	for chain := range chains.All(g) {
		list = append(list, g.pointList(chain.Points()))
	}
	return starlark.NewList(list), nil
}

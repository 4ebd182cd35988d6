package bindings

import (
	"fmt"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/report"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

var figureType = interp.NewType[*report.Figure](topicReports, "figure", `A picture, for ´report´ to write.`)

func init() {
	figure := func(signature, doc string, draw func(c *interp.Call, title *string) (*report.Figure, error)) {
		topicReports.Func(signature, doc, func(c *interp.Call) (starlark.Value, error) {
			var title string
			f, err := draw(c, &title)
			if err != nil {
				return nil, err
			}
			f.Title = title
			return figureType.New(f), nil
		})
	}
	figure("figures.hasse(subject, *, cubes=None, chains=None, asked=True, title=None)", `
		The Hasse diagram of a grid or of a result, of up to 1,024 points in 64 layers.

		´cubes´ is a list of cubes to pick out, and ´chains´ a list of lists of points. ´asked=False´ leaves
		out the marks on asked points, and the replay.`, hasseFigure)
	figure("figures.cube(cube, *, result=None, chains=None, asked=True, title=None)", `
		The binary cube that ´cube´ is induced onto, with each vertex's bits above its origin.

		´result´ gives the vertices their values. ´chains´ is a list of lists of bits, as from ´hansel_chains´.`, cubeFigure)
	figure("figures.slices(result, *, x=None, y=None, at=None, asked=True, title=None)", `
		Maps of a result or a ´contour_set´ over two axes, one for each setting of the other axes.

		´x´ and ´y´ name the axes of the maps, by default the two longest. ´at´ is a dict that holds other
		axes at one level each. It leaves out axes that make no difference, maps of one colour and maps that
		repeat another. Of more than 36 maps it draws 12, and says so.`, slicesFigure)
	figure("figures.settled(*results, title=None)", `
		A chart of the share of the grid settled against the questions asked, with a line for each result.`, settledFigure)
	figure("figures.sweep(comparison, *, mean=False, bounds=None, x_label=None, log=None, title=None)", `
		A chart of each strategy's questions against the bounds.

		Joined comparisons get a line for each strategy: over their names if those are numbers, and else
		over ´n´ or ´m´. A single one gets a bar from each best case to the worst.

		- ´mean´: chart the mean, and not the worst case.
		- ´bounds´: a list of ´"floor"´, ´"lower"´, ´"alekseev"´, ´"hansel"´, ´"algorithm1"´, ´"algorithm2"´ and
		  ´"size"´. The default is the floor for the mean, and else ´["lower", "alekseev", "algorithm1"]´.
		- ´log´: whether questions are on a log scale. By default they are if they span more than 40 times.`, sweepFigure)
}

func hasseFigure(c *interp.Call, title *string) (*report.Figure, error) {
	var (
		subject starlark.Value
		cubes   []cube
		chains  []starlark.Value
		asked   bool
	)
	if err := c.Unpack(&subject, &cubes, &chains, &asked, title); err != nil {
		return nil, err
	}
	o := report.HasseOptions{HideAsked: !asked}
	g, ok := gridType.Get(subject)
	if r, isResult := resultType.Get(subject); isResult {
		g, o.Result = r.grid, r.Result
	} else if !ok {
		return nil, fmt.Errorf("for parameter subject: %w", interp.Mismatch(subject, "a grid or a result"))
	}
	for _, q := range cubes {
		if how := g.difference(q.grid); how != "" {
			return nil, fmt.Errorf("a cube is of another grid: %s; split the grid that is drawn", how)
		}
		o.Cubes = append(o.Cubes, q.Cube)
	}
	var err error
	if o.Chains, err = g.chains(c, chains); err != nil {
		return nil, err
	}
	return report.Hasse(g, o)
}

func cubeFigure(c *interp.Call, title *string) (*report.Figure, error) {
	var (
		q      cube
		r      *result
		chains []starlark.Value
		asked  bool
	)
	if err := c.Unpack(&q, &r, &chains, &asked, title); err != nil {
		return nil, err
	}
	o := report.HasseOptions{HideAsked: !asked}
	if r != nil {
		if how := q.grid.difference(r.grid); how != "" {
			return nil, fmt.Errorf("the result is of another grid than the cube: %s", how)
		}
		o.Result = r.Result
	}
	bits, err := binaryGrid(q.Dim())
	if err != nil {
		return nil, err
	}
	if o.Chains, err = bits.chains(c, chains); err != nil {
		return nil, err
	}
	return report.InducedCube(q.grid, q.Cube, o)
}

// chains converts the argument of that name.
func (g *grid) chains(c *interp.Call, values []starlark.Value) ([][]framework.Point, error) {
	chains := make([][]framework.Point, len(values))
	for i, v := range values {
		var err error
		if chains[i], err = g.points(c, v); err != nil {
			return nil, fmt.Errorf("for parameter chains, a list of lists of points: at index %d: %w", i, err)
		}
	}
	return chains, nil
}

func slicesFigure(c *interp.Call, title *string) (*report.Figure, error) {
	var (
		subject starlark.Value
		at      = new(starlark.Dict)
		asked   bool
		o       = report.SliceOptions{At: map[string]int{}}
	)
	if err := c.Unpack(&subject, &o.X, &o.Y, &at, &asked, title); err != nil {
		return nil, err
	}
	r, isResult := resultType.Get(subject)
	set, isSet := contourSetType.Get(subject)
	if isSet {
		r, _ = resultType.Get(set.results[0])
	} else if !isResult {
		return nil, fmt.Errorf("for parameter result: %w", interp.Mismatch(subject, "a result or a contour_set"))
	}
	o.HideAsked = !asked
	for key, level := range at.Entries() {
		name, _ := starlark.AsString(key)
		axis, ok := r.grid.byName[name]
		if !ok {
			return nil, r.grid.noAxis(key)
		}
		var err error
		if o.At[name], err = r.grid.index(axis, level); err != nil {
			return nil, err
		}
	}
	if isSet {
		return report.ContourSlices(set.Contours, o)
	}
	return report.Slices(r.Result, o)
}

func settledFigure(c *interp.Call, title *string) (*report.Figure, error) {
	var given []starlark.Value
	if err := c.Unpack(&given, title); err != nil {
		return nil, err
	}
	var results []*framework.Result
	for _, v := range flatten(given) {
		r, ok := resultType.Get(v)
		if !ok {
			return nil, interp.Mismatch(v, "a result")
		}
		results = append(results, r.Result)
	}
	return report.Settled(c.Context(), results...)
}

func sweepFigure(c *interp.Call, title *string) (*report.Figure, error) {
	var (
		comparison *experiment.Comparison
		log        bool
		o          report.SweepOptions
	)
	if err := c.Unpack(&comparison, &o.Mean, &o.Bounds, &o.XLabel, &log, title); err != nil {
		return nil, err
	}
	if c.Given("log") {
		o.Log = &log
	}
	return report.Sweep(comparison, o)
}

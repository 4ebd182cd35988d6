package bindings

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/builtin/report"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

func init() {
	topicReports.Func("report(path, *items, title=None)", `
		Writes the items to one ´.html´ page that works offline, or to an ´.svg´ file.

		An item is a result, a ´contour_set´, a comparison, a figure, or a list of them; there may be 200. A page
		also takes ´bounds´, and a string as a paragraph. It shows a result's answer first, then its warnings, a
		what-if control, its pictures and its cost, and ends with what is needed to reproduce the run. An SVG
		file has one figure for each item, lettered if there are several.`, writeReport)
}

func writeReport(c *interp.Call) (starlark.Value, error) {
	var (
		path  interp.Path
		given []starlark.Value
		r     = report.Report{Provenance: provenanceFacts(c)}
	)
	if err := c.Unpack(&path, &given, &r.Title); err != nil {
		return nil, err
	}
	for i, v := range flatten(given) {
		item, ok := reportItem(v)
		if !ok {
			return nil, fmt.Errorf("item %d: %w", i+1, interp.Mismatch(v, "a result, contours, a comparison, a figure, bounds or a string"))
		}
		r.Items = append(r.Items, item)
	}
	return nil, r.Save(c.Context(), string(path))
}

// flatten puts the elements of each list or tuple in its place.
func flatten(values []starlark.Value) (flat []starlark.Value) {
	for _, v := range values {
		switch v := v.(type) {
		case *starlark.List:
			flat = slices.AppendSeq(flat, v.Elements())
		case starlark.Tuple:
			flat = append(flat, v...)
		default:
			flat = append(flat, v)
		}
	}
	return flat
}

func reportItem(v starlark.Value) (any, bool) {
	if r, ok := resultType.Get(v); ok {
		return r.Result, true
	}
	if set, ok := contourSetType.Get(v); ok {
		return set.Contours, true
	}
	if comparison, ok := comparisonType.Get(v); ok {
		return comparison, true
	}
	if f, ok := figureType.Get(v); ok {
		return f, true
	}
	if b, ok := boundsType.Get(v); ok {
		return b, true
	}
	return starlark.AsString(v)
}

// provenanceFacts names scripts from the folder of the first, and plugins by their
// file alone, so that a page can be shared without its author's folders.
func provenanceFacts(c *interp.Call) (facts []report.Fact) {
	add := func(name, value string) { facts = append(facts, report.Fact{Name: name, Value: value}) }
	p := c.Provenance()
	for _, script := range p.Scripts {
		name, err := filepath.Rel(filepath.Dir(p.Scripts[0].Name), script.Name)
		if err != nil {
			name = filepath.Base(script.Name)
		}
		add("script "+filepath.ToSlash(name), "SHA-256 "+script.SHA256)
	}
	if p.Command != "" {
		add("command", p.Command)
	} else if len(p.Scripts) == 0 {
		add("script", "none: typed into the REPL")
	}
	for _, name := range slices.Sorted(maps.Keys(p.Params)) {
		add("--set", name+"="+p.Params[name])
	}
	add("--seed", strconv.FormatInt(p.Seed, 10))
	if c.Options.Workers > 0 {
		add("--workers", strconv.Itoa(c.Options.Workers))
	}
	add("mrec-lab version", cmp.Or(p.Version, "unknown"))
	for _, plugin := range p.Plugins {
		add("plugin "+filepath.Base(plugin.Name), "SHA-256 "+plugin.SHA256)
	}
	if len(p.Plugins) == 0 {
		add("plugins", "none")
	}
	return facts
}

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

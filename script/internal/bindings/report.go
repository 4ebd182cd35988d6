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

package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/experiment"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

const maxItems = 200

// A Report is what one file shows.
type Report struct {
	// Title heads the file. A page with none takes the file's name.
	Title string
	// Items are shown in order, up to 200 of them. Each is a *framework.Result,
	// an *experiment.Comparison or a *Figure. A page also takes a string, as a
	// paragraph, and any other fmt.Stringer, as it prints.
	Items []any
	// Provenance is what it takes to reproduce the run. A page ends with it.
	Provenance []Fact
}

// A Fact is a named value, such as a seed or the hash of a script.
type Fact struct{ Name, Value string }

// Save writes a page if path ends with .html. If it ends with .svg, it writes one
// figure for each item, side by side. If saving fails, an earlier file stays as it was.
func (r Report) Save(ctx context.Context, path string) error {
	switch {
	case len(r.Items) == 0:
		return errors.New("there is nothing to show; give a result, a comparison or a figure")
	case len(r.Items) > maxItems:
		return fmt.Errorf("a report holds %d items, and this one has %s; write several, or use a comparison", maxItems, notation.Count(len(r.Items)))
	}
	switch extension := filepath.Ext(path); strings.ToLower(extension) {
	case ".html", ".htm":
		sections, err := convertItems(ctx, r.Items, newSection)
		if err != nil {
			return err
		}
		if r.Title == "" {
			r.Title = strings.TrimSuffix(filepath.Base(path), extension)
		}
		return textfile.Write(path, newPage(r, sections).write)
	case ".svg":
		figures, err := convertItems(ctx, r.Items, figureOf)
		if err != nil {
			return err
		}
		return textfile.Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, svgFile(clip(r.Title, maxText), figures))
			return err
		})
	}
	return fmt.Errorf("%s: cannot tell the format; end the name with .html or .svg", path)
}

func convertItems[T any](ctx context.Context, items []any, convert func(context.Context, any) (T, error)) ([]T, error) {
	converted := make([]T, len(items))
	for i, item := range items {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if f, ok := item.(*Figure); ok && (f == nil || len(f.panels) == 0) {
			return nil, fmt.Errorf("item %d: the figure is empty; make one with Hasse, Slices or their like", i+1)
		}
		var err error
		if converted[i], err = convert(ctx, item); err != nil {
			return nil, fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return converted, nil
}

// figureOf returns the one figure that stands for an item in an SVG file.
func figureOf(_ context.Context, item any) (*Figure, error) {
	switch item := item.(type) {
	case *Figure:
		return item, nil
	case *framework.Result:
		figures, err := usualFigures(item)
		if err != nil {
			return nil, err
		}
		figures[0].Title = item.Name
		return figures[0], nil
	case *experiment.Comparison:
		return Sweep(item, SweepOptions{})
	}
	return nil, errors.New("an SVG file holds only figures, results and comparisons; give it a title, or write an .html page")
}

// usualFigures returns a diagram of r if that is legible, and before it maps
// where they say more: on a plane, or with the user's own levels.
func usualFigures(r *framework.Result) (figures []*Figure, err error) {
	const legiblePoints, legibleWidth = 256, 1250
	g := r.Grid()
	if _, small := sizeAtMost(g, legiblePoints); small {
		if f, err := Hasse(g, HasseOptions{Result: r}); err == nil && !f.bare && f.panels[0].Width <= legibleWidth && f.panels[0].Height <= legibleWidth {
			figures = append(figures, f)
		}
	}
	n := len(g.Maxima())
	if binary := layerOf(g.Maxima()) <= n; len(figures) > 0 && (binary || n > 2 && !framework.Named(g)) {
		return figures, nil
	}
	maps, err := Slices(r, SliceOptions{})
	return append([]*Figure{maps}, figures...), err
}

package report

import (
	"cmp"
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
	// Title heads the file. A page with none is named after what it shows.
	Title string
	// Items are shown in order, up to 200 of them. Each is a *framework.Result,
	// a *framework.Contours, an *experiment.Comparison or a *Figure. A page also
	// takes a string, as a paragraph, and any other fmt.Stringer, as it prints.
	Items []any
	// Provenance is what it takes to reproduce the run. A page ends with it, and
	// with the identity of each test.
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
	switch strings.ToLower(filepath.Ext(path)) {
	case ".html", ".htm":
		sections, err := convertItems(ctx, r.Items, newSection)
		if err != nil {
			return err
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
		if c, ok := item.(*framework.Contours); ok && (c == nil || len(c.Results) == 0) {
			return nil, fmt.Errorf("item %d: there are no contours; get them from RecognizeContours", i+1)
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
		return firstOr(item.Name, figures, func() (*Figure, error) { return Slices(item, SliceOptions{}) })
	case *framework.Contours:
		figures, err := contourFigures(item)
		if err != nil {
			return nil, err
		}
		return firstOr(item.Results[0].Name, figures, func() (*Figure, error) { return ContourSlices(item, SliceOptions{}) })
	case *experiment.Comparison:
		return Sweep(item, SweepOptions{})
	}
	return nil, errors.New("an SVG file holds only figures, results and comparisons; give it a title, or write an .html page")
}

// firstOr returns the first of the usual figures or, where a page would have none, maps all the same.
func firstOr(title string, usual []*Figure, maps func() (*Figure, error)) (f *Figure, err error) {
	if len(usual) > 0 {
		f = usual[0]
	} else if f, err = maps(); err != nil {
		return nil, err
	}
	f.Title = cmp.Or(f.Title, title)
	return f, nil
}

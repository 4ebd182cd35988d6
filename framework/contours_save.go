package framework

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/sheet"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

const (
	contoursFormat  = "mrec-lab contours"
	contoursVersion = 1
)

// savedContours holds each result as [Result.Save] writes it.
type savedContours struct {
	savedVersion
	Complete bool              `json:"complete"`
	Stop     Stop              `json:"stop"`
	Queries  int               `json:"queries"`
	Replayed int               `json:"replayed"`
	Verified int               `json:"verified"`
	Seconds  float64           `json:"seconds"`
	Warnings []string          `json:"warnings,omitempty"`
	Results  []json.RawMessage `json:"results,omitempty"`
}

// Save writes the contours to a .json or .csv file, atomically. [ReadContours]
// reads the JSON back. The CSV has the rows of every result, each with its threshold.
func (c *Contours) Save(path string) error {
	return saveAs(path, "contours are", c.WriteJSON, c.writeCSV)
}

// WriteJSON writes what [Contours.Save] puts in a .json file.
func (c *Contours) WriteJSON(w io.Writer) error {
	head, err := json.MarshalIndent(savedContours{
		savedVersion: savedVersion{contoursFormat, contoursVersion}, Complete: c.Complete, Stop: c.Stop,
		Queries: c.Queries, Replayed: c.Replayed, Verified: c.Verified, Seconds: c.Elapsed.Seconds(), Warnings: c.Warnings(),
	}, "", "  ")
	if err != nil {
		return err
	}
	results := make([]string, len(c.Results))
	for i, r := range c.Results {
		var text bytes.Buffer
		if err := r.WriteJSON(&text); err != nil {
			return err
		}
		results[i] = strings.ReplaceAll("\n"+strings.TrimSpace(text.String()), "\n", "\n    ")
	}
	_, err = fmt.Fprintf(w, "%s,\n  \"results\": [%s\n  ]\n}\n", bytes.TrimSuffix(head, []byte("\n}")), strings.Join(results, ","))
	return err
}

// writeCSV has every column that any of the results has.
func (c *Contours) writeCSV(w io.Writer) error {
	var names []any
	columns := make([][]csvColumn, len(c.Results))
	for i, r := range c.Results {
		columns[i] = r.csvColumns()
		for _, column := range columns[i] {
			if !slices.Contains(names, any(column.name)) {
				names = append(names, column.name)
			}
		}
	}
	// The column's name gives way to an axis of the same name.
	threshold := "threshold"
	for slices.ContainsFunc(pointColumns(c.Grid()), func(axis csvColumn) bool { return axis.name == threshold }) {
		threshold += "_"
	}
	out := sheet.NewWriter(w)
	out.Row(names...)
	for i, r := range c.Results {
		for _, row := range r.csvRows() {
			cells := make([]any, len(names))
			for _, column := range columns[i] {
				cells[slices.Index(names, any(column.name))] = column.cell(row)
			}
			cells[slices.Index(names, any(threshold))] = r.Threshold.String()
			out.Row(cells...)
		}
	}
	return out.Flush()
}

// ReadContours reads the JSON that [Contours.Save] writes, and checks each result
// as [ReadResult] does.
func ReadContours(ctx context.Context, path string) (*Contours, error) {
	text, err := textfile.Read(path, maxResultBytes)
	if err != nil {
		return nil, err
	}
	c, err := parseContours(ctx, []byte(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, nil
}

func parseContours(ctx context.Context, text []byte) (*Contours, error) {
	var s savedContours
	switch err := json.Unmarshal(text, &s); {
	case s.Format == contoursFormat && s.Version > contoursVersion:
		return nil, fmt.Errorf("the contours are of version %d, and this program reads up to version %d; use a newer mrec-lab", s.Version, contoursVersion)
	case err != nil:
		return nil, fmt.Errorf("not the JSON that save writes: %w", err)
	case s.Format != contoursFormat:
		return nil, fmt.Errorf(`not saved contours: it lacks "format": %q`, contoursFormat)
	case len(s.Results) == 0 || len(s.Results) > MaxThresholds:
		return nil, fmt.Errorf(`"results" must hold from 1 to %d results`, MaxThresholds)
	}
	c := &Contours{
		Complete: true, Stop: s.Stop, Queries: s.Queries, Replayed: s.Replayed, Verified: s.Verified,
		Elapsed: time.Duration(math.Round(s.Seconds * float64(time.Second))),
	}
	for i, text := range s.Results {
		r, err := parseResult(ctx, text)
		if err == nil {
			err = c.mayFollow(r)
		}
		if err != nil {
			return nil, fmt.Errorf("results[%d]: %w", i, err)
		}
		c.Results, c.Complete = append(c.Results, r), c.Complete && r.Complete
	}
	return c, nil
}

// mayFollow returns an error unless r can be the next of the results.
func (c *Contours) mayFollow(r *Result) error {
	if r.Threshold == nil {
		return errors.New("it has no threshold")
	}
	if len(c.Results) == 0 {
		return nil
	}
	last := c.Results[len(c.Results)-1]
	if !slices.Equal(last.grid.Maxima(), r.grid.Maxima()) {
		return errors.New("its axes are not those of the result before it")
	}
	if t := last.Threshold; t.AtMost != r.Threshold.AtMost || !slices.Equal(t.Grades, r.Threshold.Grades) || r.Threshold.Passes(t.Value) {
		return fmt.Errorf("%q is not a harder threshold than %q, which comes before it", r.Threshold, t)
	}
	return nil
}

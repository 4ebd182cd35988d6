package framework

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/internal/sheet"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

// The result JSON is described in docs/results.md. Fields may be added within
// a version; a change of meaning needs a new one.
const (
	resultFormat  = "mrec-lab result"
	resultVersion = 1

	// sparseAxes is the most axes for which a saved point lists them all.
	sparseAxes = 200
)

type savedStage struct {
	Name    string `json:"name"`
	Queries int    `json:"queries"`
}

type savedAxis struct {
	Name   string       `json:"name,omitempty"`
	Max    *int         `json:"max,omitempty"` // in place of the levels 0 to max
	Levels []savedLevel `json:"levels,omitempty"`
}

type savedVersion struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// savedSummary is all but the lists, which are written an element to a line.
type savedSummary struct {
	savedVersion
	Name     string       `json:"name"`
	Strategy string       `json:"strategy"`
	Seed     int64        `json:"seed"`
	Complete bool         `json:"complete"`
	Stop     Stop         `json:"stop"`
	Assumed  bool         `json:"assumed"`
	Queries  int          `json:"queries"`
	Replayed int          `json:"replayed"`
	Verified int          `json:"verified"`
	Rounds   int          `json:"rounds"`
	Seconds  float64      `json:"seconds"`
	Stages   []savedStage `json:"stages"`
	Sparse   bool         `json:"sparse,omitempty"` // points omit axes at their first level
}

// A savedLevel keeps its type through JSON: 2.0 stays a float.
type savedLevel struct{ value any }

func (l savedLevel) MarshalJSON() ([]byte, error) {
	text := jsonText(l.value)
	if _, float := l.value.(float64); float && !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return []byte(text), nil
}

// jsonText encodes a value that cannot fail to encode.
func jsonText(v any) string {
	text, _ := json.Marshal(v)
	return string(text)
}

// Save writes the result to a .json or .csv file, atomically. [ReadResult]
// reads the JSON back. The CSV has a row for each border point, and text in it
// that a spreadsheet would take for a formula gets a leading apostrophe.
func (r *Result) Save(path string) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".json":
		return textfile.Write(path, r.writeJSON)
	case ".csv":
		return textfile.Write(path, r.writeCSV)
	}
	return fmt.Errorf("%s: a result is saved as .json or .csv; end the name with one of them", path)
}

func (r *Result) writeJSON(w io.Writer) error {
	g := r.Grid()
	n, named := len(g.Maxima()), Named(g)
	summary := savedSummary{
		savedVersion: savedVersion{resultFormat, resultVersion},
		Name:         r.Name, Strategy: r.Strategy, Seed: r.Seed, Complete: r.Complete, Stop: r.Stop, Assumed: r.Assumed,
		Queries: r.Queries, Replayed: r.Replayed, Verified: r.Verified, Rounds: r.Rounds, Seconds: r.Elapsed.Seconds(),
		Stages: []savedStage{}, Sparse: named && n > sparseAxes,
	}
	for _, s := range r.Stages {
		summary.Stages = append(summary.Stages, savedStage(s))
	}
	head, err := json.MarshalIndent(summary, "", "  ")
	if err != nil {
		return err
	}
	fmt.Fprint(w, strings.TrimSuffix(string(head), "\n}"))
	list := func(key string, count int, element func(i int) string) {
		fmt.Fprintf(w, ",\n  %q: [", key)
		for i := range count {
			if i > 0 {
				fmt.Fprint(w, ",")
			}
			fmt.Fprint(w, "\n    ", element(i))
		}
		fmt.Fprint(w, "\n  ]")
	}
	list("axes", n, func(i int) string { return jsonText(saveAxis(g.Axis(i))) })
	encode := pointEncoder(g, summary.Sparse)
	units := r.LowerUnits()
	list("lower_units", len(units), func(i int) string { return encode(units[i]) })
	zeros := r.UpperZeros()
	list("upper_zeros", len(zeros), func(i int) string { return encode(zeros[i]) })
	_, err = fmt.Fprint(w, "\n}\n")
	return err
}

func saveAxis(a Axis) savedAxis {
	var saved savedAxis
	if a.Named() {
		saved.Name = a.Name()
	}
	if a.labels == nil && a.offset == 0 && a.step == 1 {
		saved.Max = &a.max
		return saved
	}
	for i := range a.max + 1 {
		saved.Levels = append(saved.Levels, savedLevel{a.Level(i)})
	}
	return saved
}

// pointEncoder returns a function that writes a point as a script's json.encode
// does: an object of levels on a named grid, and an array on any other.
func pointEncoder(g Grid, sparse bool) func(Point) string {
	known := map[any]string{} // a large border has the same few names and levels over and over
	style := JSONStyle{Object: Named(g), Sparse: sparse, Encode: func(v any) string {
		text, ok := known[v]
		if !ok {
			text = jsonText(savedLevel{v})
			known[v] = text
		}
		return text
	}}
	return func(p Point) string { return style.Point(g, p) }
}

func (r *Result) writeCSV(w io.Writer) error {
	g, out := r.Grid(), sheet.NewWriter(w)
	n := len(g.Maxima())
	row := make([]any, n+1)
	for i := range n {
		row[i] = g.Axis(i).Name()
	}
	label := "border"
	for slices.Contains(row, any(label)) {
		label += "_"
	}
	row[n] = label
	out.Row(row...)
	write := func(border string, points []Point) {
		row[n] = border
		for _, p := range points {
			for i, level := range p {
				row[i] = g.Axis(i).Text(level)
			}
			out.Row(row...)
		}
	}
	write("lower_unit", r.LowerUnits())
	write("upper_zero", r.UpperZeros())
	return out.Flush()
}

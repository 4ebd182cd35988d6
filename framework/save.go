package framework

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/jsonfloat"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

// The result JSON is described in docs/results.md. Fields may be added within
// a version; a change of meaning needs a new one.
const (
	resultFormat = "mrec-lab result"
	// resultVersion is the newest. A result is saved as version 1 if it can be.
	resultVersion = 2
)

type savedStage struct {
	Name    string `json:"name"`
	Queries int    `json:"queries"`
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
	Sparse   bool         `json:"sparse,omitempty"` // If it is set, points omit the axes that are at their first level.

	Oracle     string           `json:"oracle,omitempty"` // It is the oracle's identity.
	Inverted   bool             `json:"inverted,omitempty"`
	Warnings   []string         `json:"warnings,omitempty"`
	Noise      *savedNoise      `json:"noise,omitempty"`
	Confidence *float64         `json:"confidence,omitempty"`
	Threshold  *savedThreshold  `json:"threshold,omitempty"`
	Goal       string           `json:"goal,omitempty"`
	Best       json.RawMessage  `json:"best,omitempty"`
	Cost       *jsonfloat.Float `json:"cost,omitempty"`
	Bound      *jsonfloat.Float `json:"bound,omitempty"` // It is set if the goal has costs.
	GivenUp    []savedAxisLevel `json:"given_up,omitempty"`
	Excluded   bool             `json:"excluded,omitempty"`
}

type savedNoise struct {
	FalseNo  float64 `json:"false_no"`
	FalseYes float64 `json:"false_yes"`
	Estimate bool    `json:"estimated"`
}

// A savedThreshold has one of its limits. With grades, AtLeast is an index into them.
type savedThreshold struct {
	AtMost  *jsonfloat.Float `json:"at_most,omitempty"`
	AtLeast *jsonfloat.Float `json:"at_least,omitempty"`
	Grades  []string         `json:"grades,omitempty"`
}

type savedAxisLevel struct {
	Axis  string     `json:"axis"`
	Level savedLevel `json:"level"`
}

type savedMeasurement struct {
	Point  json.RawMessage `json:"point"`
	Value  json.RawMessage `json:"value"` // It is a number or a grade.
	Verify bool            `json:"verify,omitempty"`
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
	return saveAs(path, "a result is", r.WriteJSON, r.writeCSV)
}

// saveAs chooses the format by the file's name. The subject begins its error.
func saveAs(path, subject string, writeJSON, writeCSV func(io.Writer) error) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".json":
		return textfile.Write(path, writeJSON)
	case ".csv":
		return textfile.Write(path, writeCSV)
	}
	return fmt.Errorf("%s: %s saved as .json or .csv; end the name with one of them", path, subject)
}

// WriteJSON writes what [Result.Save] puts in a .json file.
func (r *Result) WriteJSON(w io.Writer) error {
	g := r.Grid()
	summary := r.summary()
	encode := pointEncoder(g, summary.Sparse)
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
	points := func(key string, points []Point, side Value) {
		list(key, len(points), func(i int) string { return encode(points[i], side) })
	}
	list("axes", len(g.Maxima()), func(i int) string { return jsonText(saveAxis(g.Axis(i))) })
	units, zeros := r.LowerUnits(), r.UpperZeros()
	points("lower_units", units, Unit)
	points("upper_zeros", zeros, Zero)
	if !r.Complete {
		provisional := func(p Point) bool { return !r.Proven(p) }
		points("proven_units", slices.DeleteFunc(slices.Clone(units), provisional), Unit)
		points("proven_zeros", slices.DeleteFunc(slices.Clone(zeros), provisional), Zero)
	}
	if len(r.Skipped) > 0 {
		points("skipped", r.Skipped, Unknown)
	}
	if r.Threshold != nil {
		measured := r.MeasuredValues()
		list("lower_unit_values", len(units), func(i int) string { return valueJSON(measured(units[i])) })
		list("upper_zero_values", len(zeros), func(i int) string { return valueJSON(measured(zeros[i])) })
		list("measurements", len(r.Measurements), func(i int) string {
			c := r.Measurements[i]
			return jsonText(savedMeasurement{[]byte(encode(c.Point, Unknown)), []byte(valueJSON(c.Observation, true)), c.Verify})
		})
	}
	_, err = fmt.Fprint(w, "\n}\n")
	return err
}

// version is 1 unless a reader of that version would take the result for
// something that it is not, such as a border under noise for a certain one.
func (r *Result) version() int {
	g := r.Grid()
	for i := range g.Maxima() {
		if a := g.Axis(i); a.item != nil || savesSpan(a) {
			return 2
		}
	}
	if r.Noise != nil || r.Threshold != nil || r.Goal != "" || r.Oracle.Inverted || len(r.Skipped)+len(r.GivenUp) > 0 || r.Stop == StopUntestable {
		return 2
	}
	return 1
}

func (r *Result) summary() savedSummary {
	g := r.Grid()
	s := savedSummary{
		savedVersion: savedVersion{resultFormat, r.version()},
		Name:         r.Name, Strategy: r.Strategy, Seed: r.Seed, Complete: r.Complete, Stop: r.Stop, Assumed: r.Assumed,
		Queries: r.Queries, Replayed: r.Replayed, Verified: r.Verified, Rounds: r.Rounds, Seconds: r.Elapsed.Seconds(),
		Stages: []savedStage{}, Sparse: Named(g) && !IsSubsets(g) && len(g.Maxima()) > sparseAxes,
		Oracle: r.Oracle.Identity, Inverted: r.Oracle.Inverted, Warnings: r.Warnings, Goal: r.Goal, Excluded: r.Excluded,
	}
	for _, stage := range r.Stages {
		s.Stages = append(s.Stages, savedStage(stage))
	}
	for _, l := range r.GivenUp {
		s.GivenUp = append(s.GivenUp, savedAxisLevel{g.Axis(l.Axis).Name(), savedLevel{g.Axis(l.Axis).Level(l.Level)}})
	}
	if r.Noise != nil {
		s.Noise, s.Confidence = new(savedNoise(*r.Noise)), &r.Confidence
	}
	if t := r.Threshold; t != nil && t.AtMost {
		s.Threshold = &savedThreshold{AtMost: new(jsonfloat.Float(t.Value)), Grades: t.Grades}
	} else if t != nil {
		s.Threshold = &savedThreshold{AtLeast: new(jsonfloat.Float(t.Value)), Grades: t.Grades}
	}
	if standing := r.Standing; standing != nil {
		s.Best, s.Bound = []byte("null"), new(jsonfloat.Float(standing.Bound))
		if standing.Best != nil {
			s.Best, s.Cost = []byte(pointEncoder(g, s.Sparse)(standing.Best, Unit)), new(jsonfloat.Float(standing.Cost))
		}
	}
	return s
}

// MeasuredValues returns a look-up of the number or grade that the test gave at a point. Of repeated
// calls it gives the median, which is the lower one if there are two. It is safe for concurrent use.
func (r *Result) MeasuredValues() func(Point) (Observation, bool) {
	at := map[string][]Observation{}
	for _, c := range r.Measurements {
		at[coords.Key(c.Point)] = append(at[coords.Key(c.Point)], c.Observation)
	}
	for _, seen := range at {
		slices.SortFunc(seen, func(a, b Observation) int { return cmp.Compare(a.Number, b.Number) })
	}
	return func(p Point) (Observation, bool) {
		seen := at[coords.Key(p)]
		if len(seen) == 0 {
			return Observation{}, false
		}
		return seen[(len(seen)-1)/2], true
	}
}

func valueJSON(o Observation, measured bool) string {
	switch {
	case !measured:
		return "null"
	case o.Outcome == Graded:
		return jsonText(o.Grade)
	}
	return jsonText(jsonfloat.Float(o.Number))
}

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

// A JSONStyle is a way to write a point as JSON, with the axes in the grid's
// order. The zero value writes an array of levels.
type JSONStyle struct {
	// Object writes an object of levels by axis name.
	Object bool
	// Sparse leaves the axes that are at their first level out of an object.
	Sparse bool
	// Encode writes one name or level. The default is [notation.JSON].
	Encode func(any) string
}

// Point returns p, which is a point of g, as JSON on one line.
func (s JSONStyle) Point(g Grid, p Point) string {
	encode := s.Encode
	if encode == nil {
		encode = notation.JSON
	}
	var members []string
	for i, level := range p {
		if s.Object && s.Sparse && level == 0 {
			continue
		}
		axis := g.Axis(i)
		member := encode(axis.Level(level))
		if x, ok := axis.Level(level).(float64); ok && axis.Text(level) != levelText(x) && json.Valid([]byte(axis.Text(level))) {
			member = axis.Text(level) // A number keeps its spelling, such as 2.50.
		}
		if s.Object {
			member = encode(axis.Name()) + ":" + member
		}
		members = append(members, member)
	}
	if s.Object {
		return "{" + strings.Join(members, ",") + "}"
	}
	return "[" + strings.Join(members, ",") + "]"
}

package framework

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/jsonfloat"
	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

const maxResultBytes = 1 << 30

type savedResult struct {
	savedSummary
	Axes       []savedAxis       `json:"axes"`
	LowerUnits []json.RawMessage `json:"lower_units"`
	UpperZeros []json.RawMessage `json:"upper_zeros"`

	ProvenUnits  []json.RawMessage  `json:"proven_units"`
	ProvenZeros  []json.RawMessage  `json:"proven_zeros"`
	Skipped      []json.RawMessage  `json:"skipped"`
	Measurements []savedMeasurement `json:"measurements"`
}

// ReadResult reads the JSON that [Result.Save] writes, in this version or an
// earlier one. It checks that the borders agree and, if the file says that they
// are complete, proves that again. Trace and Prior are not saved.
func ReadResult(ctx context.Context, path string) (*Result, error) {
	text, err := textfile.Read(path, maxResultBytes)
	if err != nil {
		return nil, err
	}
	r, err := parseResult(ctx, []byte(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

func parseResult(ctx context.Context, text []byte) (*Result, error) {
	s, err := decodeResult(text)
	if err != nil {
		return nil, err
	}
	g, err := s.grid()
	if err != nil {
		return nil, err
	}
	r := &Result{
		Knowledge: NewKnowledge(g),
		Name:      s.Name, Strategy: s.Strategy, Seed: s.Seed, Complete: s.Complete, Stop: s.Stop, Assumed: s.Assumed,
		Queries: s.Queries, Replayed: s.Replayed, Verified: s.Verified, Rounds: s.Rounds,
		Elapsed: time.Duration(math.Round(s.Seconds * float64(time.Second))),
		Oracle:  Description{Identity: s.Oracle, Inverted: s.Inverted}, Warnings: s.Warnings, Goal: s.Goal,
	}
	for _, stage := range s.Stages {
		r.Stages = append(r.Stages, Stage(stage))
	}
	decode := pointDecoder(g, s.Sparse)
	if s.ProvenUnits != nil || s.ProvenZeros != nil {
		r.proven = coords.Set{}
	}
	prove := func(p Point) error { r.proven.Add(p); return nil }
	for _, list := range []struct {
		key    string
		points []json.RawMessage
		take   func(Point) error
	}{
		{"lower_units", s.LowerUnits, func(p Point) error { return r.Add(p, true) }},
		{"upper_zeros", s.UpperZeros, func(p Point) error { return r.Add(p, false) }},
		{"proven_units", s.ProvenUnits, prove},
		{"proven_zeros", s.ProvenZeros, prove},
		{"skipped", s.Skipped, func(p Point) error { r.Skipped = append(r.Skipped, p); return nil }},
	} {
		for i, text := range list.points {
			if ctx.Err() != nil {
				return nil, context.Cause(ctx)
			}
			p, err := decode(text)
			if err == nil {
				err = list.take(p)
			}
			if err != nil {
				return nil, fmt.Errorf("%s[%d]: %w", list.key, i, err)
			}
		}
	}
	if err := cmp.Or(s.readNoise(r), s.readGivenUp(r), s.readStanding(r, decode), s.readMeasurements(r, decode)); err != nil {
		return nil, err
	}
	if r.Complete {
		if p, open, err := r.Unknown(ctx); err != nil {
			return nil, err
		} else if open {
			return nil, fmt.Errorf(`the result is marked complete, but its borders leave %s open; if you removed points, set "complete" to false`, Format(g, p))
		}
	}
	return r, nil
}

func decodeResult(text []byte) (*savedResult, error) {
	var s savedResult
	// A mistyped field does not stop the decoding, so the version is known even then.
	err := json.Unmarshal(text, &s)
	line := func(offset int64) int { return 1 + bytes.Count(text[:min(int(offset), len(text))], []byte("\n")) }
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d: not the JSON that save writes: %w", line(e.Offset), err)
	}
	switch e, mistyped := errors.AsType[*json.UnmarshalTypeError](err); {
	case s.Format != resultFormat:
		return nil, fmt.Errorf(`not a saved result: it lacks "format": %q`, resultFormat)
	case s.Version > resultVersion:
		return nil, fmt.Errorf("the result is of version %d, and this program reads up to version %d; use a newer mrec-lab", s.Version, resultVersion)
	case mistyped:
		return nil, fmt.Errorf("line %d: %q cannot be the %s", line(e.Offset), e.Field[strings.LastIndexByte(e.Field, '.')+1:], e.Value)
	case err != nil:
		return nil, err
	case s.Version < 1 || s.Stop == "" || s.Axes == nil || s.LowerUnits == nil || s.UpperZeros == nil:
		return nil, errors.New(`a saved result needs "version", "stop", "axes", "lower_units" and "upper_zeros"`)
	case min(s.Queries, s.Replayed, s.Verified, s.Rounds) < 0 || s.Seconds < 0 || s.Seconds > 1e9:
		return nil, errors.New("a count or the time is out of range")
	}
	return &s, nil
}

func (s *savedResult) readNoise(r *Result) error {
	if s.Noise == nil {
		return nil
	}
	if s.Confidence == nil || min(*s.Confidence, s.Noise.FalseNo, s.Noise.FalseYes) < 0 || max(*s.Confidence, s.Noise.FalseNo, s.Noise.FalseYes) > 1 {
		return errors.New(`"noise" needs a "confidence", and both take numbers from 0 to 1`)
	}
	r.Noise, r.Confidence = new(Noise(*s.Noise)), *s.Confidence
	return nil
}

func (s *savedResult) readGivenUp(r *Result) error {
	r.Excluded = s.Excluded
	axisOf := axisIndex(r.grid)
	for i, saved := range s.GivenUp {
		l, err := findLevel(r.grid, axisOf, saved.Axis, saved.Level)
		if err != nil {
			return fmt.Errorf("given_up[%d]: %w", i, err)
		}
		r.GivenUp = append(r.GivenUp, l)
	}
	return nil
}

func (s *savedResult) readStanding(r *Result, decode func([]byte) (Point, error)) error {
	if s.Bound == nil {
		return nil
	}
	r.Standing = &Standing{Bound: float64(*s.Bound)}
	if s.Cost == nil {
		return nil
	}
	best, err := decode(s.Best)
	if err != nil {
		return fmt.Errorf("best: %w", err)
	}
	if r.Value(best) != Unit {
		return fmt.Errorf("best: the lower units do not show that %s is yes", Format(r.grid, best))
	}
	r.Standing.Best, r.Standing.Cost = best, float64(*s.Cost)
	return nil
}

func (s *savedResult) readMeasurements(r *Result, decode func([]byte) (Point, error)) error {
	t := s.Threshold
	if t == nil {
		return nil
	}
	if (t.AtMost == nil) == (t.AtLeast == nil) {
		return errors.New(`"threshold" needs either "at_most" or "at_least"`)
	}
	limit := float64(*cmp.Or(t.AtMost, t.AtLeast))
	if t.Grades != nil && (limit < 0 || limit >= float64(len(t.Grades))) {
		return fmt.Errorf(`"threshold" has no grade %v; its grades count from 0`, limit)
	}
	r.Threshold = &Threshold{Value: limit, AtMost: t.AtMost != nil, Grades: t.Grades}
	for i, m := range s.Measurements {
		p, err := decode(m.Point)
		seen, valueErr := readValue(m.Value, t.Grades)
		if err = cmp.Or(err, valueErr); err != nil {
			return fmt.Errorf("measurements[%d]: %w", i, err)
		}
		r.Measurements = append(r.Measurements, Call{Point: p, Observation: seen, Verify: m.Verify})
	}
	return nil
}

// readValue is the inverse of valueJSON.
func readValue(text []byte, grades []string) (Observation, error) {
	var grade string
	if json.Unmarshal(text, &grade) == nil && slices.Contains(grades, grade) {
		return Observation{Outcome: Graded, Grade: grade, Number: float64(slices.Index(grades, grade))}, nil
	}
	var number jsonfloat.Float
	err := number.UnmarshalJSON(text)
	return Observation{Outcome: Measured, Number: float64(number)}, err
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

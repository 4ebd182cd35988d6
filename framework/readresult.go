package framework

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/textfile"
)

const maxResultBytes = 1 << 30

type savedResult struct {
	savedSummary
	Axes       []savedAxis       `json:"axes"`
	LowerUnits []json.RawMessage `json:"lower_units"`
	UpperZeros []json.RawMessage `json:"upper_zeros"`
}

func (l *savedLevel) UnmarshalJSON(text []byte) error {
	if n, err := strconv.ParseInt(string(text), 10, 64); err == nil {
		l.value = n
		return nil
	}
	return json.Unmarshal(text, &l.value)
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
	}
	for _, stage := range s.Stages {
		r.Stages = append(r.Stages, Stage(stage))
	}
	decode := pointDecoder(g, s.Sparse)
	add := func(key string, points []json.RawMessage, unit bool) error {
		for i, text := range points {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			p, err := decode(text)
			if err == nil {
				err = r.Add(p, unit)
			}
			if err != nil {
				return fmt.Errorf("%s[%d]: %w", key, i, err)
			}
		}
		return nil
	}
	if err := add("lower_units", s.LowerUnits, true); err != nil {
		return nil, err
	}
	if err := add("upper_zeros", s.UpperZeros, false); err != nil {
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

func (s *savedResult) grid() (Grid, error) {
	axes := make([]Axis, len(s.Axes))
	for i, a := range s.Axes {
		if a.Max != nil && a.Levels == nil {
			axes[i] = Range(a.Name, *a.Max)
		} else {
			axes[i] = Levels(a.Name, levelValues(a.Levels)...)
		}
	}
	return NewGrid(axes...)
}

func levelValues(saved []savedLevel) []any {
	levels := make([]any, len(saved))
	for i, l := range saved {
		levels[i] = l.value
	}
	return levels
}

// pointDecoder returns the inverse of pointEncoder's function.
func pointDecoder(g Grid, sparse bool) func([]byte) (Point, error) {
	n, named := len(g.Maxima()), Named(g)
	axisOf := make(map[string]int, n)
	for i := range n {
		axisOf[g.Axis(i).Name()] = i
	}
	return func(text []byte) (Point, error) {
		byName := map[string]savedLevel{}
		if !named {
			var levels []savedLevel
			if json.Unmarshal(text, &levels) != nil || len(levels) != n {
				return nil, fmt.Errorf("a point must be an array of %d levels", n)
			}
			for i, l := range levels {
				byName[g.Axis(i).Name()] = l
			}
		} else if json.Unmarshal(text, &byName) != nil || byName == nil || len(byName) < n && !sparse {
			return nil, fmt.Errorf("a point must be an object with a level for each of the %d axes", n)
		}
		p := make(Point, n)
		for _, name := range slices.Sorted(maps.Keys(byName)) {
			i, ok := axisOf[name]
			if !ok {
				return nil, fmt.Errorf("no axis is named %.60q", name)
			}
			if p[i], ok = g.Axis(i).Index(byName[name].value); !ok {
				return nil, fmt.Errorf("axis %s has no level %.60s", name, jsonText(byName[name]))
			}
		}
		return p, nil
	}
}

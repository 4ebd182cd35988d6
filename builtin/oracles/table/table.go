// Package table reads a monotone function from a file with a row for each
// point: CSV, TSV, ARFF or xlsx.
//
// [Load] takes a table of the whole grid, checks all of it and gives an oracle.
// [Answers] takes one that covers a part, and gives answers to start a run from.
//
// columns.go finds the columns, levels.go matches cells to levels, rows.go turns
// rows into answers, and monotone.go checks and repairs the whole function.
package table

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/builtin/datafile"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// maxPoints is the largest grid for a whole table, stated in docs/files.md.
const maxPoints = 1 << 26

// A Column is a column's name as a string, or its place as an int: from 0, or
// from -1 for the last.
type Column any

// Options say how a table is laid out. The zero value suits a file with a column
// named after each axis, and one more that says yes or no.
type Options struct {
	File datafile.Options

	// Header names all the columns of a file that has no header.
	Header []string
	// Columns gives the column of each axis that is not named after it.
	Columns map[string]Column
	// Label is the column of the answers.
	Label Column
	// Positive lists the labels that mean yes, as strings, numbers or booleans.
	// With none, each label must be yes or no, true or false, or 1 or 0.
	Positive []any
}

// A Repair says what to do with a table that is not monotone.
type Repair int

// The repairs.
const (
	Refuse Repair = iota // report the broken pairs as an error
	Up                   // take the least monotone function above the table
	Down                 // take the greatest monotone function below it
)

// Load reads a table with an answer for every point of g. A missing point, an
// unknown level and two rows that disagree are errors, and so is broken
// monotonicity unless it is repaired.
func Load(ctx context.Context, g framework.Grid, path string, opts Options, repair Repair) (framework.InMemory, error) {
	r, err := open(ctx, g, path, opts)
	if err != nil {
		return nil, err
	}
	size := framework.Size(g)
	if !size.IsInt64() || size.Int64() > maxPoints {
		return nil, r.file.Errorf(0, "the grid has more than the limit of %d points for a table; %s", maxPoints, partialCure)
	}
	f, lines := newFunction(g), make([]int32, size.Int64())
	err = r.each(func(line int, p framework.Point, v framework.Value) error {
		at, unit := f.index(p), v == framework.Unit
		switch {
		case v == framework.Unknown:
			return r.file.Errorf(line, "the answer for %s is missing; fill it in, or %s", framework.Format(g, p), partialCure)
		case lines[at] == 0:
			lines[at], f.units[at] = int32(line), unit
		case f.units[at] != unit:
			return r.conflict(line, int(lines[at]), p, unit)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if slices.Contains(lines, 0) {
		return nil, r.file.Errorf(0, "%s; add the rows, or %s", f.missing(lines), partialCure)
	}
	if repair == Refuse {
		if report := f.brokenPairs(lines); report != "" {
			return nil, r.file.Errorf(0, "%s", report)
		}
	} else if changed := f.repair(repair == Up); changed > 0 {
		r.file.Noticef(0, "the repair turned %s of the %s points to %s", notation.Count(changed), notation.Count(len(lines)), word(repair == Up))
	}
	return framework.Predicate(func(p framework.Point) bool { return f.units[f.index(p)] }), nil
}

const partialCure = "if the table covers only a part of the grid, give it to recognize as known=read_answers(...)"

// Answers reads a table that may cover only a part of g, and checks that its
// rows agree with each other. Rows with no answer are left out, with a notice.
func Answers(ctx context.Context, g framework.Grid, path string, opts Options) ([]framework.Answer, error) {
	r, err := open(ctx, g, path, opts)
	if err != nil {
		return nil, err
	}
	var (
		answers          []framework.Answer
		blank, blankLine int
	)
	known, rows := framework.NewKnowledge(g), map[string]struct {
		line int
		unit bool
	}{}
	err = r.each(func(line int, p framework.Point, v framework.Value) error {
		if v == framework.Unknown {
			if blank++; blank == 1 {
				blankLine = line
			}
			return nil
		}
		key, unit := p.String(), v == framework.Unit
		row, seen := rows[key]
		if seen && row.unit != unit {
			return r.conflict(line, row.line, p, unit)
		} else if seen {
			return nil
		}
		row.line, row.unit = line, unit
		rows[key], answers = row, append(answers, framework.Answer{Point: slices.Clone(p), Unit: unit})
		err := known.Add(p, unit)
		if c, ok := errors.AsType[*framework.ContradictionError](err); ok {
			return r.file.Errorf(0, "the table is not monotone: %s; correct a row, or list each axis's levels from least to most favourable to yes",
				pair(g, c.Unit, c.Zero, rows[c.Unit.String()].line, rows[c.Zero.String()].line))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if blank > 0 {
		r.file.Noticef(blankLine, "rows with no answer are left out: %s, of which this is the first", notation.Count(blank))
	}
	return answers, nil
}

// pair describes a unit that lies below a zero.
func pair(g framework.Grid, unit, zero framework.Point, unitLine, zeroLine int) string {
	return fmt.Sprintf("line %d says yes at %s, but line %d says no at %s, which lies above it",
		unitLine, framework.Format(g, unit), zeroLine, framework.Format(g, zero))
}

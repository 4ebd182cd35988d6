// Package table reads a monotone function from a file with a row for each
// point: CSV, TSV, ARFF or xlsx.
//
// [Load] takes a table of the whole grid, checks all of it and gives an oracle.
// [Open] does the same for a table that may hold numbers or grades. [Answers],
// [RepairedAnswers] and [Known] take one that covers a part, and give what a run may
// start from.
//
// columns.go, labelcolumn.go and saved.go find the columns, levels.go matches cells
// to levels, and rows.go gathers the rows on one of the domains in domain.go.
// labels.go and scales.go rank their labels. repair.go makes the ranks monotone, or
// else conflicts.go and monotone.go say why they are not.
package table

import (
	"context"

	"github.com/mrec-lab/mrec-lab/builtin/datafile"
	"github.com/mrec-lab/mrec-lab/framework"
)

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
	// With none, each label must be yes or no, true or false, pass or fail, or 1 or 0.
	Positive []any
	// Overruled, if set, gets the line of every row that a repair overrules. The
	// notice lists only the first of them.
	Overruled func(lines []int) error
}

// A Repair says what to do with rows that conflict: two at one point that differ,
// or a better one that lies below a worse one.
type Repair int

// The repairs.
const (
	Refuse Repair = iota // report the conflicts as an error
	Up                   // take the least monotone function above the table
	Down                 // take the greatest monotone function below it
	Fewest               // take the least of the monotone functions that overrule the fewest rows
)

// Load reads a table of yes and no with a row for every point of g. An unknown
// level is an error. So are a missing point and rows that conflict, unless the
// table is repaired.
func Load(ctx context.Context, g framework.Grid, path string, opts Options, repair Repair) (framework.InMemory, error) {
	t, err := readWhole(ctx, g, path, opts, repair)
	if err != nil {
		return nil, err
	}
	return t.predicate(ctx)
}

// Open is [Load] for a table whose labels may also be numbers or grades. If they
// are yes and no, the oracle is [framework.InMemory] too. Otherwise only a run's
// scale tells their order, so the rows are checked or repaired at its first call.
// The oracle is safe for concurrent use.
func Open(ctx context.Context, g framework.Grid, path string, opts Options, repair Repair) (framework.Observer, error) {
	t, err := readWhole(ctx, g, path, opts, repair)
	if err != nil {
		return nil, err
	}
	o := &observer{table: t}
	if !t.holdsAnswers(ctx) {
		return o, nil
	}
	f, err := t.predicate(ctx)
	if err != nil {
		return nil, err
	}
	return answering{o, f}, nil
}

// Answers reads a table that may cover only a part of g, and checks that its
// rows agree with each other. Rows with no answer are left out, with a notice.
func Answers(ctx context.Context, g framework.Grid, path string, opts Options) ([]framework.Answer, error) {
	return RepairedAnswers(ctx, g, path, opts, Refuse)
}

// RepairedAnswers is [Answers] for rows that may conflict. It gives one answer for
// each point that has a row.
func RepairedAnswers(ctx context.Context, g framework.Grid, path string, opts Options, repair Repair) ([]framework.Answer, error) {
	t, part, err := readPart(ctx, g, path, opts, repair)
	if err != nil {
		return nil, err
	}
	ranks, err := t.answers(ctx)
	if err != nil {
		return nil, err
	}
	var answers []framework.Answer
	for i, p := range part.points {
		answers = append(answers, framework.Answer{Point: p, Unit: ranks[i] == 1})
	}
	return answers, nil
}

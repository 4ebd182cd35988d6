package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// withJournal runs the engine, with r's journal open if it has one.
func (r *recognition) withJournal(c *interp.Call, run func(framework.Options) ([]*framework.Result, error)) ([]*framework.Result, error) {
	if r.journal == "" {
		return run(r.options)
	}
	j, err := journal.Open(string(r.journal), r.grid, r.oracle, journal.Options{
		KeepAnswers:         r.keepAnswers,
		AllowContradictions: true, // the engine judges them, since noise or exclude may explain them
		Notice:              func(message string) { c.Console.Notice("%s", message) },
	})
	if errors.Is(err, journal.ErrOtherOracle) {
		return nil, fmt.Errorf("%w. If the answers still hold, run once with recognize(..., keep_answers = True)", err)
	} else if err != nil {
		return nil, err
	}
	options := r.options
	options.Journal = j
	found, err := run(options)
	err = cmp.Or(err, j.Close())
	// The engine copies these too, unless an oracle has wrapped the journal.
	for _, one := range found {
		for _, warning := range j.Warnings() {
			if !slices.Contains(one.Warnings, warning) {
				one.Warnings = append(one.Warnings, warning)
			}
		}
	}
	if contradiction, ok := errors.AsType[*framework.ContradictionError](err); ok {
		warn(c, reworded(c, j.Warnings())) // a test that was edited may be the cause
		err = r.withLines(err, contradiction)
	}
	return found, err
}

// withLines adds to an error the journal's lines that hold the two answers.
func (r *recognition) withLines(err error, contradiction *framework.ContradictionError) error {
	if contradiction.Diagnosis != nil {
		return err // its cure needs no change to the journal
	}
	// Both answers are stored by now, so a strict reading refuses them by line.
	j, strict := journal.Open(string(r.journal), r.grid, r.oracle, journal.Options{})
	if strict == nil {
		_ = j.Close()
	}
	if errors.As(strict, new(*framework.ContradictionError)) {
		return strict
	}
	return err
}

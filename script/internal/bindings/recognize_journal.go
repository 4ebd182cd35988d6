package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
	"github.com/mrec-lab/mrec-lab/framework/notation"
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
	earlier := j.Calls()
	found, err := run(options)
	if restsOnOldSkips(found, earlier) {
		c.Console.Notice("the journal's skips leave points undecided, and were not tried again; to try them, first run: %s",
			notation.ShellCommand("mrec-lab", "journal", "forget", string(r.journal), "--skips"))
	}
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

// restsOnOldSkips reports whether a point stays unknown because it skipped in an
// earlier run, which may have had a shorter timeout or a fault that is now mended.
func restsOnOldSkips(found []*framework.Result, earlier []framework.Call) bool {
	return slices.ContainsFunc(earlier, func(call framework.Call) bool {
		return call.Outcome == framework.Skipped && slices.ContainsFunc(found, func(r *framework.Result) bool {
			return (r.Stop == framework.StopUntestable || r.Stop == framework.StopGoal) && r.Value(call.Point) == framework.Unknown
		})
	})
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

package bindings

import (
	"cmp"
	"errors"
	"slices"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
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
		AllowContradictions: true, // The engine judges them, since noise or exclude may explain them.
		Notice:              func(message string) { c.Console.Notice("%s", message) },
		Wording:             c.Wording,
	})
	if errors.Is(err, journal.ErrOtherOracle) {
		keep := advice.Cure{Option: "keep_answers", Value: true, Function: "recognize"}
		return nil, advice.New("other oracle", "%v. If the answers still hold, run once with %s", err, keep).Err()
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
	if contradiction, ok := errors.AsType[*framework.ContradictionError](err); ok {
		for _, warning := range j.Warnings() { // A test that was edited may be the cause.
			warn(c, c.Console.Reword(warning))
		}
		err = r.withLines(err, contradiction)
	}
	return found, err
}

// restsOnOldSkips reports whether a point stays unknown because it skipped in an
// earlier run, which may have had a shorter timeout or a fault that is now mended.
func restsOnOldSkips(found []*framework.Result, earlier []framework.Call) bool {
	return slices.ContainsFunc(earlier, func(call framework.Call) bool {
		return call.Outcome == framework.Skipped && slices.ContainsFunc(found, func(r *framework.Result) bool {
			return r.Finished() && r.Value(call.Point) == framework.Unknown
		})
	})
}

// withLines adds to an error the journal's lines that hold the two answers.
func (r *recognition) withLines(err error, contradiction *framework.ContradictionError) error {
	if contradiction.Diagnosis != nil {
		return err // Its cure needs no change to the journal.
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

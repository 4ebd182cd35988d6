package bindings

import (
	"cmp"
	"errors"
	"fmt"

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
		KeepAnswers: r.keepAnswers,
		Notice:      func(message string) { c.Console.Notice("%s", message) },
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
	if errors.As(err, new(*framework.ContradictionError)) {
		// Both answers are stored by now, so the journal can name their lines.
		if j, located := journal.Open(string(r.journal), r.grid, r.oracle, journal.Options{}); located == nil {
			_ = j.Close()
		} else if errors.As(located, new(*framework.ContradictionError)) {
			err = located
		}
	}
	return found, err
}

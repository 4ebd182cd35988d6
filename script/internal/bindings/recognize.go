package bindings

import (
	"errors"
	"fmt"
	"time"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
	"github.com/mrec-lab/mrec-lab/strategies"
)

func init() {
	topicRecognition.Func(`recognize(grid, oracle, strategy=strategies.auto(), *, workers=None, budget=None,
		time_limit=None, journal=None, known=None, verify=0, seed=None, name=None, memory_limit=None,
		keep_answers=False)`, `
		Finds the borders of the monotone function that ´oracle´ answers for, and returns a ´result´.

		- ´oracle´: an oracle, or a function of one point that returns ´True´ or ´False´ (or 1 or 0).
		- ´strategy´: what chooses the questions.
		- ´workers´: how many oracle calls to keep in flight; by default the setting, or else one. Script
		  functions are always called one at a time.
		- ´budget´: the most questions to ask. Replayed answers and ´verify´ do not count.
		- ´time_limit´: seconds, or a string such as ´"90s"´, ´"5m"´, ´"1h30m"´ or ´"2d"´.
		- ´journal´: a file that keeps every answer, and from which the next run resumes.
		- ´known´: answers to start from, as a result, a dict from point to answer, a list of
		  ´(point, answer)´ pairs or of rows from ´read_table´, or the name of a saved result or of a table
		  (see ´read_answers´). They must agree with each other.
		- ´verify´: how many inferred points to ask afterwards, nearest to the border first. A contradiction
		  fails the run.
		- ´seed´: decides every random choice; by default the setting, or else 0.
		- ´name´: labels the result, its progress and its summary.
		- ´memory_limit´: bytes, or a string such as ´"500MB"´; by default the setting, or else 2 GiB.
		- ´keep_answers´: take the journal's answers although the oracle has changed.

		A run that reaches a limit returns a partial result, and the script goes on.`, recognize)
}

// A recognition is a call of recognize with its arguments converted.
type recognition struct {
	grid     *grid
	oracle   framework.Oracle
	strategy framework.Strategy
	journal  interp.Path
	options  framework.Options

	keepAnswers bool
}

func recognize(c *interp.Call) (starlark.Value, error) {
	r, err := unpackRecognition(c)
	if err != nil {
		return nil, err
	}
	return r.run(c)
}

func unpackRecognition(c *interp.Call) (*recognition, error) {
	r := &recognition{strategy: strategies.Auto()}
	o := &r.options
	o.Workers, o.Seed = c.Options.Workers, c.Options.Seed
	var (
		oracle, known starlark.Value
		budget        int
		memory        = c.Options.MemoryLimit
	)
	err := c.Unpack(&r.grid, &oracle, &r.strategy, &o.Workers, &budget, &o.TimeLimit, &r.journal, &known, &o.Verify, &o.Seed, &o.Name, &memory, &r.keepAnswers)
	if err != nil {
		return nil, err
	}
	o.MemoryLimit = int64(memory)
	if o.Budget, err = checkLimits(c, o.Workers, budget, &o.TimeLimit); err != nil {
		return nil, err
	}
	if r.oracle, err = r.grid.oracle(c, oracle); err != nil {
		return nil, fmt.Errorf("for parameter oracle: %w", err)
	}
	if known != nil {
		if o.Known, err = r.grid.answers(c, known); err != nil {
			return nil, fmt.Errorf("for parameter known: %w", err)
		}
	}
	return r, nil
}

// checkLimits sees to the arguments that are given as zero, which to the engine
// means that nothing was asked for. It returns the budget, if there is one.
func checkLimits(c *interp.Call, workers, budget int, timeLimit *time.Duration) (*int, error) {
	switch {
	case c.Given("workers") && workers == 0:
		return nil, errors.New("workers is 0; give 1 or more")
	case c.Given("time_limit"):
		*timeLimit = max(*timeLimit, time.Nanosecond)
	}
	if c.Given("budget") {
		return &budget, nil
	}
	return nil, nil
}

func (r *recognition) run(c *interp.Call) (starlark.Value, error) {
	bar := showProgress(c, r)
	found, err := r.withJournal(c, func(options framework.Options) (*framework.Result, error) {
		if err := resumeRemote(c, r.oracle, &options); err != nil {
			return nil, err
		}
		return framework.Recognize(c.Context(), r.grid, r.oracle, r.strategy, options)
	})
	bar.Close()
	if found != nil {
		summarize(c, r, found)
	}
	if err != nil {
		return nil, err
	}
	return newResult(found), nil
}

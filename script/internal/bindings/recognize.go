package bindings

import (
	"context"
	"errors"
	"fmt"

	"go.starlark.net/starlark"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// recognitionParameters start the signature of each built-in that runs the engine once.
const recognitionParameters = `grid, oracle, strategy=strategies.auto(), *, workers=None, budget=None,
	time_limit=None, journal=None, known=None, verify=0, seed=None, name=None, memory_limit=None,
	keep_answers=False, exclude=None, noise=None, confidence=0.95, goal=None`

func init() {
	topicRecognition.Func("recognize("+recognitionParameters+", at_most=None, at_least=None)", `
		Finds the borders of the monotone function that ´oracle´ answers for, and returns a ´result´.

		- ´oracle´: an oracle, or a function of one point that returns ´True´ or ´False´ (or 1 or 0), or ´SKIP´.
		- ´strategy´: what chooses the questions.
		- ´workers´: how many oracle calls to keep in flight; by default the setting, or else one. Script
		  functions are always called one at a time.
		- ´budget´: the most oracle calls to make. Replayed answers and ´verify´ do not count.
		- ´time_limit´: seconds, or a string such as ´"90s"´, ´"5m"´, ´"1h30m"´ or ´"2d"´.
		- ´journal´: a file that keeps every call, and from which the next run resumes.
		- ´known´: answers to start from, as a result, a dict from point to answer, a list of
		  ´(point, answer)´ pairs or of rows from ´read_table´, or the name of a saved result or of a table
		  (see ´read_answers´). They are taken as certain, and must agree with each other. Under a threshold
		  a number is a measurement, and a result's measurements are compared with the new threshold.
		- ´verify´: how many extra calls to spend on checking the result. ´"auto"´ is a short check for a
		  reversed axis, a broken level and flakiness. A contradiction fails the run.
		- ´seed´: decides every random choice; by default the setting, or else 0.
		- ´name´: labels the result, its progress and its summary.
		- ´memory_limit´: bytes, or a string such as ´"500MB"´; by default the setting, or else 2 GiB.
		- ´keep_answers´: take the journal's answers although the oracle has changed.
		- ´exclude´: a function of one point. Where it is true, the point cannot be tested and is never asked.
		- ´noise´: how often an answer is wrong at most, such as 0.05; or a rate for each kind of error, as in
		  ´{"false_no": 0.3, "false_yes": 0}´; or ´"auto"´, to estimate the rates from repeated calls.
		- ´confidence´: under ´noise´, the least probability that the whole result is exact.
		- ´goal´: stop as soon as this is proved; see ´goals´.
		- ´at_most´, ´at_least´: the oracle gives a number, and yes is that comparison. A function may still
		  return ´False´, which is no at every threshold.

		A run that reaches a limit returns a partial result, and the script goes on.`, recognize)
}

// A recognition is a call of recognize or contours with its arguments converted.
type recognition struct {
	grid     *grid
	oracle   framework.Oracle
	strategy framework.Strategy
	journal  interp.Path
	known    starlark.Value // It is nil if it was not given; recognition.prior converts it.
	options  framework.Options

	keepAnswers bool
}

func recognize(c *interp.Call) (starlark.Value, error) {
	var atMost, atLeast starlark.Value
	r, err := unpackRecognition(c, &atMost, &atLeast)
	if err != nil {
		return nil, err
	}
	if r.options.Threshold, err = toThreshold(atMost, atLeast); err != nil {
		return nil, err
	}
	known, err := r.prior(c, r.options.Threshold)
	if err != nil {
		return nil, err
	}
	r.options.Known, r.options.KnownMeasurements = known.answers, known.measurements
	found, err := r.run(c, func(ctx context.Context, options framework.Options) ([]*framework.Result, error) {
		found, err := framework.Recognize(ctx, r.grid, r.oracle, r.strategy, options)
		if found == nil {
			return nil, err
		}
		known.addDoubt(found)
		return []*framework.Result{found}, err
	})
	if err != nil {
		return nil, err
	}
	return newResult(found[0]), nil
}

// unpackRecognition unpacks recognitionParameters, and then more.
func unpackRecognition(c *interp.Call, more ...any) (*recognition, error) {
	r := &recognition{strategy: strategies.Auto()}
	o := &r.options
	o.Workers, o.Seed = c.Options.Workers, c.Options.Seed
	var (
		oracle, exclude starlark.Value
		budget          int
		verify          verification
		memory          = c.Options.MemoryLimit
	)
	err := c.Unpack(append([]any{
		&r.grid, &oracle, &r.strategy, &o.Workers, &budget,
		&o.TimeLimit, &r.journal, &r.known, &verify, &o.Seed, &o.Name, &memory,
		&r.keepAnswers, &exclude, &o.Noise, &o.Confidence, &o.Goal,
	}, more...)...)
	if err != nil {
		return nil, err
	}
	o.MemoryLimit, o.Verify, o.SelfCheck = int64(memory), verify.points, verify.auto
	if o.Budget, err = checkLimits(c, o.Workers, budget, &o.TimeLimit); err != nil {
		return nil, err
	}
	if o.Confidence, err = checkConfidence(c, o.Confidence); err != nil {
		return nil, err
	}
	if r.oracle, err = r.grid.oracle(c, oracle); err != nil {
		return nil, fmt.Errorf("for parameter oracle: %w", err)
	}
	if exclude != nil {
		if o.Exclude, err = r.grid.exclusion(c, exclude); err != nil {
			return nil, fmt.Errorf("for parameter exclude: %w", err)
		}
	}
	return r, nil
}

// A search runs the engine with the options that recognition.run has completed.
// Like framework.Recognize, it may return partial results with its error.
type search func(context.Context, framework.Options) ([]*framework.Result, error)

// run surrounds a search with its journal, its progress, and a summary and the
// warnings of each result.
func (r *recognition) run(c *interp.Call, find search) ([]*framework.Result, error) {
	bar := showProgress(c, r)
	found, err := r.withJournal(c, func(options framework.Options) ([]*framework.Result, error) {
		if err := resumeRemote(c, r.oracle, &options); err != nil {
			return nil, err
		}
		return find(engineContext(c, options), options)
	})
	bar.Close()
	for _, one := range found {
		spellWarnings(c, one)
		summarize(c, r, one)
		warn(c, one.Warnings...)
	}
	if contradiction, ok := errors.AsType[*framework.ContradictionError](err); ok {
		showUntrusted(c, contradiction.Diagnosis)
	}
	return found, err
}

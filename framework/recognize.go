package framework

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
	"github.com/mrec-lab/mrec-lab/framework/internal/reading"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// Recognize finds the function that oracle answers for on g, with the
// questions that strategy chooses.
//
// A limit that ends the run early is no error: the result is partial, and its
// Stop says why. If ctx ends or something fails, the error comes with the
// partial result. There is none only if the search could not begin, or if its
// answers contradict each other.
func Recognize(ctx context.Context, g Grid, oracle Oracle, strategy Strategy, options Options) (*Result, error) {
	if err := checkArguments(g, oracle, strategy, &options); err != nil {
		return nil, err
	}
	e, err := newEngine(ctx, g, oracle, strategy, options, options.Threshold.scale())
	if err != nil {
		return nil, err
	}
	defer e.endLimit()
	rec, err := newRecognition(e, 1, options.Threshold, options.Known)
	if err != nil {
		return nil, err
	}
	t := rec.newTurn(search | verify)
	end, err := t.take()
	if !end.hasResult() {
		return nil, err
	}
	rec.elapsed = time.Since(e.start)
	r := rec.result(end)
	return r, e.explainSkips(err, r.Skipped)
}

// A recognition is one result in the making. It has its own way to read the
// engine's calls, and keeps what must last from one turn or pass to the next.
// Only the goroutine that takes its turn changes it, but for the stages.
type recognition struct {
	engine *engine
	number int32 // The recognitions of an engine count from 1.

	threshold     *Threshold // It is nil for a test that says yes or no.
	confidence    float64
	known         []Answer
	knownMeasured []Call // Each of these has its answer in known too.

	last           *pass // It is nil if there is none, or if an answer of it was undone.
	checkedAxes    bool  // The checks have looked for a reversed axis.
	checkDisagrees bool  // Under noise, a check went against the result and was not repeated.

	queries, checks, rounds int
	elapsed                 time.Duration
	stages                  stageLog
}

func newRecognition(e *engine, number int32, threshold *Threshold, known []Answer) (*recognition, error) {
	rec := &recognition{engine: e, number: number, threshold: threshold, confidence: e.options.confidence()}
	for _, a := range known {
		if usable, err := e.usable("the known answers", a.Point); err != nil {
			return nil, err
		} else if usable {
			rec.known = append(rec.known, a)
		}
	}
	for _, c := range e.options.KnownMeasurements {
		if usable, err := e.usable("the known measurements", c.Point); err != nil {
			return nil, err
		} else if !usable {
			continue
		}
		if !c.hasValue() {
			return nil, fmt.Errorf("the known measurement at %s is %v; give a number or a grade", Format(e.grid, c.Point), c.Observation)
		}
		if err := e.scale.admit(&c.Observation); err != nil {
			return nil, fmt.Errorf("the known measurement at %s does not suit this run: %w", Format(e.grid, c.Point), err)
		}
		rec.knownMeasured = append(rec.knownMeasured, c)
		rec.known = append(rec.known, Answer{Point: c.Point, Unit: threshold.Passes(c.Number)})
	}
	return rec, nil
}

// isYes reads a call that did not skip.
func (rec *recognition) isYes(r *record) bool {
	return r.outcome == Yes || r.details != nil && rec.threshold.reads(r.details)
}

// phaseOf takes a check of another recognition's result for part of the search.
func (rec *recognition) phaseOf(r *record) gate.Phase {
	if r.madeFor != 0 && r.madeFor != rec.number {
		return gate.Search
	}
	return r.phase
}

// answers returns up to limit of the history's answers, either those that were
// made for rec or all the others. Skips are left out.
func (rec *recognition) answers(own bool, limit int) (answers []Answer) {
	h := &rec.engine.history
	if own {
		answers = slices.Grow(answers, min(limit, len(h.records)-h.replayed))
	}
	for i := 0; i < len(h.records) && len(answers) < limit; i++ {
		if r := &h.records[i]; r.outcome != Skipped && (r.madeFor == rec.number) == own {
			answers = append(answers, Answer{r.point, rec.isYes(r), rec.phaseOf(r).IsCheck()})
		}
	}
	return answers
}

// gatherFacts returns what follows from the known answers and the history. Under
// noise it leaves out the history, whose calls the reader has to weigh.
func (rec *recognition) gatherFacts(ctx context.Context) (store.Store, error) {
	e := rec.engine
	facts := Knowledge{e.grid, store.New(e.grid.Maxima(), e.options.MemoryLimit)}
	add := func(p Point, unit bool, source string) error {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		err := facts.Add(p, unit)
		if err != nil && source != "" {
			err = fmt.Errorf("among %s: %w", source, err)
		}
		return err
	}
	journal := "the journal's answers"
	for _, a := range rec.known {
		if err := add(a.Point, a.Unit, "the known answers"); err != nil {
			return nil, err
		}
		journal = "the known answers and the journal's"
	}
	for i := 0; i < len(e.history.records) && !e.options.noisy(); i++ {
		r, source := &e.history.records[i], ""
		if r.outcome == Skipped {
			continue
		} else if r.madeFor == 0 {
			source = journal
		}
		if err := add(r.point, rec.isYes(r), source); err != nil {
			return nil, err
		}
	}
	return facts.store, nil
}

// explainSkips replaces the error of a run in which nothing has answered. It takes
// the skips back, so that the mended test is asked those points again.
func (e *engine) explainSkips(err error, skipped []Point) error {
	if !errors.Is(err, reading.ErrNothingAnswered) {
		return err
	}
	err = fmt.Errorf("all %d calls so far have skipped, so the test itself seems broken; check that it can run at all "+
		"(a program skips by exiting with 125, which Docker also does when it cannot start)", len(skipped))
	for _, r := range slices.Backward(e.history.records) {
		if r.outcome != Skipped {
			continue
		}
		if output := r.details.Detail; output != "" {
			err = fmt.Errorf("%w\nits output at %s ended:\n  %s", err, Format(e.grid, r.point), strings.ReplaceAll(output, "\n", "\n  "))
		}
		break
	}
	for _, p := range skipped {
		if failure := e.history.retract(p); failure != nil {
			return errors.Join(err, failure)
		}
	}
	return err
}

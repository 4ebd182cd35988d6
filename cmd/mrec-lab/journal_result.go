package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mrec-lab/mrec-lab/builtin/explain"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/journal"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/strategies"
)

// proofTime bounds the proof that nothing is left to ask. The answers are worth showing without it.
const proofTime = 5 * time.Second

// resultSoFar tells what follows from the calls, or why that cannot be told.
func resultSoFar(ctx context.Context, s *journal.Snapshot, threshold *framework.Threshold) string {
	has := func(o framework.Outcome) bool {
		return slices.ContainsFunc(s.Entries, func(e journal.Entry) bool { return e.Outcome == o })
	}
	const runIt = "so no result follows from it alone. To see one, run its experiment with a budget of 0."
	switch {
	case s.Grid == nil:
		return "The file does not give the order of the levels, " + runIt
	case has(framework.Graded):
		return "The file does not give the order of the grades, " + runIt
	case !has(framework.Measured):
		threshold = nil
	case threshold == nil:
		return "For the result so far, say which values pass, with --at-most X or --at-least X."
	}
	calls, disputed := majorities(s, threshold)
	absent := framework.ObserverFunc(func(context.Context, framework.Scale, framework.Point) (framework.Observation, error) {
		return framework.Observation{}, errors.ErrUnsupported
	})
	r, err := framework.Recognize(ctx, s.Grid, absent, strategies.Auto(), framework.Options{
		Journal: calls, Threshold: threshold, Budget: new(0), TimeLimit: proofTime,
	})
	if c, ok := errors.AsType[*framework.ContradictionError](err); ok {
		return fmt.Sprintf("No result follows from the calls as they stand: %s is yes, but %s is no, though it is more favourable.",
			framework.Format(s.Grid, c.Unit), framework.Format(s.Grid, c.Zero))
	} else if err != nil {
		return fmt.Sprintf("No result follows from the calls: %v.", err)
	}
	r.Oracle.Inverted = s.Inverted
	if !r.HasWholeBorder() {
		r.Stop = "" // The file does not say why its run ended, or whether it has.
	}
	text := explain.Result(r)
	if disputed > 0 {
		text += fmt.Sprintf("\nThe calls disagreed at %s, where this follows the majority.", notation.Plural(disputed, "point"))
	}
	return text
}

// majorities returns the skips and the calls that agree with most at their point,
// and at how many points the calls disagree.
func majorities(s *journal.Snapshot, threshold *framework.Threshold) (calls pastCalls, disputed int) {
	side := func(e journal.Entry) int {
		return count(e.Outcome == framework.Yes || e.Outcome == framework.Measured && threshold.Passes(e.Number))
	}
	votes := map[string][2]int{}
	for _, e := range s.Entries {
		if key := e.Point.String(); e.Point != nil && e.Outcome != framework.Skipped {
			v := votes[key]
			v[side(e)]++
			votes[key] = v
		}
	}
	for _, v := range votes {
		disputed += count(v[0] > 0 && v[1] > 0)
	}
	for _, e := range s.Entries {
		if v := votes[e.Point.String()]; e.Point != nil && (e.Outcome == framework.Skipped || v[side(e)] > v[1-side(e)]) {
			calls = append(calls, e.Call)
		}
	}
	return calls, disputed
}

// pastCalls is a [framework.CallJournal] for a run that makes no call of its own.
type pastCalls []framework.Call

func (c pastCalls) Calls() []framework.Call       { return c }
func (pastCalls) Answers() []framework.Answer     { return nil }
func (pastCalls) Record(framework.Answer) error   { return errors.ErrUnsupported }
func (pastCalls) RecordCall(framework.Call) error { return errors.ErrUnsupported }
func (pastCalls) Retract(framework.Point) error   { return errors.ErrUnsupported }

package framework

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"
)

// A schedule finds several results from one set of calls. Their recognitions
// share an engine and take turns at its gate, and each turn starts from the calls
// of all earlier ones. The searches come first, then the checks, and last a
// review, which makes no call, of each result that others have made calls since. So
// every result rests on every call.
type schedule struct {
	engine  *engine
	entries []*entry
	// firstTurn is how many queries a search may make before it gives way, or 0 if
	// each runs to its end. A later turn doubles the recognition's total.
	firstTurn int

	cut     Stop  // It says why no more calls are made, if that is so.
	failure error // It comes with some of those reasons.
}

// An entry is one recognition of a schedule.
type entry struct {
	*recognition
	end      ending // It is that of the latest turn, and so is found.
	found    *Result
	seen     int  // The history had changed so many times by then.
	searched bool // The strategy wants no more turns.
	checked  bool
}

// newSchedule divides the doubt that the confidence allows among the recognitions.
func newSchedule(e *engine, recognitions []*recognition) *schedule {
	s := &schedule{engine: e}
	for _, rec := range recognitions {
		rec.confidence = 1 - (1-rec.confidence)/float64(len(recognitions))
		s.entries = append(s.entries, &entry{recognition: rec})
	}
	if r, ok := e.strategy.(Restartable); ok && r.Restartable() {
		// A restart costs a few calls, so turns begin short only where a run is
		// likely to be cut: under a time limit, or on a long axis.
		const shortTurn, longTurn, longAxis = 24, 128, 64
		s.firstTurn = longTurn * e.workers
		if e.options.TimeLimit > 0 || slices.ContainsFunc(e.grid.Maxima(), func(top int) bool { return top >= longAxis }) {
			s.firstTurn = shortTurn * e.workers
		}
	}
	return s
}

// run takes turns until none is left. If one leaves no result, it returns that
// turn's recognition and error.
func (s *schedule) run() (*recognition, error) {
	for {
		next, tasks := s.next()
		if next == nil {
			return nil, nil
		}
		if err := s.take(next, tasks); err != nil {
			return next.recognition, err
		}
	}
}

func (s *schedule) next() (*entry, tasks) {
	// Of searches that have had equally many queries, the last goes first.
	var next *entry
	for _, candidate := range s.searching() {
		if next == nil || candidate.queries <= next.queries {
			next = candidate
		}
	}
	if next != nil {
		return next, search
	}
	// Checks do not count against the budget, so they go on when it is spent.
	// Only the self-check is left out then, for a result that the budget has cut short.
	if o := &s.engine.options; o.verifies() && (s.cut == "" || s.cut == StopBudget) {
		wantsChecks := func(n *entry) bool { return !n.checked && (s.cut == "" || !o.SelfCheck || n.end.finished()) }
		if at := slices.IndexFunc(s.entries, wantsChecks); at >= 0 {
			return s.entries[at], verify
		}
	}
	if at := slices.IndexFunc(s.entries, func(n *entry) bool { return !n.end.hasResult() || n.seen != s.engine.history.changes }); at >= 0 {
		return s.entries[at], 0
	}
	return nil, 0
}

// searching returns the entries that want a turn to search, and may have one.
func (s *schedule) searching() []*entry {
	return slices.DeleteFunc(slices.Clone(s.entries), func(n *entry) bool { return n.searched || s.cut != "" })
}

// take returns an error only if the turn leaves no result.
func (s *schedule) take(n *entry, tasks tasks) error {
	t := n.newTurn(tasks)
	if open := len(s.searching()); open > 1 {
		t.sharesCalls, t.length = true, s.turnLength(n, open)
	}
	if tasks == 0 {
		// The reviews make no call, so they go on for a second after the run has been cut.
		var cancel func()
		t.caller = context.WithoutCancel(t.caller)
		t.limit, cancel = withGrace(t.limit, time.Second/time.Duration(len(s.entries)))
		defer cancel()
	}
	end, err := t.take()
	if !end.hasResult() {
		if t.caller.Err() == nil || errors.As(err, new(*ContradictionError)) {
			return err
		}
		n.end, s.cut, s.failure = ending{}, StopInterrupted, err
		return nil
	}
	switch {
	case tasks == 0:
	case slices.Contains([]Stop{StopUser, StopTimeLimit, StopInterrupted, StopFailed}, end.cause):
		s.cut, s.failure = end.cause, err
	case end.stop == StopNoise, end.stop == StopBudget && tasks == search:
		s.cut = end.stop
	}
	if tasks == search {
		n.searched = end.finished() || end.stop == StopStrategy || end.stop == StopMemory
	} else {
		end = s.reconcile(n, end)
	}
	n.end, n.seen, n.checked = end, s.engine.history.changes, n.checked || tasks == verify
	n.found, n.last = n.result(end), nil // The pass has several stores, and the result needs only one.
	return nil
}

// turnLength leaves each of the open searches its share of the budget.
func (s *schedule) turnLength(n *entry, open int) int {
	if s.firstTurn == 0 {
		return 0
	}
	share := math.MaxInt
	if budget := s.engine.options.Budget; budget != nil {
		share = (*budget-s.engine.gate.Queries())/open + 1
	}
	return min(max(s.firstTurn, n.queries), share)
}

// reconcile returns the ending of a turn that did not search. If that turn has
// found the result open again, the entry wants another search.
func (s *schedule) reconcile(n *entry, end ending) ending {
	before, e := n.end, s.engine
	wasCut := end.stop != StopStrategy && end.stop != StopBudget
	switch {
	case end.finished():
	case before.stop == StopStrategy && n.searched, before.stop == StopMemory:
		end.stop = before.stop
	case wasCut && before.finished() && e.options.Noise == nil && !e.history.retracted:
		return before // The proof ran out of time, but the earlier one still holds.
	default: // An undo or a noisy call has opened it again.
		n.searched = false
	}
	return end
}

// results is for a schedule that has run.
func (s *schedule) results() (results []*Result, err error) {
	for _, n := range s.entries {
		if !n.found.Finished() && !n.searched {
			n.found.Stop = s.cut
		}
		results = append(results, n.found)
	}
	return results, s.engine.explainSkips(s.failure, results[0].Skipped)
}

// outcome returns why the whole run ended, and whether all of its results are complete.
func (s *schedule) outcome(results []*Result) (stop Stop, complete bool) {
	stop, complete, wasCut := StopComplete, true, false
	for _, r := range results {
		if stop == StopComplete || stop == StopGoal && r.Stop != StopComplete {
			stop = r.Stop
		}
		complete, wasCut = complete && r.Complete, wasCut || r.Stop == s.cut
	}
	if s.failure != nil || wasCut && !complete {
		stop = s.cut
	}
	return stop, complete
}

package framework

import (
	"errors"
	"fmt"
	"slices"
)

// A retraction is an answer that an undo has taken back.
type retraction struct {
	Answer
	request error // is ErrUndo
	passed  int   // the later answers, which stand because they were not the person's
	missed  bool  // nor was this one
}

// undo drops the latest answer that may be the person's, and returns nil if there is none.
func (e *engine) undo(request error, previous *retraction) (*retraction, error) {
	if e.trace.full.Load() && !e.trace.whole {
		return nil, fmt.Errorf("cannot undo after %d answers in one run; run again from the journal", e.trace.limit)
	}
	back := &retraction{request: request}
	if previous != nil && previous.missed {
		back.passed = previous.passed + 1
	}
	answers, i := &e.trace.answers, len(e.trace.answers)-1-back.passed
	if i < 0 {
		answers, i = &e.replayed, i+len(e.replayed)
	}
	if i < 0 {
		return nil, nil
	}
	back.Answer = (*answers)[i]
	if j := e.options.Journal; j != nil {
		if err := j.Retract(back.Point); err != nil {
			return nil, err
		}
	}
	if answers != &e.replayed {
		e.undone++
	}
	*answers = slices.Concat((*answers)[:i], (*answers)[i+1:])
	return back, nil
}

// askAgain puts the question of a retraction. If another member of a composed
// oracle answers it, the request to undo still stands, and is returned.
func (e *engine) askAgain(back *retraction) error {
	if back == nil || back.Verify {
		return nil
	}
	before := e.queries.Load()
	if _, err := e.root.Ask(e.ctx, back.Point); err != nil {
		return err
	}
	var request interface{ Pending() bool }
	if e.queries.Load() > before && errors.As(back.request, &request) && request.Pending() {
		back.missed = true
		return back.request
	}
	return nil
}

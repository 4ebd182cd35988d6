package framework

import (
	"errors"
	"fmt"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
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
	h := &e.history
	if len(h.records)-h.replayed+h.undone < e.gate.Count(gate.Query)+e.gate.Count(gate.Check) {
		return nil, fmt.Errorf("cannot undo after %d answers in one run; run again from the journal", h.limit)
	}
	back := &retraction{request: request}
	if previous != nil && previous.missed {
		back.passed = previous.passed + 1
	}
	i := len(h.records) - 1 - back.passed
	if i < 0 {
		return nil, nil
	}
	back.Answer = h.records[i].Answer
	return back, e.retract(back.Point)
}

// retract takes back every call at p, in the journal too. The next pass works
// out anew what the others imply.
func (e *engine) retract(p Point) error {
	if j := e.options.Journal; j != nil {
		if err := j.Retract(p); err != nil {
			return err
		}
	}
	e.history.forget(p)
	e.facts, e.evidence, e.gaps = nil, nil, nil
	return nil
}

// askAgain puts the question of a retraction. If another member of a composed
// oracle answers it, the request to undo still stands, and is returned.
func (e *engine) askAgain(back *retraction) error {
	if back == nil || back.Verify || e.bisectsUnderNoise() {
		return nil
	}
	before := e.gate.Count(gate.Query)
	if _, err := e.root.Ask(e.ctx, back.Point); err != nil {
		return err
	}
	var request interface{ Pending() bool }
	if e.gate.Count(gate.Query) > before && errors.As(back.request, &request) && request.Pending() {
		back.missed = true
		return back.request
	}
	return nil
}

package framework

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
)

// A Journal keeps answers from one run to the next. Package journal has one on disk.
type Journal interface {
	// Answers returns the answers of earlier runs that still stand, oldest first.
	Answers() []Answer
	// Record returns once a is safely stored. It must not keep a.Point, and is
	// called from many goroutines at once.
	Record(a Answer) error
	// Retract takes back the answer for p.
	Retract(p Point) error
}

// An Answer is what an oracle said about a point.
type Answer struct {
	Point Point
	Unit  bool
	// Verify marks an answer that was asked for by Options.Verify.
	Verify bool
}

// A CallJournal is a [Journal] that keeps every call as it was observed: skips,
// numbers and repeats too. The engine then uses Calls and RecordCall in place of
// Answers and Record. Retract takes back every call at its point.
type CallJournal interface {
	Journal
	// Calls returns the calls of earlier runs that still stand, oldest first.
	// They may repeat and contradict each other.
	Calls() []Call
	// RecordCall returns once c is safely stored. It must not keep c.Point, and
	// is called from many goroutines at once.
	RecordCall(c Call) error
}

// A Call is one observation with its point.
type Call struct {
	Point Point
	Observation
	// Verify marks a call that was made to check a result, and not to find it.
	Verify bool
	// Elapsed is how long the call took, if that is known.
	Elapsed time.Duration
}

// CallsOf returns what any journal holds from earlier runs as calls, oldest
// first. The journal may be nil.
func CallsOf(j Journal) (calls []Call) {
	switch j := j.(type) {
	case nil:
	case CallJournal:
		return j.Calls()
	default:
		for _, a := range j.Answers() {
			calls = append(calls, Call{Point: a.Point, Observation: Observed(a.Unit), Verify: a.Verify})
		}
	}
	return calls
}

// A record is a call as the history holds it. It is small, since there may be millions.
type record struct {
	point   Point
	details *Observation // It is nil for a bare yes or no.
	outcome Outcome
	phase   gate.Phase
	// madeFor is the number of the recognition that made the call, or 0 for an earlier run.
	madeFor int32
}

func newRecord(p Point, seen *Observation, phase gate.Phase) record {
	r := record{point: p, outcome: seen.Outcome, phase: phase}
	if seen.Outcome > Yes || seen.Remark != "" {
		r.details = new(*seen)
	}
	return r
}

func (r *record) observation() Observation {
	if r.details == nil {
		return Observation{Outcome: r.outcome}
	}
	return *r.details
}

// A history is the calls that stand, oldest first: the journal's, and then this
// run's. It keeps the journal up to date. Its fields may be used while no call is
// in flight, and keep and measurements at any time.
type history struct {
	grid    Grid
	journal Journal
	// Past limit calls of this run, bare answers are kept only if whole is set or
	// a call has skipped.
	limit int
	whole bool
	full  atomic.Bool // This run has made as many calls as the limit.
	skips atomic.Int64

	mu        sync.Mutex
	madeFor   int32 // New calls are made for the recognition of this number.
	records   []record
	measured  []Call  // These are the records that have a value.
	replayed  int     // So many of the records are the journal's.
	undone    int     // So many calls of this run were taken back.
	changes   int     // It grows with each call that is kept or taken back.
	unstored  []error // Each of these shows an answer that the journal refused.
	retracted bool    // Some call has been taken back.
	spare     Point   // The coming points are cut from this memory.
}

func (h *history) replay(c Call) {
	phase := gate.Search
	if c.Verify {
		phase = gate.Check
	}
	h.add(newRecord(c.Point, &c.Observation, phase))
	h.replayed++
}

// keep stores a call that has come through the gate, in the journal first.
func (h *history) keep(p Point, seen *Observation, phase gate.Phase, took time.Duration) (err error) {
	switch j := h.journal.(type) {
	case nil:
	case CallJournal:
		err = j.RecordCall(Call{p, *seen, phase.IsCheck(), took})
	default:
		if seen.Outcome != Skipped {
			err = j.Record(Answer{p, seen.Outcome == Yes, phase.IsCheck()})
		}
	}
	if err != nil {
		return h.noteUnstored(p, *seen, err)
	}
	r := newRecord(p, seen, phase)
	if r.details == nil && h.full.Load() && !h.whole && h.skips.Load() == 0 {
		return nil
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	n := len(p)
	if len(h.spare) < n {
		h.spare = make(Point, n*min(16+len(h.records), 1024, 1+100_000/n))
	}
	copy(h.spare, p)
	r.point, r.madeFor, h.spare = h.spare[:n:n], h.madeFor, h.spare[n:]
	h.add(r)
	if len(h.records)-h.replayed >= h.limit {
		h.full.Store(true)
	}
	return nil
}

func (h *history) add(r record) {
	h.records = append(h.records, r)
	h.changes++
	switch r.outcome {
	case Skipped:
		h.skips.Add(1)
	case Measured, Graded:
		h.measured = append(h.measured, Call{Point: r.point, Observation: *r.details, Verify: r.phase.IsCheck()})
	}
}

// noteUnstored returns an error that shows the answer, which is paid for and kept nowhere else.
func (h *history) noteUnstored(p Point, seen Observation, cause error) error {
	text := seen.String()
	if seen.Outcome == Yes || seen.Outcome == No {
		text = fmt.Sprint(seen.Outcome == Yes)
	}
	err := fmt.Errorf("the answer %s for %s could not be stored: %w", text, Format(h.grid, p), cause)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.unstored = append(h.unstored, err)
	return err
}

// withUnstored adds to err, which may be nil, each answer that the journal has
// refused and that err does not show yet.
func (h *history) withUnstored(err error) error {
	for _, refusal := range h.unstored {
		if err == nil {
			err = refusal
		} else if !errors.Is(err, refusal) {
			err = fmt.Errorf("%w\n  also, %w", err, refusal)
		}
	}
	h.unstored = nil
	return err
}

func (h *history) measurements() []Call {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clip(h.measured)
}

// retract takes back every call at p, in the journal too.
func (h *history) retract(p Point) error {
	if h.journal != nil {
		if err := h.journal.Retract(p); err != nil {
			return err
		}
	}
	all := h.records
	h.records, h.measured = nil, nil
	h.skips.Store(0)
	h.changes, h.retracted = h.changes+1, true
	for _, r := range all {
		switch {
		case !slices.Equal(r.point, p):
			h.add(r)
		case r.madeFor == 0:
			h.replayed--
		default:
			h.undone++
		}
	}
	return nil
}

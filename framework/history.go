package framework

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
)

// A record is one call, as the threshold reads it.
type record struct {
	Answer
	seen *Observation // nil for a bare yes or no
}

func (r record) skipped() bool { return r.seen != nil && r.seen.Outcome == Skipped }

// A history is the calls that stand, oldest first: the journal's, and then this
// run's. A run may make millions, so past a limit it keeps bare answers only if
// it is whole. Its methods are safe for concurrent use. Its fields may be read
// while no call is in flight.
type history struct {
	limit int
	whole bool
	full  atomic.Bool // this run has made as many calls as the limit
	skips atomic.Int64

	mu       sync.Mutex
	records  []record
	replayed int    // how many of the records are the journal's
	undone   int    // calls of this run that were taken back
	measured []Call // the records that have a value
	spare    Point  // memory for the coming points
}

// add returns the record of a call, with a copy of its point if it is kept.
func (h *history) add(a Answer, seen *Observation) record {
	r := record{Answer: a}
	if seen.Outcome > Yes || seen.Remark != "" {
		r.seen = new(*seen)
	} else if !h.whole && h.full.Load() {
		return r
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	n := len(a.Point)
	if len(h.spare) < n {
		h.spare = make(Point, n*min(16+len(h.records), 1024, 1+100_000/n))
	}
	copy(h.spare, a.Point)
	r.Point, h.spare = h.spare[:n:n], h.spare[n:]
	h.records = append(h.records, r)
	if len(h.records)-h.replayed >= h.limit {
		h.full.Store(true)
	}
	h.index(r)
	return r
}

func (h *history) index(r record) {
	switch {
	case r.skipped():
		h.skips.Add(1)
	case r.seen != nil && r.seen.hasValue():
		h.measured = append(h.measured, Call{Point: r.Point, Observation: *r.seen, Verify: r.Verify})
	}
}

func (h *history) measurements() []Call {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clip(h.measured)
}

// forget drops every call at p. No call may be in flight.
func (h *history) forget(p Point) {
	all, replayed := h.records, h.replayed
	h.records, h.measured = nil, nil
	h.skips.Store(0)
	for i, r := range all {
		switch {
		case !slices.Equal(r.Point, p):
			h.records = append(h.records, r)
			h.index(r)
		case i < replayed:
			h.replayed--
		default:
			h.undone++
		}
	}
}

// answersOf leaves out the skips.
func answersOf(records []record) (answers []Answer) {
	answers = slices.Grow(answers, len(records))
	for _, r := range records {
		if !r.skipped() {
			answers = append(answers, r.Answer)
		}
	}
	return answers
}

// replay starts the history from the journal. What it or Options.Known says of
// an excluded point is left unused.
func (e *engine) replay() error {
	var calls []Call
	switch j := e.options.Journal.(type) {
	case nil:
	case CallJournal:
		calls = j.Calls()
	default:
		for _, a := range j.Answers() {
			calls = append(calls, Call{Point: a.Point, Observation: Observed(a.Unit), Verify: a.Verify})
		}
	}
	usable := func(source string, p Point) (bool, error) {
		if err := CheckPoint(e.grid, p); err != nil {
			return false, fmt.Errorf("among %s: %w", source, err)
		}
		excluded, err := e.excludes(e.caller, p)
		return !excluded, err
	}
	h, t := &e.history, e.options.Threshold
	for _, c := range calls {
		ok, err := usable("the journal's answers", c.Point)
		if err != nil {
			return err
		} else if !ok {
			continue
		}
		// A yes from before the test measured still counts, with a warning.
		if err := e.scale.admit(&c.Observation); err != nil && c.Outcome != Yes {
			return fmt.Errorf("the journal holds a call at %s that this run cannot use: %w", Format(e.grid, c.Point), err)
		}
		r := record{Answer: Answer{c.Point, t.reads(&c.Observation), c.Verify}}
		if c.Outcome > Yes || c.Remark != "" {
			r.seen = new(c.Observation)
		}
		h.records = append(h.records, r)
		h.index(r)
	}
	h.replayed = len(h.records)
	known := e.options.Known
	e.options.Known = nil
	for _, a := range known {
		ok, err := usable("the known answers", a.Point)
		if err != nil {
			return err
		} else if ok {
			e.options.Known = append(e.options.Known, a)
		}
	}
	return nil
}

package framework

import (
	"errors"
	"fmt"
	"slices"
	"sync"
)

// A callPool is the journal of every run of a survey, so that each starts from
// the calls of all the others. It passes them on to the user's journal, if there
// is one. It is safe for concurrent use, and serves one run at a time.
type callPool struct {
	stored   CallJournal // may be nil
	replayed int

	mu        sync.Mutex
	calls     []pooledCall
	changes   int      // counts the calls added and the retractions
	current   *contour // whose run it is
	left      int      // calls until its turn is over
	endTurn   func()
	retracted bool // read between runs
}

type pooledCall struct {
	Call
	madeFor *contour // nil if it came from the journal
}

func newCallPool(g Grid, j Journal) (*callPool, error) {
	pool := new(callPool)
	if j == nil {
		return pool, nil
	}
	var ok bool
	if pool.stored, ok = j.(CallJournal); !ok {
		return nil, errors.New("the journal keeps only yes and no; contours need a CallJournal, which keeps values")
	}
	for _, c := range pool.stored.Calls() {
		if c.Outcome == Yes {
			return nil, fmt.Errorf("the journal has a plain yes for %s, and does not say for which threshold; give the contours a journal of their own", Format(g, c.Point))
		}
		pool.calls = append(pool.calls, pooledCall{Call: c})
	}
	pool.replayed = len(pool.calls)
	return pool, nil
}

// serve begins a turn of so many calls.
func (p *callPool) serve(line *contour, calls int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.current, p.left, p.endTurn = line, calls, func() {}
}

// atEndOfTurn has end called before the run hears the last answer of its turn.
func (p *callPool) atEndOfTurn(end func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.endTurn = end
	if p.left <= 0 {
		end()
	}
}

func (p *callPool) version() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.changes
}

// Calls implements [CallJournal]. A call that checked another threshold's border
// does not count as a check of this one.
func (p *callPool) Calls() []Call {
	p.mu.Lock()
	defer p.mu.Unlock()
	calls := make([]Call, len(p.calls))
	for i, c := range p.calls {
		calls[i] = c.Call
		calls[i].Verify = c.Verify && (c.madeFor == nil || c.madeFor == p.current)
	}
	return calls
}

// RecordCall implements [CallJournal].
func (p *callPool) RecordCall(c Call) error {
	if p.stored != nil {
		if err := p.stored.RecordCall(c); err != nil {
			return err
		}
	}
	c.Point = slices.Clone(c.Point)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.calls = append(p.calls, pooledCall{c, p.current})
	p.changes++
	p.left--
	if p.left == 0 {
		p.endTurn()
	}
	return nil
}

// Retract implements [Journal].
func (p *callPool) Retract(at Point) error {
	if p.stored != nil {
		if err := p.stored.Retract(at); err != nil {
			return err
		}
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.calls = slices.DeleteFunc(p.calls, func(c pooledCall) bool { return slices.Equal(c.Point, at) })
	p.changes++
	p.retracted = true
	return nil
}

// Warnings passes on those of the user's journal.
func (p *callPool) Warnings() []string {
	if j, ok := p.stored.(interface{ Warnings() []string }); ok {
		return j.Warnings()
	}
	return nil
}

// Answers implements [Journal]. The engine uses Calls instead.
func (p *callPool) Answers() []Answer { return nil }

// Record implements [Journal].
func (p *callPool) Record(a Answer) error {
	return p.RecordCall(Call{Point: a.Point, Observation: Observed(a.Unit), Verify: a.Verify})
}

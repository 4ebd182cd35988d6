package framework

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
)

// An inquiry is the calls that one goroutine makes to settle one matter, where
// a single call may not do.
type inquiry struct {
	*engine
	ctx    context.Context
	quota  *gate.Quota
	rounds int
}

// call makes one more call at p.
func (q *inquiry) call(p Point, purpose gate.Purpose) (Value, error) {
	var seen [1]Observation
	if err := q.gate.Pass(q.ctx, q.quota, purpose, []Point{p}, seen[:]); err != nil {
		return Unknown, err
	}
	q.rounds++
	if seen[0].Outcome == Skipped {
		return Unknown, nil
	}
	return valueOf(q.options.Threshold.reads(&seen[0])), nil
}

// judge calls p until it has an answer to believe, and makes that known. It
// returns Unknown if p turns out to be untestable.
func (q *inquiry) judge(p Point) (Value, error) {
	release := q.evidence.claim(p)
	defer release()
	for {
		t := q.evidence.at(p)
		switch {
		case t.untestable():
			return Unknown, nil
		case t.believed != Unknown:
			return t.believed, q.accept(q.ctx, p, t.believed == Unit)
		}
		if _, err := q.call(p, gate.Query); err != nil {
			return Unknown, err
		}
	}
}

// inParallel does the jobs on the run's workers, within its budget, and stops at
// the first error.
func inParallel[T any](e *engine, jobs []T, do func(*inquiry, T) error) error {
	var group errgroup.Group
	var next atomic.Int64
	workers := make([]inquiry, min(e.workers, len(jobs)))
	for i := range workers {
		q := &workers[i]
		*q = inquiry{engine: e, ctx: e.ctx, quota: e.root.quota}
		group.Go(func() error {
			for {
				job := int(next.Add(1)) - 1
				if job >= len(jobs) {
					return nil
				}
				if err := do(q, jobs[job]); err != nil {
					return err
				}
			}
		})
	}
	err := group.Wait()
	rounds := 0
	for _, q := range workers {
		rounds = max(rounds, q.rounds)
	}
	e.root.mu.Lock()
	defer e.root.mu.Unlock()
	e.root.depth += rounds
	return err
}

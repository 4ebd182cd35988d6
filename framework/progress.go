package framework

import (
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
)

// Progress is a glance at a run that is under way.
type Progress struct {
	Queries, Replayed, Verified int
	// LowerUnits and UpperZeros count the border of what is known so far.
	LowerUnits, UpperZeros int
	// Settled is the share of the grid that is known, estimated on a large one.
	Settled float64
	Elapsed time.Duration
	// Ending, if set, is why no more is asked. The run only waits for the calls
	// in flight, to keep their answers.
	Ending error
	// Skipped counts the points that could not be tested.
	Skipped int
	// Standing is set if the goal has costs.
	Standing *Standing
	// ProvenUnitShare and ProvenZeroShare are [Result.ProvenShare] of each side so far.
	ProvenUnitShare, ProvenZeroShare float64
}

// watch reports progress until stop is called.
func (e *engine) watch() (stop func()) {
	if e.options.Progress == nil {
		return func() {}
	}
	const interval = 200 * time.Millisecond
	quit, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		for wait := interval; ; {
			select {
			case <-quit:
				return
			case <-time.After(wait):
			}
			p, cost := e.progress()
			if rank, reason := e.gate.Closed(); rank >= gate.Failed {
				p.Ending = reason
			}
			e.options.Progress(p)
			// Looking holds up the run, so it gets a fiftieth of the time at most.
			wait = max(interval, 50*cost)
		}
	}()
	return func() {
		close(quit)
		<-done
	}
}

func (e *engine) progress() (p Progress, cost time.Duration) {
	p = Progress{
		Queries: e.gate.Count(gate.Query), Verified: e.gate.Count(gate.Check), Replayed: e.history.replayed,
		Skipped: int(e.history.skips.Load()), Elapsed: time.Since(e.start),
	}
	p.Standing, cost = e.goal.standing(e.limit)
	e.root.mu.Lock()
	defer e.root.mu.Unlock()
	start := time.Now()
	p.LowerUnits, p.UpperZeros = e.facts.BorderSize(true), e.facts.BorderSize(false)
	sofar := Result{Knowledge: &Knowledge{e.grid, e.facts}}
	p.ProvenUnitShare, p.ProvenZeroShare = sofar.ProvenShare(Unit), sofar.ProvenShare(Zero)
	share, exact := settled(e.facts, e.grid.Maxima(), 1024)
	p.Settled = share
	if !exact {
		p.Settled = min(share, 0.999) // a sample misses the last that is left
	}
	return p, cost + time.Since(start)
}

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

const reportInterval = 200 * time.Millisecond

// watch reports progress until stop is called.
func (p *pass) watch() (stop func()) {
	e := p.engine
	if e.options.Progress == nil {
		return func() {}
	}
	quit, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		for {
			select {
			case <-quit:
				return
			case <-e.reportDue.C:
			}
			now, took := p.progress()
			e.options.Progress(now)
			// Looking holds up the run, so it gets a fiftieth of the time at most.
			e.reportDue.Reset(max(reportInterval, 50*took))
		}
	}()
	return func() {
		close(quit)
		<-done
	}
}

// progress also returns how long it held up the run.
func (p *pass) progress() (now Progress, took time.Duration) {
	e := p.engine
	now = Progress{
		Queries: e.gate.Queries(), Verified: e.gate.Checks(), Replayed: e.history.replayed,
		Skipped: int(e.history.skips.Load()), Elapsed: time.Since(e.start),
	}
	if rank, reason := e.gate.Closed(); rank >= gate.Failed {
		now.Ending = reason
	}
	now.Standing, took = p.standing()
	p.root.mu.Lock()
	defer p.root.mu.Unlock()
	start := time.Now()
	soFar := Result{Knowledge: &Knowledge{e.grid, p.facts}}
	now.LowerUnits, now.UpperZeros = soFar.BorderSize()
	now.ProvenUnitShare, now.ProvenZeroShare = soFar.ProvenShare(Unit), soFar.ProvenShare(Zero)
	share, exact := settled(p.facts, e.grid.Maxima(), 1024)
	now.Settled = share
	if !exact {
		now.Settled = min(share, 0.999) // A sample misses the last points that are left.
	}
	return now, took + time.Since(start)
}

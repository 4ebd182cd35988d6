package framework

import "time"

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
			p.Ending = e.failed()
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
	root := e.root
	root.mu.Lock()
	defer root.mu.Unlock()
	start := time.Now()
	p = Progress{
		Queries: int(e.queries.Load()), Replayed: len(e.replayed), Verified: int(e.verified.Load()),
		LowerUnits: root.known.BorderSize(true), UpperZeros: root.known.BorderSize(false),
		Elapsed: start.Sub(e.start),
	}
	var exact bool
	if p.Settled, exact = settled(root.known, e.grid.Maxima(), 1024); !exact {
		p.Settled = min(p.Settled, 0.999) // a sample misses the last that is left
	}
	return p, time.Since(start)
}

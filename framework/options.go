package framework

import (
	"fmt"
	"time"
)

// DefaultMemoryLimit is the memory limit of a run that sets none, in bytes.
const DefaultMemoryLimit int64 = 2 << 30

// MaxWorkers is the most workers that a run may have.
const MaxWorkers = 10_000

// Options adjust a run. The zero value asks one question at a time, with no
// limit but the one on memory.
type Options struct {
	// Name labels the result.
	Name string
	// Workers is the most oracle calls in flight. At 0 it is one, except that
	// independent cubes with an InMemory oracle use every core.
	Workers int
	// Budget, if set, is the most queries. Replayed answers and Verify are free.
	Budget *int
	// TimeLimit, if positive, ends the run and cancels the calls in flight.
	TimeLimit time.Duration
	// MemoryLimit bounds, in bytes, the knowledge and the strategy's own lists.
	MemoryLimit int64
	// Journal gets every answer before it is used. The run starts from the
	// answers that it already holds.
	Journal Journal
	// Known are answers from elsewhere to start from.
	Known []Answer
	// Verify is how many points to ask afterwards whose value was only
	// inferred, nearest to the border first. Those that an earlier run left in
	// the journal count towards it.
	Verify int
	// Seed decides every random choice.
	Seed int64
	// Progress, if set, is called a few times a second from another goroutine,
	// and never after Recognize has returned.
	Progress func(Progress)
}

func (o *Options) check() error {
	switch {
	case o.Workers < 0 || o.Workers > MaxWorkers:
		return fmt.Errorf("workers is %d; give a number from 1 to %d", o.Workers, MaxWorkers)
	case o.Budget != nil && *o.Budget < 0:
		return fmt.Errorf("the budget is %d; give 0 or more questions", *o.Budget)
	case o.TimeLimit < 0:
		return fmt.Errorf("the time limit is %v; give a positive duration", o.TimeLimit)
	case o.MemoryLimit < 0:
		return fmt.Errorf("the memory limit is %d; give a positive number of bytes", o.MemoryLimit)
	case o.Verify < 0:
		return fmt.Errorf("verify is %d; give 0 or more points", o.Verify)
	}
	return nil
}

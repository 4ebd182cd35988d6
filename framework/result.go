package framework

import "time"

// A Stop is the reason why a run ended. More may be added.
type Stop string

// The reasons to stop.
const (
	StopComplete    Stop = "complete"    // every point is settled
	StopBudget      Stop = "budget"      // Options.Budget is spent
	StopTimeLimit   Stop = "time_limit"  // Options.TimeLimit has passed
	StopStrategy    Stop = "strategy"    // the strategy returned with points unsettled
	StopMemory      Stop = "memory"      // Options.MemoryLimit was reached
	StopUser        Stop = "user"        // the oracle returned ErrStop
	StopInterrupted Stop = "interrupted" // the context ended; comes with an error
	StopFailed      Stop = "failed"      // something failed; comes with the error
)

// A Stage is a named part of a run.
type Stage struct {
	Name    string
	Queries int
}

// A Result is what a run found, and what that cost. It is built from the
// oracle's answers alone.
type Result struct {
	*Knowledge

	Name     string // Options.Name
	Strategy string // see NameOf
	Seed     int64

	// Complete is the engine's proof that every point is settled.
	Complete bool
	Stop     Stop
	// Assumed reports that some points were never asked, so that the result
	// holds only if the function is monotone.
	Assumed bool

	Queries  int // oracle calls made for recognition in this run
	Replayed int // answers taken from the journal
	Verified int // oracle calls made by Options.Verify in this run
	// Rounds is the longest sequence of calls in which each was chosen after
	// the answer to the one before.
	Rounds  int
	Stages  []Stage // their queries add up to Queries
	Elapsed time.Duration

	// Trace holds the first answers of this run in the order in which they
	// came: up to 10,000, or fewer on a grid of more than 200 axes.
	Trace []Answer
	// Prior holds what the run started from: Options.Known, then the journal.
	Prior []Answer
}

// Settled is [Knowledge.Settled], but exact for every complete result.
func (r *Result) Settled() (share float64, exact bool) {
	if r.Complete {
		return 1, true
	}
	return r.Knowledge.Settled()
}

package framework

import (
	"time"

	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// A Stop is the reason why a run ended. More may be added.
type Stop string

// The reasons to stop.
const (
	StopComplete    Stop = "complete"    // every point is settled
	StopBudget      Stop = "budget"      // Options.Budget is spent
	StopTimeLimit   Stop = "time_limit"  // Options.TimeLimit has passed
	StopStrategy    Stop = "strategy"    // the strategy returned with points unsettled
	StopMemory      Stop = "memory"      // Options.MemoryLimit was reached
	StopGoal        Stop = "goal"        // Options.Goal is met; the result may be Complete too
	StopUntestable  Stop = "untestable"  // all that is still unknown cannot be tested
	StopNoise       Stop = "noise"       // the calls were wrong more often than Options.Noise allows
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
	// Oracle is what the oracle said of itself, such as its command.
	Oracle Description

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
	// came: up to 10,000, or fewer on a grid of more than 200 axes. Under noise,
	// these and Prior may repeat, and some are wrong.
	Trace []Answer
	// Prior holds what the run started from: Options.Known, then the journal.
	Prior []Answer

	// Warnings are reasons to doubt the result, each with its cure.
	Warnings []string
	// Findings are the warnings as data. A result that was read from a file has none.
	Findings []advice.Finding

	// Skipped holds the points that were asked and could not be tested, in this
	// run or in the journal, in lexicographic order.
	Skipped []Point
	// GivenUp holds the levels that were taken for untestable as a whole.
	GivenUp []AxisLevel
	// Excluded reports that the run had an Options.Exclude, so that what it
	// proves holds only among the other points.
	Excluded bool

	// Noise holds the rates that were stated or estimated, and is nil without
	// Options.Noise. Confidence is then the probability that the result is exact
	// as far as it goes: its border, or what its goal rests on.
	Noise      *Noise
	Confidence float64

	// Threshold is Options.Threshold. Measurements holds every call that gave a
	// number or a grade, the journal's first. A grade's Number is its index.
	Threshold    *Threshold
	Measurements []Call

	// Goal names Options.Goal, and is empty without one. Standing is set if that
	// goal has costs, also for a run that was cut short.
	Goal     string
	Standing *Standing

	// proven lists the proven border points where the knowledge alone does not
	// show them, because some of their neighbours cannot be tested.
	proven pointSet
}

// An AxisLevel is one level of one axis, both by index.
type AxisLevel struct{ Axis, Level int }

// HasWholeBorder reports whether every point that can be tested is settled.
func (r *Result) HasWholeBorder() bool { return r.Complete || r.Stop == StopUntestable }

// Finished reports whether the run had nothing left to ask: it has the whole
// border, or has met its goal.
func (r *Result) Finished() bool { return r.HasWholeBorder() || r.Stop == StopGoal }

func (r *Result) setFindings(findings []advice.Finding) {
	r.Findings, r.Warnings = findings, nil
	for _, f := range findings {
		r.Warnings = append(r.Warnings, f.Text(advice.Script))
	}
}

// Settled is [Knowledge.Settled], but exact for every complete result.
func (r *Result) Settled() (share float64, exact bool) {
	if r.Complete {
		return 1, true
	}
	return r.Knowledge.Settled()
}

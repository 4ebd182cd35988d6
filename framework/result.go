package framework

import (
	"math"
	"slices"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/reading"
	"github.com/mrec-lab/mrec-lab/framework/internal/store"
)

// A Stop is the reason why a run ended. More may be added.
type Stop string

// The reasons to stop.
const (
	StopComplete    Stop = "complete"    // Every point is settled.
	StopBudget      Stop = "budget"      // Options.Budget is spent.
	StopTimeLimit   Stop = "time_limit"  // Options.TimeLimit has passed.
	StopStrategy    Stop = "strategy"    // The strategy returned with points unsettled.
	StopMemory      Stop = "memory"      // Options.MemoryLimit was reached.
	StopGoal        Stop = "goal"        // Options.Goal is met. The result may be Complete too.
	StopUntestable  Stop = "untestable"  // All that is still unknown cannot be tested.
	StopNoise       Stop = "noise"       // The calls were wrong more often than Options.Noise allows.
	StopUser        Stop = "user"        // The oracle returned ErrStop.
	StopInterrupted Stop = "interrupted" // The context ended, and an error comes with the result.
	StopFailed      Stop = "failed"      // Something failed, and its error comes with the result.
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

	Name     string // It is Options.Name.
	Strategy string // It is what NameOf gives.
	Seed     int64
	// Oracle is what the oracle said of itself, such as its command.
	Oracle Description

	// Complete is the engine's proof that every point is settled.
	Complete bool
	Stop     Stop
	// Assumed reports that some points were never asked, so that the result
	// holds only if the function is monotone.
	Assumed bool

	Queries  int // It counts the oracle calls that this run made for recognition.
	Replayed int // It counts the answers taken from the journal.
	Verified int // It counts the oracle calls that this run made to check the result.
	// Rounds is the longest sequence of calls in which each was chosen after
	// the answer to the one before.
	Rounds  int
	Stages  []Stage // Their queries add up to Queries.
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
	// number or a grade, those from before the run first. A grade's Number is its
	// index.
	Threshold    *Threshold
	Measurements []Call

	// Goal names Options.Goal, and is empty without one. Standing is set if that
	// goal has costs, also for a run that was cut short.
	Goal     string
	Standing *Standing

	// proven lists the proven border points where the knowledge alone does not
	// show them, because some of their neighbours cannot be tested.
	proven coords.Set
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

// Proven reports whether p, a lower unit or an upper zero of the result, is
// proven to be minimal or maximal among the points that can be tested. One that
// is not is provisional: its own value is right, but more questions may find a
// lesser yes or a greater no.
func (r *Result) Proven(p Point) bool {
	switch {
	case r.HasWholeBorder():
		return true
	case r.proven != nil:
		return r.proven.Has(p)
	}
	return store.Surrounded(r.store, r.grid.Maxima(), p, r.Value(p) != Unit)
}

// ProvenShare returns the share of the lower units, for [Unit], or else of the
// upper zeros, that are [Result.Proven]. It looks at up to 200 of them, evenly
// spread, and is 1 if there are none. A provisional point stands for a border
// point that is yet to be proven, so a low share shows that a run is short of
// that side. A high one does not show that the side is whole.
func (r *Result) ProvenShare(side Value) float64 {
	const sample = 200
	size, passed, looked, proven := r.store.BorderSize(side == Unit), 0, 0, 0
	for p := range r.store.Border(side == Unit) {
		passed++
		if looked*size < passed*sample {
			looked++
			if r.Proven(p) {
				proven++
			}
		}
	}
	if looked == 0 {
		return 1
	}
	return float64(proven) / float64(looked)
}

// result is built from the last pass and the history alone. No call is in flight.
func (rec *recognition) result(end ending) *Result {
	e, p, h := rec.engine, rec.last, &rec.engine.history
	r := &Result{
		Knowledge: &Knowledge{e.grid, p.facts},
		Name:      e.options.Name, Strategy: NameOf(e.strategy), Seed: e.options.Seed, Oracle: Describe(e.oracle),
		Complete: end.complete, Stop: end.stop, Assumed: !rec.answeredAll(),
		Queries: rec.queries, Replayed: h.replayed, Verified: rec.checks, Rounds: rec.rounds, Elapsed: rec.elapsed,
		Trace: rec.answers(true, h.limit), Prior: slices.Concat(rec.known, rec.answers(false, math.MaxInt)),
		Excluded: e.options.Exclude != nil, Threshold: rec.threshold, Measurements: slices.Concat(rec.knownMeasured, h.measured),
	}
	r.Stages = rec.stages.withRest(r.Strategy, r.Queries)
	if e.options.Goal != nil {
		r.Goal = e.options.Goal.String()
		r.Standing, _ = p.standing()
	}
	if e.options.Noise != nil {
		r.Noise, r.Confidence = &Noise{}, 1
	}
	look := inspection{Result: r, rec: rec}
	if p.reader != nil {
		look.noise = p.addReading(r)
	} else if h.skips.Load() > 0 { // A check has skipped, or the pass ended on its first skip.
		r.Skipped = sortedPoints(p.turn.newReader().Skipped())
	}
	r.setFindings(look.findings())
	return r
}

// addReading gives r what the reader knows of skips and noise, and returns the
// assessment of the noise if there is any.
func (p *pass) addReading(r *Result) *reading.Assessment {
	e := p.engine
	r.Skipped = sortedPoints(p.reader.Skipped())
	for _, l := range p.reader.GivenUp() {
		r.GivenUp = append(r.GivenUp, AxisLevel(l))
	}
	if !r.HasWholeBorder() {
		r.proven = p.provenDespiteSkips(r)
	}
	if !e.options.noisy() {
		return nil
	}
	ctx, cancel := withGrace(e.limit, lastLook)
	defer cancel()
	a := p.reader.Assess(ctx)
	r.Noise, r.Confidence = &Noise{a.Rates.FalseNo, a.Rates.FalseYes, a.Estimated}, a.Confidence
	if r.Confidence < p.turn.rec.confidence && !r.Complete {
		r.proven = coords.Set{} // Any of its answers may yet flip.
	}
	return &a
}

func sortedPoints(points [][]int) []Point {
	slices.SortFunc(points, slices.Compare)
	return copyPoints(points)
}

// provenDespiteSkips lists the border points of a partial result beyond which no
// testable point is unknown.
func (p *pass) provenDespiteSkips(r *Result) coords.Set {
	proven := coords.Set{}
	for _, unit := range r.LowerUnits() {
		if store.Surrounded(p.root.known, r.grid.Maxima(), unit, false) {
			proven.Add(unit)
		}
	}
	ctx, cancel := withGrace(p.engine.limit, lastLook)
	defer cancel()
	q := p.reader.Inquire(ctx, nil)
	for _, zero := range r.UpperZeros() {
		if q.NothingTestableAbove(zero) {
			proven.Add(zero)
		}
	}
	return proven
}

// answeredAll reports whether each point has an answer of its own that stands.
func (rec *recognition) answeredAll() bool {
	e, h := rec.engine, &rec.engine.history
	calls := h.replayed + e.gate.Queries() + e.gate.Checks() - h.undone
	if !coords.SizeAtMost(e.grid.Maxima(), calls+len(rec.known)) {
		return false
	}
	// Any of the answers that the history has kept may repeat another. The rest cannot.
	distinct := coords.Set{}
	for _, a := range rec.known {
		distinct.Add(a.Point)
	}
	for _, r := range h.records {
		if r.outcome != Skipped {
			distinct.Add(r.point)
		}
	}
	return coords.SizeAtMost(e.grid.Maxima(), calls-len(h.records)+len(distinct))
}

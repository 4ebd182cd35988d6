package framework

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/advice"
)

// grace is the time, after a time limit or an interrupt, in which the results
// may prove what follows from the last measurements.
const grace = time.Second

// A survey is one call of [RecognizeContours]: a series of recognitions, one at
// a time, that share their calls. It ends when every result has seen every call.
type survey struct {
	grid     Grid
	oracle   Oracle
	strategy Strategy
	options  Options
	calls    *callPool
	start    time.Time
	limit    context.Context // ends with the caller's context or the time limit
	lines    []*contour

	queries, verified int
	cut               Stop  // why no more calls are made, if that is so
	failure           error // comes with some of those reasons
}

// A contour is one threshold of a survey.
type contour struct {
	Target
	result   *Result // of its latest run, with the costs of all its runs
	seen     int     // the version of the calls that the result rests on
	searched bool    // its strategy has had all the turns that it wants
	checked  bool
	doubts   []advice.Finding // the warnings that only its check gave
}

func (s *survey) run(ctx context.Context) (*Contours, error) {
	s.limit = ctx
	if s.options.TimeLimit > 0 {
		var cancel context.CancelFunc
		s.limit, cancel = context.WithTimeout(ctx, s.options.TimeLimit)
		defer cancel()
	}
	for line := s.next(); line != nil; line = s.next() {
		if err := s.turn(ctx, line); err != nil {
			return nil, err
		}
	}
	c := &Contours{Complete: true, Queries: s.queries, Replayed: s.calls.replayed, Verified: s.verified, Elapsed: time.Since(s.start)}
	for _, line := range s.lines {
		r := line.result
		if !r.finished() && !line.searched {
			r.Stop = s.cut
		}
		if c.Stop == "" || c.Stop == StopComplete || c.Stop == StopGoal && r.Stop != StopComplete {
			c.Stop = r.Stop
		}
		c.Results, c.Complete = append(c.Results, r), c.Complete && r.Complete
	}
	if s.failure != nil || !c.Complete && slices.ContainsFunc(c.Results, func(r *Result) bool { return r.Stop == s.cut }) {
		c.Stop = s.cut
	}
	c.dropRefutedWarnings()
	return c, s.failure
}

// next returns the threshold to run now, or nil at the end. The searches come
// first, then the checks, and then any result that has missed a call.
func (s *survey) next() *contour {
	if line := s.nextToSearch(); line != nil {
		return line
	}
	at := slices.IndexFunc(s.lines, s.checking)
	if at < 0 {
		at = slices.IndexFunc(s.lines, func(line *contour) bool { return line.result == nil || line.seen != s.calls.version() })
	}
	if at < 0 {
		return nil
	}
	return s.lines[at]
}

func (s *survey) searching(line *contour) bool { return s.cut == "" && !line.searched }

// checking is true after a spent budget too, since checks do not count against it.
func (s *survey) checking(line *contour) bool {
	return !s.searching(line) && !line.checked && (s.options.Verify > 0 || s.options.SelfCheck) && (s.cut == "" || s.cut == StopBudget)
}

func (line *contour) spent() int {
	if line.result == nil {
		return 0
	}
	return line.result.Queries
}

// turn makes one run. Its error leaves no result.
func (s *survey) turn(ctx context.Context, line *contour) error {
	search, check := s.searching(line), s.checking(line)
	options := s.optionsFor(line, search, check)
	if !search && !check {
		ctx = context.WithoutCancel(ctx)
	}
	s.calls.serve(line, s.turnLength(line))
	strategy := &turnTaker{strategy: s.strategy, calls: s.calls, idle: !search}
	r, err := Recognize(ctx, s.grid, s.oracleForTurn(), strategy, options)
	if c, ok := errors.AsType[*ContradictionError](err); ok {
		if s.calls.replayed+len(line.Known) == 0 {
			err = c // without the words that blame a journal
		}
		return fmt.Errorf("for %v: %w", &line.Threshold, err)
	}
	if r == nil && (ctx.Err() == nil || !search && !check) {
		return err
	}
	if r == nil { // interrupted before it began
		s.cut, s.failure = StopInterrupted, err
		return nil
	}
	s.queries, s.verified = s.queries+r.Queries, s.verified+r.Verified
	switch {
	case !search && !check:
		s.review(line, r)
	case r.Stop == StopUser && strategy.paused:
	case r.Stop == StopBudget && !search:
	case slices.Contains([]Stop{StopComplete, StopGoal, StopUntestable, StopStrategy, StopMemory}, r.Stop):
		line.searched = line.searched || search
	default:
		s.cut, s.failure = r.Stop, err
	}
	if check {
		line.checked, line.doubts = true, without(r.Findings, line.result)
		s.review(line, r)
	}
	r.setFindings(append(r.Findings, without(line.doubts, r)...))
	r.Replayed, line.seen = s.calls.replayed, s.calls.version()
	line.result = addCosts(r, line.result)
	return nil
}

// review sees to the reason to stop of a run that did not search.
func (s *survey) review(line *contour, r *Result) {
	before := line.result
	switch {
	case before == nil || r.finished():
	case before.Stop == StopStrategy || before.Stop == StopMemory:
		r.Stop = before.Stop
	case r.Stop != StopBudget && r.Stop != StopStrategy && before.finished() && s.options.Noise == nil && !s.calls.retracted:
		r.Complete, r.Stop = before.Complete, before.Stop // the proof was cut short, but the earlier one holds
	default: // an undo or a noisy call has opened it again
		line.searched = false
	}
}

// finished reports whether the run has nothing left to ask.
func (r *Result) finished() bool { return r.Complete || r.Stop == StopGoal || r.Stop == StopUntestable }

func (s *survey) optionsFor(line *contour, search, check bool) Options {
	o := s.options
	o.Threshold, o.Known, o.Journal = &line.Threshold, line.Known, s.calls
	if !check {
		o.Verify, o.SelfCheck = 0, false
	}
	if o.Noise != nil {
		o.Confidence = 1 - (1-cmp.Or(o.Confidence, DefaultConfidence))/float64(len(s.lines))
	}
	switch {
	case !search:
		o.Budget = new(0)
	case o.Budget != nil:
		o.Budget = new(max(*o.Budget-s.queries, 0))
	}
	if o.TimeLimit > 0 {
		o.TimeLimit = max(o.TimeLimit-time.Since(s.start), time.Nanosecond)
	}
	if !search && !check && (o.TimeLimit > 0 || s.cut == StopInterrupted) {
		o.TimeLimit = max(o.TimeLimit, grace/time.Duration(len(s.lines)))
	}
	if report := o.Progress; report != nil {
		o.Progress = func(p Progress) {
			p.Queries, p.Verified, p.Replayed, p.Elapsed = p.Queries+s.queries, p.Verified+s.verified, s.calls.replayed, time.Since(s.start)
			report(p)
		}
	}
	return o
}

// without returns the warnings that r lacks.
func without(warnings []advice.Finding, r *Result) []advice.Finding {
	return slices.DeleteFunc(slices.Clone(warnings), func(f advice.Finding) bool { return r != nil && slices.Contains(r.Warnings, f.Error()) })
}

// addCosts makes r stand for an earlier run of its threshold too.
func addCosts(r, before *Result) *Result {
	if before == nil {
		return r
	}
	r.Queries, r.Verified = r.Queries+before.Queries, r.Verified+before.Verified
	r.Rounds, r.Elapsed = r.Rounds+before.Rounds, r.Elapsed+before.Elapsed
	stages := slices.Clone(before.Stages)
	for _, stage := range r.Stages {
		if at := slices.IndexFunc(stages, func(s Stage) bool { return s.Name == stage.Name }); at >= 0 {
			stages[at].Queries += stage.Queries
		} else if stage.Queries > 0 {
			stages = append(stages, stage)
		}
	}
	r.Stages = stages
	// An answer stays in the trace if it still stands, and is then not prior too.
	prior, own := pointSet{}, pointSet{}
	for _, a := range r.Prior {
		prior.add(a.Point)
	}
	trace := slices.DeleteFunc(slices.Clone(before.Trace), func(a Answer) bool {
		return !prior.has(a.Point) || (r.Value(a.Point) == Unit) != a.Unit
	})
	trace = append(trace, r.Trace...)
	r.Trace = trace[:min(len(trace), 10_000)]
	for _, a := range r.Trace {
		own.add(a.Point)
	}
	r.Prior = slices.DeleteFunc(r.Prior, func(a Answer) bool { return own.has(a.Point) })
	return r
}

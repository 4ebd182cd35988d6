package framework

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/internal/coords"
	"github.com/mrec-lab/mrec-lab/framework/internal/reading"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// The kinds of finding that the engine makes, besides each [Cause].
const (
	kindContradiction  advice.Kind = "contradiction"
	kindOffScale       advice.Kind = "off the scale"
	kindTooNoisy       advice.Kind = "too noisy"
	kindCheckDisagrees advice.Kind = "check disagrees"
	kindGivenUp        advice.Kind = "level given up"
	kindSampled        advice.Kind = "untestable region"
	kindTraceback      advice.Kind = "traceback"
	kindTimeouts       advice.Kind = "timeouts"
	kindSplitVote      advice.Kind = "split vote"
	kindPrintsNumber   advice.Kind = "prints a number"
	kindUnmeasured     advice.Kind = "unmeasured answers"
	kindValueFalls     advice.Kind = "value falls"
	kindConstant       advice.Kind = "constant"
	kindIdleAxis       advice.Kind = "idle axis"
)

// These cures serve several findings.
var (
	estimateNoise = advice.Cure{Option: "noise", Value: "auto"}
	selfCheck     = advice.Cure{Option: "verify", Value: "auto"}
	// allowRareYes is for the commonest flaky test, which no one rate for both kinds of error fits.
	allowRareYes = advice.New(advice.Kind(Flaky), "If what you seek is always real when it shows, but seldom shows, run with %s",
		advice.Cure{Option: "noise", Value: map[string]float64{"false_no": 0.8}})
)

// An inspection finds the reasons to doubt a result. None costs a call. Those that
// come from the history are given again by a resumed run.
type inspection struct {
	*Result
	rec   *recognition
	noise *reading.Assessment // It is nil without noise.
}

func (r inspection) findings() []advice.Finding {
	e := r.rec.engine
	return slices.Concat(advice.Of(e.options.Journal), advice.Of(e.oracle), r.ofNoise(), r.ofChecks(), r.ofSkips(), r.ofRemarks(), r.ofValues(), r.ofShape())
}

func warning(kind advice.Kind, format string, args ...any) []advice.Finding {
	return []advice.Finding{advice.New(kind, format, args...)}
}

func (r inspection) ofNoise() []advice.Finding {
	if r.noise == nil || !r.rec.last.reader.RatesExceeded() {
		return nil
	}
	n := r.noise.Errors
	wrong, all := n.AtYes.No+n.AtNo.Yes, n.AtYes.No+n.AtYes.Yes+n.AtNo.Yes+n.AtNo.No
	const seen = "%d of %d calls went against the answer that was taken, so the confidence is not reached"
	if r.rec.engine.options.Noise.Estimate {
		return warning(kindTooNoisy, "the test is wrong more often than can be estimated: "+seen+"; state the rates. %s", wrong, all, allowRareYes)
	}
	return warning(kindTooNoisy, "the test is wrong more often than %s says: "+seen+"; run again with higher rates, or with %s. %s",
		advice.Cure{Option: "noise"}, wrong, all, estimateNoise, allowRareYes)
}

func (r inspection) ofChecks() []advice.Finding {
	if !r.rec.checkDisagrees {
		return nil
	}
	return warning(kindCheckDisagrees, "a check went against the result, and the checks ended there, since no call was allowed to repeat it; "+
		"unless it was noise, the test is not monotone. To find out, run again with %s, for this result alone and with no %s",
		selfCheck, advice.Cure{Option: "budget"})
}

// namedLevels is how many of the levels given up a warning names.
const namedLevels = 8

func (r inspection) ofSkips() (all []advice.Finding) {
	var parts []string
	var axes []int
	for _, l := range r.GivenUp {
		if !slices.Contains(axes, l.Axis) {
			axes = append(axes, l.Axis)
		}
	}
	for _, l := range r.GivenUp[:min(len(r.GivenUp), namedLevels)] {
		a := r.grid.Axis(l.Axis)
		part := fmt.Sprintf("level %s of axis %s", a.Text(l.Level), a.Name())
		if IsSubsets(r.grid) {
			part = fmt.Sprintf("the sets %s %s", [2]string{"without", "with"}[l.Level], a.Name())
		}
		parts = append(parts, part)
	}
	if more := len(r.GivenUp) - len(parts); more > 0 {
		parts = append(parts, notation.Count(more)+" more")
	}
	if len(parts) > 0 {
		all = append(all, advice.New(kindGivenUp, "the test skipped every time at %s, so the run has given up there; "+
			"if the test is mended, take the skips back with %s, and if not, exclude those points",
			strings.Join(parts, ", "), advice.Cure{Option: advice.ForgetOption, Value: "skips"}).On(axes...))
	}
	// A region that was only sampled does no harm once real answers have settled it.
	if reader := r.rec.last.reader; reader != nil && reader.Sampled() != nil && !r.Complete {
		all = append(all, warning(kindSampled, "too many points under %s are untestable to try them all, so a testable yes among them may have been missed; "+
			"leave the levels that cause this out of the grid", Format(r.grid, reader.Sampled()))...)
	}
	return all
}

// mostTracebacks keeps a test whose error names the point from flooding the output.
const mostTracebacks = 5

func (r inspection) ofRemarks() (all []advice.Finding) {
	var (
		timedOut                = coords.Set{}
		tracebacks              []string
		disagreed, printedYeses int
	)
	records := r.rec.engine.history.records
	for i := range records {
		c := &records[i]
		if c.details == nil {
			continue
		}
		switch {
		case c.details.Remark == TimedOut && c.details.Outcome == No:
			timedOut.Add(c.point)
		case c.details.Remark == Disagreed:
			disagreed++
		case c.details.Remark == PrintedNumber && r.rec.isYes(c):
			printedYeses++
		case c.details.Remark == Crashed && len(tracebacks) < mostTracebacks && !slices.Contains(tracebacks, c.details.Detail):
			tracebacks = append(tracebacks, c.details.Detail)
			all = append(all, warning(kindTraceback, "the no at %s ended in a traceback: %s; if that is a fault of the test, mend it, or have it skip there",
				Format(r.grid, c.point), c.details.Detail)...)
		}
	}
	if len(timedOut) > 0 {
		zeros := r.UpperZeros()
		resting := len(slices.DeleteFunc(slices.Clone(zeros), func(p Point) bool { return !timedOut.Has(p) }))
		if resting > 0 {
			all = append(all, warning(kindTimeouts, "timeouts stand for %d of the %d noes that the result rests on; if the test was only slow, raise %s, or set %s",
				resting, len(zeros), advice.Cure{Option: "timeout"}, advice.Cure{Option: "on_timeout", Value: "skip"})...)
		}
	}
	if disagreed > 0 && r.noise == nil {
		all = append(all, warning(kindSplitVote, "the calls of a vote disagreed at %s, so the test is flaky and a majority may be wrong; "+
			"give recognize the test itself, with %s", notation.Plural(disagreed, "point"), advice.Cure{Option: "noise"})...)
	}
	if printedYeses > 0 && printedYeses == len(records) {
		all = append(all, advice.New(kindPrintsNumber, "the command always exits with 0 and prints a number; if that is a measurement, "+
			"give it %s, and give the run %s or %s", advice.Cure{Option: "measure", Value: true}, advice.Cure{Option: "at_most"}, advice.Cure{Option: "at_least"}))
	}
	return all
}

const (
	// leastFall is the share by which a measurement must fall to be more than scatter.
	leastFall = 0.25
	// comparedValues bounds the latest measurements that are held against each other.
	comparedValues = 1000
)

// ofValues finds, among measurements, a more favourable point that is much
// worse. The pair that differs on the fewest axes says best which is to blame.
func (r inspection) ofValues() (all []advice.Finding) {
	t := r.Threshold
	if t == nil {
		return nil
	}
	h := &r.rec.engine.history
	if bare := slices.IndexFunc(h.records, func(c record) bool { return c.outcome == Yes }); bare >= 0 {
		all = warning(kindUnmeasured, "the journal has answers from before the test measured, such as the yes at %s, and they are taken to hold for %v; "+
			"if they do not, start a new journal", Format(r.grid, h.records[bare].point), t)
	}
	calls := h.measured[max(0, len(h.measured)-comparedValues):]
	sizes := []float64{0}
	for _, c := range calls {
		sizes = append(sizes, math.Abs(c.Number))
	}
	slices.Sort(sizes)
	usual := sizes[len(sizes)/2]
	var low, high Call
	var blamed []int
	for _, p := range calls {
		for _, q := range calls {
			fall := p.Number - q.Number
			if t.AtMost {
				fall = -fall
			}
			much := fall > leastFall*max(math.Abs(p.Number), math.Abs(q.Number), usual) || math.IsInf(fall, 1) || t.Grades != nil && fall > 0
			if !much || r.noise != nil || !p.Point.Leq(q.Point) {
				continue
			}
			if axes := differingAxes(p.Point, q.Point); len(axes) > 0 && (blamed == nil || len(axes) < len(blamed)) {
				low, high, blamed = p, q, axes
			}
		}
	}
	if blamed == nil {
		return all
	}
	return append(all, advice.New(kindValueFalls, "the test may not be monotone along %s: it gave %v at %s, but %v at the more favourable %s; "+
		"check the order of the levels, or keep to those on which more is better",
		axesText(r.grid, blamed), low.Observation, Format(r.grid, low.Point), high.Observation, Format(r.grid, high.Point)).On(blamed...))
}

// mostAxesToWarnOf is the most axes for which one of two levels is worth a warning. With
// more, they are switches or items, and most are expected not to matter.
const mostAxesToWarnOf = 8

// ofShape names the results that a reversed axis leads to.
func (r inspection) ofShape() []advice.Finding {
	_, inMemory := r.rec.engine.oracle.(InMemory)
	if inMemory || !r.HasWholeBorder() || coords.SizeAtMost(r.grid.Maxima(), 1) {
		return nil
	}
	cure := advice.New(kindConstant, "check that the test works, and that each axis runs from least to most favourable; %s finds one that does not", selfCheck)
	if r.rec.checkedAxes || IsSubsets(r.grid) {
		cure = advice.New(kindConstant, "check that the test works, and that the grid reaches far enough")
	}
	where := ""
	if !r.Complete {
		where = " wherever the test can run"
	}
	switch units, zeros := r.BorderSize(); {
	case units == 0 && zeros == 0:
		return nil
	case units == 0 && r.noise != nil && r.noise.Errors.AtNo.Yes > 0:
		return warning(kindConstant, "every point is no%s, but %s said yes, which the run took for noise. %s",
			where, notation.Plural(r.noise.Errors.AtNo.Yes, "call"), allowRareYes)
	case units == 0:
		return warning(kindConstant, "every point is no%s; %s", where, cure)
	case zeros == 0:
		return warning(kindConstant, "every point is yes%s; %s", where, cure)
	case r.rec.checkedAxes || IsSubsets(r.grid) || !Named(r.grid):
		return nil
	}
	var idle []int
	for _, axis := range idleAxes(r.grid, r.LowerUnits()) {
		if a := r.grid.Axis(axis); a.Named() && (a.Max() > 1 || len(r.grid.Maxima()) <= mostAxesToWarnOf) {
			idle = append(idle, axis)
		}
	}
	if len(idle) == 0 || len(idle) > mostAxesToWarnOf {
		return nil
	}
	return []advice.Finding{advice.New(kindIdleAxis, "%s made no difference, which is also how a reversed axis looks; "+
		"check that the levels run from least to most favourable, or let %s check it", axesText(r.grid, idle), selfCheck).On(idle...)}
}

// idleAxes returns the axes with several levels on which no lower unit is raised.
func idleAxes(g Grid, lowerUnits []Point) (axes []int) {
	for axis, most := range g.Maxima() {
		if most > 0 && !slices.ContainsFunc(lowerUnits, func(u Point) bool { return u[axis] > 0 }) {
			axes = append(axes, axis)
		}
	}
	return axes
}

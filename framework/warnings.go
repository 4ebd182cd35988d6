package framework

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// The kinds of finding that the engine makes, besides each [Cause].
const (
	kindContradiction advice.Kind = "contradiction"
	kindOffScale      advice.Kind = "off the scale"
	kindTooNoisy      advice.Kind = "too noisy"
	kindGivenUp       advice.Kind = "level given up"
	kindSampled       advice.Kind = "untestable region"
	kindTraceback     advice.Kind = "traceback"
	kindTimeouts      advice.Kind = "timeouts"
	kindSplitVote     advice.Kind = "split vote"
	kindPrintsNumber  advice.Kind = "prints a number"
	kindUnmeasured    advice.Kind = "unmeasured answers"
	kindValueFalls    advice.Kind = "value falls"
	kindConstant      advice.Kind = "constant"
	kindIdleAxis      advice.Kind = "idle axis"
)

// These cures serve several findings.
var (
	estimateNoise = advice.Cure{Option: "noise", Value: "auto"}
	selfCheck     = advice.Cure{Option: "verify", Value: "auto"}
	// allowRareYes is for the commonest flaky test, which no one rate for both kinds of error fits.
	allowRareYes = advice.New(advice.Kind(Flaky), "If what you seek is always real when it shows, but seldom shows, run with %s",
		advice.Cure{Option: "noise", Value: map[string]float64{"false_no": 0.8}})
)

// warnings returns the reasons to doubt r. None costs a call. They come from the
// history, so a resumed run gives them again.
func (e *engine) warnings(r *Result) (all []advice.Finding) {
	all = slices.Concat(advice.Of(e.options.Journal), advice.Of(e.oracle))
	for _, find := range []func(*Result) []advice.Finding{e.noiseWarnings, e.gapWarnings, e.remarkWarnings, e.valueWarnings, e.shapeWarnings} {
		all = append(all, find(r)...)
	}
	return all
}

func warning(kind advice.Kind, format string, args ...any) []advice.Finding {
	return []advice.Finding{advice.New(kind, format, args...)}
}

func (e *engine) noiseWarnings(*Result) []advice.Finding {
	if e.flaky == nil || !e.evidence.excess {
		return nil
	}
	n := e.evidence.errors
	wrong, all := n.AtYes.No+n.AtNo.Yes, n.AtYes.No+n.AtYes.Yes+n.AtNo.Yes+n.AtNo.No
	const seen = "%d of %d calls went against the answer that was taken, so the confidence is not reached"
	if e.flaky.stated == nil {
		return warning(kindTooNoisy, "the test is wrong more often than can be estimated: "+seen+"; state the rates. %s", wrong, all, allowRareYes)
	}
	return warning(kindTooNoisy, "the test is wrong more often than %s says: "+seen+"; run again with higher rates, or with %s. %s",
		advice.Cure{Option: "noise"}, wrong, all, estimateNoise, allowRareYes)
}

// namedLevels is how many of the levels given up a warning names.
const namedLevels = 8

func (e *engine) gapWarnings(r *Result) (all []advice.Finding) {
	var parts []string
	var axes []int
	for _, l := range r.GivenUp {
		if !slices.Contains(axes, l.Axis) {
			axes = append(axes, l.Axis)
		}
	}
	for _, l := range r.GivenUp[:min(len(r.GivenUp), namedLevels)] {
		a := e.grid.Axis(l.Axis)
		part := fmt.Sprintf("level %s of axis %s", a.Text(l.Level), a.Name())
		if IsSubsets(e.grid) {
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
	if e.gaps != nil && e.gaps.guessed != nil && !r.Complete {
		all = append(all, warning(kindSampled, "too many points under %s are untestable to try them all, so a testable yes among them may have been missed; "+
			"leave the levels that cause this out of the grid", Format(e.grid, e.gaps.guessed))...)
	}
	return all
}

// mostTracebacks keeps a test whose error names the point from flooding the output.
const mostTracebacks = 5

func (e *engine) remarkWarnings(r *Result) (all []advice.Finding) {
	var (
		timedOut                 = pointSet{}
		tracebacks               []string
		disagreed, printed, noes int
	)
	for _, c := range e.history.records {
		if !c.Unit {
			noes++
		}
		switch {
		case c.seen == nil:
		case c.seen.Remark == TimedOut && c.seen.Outcome == No:
			timedOut.add(c.Point)
		case c.seen.Remark == Disagreed:
			disagreed++
		case c.seen.Remark == PrintedNumber:
			printed++
		case c.seen.Remark == Crashed && len(tracebacks) < mostTracebacks && !slices.Contains(tracebacks, c.seen.Detail):
			tracebacks = append(tracebacks, c.seen.Detail)
			all = append(all, warning(kindTraceback, "the no at %s ended in a traceback: %s; if that is a fault of the test, mend it, or have it skip there",
				Format(e.grid, c.Point), c.seen.Detail)...)
		}
	}
	if len(timedOut) > 0 {
		zeros := r.UpperZeros()
		resting := len(slices.DeleteFunc(slices.Clone(zeros), func(p Point) bool { return !timedOut.has(p) }))
		if resting > 0 {
			all = append(all, warning(kindTimeouts, "timeouts stand for %d of the %d noes that the result rests on; if the test was only slow, raise %s, or set %s",
				resting, len(zeros), advice.Cure{Option: "timeout"}, advice.Cure{Option: "on_timeout", Value: "skip"})...)
		}
	}
	if disagreed > 0 && e.flaky == nil {
		all = append(all, warning(kindSplitVote, "the calls of a vote disagreed at %s, so the test is flaky and a majority may be wrong; "+
			"give recognize the test itself, with %s", notation.Plural(disagreed, "point"), advice.Cure{Option: "noise"})...)
	}
	if printed > 0 && printed == len(e.history.records) && noes == 0 {
		all = append(all, advice.New(kindPrintsNumber, "the command always exits with 0 and prints a number; if that is a measurement, "+
			"give it %s, and give the run %s or %s", advice.Cure{Option: "measure", Value: true}, advice.Cure{Option: "at_most"}, advice.Cure{Option: "at_least"}))
	}
	return all
}

const (
	// muchWorse is the share by which a measurement must fall to be more than scatter.
	muchWorse = 0.25
	// comparedValues bounds the latest measurements that are held against each other.
	comparedValues = 1000
)

// valueWarnings finds, among measurements, a more favourable point that is much
// worse. The pair that differs on the fewest axes says best which is to blame.
func (e *engine) valueWarnings(r *Result) (all []advice.Finding) {
	t := e.options.Threshold
	if t == nil {
		return nil
	}
	if bare := slices.IndexFunc(e.history.records, func(c record) bool { return c.Unit && (c.seen == nil || !c.seen.hasValue()) }); bare >= 0 {
		all = warning(kindUnmeasured, "the journal has answers from before the test measured, such as the yes at %s, and they are taken to hold for %v; "+
			"if they do not, start a new journal", Format(e.grid, e.history.records[bare].Point), t)
	}
	calls := r.Measurements[max(0, len(r.Measurements)-comparedValues):]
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
			much := fall > muchWorse*max(math.Abs(p.Number), math.Abs(q.Number), usual) || math.IsInf(fall, 1) || t.Grades != nil && fall > 0
			if !much || e.flaky != nil || !p.Point.Leq(q.Point) {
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
		axesText(e.grid, blamed), low.Observation, Format(e.grid, low.Point), high.Observation, Format(e.grid, high.Point)).On(blamed...))
}

// fewAxes is the most axes for which one of two levels is worth a warning. With
// more, they are switches or items, and most are expected not to matter.
const fewAxes = 8

// shapeWarnings names the results that a reversed axis leads to.
func (e *engine) shapeWarnings(r *Result) []advice.Finding {
	_, inMemory := e.oracle.(InMemory)
	if inMemory || !r.HasWholeBorder() || sizeAtMost(e.grid.Maxima(), 1) {
		return nil
	}
	cure := advice.New(kindConstant, "check that the test works, and that each axis runs from least to most favourable; %s finds one that does not", selfCheck)
	if e.checkedAxes || IsSubsets(e.grid) {
		cure = advice.New(kindConstant, "check that the test works, and that the grid reaches far enough")
	}
	where := ""
	if !r.Complete {
		where = " wherever the test can run"
	}
	switch units, zeros := r.BorderSize(); {
	case units == 0 && zeros == 0:
		return nil
	case units == 0 && e.flaky != nil && e.evidence.errors.AtNo.Yes > 0:
		return warning(kindConstant, "every point is no%s, but %s said yes, which the run took for noise. %s",
			where, notation.Plural(e.evidence.errors.AtNo.Yes, "call"), allowRareYes)
	case units == 0:
		return warning(kindConstant, "every point is no%s; %s", where, cure)
	case zeros == 0:
		return warning(kindConstant, "every point is yes%s; %s", where, cure)
	case e.checkedAxes || IsSubsets(e.grid) || !Named(e.grid):
		return nil
	}
	var idle []int
	for _, axis := range idleAxes(e.grid, r.LowerUnits()) {
		if a := e.grid.Axis(axis); a.Named() && (a.Max() > 1 || len(e.grid.Maxima()) <= fewAxes) {
			idle = append(idle, axis)
		}
	}
	if len(idle) == 0 || len(idle) > fewAxes {
		return nil
	}
	return []advice.Finding{advice.New(kindIdleAxis, "%s made no difference, which is also how a reversed axis looks; "+
		"check that the levels run from least to most favourable, or let %s check it", axesText(e.grid, idle), selfCheck).On(idle...)}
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

package framework

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// warnings returns the reasons to doubt r. None costs a call. They come from the
// history, so a resumed run gives them again.
func (e *engine) warnings(r *Result) (all []string) {
	for _, part := range []any{e.options.Journal, e.oracle} {
		if doubter, ok := part.(interface{ Warnings() []string }); ok {
			all = append(all, doubter.Warnings()...)
		}
	}
	for _, find := range []func(*Result) []string{e.noiseWarnings, e.gapWarnings, e.remarkWarnings, e.valueWarnings, e.shapeWarnings} {
		all = append(all, find(r)...)
	}
	return all
}

func warning(format string, args ...any) []string { return []string{fmt.Sprintf(format, args...)} }

func (e *engine) noiseWarnings(*Result) []string {
	if e.flaky == nil || !e.evidence.excess {
		return nil
	}
	n := e.evidence.errors
	wrong, all := n.AtYes.No+n.AtNo.Yes, n.AtYes.No+n.AtYes.Yes+n.AtNo.Yes+n.AtNo.No
	limit, cure := "noise says", `run again with higher rates, or with noise = "auto"`
	if e.flaky.stated == nil {
		limit, cure = "can be estimated", "state the rates"
	}
	return warning("the test is wrong more often than %s: %d of %d calls went against the answer that was taken, "+
		"so the confidence is not reached; %s. %s", limit, wrong, all, cure, rareYesCure)
}

// namedLevels is how many of the levels given up a warning names.
const namedLevels = 8

func (e *engine) gapWarnings(r *Result) (all []string) {
	const cure = "if the test is mended, take the skips back with mrec-lab journal forget FILE --skips"
	var parts []string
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
		all = warning("the test skipped every time at %s, so the run has given up there; %s, and if not, exclude those points", strings.Join(parts, ", "), cure)
	}
	// A region that was only sampled does no harm once real answers have settled it.
	if e.gaps != nil && e.gaps.guessed != nil && !r.Complete {
		all = append(all, warning("too many points under %s are untestable to try them all, so a testable yes among them may have been missed; "+
			"leave the levels that cause this out of the grid", Format(e.grid, e.gaps.guessed))...)
	}
	return all
}

// mostTracebacks keeps a test whose error names the point from flooding the output.
const mostTracebacks = 5

func (e *engine) remarkWarnings(r *Result) (all []string) {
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
			all = append(all, warning("the no at %s ended in a traceback: %s; if that is a fault of the test, mend it, or have it skip there",
				Format(e.grid, c.Point), c.seen.Detail)...)
		}
	}
	if len(timedOut) > 0 {
		zeros := r.UpperZeros()
		resting := len(slices.DeleteFunc(slices.Clone(zeros), func(p Point) bool { return !timedOut.has(p) }))
		if resting > 0 {
			all = append(all, warning(`timeouts stand for %d of the %d noes that the result rests on; if the test was only slow, raise timeout, `+
				`or set on_timeout = "skip"`, resting, len(zeros))...)
		}
	}
	if disagreed > 0 && e.flaky == nil {
		all = append(all, warning("the calls of a vote disagreed at %s, so the test is flaky and a majority may be wrong; "+
			"give recognize the test itself, with noise", notation.Plural(disagreed, "point"))...)
	}
	if printed > 0 && printed == len(e.history.records) && noes == 0 {
		all = append(all, "the command always exits with 0 and prints a number; if that is a measurement, "+
			"give it measure = True, and give the run at_most or at_least")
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
func (e *engine) valueWarnings(r *Result) (all []string) {
	t := e.options.Threshold
	if t == nil {
		return nil
	}
	if bare := slices.IndexFunc(e.history.records, func(c record) bool { return c.Unit && (c.seen == nil || !c.seen.hasValue()) }); bare >= 0 {
		all = warning("the journal has answers from before the test measured, such as the yes at %s, and they are taken to hold for %v; "+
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
	var blamed []string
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
			if axes := differingAxes(e.grid, p.Point, q.Point); len(axes) > 0 && (blamed == nil || len(axes) < len(blamed)) {
				low, high, blamed = p, q, axes
			}
		}
	}
	if blamed == nil {
		return all
	}
	return append(all, warning("the test may not be monotone along %s: it gave %v at %s, but %v at the more favourable %s; "+
		"check the order of the levels, or keep to those on which more is better",
		axesText(blamed), low.Observation, Format(e.grid, low.Point), high.Observation, Format(e.grid, high.Point))...)
}

// fewAxes is the most axes for which one of two levels is worth a warning. With
// more, they are switches or items, and most are expected not to matter.
const fewAxes = 8

// shapeWarnings names the results that a reversed axis leads to.
func (e *engine) shapeWarnings(r *Result) []string {
	_, inMemory := e.oracle.(InMemory)
	if inMemory || !r.Complete && r.Stop != StopUntestable || sizeAtMost(e.grid.Maxima(), 1) {
		return nil
	}
	cure := `check that the test works, and that each axis runs from least to most favourable; verify = "auto" finds one that does not`
	if e.checkedAxes || IsSubsets(e.grid) {
		cure = "check that the test works, and that the grid reaches far enough"
	}
	where := ""
	if !r.Complete {
		where = " wherever the test can run"
	}
	switch units, zeros := r.BorderSize(); {
	case units == 0 && zeros == 0:
		return nil
	case units == 0 && e.flaky != nil && e.evidence.errors.AtNo.Yes > 0:
		return warning("every point is no%s, but %s said yes, which the run took for noise. %s",
			where, notation.Plural(e.evidence.errors.AtNo.Yes, "call"), rareYesCure)
	case units == 0:
		return warning("every point is no%s; %s", where, cure)
	case zeros == 0:
		return warning("every point is yes%s; %s", where, cure)
	case e.checkedAxes || IsSubsets(e.grid) || !Named(e.grid):
		return nil
	}
	var names []string
	for _, axis := range idleAxes(e.grid, r.LowerUnits()) {
		if a := e.grid.Axis(axis); a.Named() && (a.Max() > 1 || len(e.grid.Maxima()) <= fewAxes) {
			names = append(names, a.Name())
		}
	}
	if len(names) == 0 || len(names) > fewAxes {
		return nil
	}
	return warning(`%s made no difference, which is also how a reversed axis looks; check that the levels run from least to most favourable, `+
		`or let verify = "auto" check it`, axesText(names))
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

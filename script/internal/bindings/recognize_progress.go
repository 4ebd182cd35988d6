package bindings

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/script/internal/console"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// The first unthinnedRuns each get a summary. After that a run gets one
// only if none was shown for thinningPause.
const (
	unthinnedRuns = 100
	thinningPause = 5 * time.Second
)

// showProgress opens a bar that follows r.
func showProgress(c *interp.Call, r *recognition) *console.Bar {
	bar := c.Console.Bar(notation.Printable(cmp.Or(r.options.Name, "recognize")))
	if bar.Shown() {
		// The calls in flight may take hours, and a failure should not wait for them unseen.
		d := framework.Describe(r.oracle)
		tell := d.Identity != "" && !d.Serial
		r.options.Progress = func(p framework.Progress) {
			if p.Ending != nil && tell {
				tell = false
				cause, _, _ := strings.Cut(p.Ending.Error(), "\n")
				c.Console.Notice("%s\nwaiting for the calls in flight, to keep their answers; Ctrl-C gives them up", cause)
			}
			bar.Set(describeProgress(p))
		}
	}
	return bar
}

// describeProgress returns the share that is done, and a line about the run.
func describeProgress(p framework.Progress) (share float64, text string) {
	text = notation.Plural(p.Queries, "question")
	if p.Skipped > 0 {
		text += ", " + notation.Count(p.Skipped) + " skipped"
	}
	if p.Verified > 0 {
		text += ", " + notation.Count(p.Verified) + " verified"
	}
	if s := p.Standing; s != nil {
		share = -1
		if s.Best != nil && s.Cost > 0 && s.Bound >= 0 {
			share = s.Bound / s.Cost
		}
		return share, text + ", " + describeStanding(s)
	}
	border := notation.Plural(p.LowerUnits+p.UpperZeros, "border point")
	if p.LowerUnits+p.UpperZeros >= longBorder {
		border = describeSide(p.LowerUnits, "lower unit", p.ProvenUnitShare) + ", " + describeSide(p.UpperZeros, "upper zero", p.ProvenZeroShare)
	}
	return p.Settled, fmt.Sprintf("%s, %s, %s settled", text, border, console.Percent(p.Settled))
}

// From a border of this size on, an unfinished run tells how much of each side
// is proven, which shows the side that it is short of.
const longBorder = 100

// describeSide marks the share as rough, since it comes from a sample.
func describeSide(count int, noun string, proven float64) string {
	if count == 0 {
		return notation.Plural(count, noun)
	}
	return fmt.Sprintf("%s (~%.0f%% proven)", notation.Plural(count, noun), 100*proven)
}

func describeStanding(s *framework.Standing) string {
	switch {
	case math.IsInf(s.Bound, 1):
		return "there is no yes point"
	case s.Best == nil:
		return fmt.Sprintf("no yes point yet, none under %.10g", s.Bound)
	case s.Bound >= s.Cost:
		return fmt.Sprintf("the least cost is %.10g", s.Cost)
	}
	return fmt.Sprintf("best cost %.10g, none under %.10g", s.Cost, s.Bound)
}

// A tally counts a session's runs, to thin their summaries.
type tally struct {
	runs, skipped, skippedQueries int
	lastShown                     time.Time
}

type tallyKey struct{}

func sessionTally(c *interp.Call) *tally {
	s := c.Session
	t, _ := interp.Shared(s, tallyKey{}, func() (*tally, error) { // it cannot fail
		t := new(tally)
		s.Cleanup(func() error {
			if t.skipped > 0 {
				s.Console.Notice("%s in all; no summary was shown for %s of them, which asked %s",
					notation.Plural(t.runs, "run"), notation.Count(t.skipped), notation.Plural(t.skippedQueries, "question"))
			}
			return nil
		})
		return t, nil
	})
	return t
}

// summarize tells on standard error how a run ended. After Ctrl-C the script
// will not get to print the result, so that is shown too. So it is after a
// failure, if the answers of an outside oracle are kept nowhere else.
func summarize(c *interp.Call, r *recognition, found *framework.Result) {
	unkept := r.journal == "" && found.Queries > 0 && framework.Describe(r.oracle).Identity != ""
	switch {
	case found.Stop == framework.StopInterrupted, found.Stop == framework.StopFailed && unkept:
		if !c.Nested() {
			fmt.Fprintf(c.Console.Stderr(), "\n%s\n\n%s\n", formatResult(found), c.Console.Reword(summary(r, found)))
		}
		return
	case c.Options.Quiet, found.Stop == framework.StopFailed && (found.Queries == 0 || c.Nested()):
		return
	}
	t := sessionTally(c)
	if t.runs++; t.runs > unthinnedRuns && time.Since(t.lastShown) < thinningPause && found.Stop != framework.StopMemory {
		t.skipped, t.skippedQueries = t.skipped+1, t.skippedQueries+found.Queries
		return
	}
	t.lastShown = time.Now()
	c.Console.Notice("%s", summary(r, found))
}

func summary(r *recognition, found *framework.Result) string {
	units, zeros := found.BorderSize()
	head := notation.Printable(cmp.Or(found.Name, found.Strategy)) + ": " + outcome(found)
	if found.Stop != framework.StopGoal { // a run that met its goal did not set out to settle the grid
		head += ", " + settledShare(found)
	}
	border := notation.Plural(units, "lower unit") + ", " + notation.Plural(zeros, "upper zero")
	if !found.Complete && !slices.Contains([]framework.Stop{framework.StopGoal, framework.StopUntestable}, found.Stop) && units+zeros >= longBorder {
		border = describeSide(units, "lower unit", found.ProvenShare(framework.Unit)) + ", " +
			describeSide(zeros, "upper zero", found.ProvenShare(framework.Zero))
	}
	parts := []string{
		head,
		border,
		spending(found) + " in " + console.Duration(found.Elapsed),
	}
	if found.Standing != nil {
		parts = append(parts, describeStanding(found.Standing))
	}
	if found.Noise != nil {
		parts = append(parts, "confidence "+console.Percent(found.Confidence))
	}
	switch {
	case found.Assumed && found.Verified > 0:
		parts = append(parts, "monotonicity assumed beyond the points verified")
	case found.Assumed:
		parts = append(parts, "monotonicity assumed")
	default:
		parts = append(parts, "every point was asked")
	}
	if r.journal != "" && !found.Complete && !slices.Contains(finalStops, found.Stop) {
		parts = append(parts, "run again to resume")
	}
	if found.Stop == framework.StopMemory {
		limit := cmp.Or(r.options.MemoryLimit, framework.DefaultMemoryLimit)
		parts = append(parts, fmt.Sprintf("raise memory_limit, now %v, to go on", interp.Bytes(limit)))
	}
	return strings.Join(parts, "; ")
}

// finalStops are the reasons to stop at which the same run would stop again at once.
var finalStops = []framework.Stop{framework.StopStrategy, framework.StopGoal, framework.StopUntestable, framework.StopNoise}

var outcomes = map[framework.Stop]string{
	framework.StopBudget:     "stopped by the budget",
	framework.StopTimeLimit:  "stopped by the time limit",
	framework.StopStrategy:   "the strategy ran out",
	framework.StopMemory:     "stopped by the memory limit",
	framework.StopUser:       "stopped by the user",
	framework.StopGoal:       "the goal is met",
	framework.StopUntestable: "the rest cannot be tested",
	framework.StopNoise:      "stopped by more noise than was allowed for",
}

func outcome(r *framework.Result) string { return cmp.Or(outcomes[r.Stop], string(r.Stop)) }

func settledShare(r *framework.Result) string {
	share, exact := r.Settled()
	switch {
	case exact:
		return console.Percent(share) + " settled"
	case share == 1: // the sample missed what is left
		return "nearly all settled"
	case share < 0.001:
		return "hardly any settled"
	}
	return "about " + console.Percent(share) + " settled"
}

func spending(r *framework.Result) string {
	text := notation.Plural(r.Queries, "question")
	if r.Replayed > 0 {
		text += ", " + notation.Count(r.Replayed) + " replayed"
	}
	if len(r.Skipped) > 0 {
		text += ", " + notation.Count(len(r.Skipped)) + " skipped"
	}
	if r.Verified > 0 {
		text += ", " + notation.Count(r.Verified) + " verified"
	}
	return text
}

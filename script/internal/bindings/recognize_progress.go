package bindings

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/mrec-lab/mrec-lab/builtin/explain"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/advice"
	"github.com/mrec-lab/mrec-lab/framework/notation"
	"github.com/mrec-lab/mrec-lab/script/internal/console"
	"github.com/mrec-lab/mrec-lab/script/internal/interp"
)

// This file holds what a recognition says on standard error: its progress, its summary
// and its warnings.

// The first summarizedRuns of a session each get a summary. After that a run gets
// one only if none was shown for summaryPause.
const (
	summarizedRuns = 100
	summaryPause   = 5 * time.Second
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
				cause, _, _ := strings.Cut(advice.Text(p.Ending, c.Wording), "\n")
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
	return p.Settled, fmt.Sprintf("%s, %s, %s settled", text, border, notation.Percent(p.Settled, true))
}

// longBorder is the number of border points from which an unfinished run tells how
// much of each side is proven. That shows which side needs more questions.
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

// A runCounter counts the runs of a session, so that a long loop shows only some summaries.
type runCounter struct {
	runs, hiddenRuns, hiddenQueries int
	lastShown                       time.Time
}

type runCounterKey struct{}

func sessionRuns(c *interp.Call) *runCounter {
	s := c.Session
	counter, _ := interp.Shared(s, runCounterKey{}, func() (*runCounter, error) { // It cannot fail.
		n := new(runCounter)
		s.Cleanup(func() error {
			if n.hiddenRuns > 0 {
				s.Console.Notice("%s in all; no summary was shown for %s of them, which asked %s",
					notation.Plural(n.runs, "run"), notation.Count(n.hiddenRuns), notation.Plural(n.hiddenQueries, "question"))
			}
			return nil
		})
		return n, nil
	})
	return counter
}

// summarize tells on standard error how a run ended. After Ctrl-C the script
// will not get to print the result, so that is shown too. It is also shown after a
// failure, if the answers of an outside oracle are kept nowhere else.
func summarize(c *interp.Call, r *recognition, found *framework.Result) {
	unkept := r.journal == "" && found.Queries > 0 && framework.Describe(r.oracle).Identity != ""
	switch {
	case found.Stop == framework.StopInterrupted, found.Stop == framework.StopFailed && unkept:
		if !c.Nested() {
			fmt.Fprintf(c.Console.Stderr(), "\n%s\n\n%s\n", formatResult(found), c.Console.Reword(r.summary(found, c.Wording)))
		}
		return
	case c.Options.Quiet, found.Stop == framework.StopFailed && (found.Queries == 0 || c.Nested()):
		return
	}
	n := sessionRuns(c)
	if n.runs++; n.runs > summarizedRuns && time.Since(n.lastShown) < summaryPause && found.Stop != framework.StopMemory {
		n.hiddenRuns, n.hiddenQueries = n.hiddenRuns+1, n.hiddenQueries+found.Queries
		return
	}
	n.lastShown = time.Now()
	c.Console.Notice("%s", r.summary(found, c.Wording))
}

func (r *recognition) summary(found *framework.Result, wording advice.Wording) string {
	units, zeros := found.BorderSize()
	head := notation.Printable(cmp.Or(found.Name, found.Strategy)) + ": " + explain.Outcome(found.Stop)
	if found.Stop != framework.StopGoal { // A run that met its goal did not set out to settle the grid.
		head += ", " + settledShare(found)
	}
	border := notation.Plural(units, "lower unit") + ", " + notation.Plural(zeros, "upper zero")
	if !found.Finished() && units+zeros >= longBorder {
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
		parts = append(parts, "confidence "+notation.Percent(found.Confidence, true))
	}
	switch {
	case found.Assumed && found.Verified > 0:
		parts = append(parts, "monotonicity assumed beyond the points verified")
	case found.Assumed:
		parts = append(parts, "monotonicity assumed")
	default:
		parts = append(parts, "every point was asked")
	}
	// A run that its strategy or too much noise has stopped would stop again at once.
	if r.journal != "" && !found.Finished() && found.Stop != framework.StopStrategy && found.Stop != framework.StopNoise {
		parts = append(parts, wording(advice.Cure{Option: advice.ResumeOption}))
	}
	if found.Stop == framework.StopMemory {
		limit := cmp.Or(r.options.MemoryLimit, framework.DefaultMemoryLimit)
		parts = append(parts, fmt.Sprintf("raise %s, now %v, to go on", wording(advice.Cure{Option: "memory_limit"}), interp.Bytes(limit)))
	}
	return strings.Join(parts, "; ")
}

// maxWarnings is the most warnings that a session shows. A loop of runs may give
// thousands that differ only in a number.
const maxWarnings = 20

type warnedKey struct{}

// warn shows the warnings that the session has not shown yet, even if it is quiet.
func warn(c *interp.Call, warnings ...string) {
	shown, _ := interp.Shared(c.Session, warnedKey{}, func() (map[string]bool, error) { // It cannot fail.
		return map[string]bool{}, nil
	})
	for _, warning := range warnings {
		if shown[warning] || len(shown) > maxWarnings {
			continue
		}
		shown[warning] = true
		if len(shown) > maxWarnings {
			warning = "there are more warnings, which are not shown; each result lists its own in .warnings"
		}
		fmt.Fprintln(c.Console.Stderr(), "warning:", warning)
	}
}

// spellWarnings puts the warnings of r in the wording of the user, who may have written
// no script. It overwrites them in place, since r may be a labelled copy of a contour
// whose original is the one that gets saved.
func spellWarnings(c *interp.Call, r *framework.Result) {
	for i, f := range r.Findings {
		r.Warnings[i] = c.Console.Reword(f.Text(c.Wording))
	}
}

// showUntrusted prints what a run had found before its check failed, since the
// script gets no result.
func showUntrusted(c *interp.Call, diagnosis *framework.Diagnosis) {
	if diagnosis == nil || diagnosis.Before == nil {
		return
	}
	fmt.Fprintf(c.Console.Stderr(), "\nDo not trust this result. It is what the run had found before its answers contradicted each other.\n\n%s\n\n",
		formatResult(diagnosis.Before))
	spellWarnings(c, diagnosis.Before)
	warn(c, diagnosis.Before.Warnings...)
}

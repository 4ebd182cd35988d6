package answer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// stops has the words for each reason why a run ends. An outcome stands by itself, and a
// reason follows "The search is not finished, because".
var stops = map[framework.Stop]struct{ outcome, reason string }{
	framework.StopBudget:      {"stopped by the budget", "its budget is spent"},
	framework.StopTimeLimit:   {"stopped by the time limit", "its time is up"},
	framework.StopStrategy:    {"the strategy ran out", "the strategy had no more questions"},
	framework.StopMemory:      {"stopped by the memory limit", "it reached the memory limit"},
	framework.StopUser:        {"stopped by the user", "it was stopped"},
	framework.StopInterrupted: {"interrupted", "it was interrupted"},
	framework.StopFailed:      {"failed", "it ended in an error"},
	framework.StopNoise:       {"stopped by more noise than was allowed for", "the test was wrong more often than the run allowed for"},
	framework.StopGoal:        {outcome: "the goal is met"},
	framework.StopUntestable:  {outcome: "the rest cannot be tested"},
}

// Outcome says in a few words how a run ended.
func Outcome(stop framework.Stop) string { return cmp.Or(stops[stop].outcome, string(stop)) }

func (t *teller) caveats() []string {
	if units, zeros := t.BorderSize(); t.Stop == framework.StopUntestable && units > 0 && zeros > 0 && t.Standing == nil {
		return slices.Insert(t.undecided(), 0, "Wherever else the test can run, it "+t.No.Does+".")
	}
	return slices.Concat(t.unfinished(), t.undecided())
}

// unfinished says why the run stopped, if that leaves the answer open.
func (t *teller) unfinished() []string {
	switch {
	case t.HasWholeBorder(), t.Stop == framework.StopGoal && t.Standing != nil:
		return nil
	case t.Stop == framework.StopGoal && t.soughtMinimal():
		return []string{fmt.Sprintf("The search stopped at its goal, so other %ss may %s too.", t.noun(), t.Yes.Do)}
	}
	sentence := "The search is not finished"
	if reason := stops[t.Stop].reason; reason != "" {
		sentence += ", because " + reason
	} else if t.Stop == framework.StopGoal {
		sentence = "The search stopped at its goal, short of the whole answer"
	}
	// Over thousands of axes the share takes seconds to estimate, and says little.
	if t.Standing != nil || t.soughtMinimal() || len(t.grid.Maxima()) > 1000 {
		return []string{sentence + "."}
	}
	share, exact := t.Settled()
	if share == 1 && t.Noise != nil {
		return []string{sentence + ". Its answers are not all confirmed."}
	}
	return []string{fmt.Sprintf("%s. It has settled %s of the %ss.", sentence, notation.Percent(share, exact), t.noun())}
}

// soughtMinimal reads the name of the goal, which is all that a saved result keeps of it.
func (t *teller) soughtMinimal() bool { return strings.Contains(t.Goal, "minimal") }

// hasGaps reports whether some point is known to be both untestable and unknown.
func (t *teller) hasGaps() bool {
	return !t.Complete && (t.Stop == framework.StopUntestable || len(t.GivenUp) > 0 || slices.ContainsFunc(t.Skipped, t.isUnknown))
}

func (t *teller) isUnknown(p framework.Point) bool { return t.Value(p) == framework.Unknown }

// undecided says what could not be tested, and what that leaves open.
func (t *teller) undecided() (sentences []string) {
	const mostPoints, mostAxes = 5, 8
	if !t.hasGaps() {
		if n := len(t.Skipped); n > 0 {
			return []string{fmt.Sprintf("The test skipped %s, which the other answers settle.", notation.Plural(n, t.noun()))}
		}
		return nil
	}
	if n := len(t.GivenUp); n > 0 {
		levels := abridge(n, mostPoints, func(i int) string {
			a := t.grid.Axis(t.GivenUp[i].Axis)
			if t.sets {
				return [2]string{"sets without ", "sets with "}[t.GivenUp[i].Level] + listed(Item(a), ", ")
			}
			return AxisName(a) + "=" + LevelText(a, t.GivenUp[i].Level)
		})
		those := oneOrMany(n, "that level", "those levels")
		if t.sets {
			those = "such sets"
		}
		sentences = append(sentences, fmt.Sprintf("The test skipped every time at %s, so what depends on %s stays undecided.", list(levels, "and"), those))
	}
	open := slices.DeleteFunc(slices.Clone(t.Skipped), func(p framework.Point) bool {
		return !t.isUnknown(p) || slices.ContainsFunc(t.GivenUp, func(l framework.AxisLevel) bool { return p[l.Axis] == l.Level })
	})
	if n := len(open); n > 0 {
		points := abridge(n, mostPoints, func(i int) string { return PointText(t.grid, framework.Unknown, open[i], mostAxes) })
		sentences = append(sentences, fmt.Sprintf("The test skipped %s that %s undecided: %s.",
			notation.Plural(n, t.noun()), oneOrMany(n, "stays", "stay"), list(points, "and")))
	}
	if t.Stop != framework.StopUntestable {
		return sentences
	}
	why := "because the run excluded %s"
	if len(t.Skipped) > 0 {
		why += " or gave %[1]s up"
	}
	if unknown, counted := t.countUnknown(); len(t.GivenUp) == 0 && counted && unknown > len(open) {
		n := unknown - len(open)
		sentences = append(sentences, fmt.Sprintf("%s %s undecided, %s.",
			capital(notation.Plural(n, oneOrMany(len(open)+1, "", "more ")+t.noun())), oneOrMany(n, "stays", "stay"), fmt.Sprintf(why, oneOrMany(n, "it", "them"))))
	} else if len(sentences) == 0 {
		sentences = append(sentences, fmt.Sprintf("Some %ss stay undecided, %s.", t.noun(), fmt.Sprintf(why, "them")))
	}
	return sentences
}

// countUnknown reports false if the grid is too large for the share to give a count.
func (t *teller) countUnknown() (n int, counted bool) {
	size := framework.Size(t.grid)
	if size.BitLen() > 30 {
		return 0, false
	}
	share, exact := t.Settled()
	return int(math.Round((1 - share) * float64(size.Int64()))), exact
}

// confidenceSentence gives the chance that the results are all exact.
func confidenceSentence(results ...*framework.Result) string {
	if results[0].Noise == nil {
		return ""
	}
	confidence, scope := 1.0, ""
	for _, r := range results {
		confidence -= 1 - r.Confidence
		if !r.Finished() {
			scope = " as far as it goes"
		}
	}
	if results[0].Noise.FalseNo+results[0].Noise.FalseYes > 0 {
		confidence = min(confidence, 0.9999) // No number of calls makes a flaky test certain.
	}
	return fmt.Sprintf("Allowing for a flaky test, the confidence that this is exact%s is %s.", scope, notation.Percent(max(confidence, 0), true))
}

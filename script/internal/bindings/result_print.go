package bindings

import (
	"fmt"
	"strings"

	"github.com/mrec-lab/mrec-lab/builtin/explain"
	"github.com/mrec-lab/mrec-lab/framework"
	"github.com/mrec-lab/mrec-lab/framework/notation"
)

// formatResult is what print shows. It has no times, so a run can be repeated
// to the letter.
func formatResult(r *framework.Result) string {
	return strings.TrimSpace(headline(r) + "\n\n" + explain.Borders(r) + "\n\n" + explain.Map(r))
}

// formatContours shows the borders for each threshold, and one map for all.
func formatContours(found *framework.Contours) string {
	whole := &framework.Result{Queries: found.Queries, Replayed: found.Replayed, Verified: found.Verified}
	parts := []string{fmt.Sprintf("%s: %s, %s in all", notation.Plural(len(found.Results), "contour"), explain.Outcome(found.Stop), spending(whole))}
	for _, r := range found.Results {
		named := withThresholdInName(r)
		parts = append(parts, headline(named), explain.Borders(named))
	}
	return strings.TrimSpace(strings.Join(append(parts, explain.ContourMap(found)), "\n\n"))
}

func headline(r *framework.Result) string {
	calls := *r
	calls.Skipped = nil // They get a sentence of their own.
	line := explain.Outcome(r.Stop) + ", " + spending(&calls)
	if r.Name != "" {
		line = notation.Printable(r.Name) + ": " + line
	}
	if r.Strategy != "" {
		line += " by " + r.Strategy
	}
	if units, zeros := r.BorderSize(); r.Complete {
		return line + " (the floor is " + notation.Count(units+zeros) + ")"
	}
	return line + "; " + settledShare(r) + ", so these are the borders of what is known"
}

func settledShare(r *framework.Result) string {
	share, exact := r.Settled()
	switch {
	case !exact && share == 1: // The sample missed what is left.
		return "nearly all settled"
	case !exact && share < 0.001:
		return "hardly any settled"
	}
	return notation.Percent(share, exact) + " settled"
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

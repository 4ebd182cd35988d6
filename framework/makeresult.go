package framework

import (
	"context"
	"slices"
	"time"

	"github.com/mrec-lab/mrec-lab/framework/internal/gate"
)

// result is built from the facts and the history alone. No call is in flight.
func (e *engine) result(strategy Strategy, end ending) *Result {
	h := &e.history
	own := answersOf(h.records[h.replayed:])
	r := &Result{
		Knowledge: &Knowledge{e.grid, e.facts},
		Name:      e.options.Name, Strategy: NameOf(strategy), Seed: e.options.Seed, Oracle: Describe(e.oracle),
		Complete: end.complete, Stop: end.stop,
		Queries: e.gate.Count(gate.Query), Replayed: h.replayed, Verified: e.gate.Count(gate.Check),
		Rounds: e.root.depth, Stages: slices.Clone(e.stages), Elapsed: time.Since(e.start),
		Trace:     own[:min(len(own), h.limit)],
		Prior:     slices.Concat(e.options.Known, answersOf(h.records[:h.replayed])),
		Threshold: e.options.Threshold, Measurements: h.measurements(),
	}
	rest := r.Queries
	for _, s := range r.Stages {
		rest -= s.Queries
	}
	if rest > 0 || len(r.Stages) == 0 {
		r.Stages = append(r.Stages, Stage{r.Strategy, rest})
	}
	if h.skips.Load() > 0 {
		e.needEvidence()
		r.Skipped, _ = e.evidence.untestablePoints()
		slices.SortFunc(r.Skipped, slices.Compare)
	}
	if e.gaps != nil {
		r.GivenUp, r.Excluded = slices.Clone(e.gaps.givenUp), e.options.Exclude != nil
		r.proven = e.provenDespiteGaps(r)
	}
	if e.goal != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(e.limit), 4*lastLook)
		defer cancel()
		r.Goal = e.options.Goal.String()
		r.Standing, _ = e.goal.standing(ctx)
	}
	r.Assumed = !e.answeredAll(r)
	r.Noise, r.Confidence = e.confidence()
	if e.flaky != nil && r.Confidence < e.flaky.confidence && !r.Complete {
		r.proven = pointSet{} // any of its answers may yet turn
	}
	r.setFindings(e.warnings(r))
	return r
}

// answeredAll reports whether each point has an answer of its own that stands.
func (e *engine) answeredAll(r *Result) bool {
	h := &e.history
	fresh := r.Queries + r.Verified - h.undone
	if !sizeAtMost(e.grid.Maxima(), fresh+len(r.Prior)) {
		return false
	}
	// Any of the answers that are kept may repeat another. The rest cannot.
	kept, distinct := h.records[h.replayed:], pointSet{}
	for _, a := range slices.Concat(r.Prior, answersOf(kept)) {
		distinct.add(a.Point)
	}
	return sizeAtMost(e.grid.Maxima(), fresh-len(kept)+len(distinct))
}

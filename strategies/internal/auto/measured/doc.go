// Package measured lets measured values choose the questions of the default
// strategy. Values never settle a point: only the run's comparisons do, so a bad
// prediction wastes a question and nothing more.
//
// On one axis it interpolates, under a guard that keeps it close to the worst
// case of bisection (line.go).
//
// On several axes (search.go) it takes an unknown point (targets.go), predicts
// the border near it from the nearest values (patch.go, kriging.go, nearest.go),
// and asks the predicted border point that would settle it (aim.go). Right
// predictions ask border points alone, which is the floor. The model (model.go)
// chooses between plain and logarithmic scales (scale.go, values.go) by their
// record. Where values do not help, as on stairs and cliffs, the ledger
// (ledger.go) ends the search, and the caller goes on by yes and no.
package measured

// Package measured lets a test's measured values choose the questions, for as long
// as they help. Values never settle a point: only the run's comparisons with the
// threshold do, so a bad prediction wastes a question and nothing more.
//
// On one axis it interpolates between the values, but keeps near enough to the
// middle to stay close to the worst case of bisection (line.go).
//
// On several axes (search.go) each question takes three steps:
//
//  1. It chooses an unknown point as its target (targets.go). The target's gap is
//     the run of unknown points on the diagonal through it, and the widest gaps
//     come first.
//  2. It fits a patch, which is a model of the border near the target, to the
//     nearest values (patch.go, kriging.go, nearest.go). There are several styles
//     of patch, on plain and logarithmic scales (scale.go, values.go), and it uses
//     the style that has lately predicted best (model.go).
//  3. It asks the predicted border point that would settle the target (aim.go).
//
// Right predictions ask border points alone, and no method can ask fewer. Where
// values do not help, as on stairs and cliffs, the wasted questions use up an
// allowance (allowance.go). The search then returns, and its caller goes on by
// yes and no.
package measured

// Package border settles a whole grid from yes and no alone. The default strategy
// runs it when the whole border is wanted, and after any stage that stops early.
//
// The answers leave some points unknown. The maximal and the minimal ones among
// those are the two frontiers, and the run is over when they are empty. Every
// border point has to be asked, so a question is wasted exactly when its point
// does not end up on the border.
//
// The policy (policy.go) chooses each question by one of five moves:
//
//   - A probe (probe.go) asks a frontier point, on the side that seems the cheaper
//     (side.go). One answer makes it a border point, and is called a hit.
//   - After the other answer a search (search.go) finds a border point beyond it,
//     by guessing from the earlier ones (package guess). On a few short axes the
//     first searches start from each axis's least level (opening.go).
//   - While an additive model (package model) predicts the answers well, the
//     policy aims straight at the model's border (aim.go).
//   - On a small grid it follows the balanced rule for as long as the answers
//     look like those of a uniformly random function (balance.go).
//   - Where the border slopes across long axes (slope.go), a survey narrows the
//     widest gaps between the known zeros and units first (survey.go). The slope
//     test and the survey both work along lines (line.go).
//
// All of that is guesswork, which an allowance of questions (allowance.go) holds
// to twice the worst case of plain descent. workers.go keeps several workers busy
// and apart, recall.go starts from what is known, and package tuning has the constants.
package border

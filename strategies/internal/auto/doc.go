// Package auto is the default strategy. docs/strategies.md explains it in a page.
//
// A question is wasted exactly when its point does not end up on the border. The
// player (player.go) has three ways to get there:
//
//   - It probes a frontier of what is unknown (probe.go), on the side that
//     seems the cheaper (choose.go). One answer makes the point a border point.
//   - After the other answer it searches (search.go). It draws guesses (guess.go)
//     at the border point from hunches (hunch.go) that the earlier ones suggest
//     (side.go, habits.go, spread.go), within what is still possible (box.go),
//     and asks the point that halves them (split.go).
//   - While an additive model (model.go) predicts the answers well, it aims
//     straight at the model's border (aim.go).
//
// All of that is guesswork, which the ledger (ledger.go) holds to twice the
// worst case of plain descent. parallel.go keeps several workers apart, and
// anytime.go makes the most of a budget.
package auto

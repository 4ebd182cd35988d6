// Package auto is the default strategy. It chooses among five searches, each of
// which is a package below this one.
//
// # Use
//
// The user gives a grid and a test, and names no strategy, or strategies.Auto.
// There is nothing to tune. What the user wants to know is the run's goal, and
// without a goal it is the whole border. If the test gives numbers, the user also
// gives the threshold that makes them yes or no. docs/strategies.md describes the
// method for users, and proves its worst case.
//
// # Which search is chosen
//
// [Recognize] chooses by the goal and the grid, before it asks anything. It counts
// only the axes that have several levels.
//
//   - For the whole border, package measured asks first if the test gives numbers,
//     for as long as they help. Package border settles the rest from yes and no.
//   - For [framework.Cheapest], package cheapest asks every question.
//   - For [framework.Minimal], package minimal asks every question, unless the goal
//     is eight lower units or more on at most ten axes. Those are found sooner by
//     seeking the whole border.
//   - For [framework.Settled] on a few long axes, with a test that gives no numbers,
//     package border gets a few questions, in case the border is tiny. Package
//     coarse then settles large regions, and package border goes on from there. In
//     any other case that goal is met on the way to the whole border.
//   - On one axis, every goal takes the search for the whole border.
//
// The other packages serve those five. Package flight keeps the questions in
// flight for each of them. Package shrink lowers a yes to a lower unit for cheapest
// and minimal. Package model predicts answers for border, and package tuning holds
// the constants of those two.
//
// # Invariants
//
// A search only chooses questions. The engine stores the answers, builds the
// result from them, and ends the run once the goal is proved. So a wrong guess or
// a badly fitted model can waste questions, but cannot make a result wrong.
//
// The run is the only record of what is known. A search reads the known answers
// from it when it starts, and passes nothing to the next search. That is why one
// search can go on where another stopped, and why the engine may start the
// strategy again at any time, as it does after an undo or when a run is resumed.
//
// Only border, cheapest and minimal finish the work. Unless they fail, they return
// when the grid is settled or the goal is met. The searches measured and coarse
// return as soon as they stop helping, so border always follows them.
//
// In a search for the whole border, the questions that rest on predictions are
// limited in proportion to the border found so far. Past its limit, measured
// returns, and border asks what plain descent would. On one worker, border thus
// asks at most about twice the worst case of descent, whatever the function.
//
// A search has no goroutines of its own, and needs no locks. It chooses questions
// and hears answers on the caller's goroutine, while the engine runs the tests. A
// question is in flight from when it is chosen until its answer is heard. Its
// point must not change in that time, and no search returns while a test is running.
//
// No choice depends on the clock, and every random choice comes from the run's
// seed. So on one worker, the same seed, budget and answers give the same
// questions. With several workers, the order of the answers matters as well.
package auto

// Package framework recognises a monotone yes/no function on a grid by asking
// an oracle. A point where the answer is yes is a unit, and any other a zero.
// The function is known by its border: its lower units and its upper zeros.
//
// Start at [Recognize]. It takes
//   - a [Grid], the product of some ordered axes ([Axis]), whose elements are
//     each a [Point];
//   - an [Oracle], which answers questions;
//   - a [Strategy], which chooses them;
//
// and returns a [Result]: the [Knowledge] gained, and what it cost.
//
// A strategy works through a [Run], which tells it yes or no and works out what
// the answers imply. Behind the run, a real test may skip, err or give a number.
// Such an [Observation] is counted and stored at a gate, and then read as an
// answer under the run's [Options]. The engine itself proves that the result is
// complete, or that a [Goal] is met. A strategy can therefore waste questions,
// but cannot make a result wrong.
//
// Strategies are composed through views. A [View] keeps some levels of each
// axis and may reflect them; [Run.Within] runs any strategy on one. A [Cube] is
// the view that keeps at most two levels of each axis. A [Splitter] divides a
// grid into cubes, and [Run.Cubes] has a [CubeRecognizer] settle each.
//
// The parts themselves are in the builtin and strategies packages, and package
// frameworktest checks new ones.
//
// # Files
//
// What a run is given:
//
//	axis, interval, grid, subsets   grids and their points
//	view, cube, checksplit          parts of a grid
//	oracle, observation             what a test is, and what it gives
//	description, resumer            its optional abilities
//	strategy, options, goal*        the rest of the arguments
//
// What a strategy sees:
//
//	run, ask, askeach, frontier     questions and knowledge
//	scope                           runs on views, limits and stages
//	cubes, cubeworker, cuberun      runs on cubes
//
// The engine:
//
//	recognize                       passes of the strategy, and why they end
//	engine, history, undo           the gate's two ends, and the calls that stand
//	stopping, progress              proofs of completeness and of goals
//	contours*                       several thresholds from one set of calls
//
// The reading, from observations to answers:
//
//	reading, threshold              its steps, and measurements
//	inquiry, evidence               questions that take several calls
//	flaky, confirm, flakyline       noise
//	untestable, walk, gaps, giveup  skips
//
// Doubts:
//
//	verify, verifychecks            calls that check a result
//	contradiction, diagnose         what they find, and why
//	warnings                        doubts that cost no call
//
// What a run returns:
//
//	result, makeresult, proven      the result
//	knowledge, measure, pointset    its border, counts and probabilities
//	save*, readresult, pointjson    its files
package framework

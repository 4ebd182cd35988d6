// Package framework recognises a monotone yes/no function on a grid by asking
// an oracle. A point where the answer is yes is a unit, and any other a zero.
// The function is known by its border: its lower units and its upper zeros.
//
// Four interfaces carry the method of Aslanyan and Sahakyan:
//
//   - A [Grid] is a product of ordered axes, whose elements are each a [Point].
//   - A [Splitter] divides a grid into binary cubes.
//   - A [CubeRecognizer] chooses the questions that settle one [Cube].
//   - An [Oracle] answers the questions.
//
// A [Strategy] chooses the questions for a whole grid, with a splitter and a
// recognizer or in a way of its own. [Recognize] runs one, and returns a
// [Result]: the [Knowledge] gained, and what it cost. [RecognizeContours] returns
// the results for several thresholds from one set of calls.
//
// A strategy works through a [Run], which tells it yes or no and works out what
// the answers imply. Behind the run, a real test may skip, err or give a number.
// Such an [Observation] is counted and stored, and then read as an answer under
// the run's [Options]. The engine itself proves that the result is complete, or
// that a [Goal] is met. A strategy can therefore waste questions, but cannot make
// a result wrong.
//
// Strategies are composed through views. A [View] keeps some levels of each axis
// and may reflect them, and [Run.Within] runs any strategy on one. A cube is the
// view that keeps at most two levels of each axis, and [Run.Cubes] has a
// recognizer settle each.
//
// The parts themselves are in the builtin and strategies packages, and package
// frameworktest checks new ones.
//
// # Files
//
// What a run is given:
//
//	grid, axis, view          grids, their points and their parts
//	splitter, recognizer      cubes, and what settles one
//	oracle, observation       what a test is, and what it gives
//	options, goal, journal    the other arguments
//
// What a strategy sees:
//
//	run, ask                  knowledge and questions
//	scope, cubes              runs on views and on cubes
//
// The engine, from the outside in:
//
//	recognize, contours       the two ways in, and one result in the making
//	engine                    the way to the oracle, which all results share
//	schedule                  the order in which several results take turns
//	turn                      the loop over passes, and why it ends
//	pass, progress            one attempt at a result, and a glance at it
//	check                     the calls that check it, and contradictions
//
// What a run returns:
//
//	result, findings          the result, and the reasons to doubt it
//	knowledge, count          its border, counts and probabilities
//	save*                     its files
//
// The methods are in packages under internal, which work on []int and do not
// import this one. Skips and noise are in reading, checks in check, and the proofs
// of goals in goal. docs/architecture.md shows how they fit together.
package framework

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
// A strategy works through a [Run], which counts its questions, holds it to the
// budget, writes the [Journal] and works out what the answers imply. A strategy
// can therefore waste questions, but cannot make a result wrong.
//
// Strategies are composed through views. A [View] keeps some levels of each
// axis and may reflect them; [Run.Within] runs any strategy on one. A [Cube] is
// the view that keeps at most two levels of each axis. A [Splitter] divides a
// grid into cubes, and [Run.Cubes] has a [CubeRecognizer] settle each.
//
// The parts themselves are in the builtin and strategies packages, and package
// frameworktest checks new ones.
package framework

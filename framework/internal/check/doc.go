// Package check tests the one thing that a search takes on trust: that the test
// is monotone.
//
// A strategy asks only unknown points, so no answer of a search can contradict
// another. A user who lists an axis the wrong way round therefore gets a result
// that looks as sound as any. To find that out, the user allows a few more calls.
// [Plan] chooses them among the points whose values were inferred. The engine makes
// the calls, and an answer that differs from the inferred value is a contradiction.
// Under noise it is one only if it holds when repeated. [Diagnose] then makes
// further calls to name its cause.
//
// # The plan
//
// Three faults are usual, and each shows at points of its own kind.
//
// A reversed axis seems to make no difference, since no yes turns into a no as its
// level falls. Any other axis is known to run the right way. So the plan moves
// border points to the far end of the axes that are in doubt.
//
// A broken level says no throughout, and so puts a lower unit just above itself.
// Only a level that has never said yes can be one. Where the result has yeses on
// such a level, the plan asks the level itself, with every other axis at its best.
// Where it has none, the plan asks the level below, which was only inferred to be no.
//
// A flaky test shows when a border point is asked again. What calls are left go to
// the points nearest to the border.
//
// # Invariants
//
// A plan makes no call, and depends only on its request, so that a resumed run
// plans the same points and finds them in its journal. Each of its points has a
// known value, is not known to be untestable, and has not been checked before.
//
// A diagnosis names a cause only if its calls have shown it. If a call fails, or a
// point that would tell cannot be tested, it returns that error and no cause.
package check

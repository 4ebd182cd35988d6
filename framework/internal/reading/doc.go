// Package reading turns the calls of a test that may skip or err into the
// answers that strategies build on.
//
// A user says that a test is flaky, or excludes some points, or the test itself
// reports that it cannot run at a point. Strategies know nothing of this. Each of
// their questions goes to a [Reader], which makes as many calls as that takes.
// Without noise, exclusions or skips, a search has no reader, and each question is
// one call. The calls of checks always go through a reader, since they may skip.
//
// A reader needs a [Test] to call, and [Knowledge] to look into and add to. It
// never ends a run. It returns [ErrStartOver], a [store.Conflict], [ErrTooNoisy]
// or [ErrNothingAnswered], and the engine acts on those.
//
// # Invariants
//
// Within one pass of the strategy, all answers are values of one monotone
// function. When one of them proves wrong, the reader does not correct it. It
// returns ErrStartOver, and the next pass begins from the answers that stand.
//
// The facts are what follows from real answers, and a result holds nothing else.
// What strategies are shown agrees with the facts, and also has values at points
// that cannot be tested.
//
// A reader serves one pass, and its way of reading never changes in that pass: it
// gives up no further level, and bisects throughout or not at all. Its evidence,
// which is the calls arranged by point, only grows. [Reader.Next] makes the reader
// of the next pass, and shares the evidence with it.
//
// # Skips
//
// Where some points cannot be tested, strategies are shown the function
//
//	"some testable point at or below p is yes".
//
// It is monotone, has a value everywhere, and agrees with the test wherever that
// answers. So any strategy can settle it, and one that has done so has settled
// every testable point. Its value at an untestable point is found by asking
// around: a yes below makes it yes, a no above makes it no, and so does having no
// testable point left below.
//
// Two shortcuts keep that affordable, and the result warns of each. A level that
// skips far too often for chance, and never answers, is given up as a whole. An
// untestable region that is too large to go through is only sampled.
//
// # Noise
//
// The weight of the calls at a point is the logarithm of the odds by which they
// favour one answer. The search builds on an answer at odds of about 30 to 1.
// Afterwards [Inquiry.Confirm] repeats the answers that the result rests on until
// the confidence is reached. If one of them flips, the strategy starts over.
//
// # Why the confidence holds
//
// Assume that the function is monotone, and that each call is wrong independently
// of the others and no more often than the stated rate. Known answers are certain.
//
// A result follows from its support alone, which is its border or the part of it
// that proves its goal. So the result is exact if every answer in the support is
// right, whatever happened at other points. It remains to bound the chance that
// some answer in the support is wrong.
//
// Take one point whose right answer is yes. The odds by which its calls favour no
// start at 1, and a further call multiplies them by a factor whose mean is at most
// 1. By Ville's inequality, the chance that they ever reach e^w is at most e^-w.
// This holds however often the point is called and whenever the calls stop, so
// the reader is free to repeat a point until it is satisfied.
//
// It would be wrong to add up e^-w over the support alone, since the support is
// chosen after the calls. A false no lies among yeses, where no other no hides it,
// so it is far likelier to end on the border than a right one. Every yes point that
// the search has asked had its chance to become such a no. If there were Y of them,
// and every no in the support has the weight w or more, then the expected number of
// false noes in the support is at most Y·e^-w. Choosing the points one after
// another does not change that, because the calls at a point are independent of how
// it was chosen. A point that only a check has asked did not steer the search, and
// is not counted.
//
// The weights differ in practice, so the N noes of the support share that bound:
// one of weight w has the risk (Y/N)·e^-w, and never less than e^-w. The yeses of
// the support share the no points that were asked in the same way. The sum R of
// all these risks stands for the expected number of wrong answers in the support.
// The chance that there is none is at least 1-R. A result reports e^-R, which is
// that chance for independent errors, and exceeds 1-R by less than R²/2.
//
// Two steps above are estimates and not bounds: Y counts the points that are
// believed to be yes, and the sharing takes each no of the support as equally
// likely to be the false one. To leave room for them, a run that is to have the
// confidence c goes on until e^-R is at least 1-0.7(1-c). Where the rates are
// estimated too, each weight allows for every rate that the calls leave possible,
// and the run goes on until 1-0.17(1-c). The tests of this package, and those in
// strategies/internal/unreliable, measure the share of exact results.
//
// The calls also test the assumption. If so many go against the believed answers
// that the rates cannot be right, the confidence c is not claimed: the result
// reports c² at most, with a warning.
//
// # Noise on one axis
//
// On a single axis every strategy would bisect, and Bayesian bisection takes a
// third fewer calls than any method that needs each answer to be sure. So the
// reader searches such a grid itself. The confidence is then the posterior chance
// of the likeliest border, where all borders were equally likely beforehand. A
// skip, a check that disagrees or too many errors hand the search back to the
// strategy.
package reading

// Package frameworktest holds the conformance suites that every splitter,
// recognizer and strategy must pass, built in or not. They need no testing.T,
// so that a command can run them too:
//
//	if _, err := frameworktest.CheckRecognizer(ctx, mine); err != nil {
//		t.Fatal(err)
//	}
//
// Each suite goes from small cases to large, so a [Failure] holds the smallest
// function that fails. The expected borders come from brute force, which shares
// no code with the engine.
package frameworktest
